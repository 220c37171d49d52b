"""How far apart dates lie, and which of them fall between --start and --end."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from nearunity._base.errors import InputError
from nearunity.io._dates import (
    DAY,
    FREQUENCIES,
    MONTH,
    QUARTER,
    SECOND,
    YEAR,
    Dates,
    Stamps,
    read_dates,
)
from nearunity.io._grid import Integers, Mask, distinct
from nearunity.io._options import Options

_PERIODS = {YEAR: ("year", "Y"), QUARTER: ("quarter", "Q"), MONTH: ("month", "M")}


@dataclass(frozen=True)
class Calendar:
    """Dates as whole ticks: `months` months each, or days, or microseconds."""

    frequency: str
    unit: str
    months: int = 0
    step: int = 0  # ticks from one observation to the next; 0 where gaps are in the nature of it

    def ticks(self, dates: Dates) -> Integers:
        if self.months:
            return dates.stamps.astype("M8[M]").astype(np.int64) // self.months
        if self.frequency == "intraday":
            # The local clock repeats an hour each autumn.
            return dates.stamps.astype(np.int64) - dates.offsets
        return dates.stamps.astype("M8[D]").astype(np.int64)

    def stamps(self, ticks: Integers) -> Stamps:
        unit = "M" if self.months else "us" if self.frequency == "intraday" else "D"
        return (ticks * (self.months or 1)).astype(f"M8[{unit}]").astype("M8[us]")

    def index(self, ticks: Integers) -> pd.Index:
        if self.months in _PERIODS and self.step == 1:
            return pd.PeriodIndex.from_ordinals(ticks, freq=_PERIODS[self.months][1], name="date")
        return pd.DatetimeIndex(self.stamps(ticks), name="date")

    def label(self, tick: int) -> str:
        return str(self.index(np.array([tick]))[0]).removesuffix(" 00:00:00")


def infer_calendar(dates: Dates) -> Calendar:
    """The calendar of dates that all stand for the same length of time."""
    span = int(dates.spans[0])
    instants = distinct(dates.stamps)
    days = distinct(instants.astype("M8[D]")).astype(np.int64)
    if len(instants) > 1.2 * len(days):
        return Calendar("intraday", "period")
    gaps = np.diff(days)
    usual = int(np.sort(gaps)[(len(gaps) - 1) // 2]) if gaps.size else 1
    four_weekly = gaps.size > 1 and usual == 28 and not (gaps % 28).any()
    if span != DAY or (usual >= 28 and not four_weekly):
        return _by_months(distinct(instants.astype("M8[M]")).astype(np.int64), span)
    if usual <= 3 and gaps.min(initial=1 if not gaps.size else usual) == 1:
        weekdays = np.bincount(days % 7, minlength=7)
        return Calendar("daily", "trading day" if 2 * weekdays.min() < weekdays.max() else "day")
    if 6 <= usual <= 8:
        return Calendar("weekly", "week", step=7)
    if np.mean(gaps == usual) >= 0.8:
        return Calendar(f"{usual}-day", "period", step=usual)
    return Calendar("unevenly spaced", "period")


def _by_months(months: Integers, span: int) -> Calendar:
    gaps = np.diff(months)
    step = int(np.gcd.reduce(gaps)) if gaps.size >= (1 if span == DAY else 3) else span or MONTH
    if step in _PERIODS:
        return Calendar(FREQUENCIES[step], _PERIODS[step][0], step, 1)
    if step % YEAR == 0:
        return Calendar(f"{step // YEAR}-year", "period", YEAR, step // YEAR)
    return Calendar(FREQUENCIES.get(step, f"{step}-month"), "period", MONTH, step)


def within(dates: Dates, calendar: Calendar, options: Options) -> Mask:
    """The dates whose period overlaps the range from `start` to `end`, both included."""
    keep = np.ones(len(dates.stamps), dtype=bool)
    if options.start is None and options.end is None:
        return keep
    hints = replace(options, frequency="quarterly" if calendar.months == QUARTER else "monthly")
    local = replace(dates, offsets=np.zeros_like(dates.offsets))
    ticks = calendar.ticks(local)
    if options.start is not None:
        start = _bound(options.start, "start", hints)
        keep &= ticks >= calendar.ticks(start)[0]
    if options.end is not None:
        end = _bound(options.end, "end", hints)
        if end.spans[0] != DAY:
            after = end.stamps.astype("M8[M]") + end.spans.astype("m8[M]")
        else:
            length = SECOND if re.search(r"\d:\d", str(options.end)) else 86_400 * SECOND
            after = end.stamps + np.timedelta64(length, "us")
        last = after.astype("M8[us]") - np.timedelta64(1, "us")
        keep &= ticks <= calendar.ticks(replace(end, stamps=last))[0]
    return keep


def _bound(given: object, name: str, options: Options) -> Dates:
    text = " ".join(str(given).split())
    date = read_dates(np.array([text], dtype=object), options)
    if date.doubt:
        raise InputError(f"{name} (--{name}): {date.doubt}")
    january_or_october = options.frequency == "monthly" and re.fullmatch(r"\d{4}\.1", text)
    if not date.valid[0] or january_or_october:
        raise InputError(
            f"{name} (--{name}) is {text!r}, which is not a clear date. "
            "Write it like 1990, 1990Q1, 1990-01 or 1990-01-31."
        )
    return replace(date, offsets=np.zeros_like(date.offsets))
