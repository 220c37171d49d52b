"""The calendar that dates follow: how far apart they lie, and what one step is called."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from nearunity._base.spelling import date_text
from nearunity._base.types import Ints
from nearunity.data.dates.record import (
    BUSINESS_DAY,
    DAY,
    FREQUENCIES,
    MONTH,
    ONE_DAY,
    QUARTER,
    YEAR,
    Dates,
    distinct,
    month_stamps,
)

BUSINESS_DAYS = "business day"  # the name of an index that counts them
_PERIODS = {YEAR: ("year", "Y"), QUARTER: ("quarter", "Q"), MONTH: ("month", "M")}
_UNITS = {"Y": "year", "Q": "quarter", "W": "week"}


@dataclass(frozen=True)
class Calendar:
    """Dates as whole ticks: `months` months each, or days, or microseconds if `clocked`."""

    frequency: str
    unit: str
    months: int = 0
    step: int = 0  # ticks from one observation to the next; 0 where gaps are in the nature of it
    periods: str = ""  # as `Dates` has them; the ticks are then pandas' own

    @property
    def clocked(self) -> bool:
        return self.frequency == "intraday"

    def ticks(self, dates: Dates) -> Ints:
        if self.periods:
            return pd.DatetimeIndex(dates.stamps.view("M8[us]")).to_period(self.periods).asi8
        if self.months:
            return dates.months // self.months
        return dates.instants if self.clocked else dates.stamps // ONE_DAY

    def index(self, ticks: Ints) -> pd.Index:
        if self.frequency == "undated":
            return pd.RangeIndex(len(ticks))
        if self.frequency == BUSINESS_DAYS:
            return pd.Index(ticks, name=BUSINESS_DAYS)
        if self.periods or (self.months in _PERIODS and self.step == 1):
            code = self.periods or _PERIODS[self.months][1]
            return pd.PeriodIndex.from_ordinals(ticks, freq=code, name="date")
        if not self.clocked:
            ticks = month_stamps(ticks * self.months) if self.months else ticks * ONE_DAY
        return pd.DatetimeIndex(ticks.view("M8[us]"), name="date", copy=False)

    def label(self, tick: int) -> str:
        return date_text(self.index(np.array([tick]))[0])


UNDATED = Calendar("undated", "period", step=1)
INTRADAY = Calendar("intraday", "period")
UNEVEN = Calendar("unevenly spaced", "period")


def infer_calendar(dates: Dates) -> Calendar:
    """The calendar of dates that all stand for the same length of time."""
    calendar = _by_steps(dates)
    if dates.periods and calendar.unit == _UNITS[dates.periods[0]]:
        return replace(calendar, step=1, periods=dates.periods)
    return calendar


def _by_steps(dates: Dates) -> Calendar:
    span = int(dates.spans[0])
    if span == BUSINESS_DAY:
        return Calendar(BUSINESS_DAYS, "trading day", step=1)
    instants = distinct(dates.stamps)
    if len(instants) > 1.2 * (instants[-1] // ONE_DAY - instants[0] // ONE_DAY + 1):
        return INTRADAY  # There cannot be enough days, so they need no counting.
    days = distinct(instants // ONE_DAY)
    if len(instants) > 1.2 * len(days):
        return INTRADAY
    gaps = np.diff(days)
    usual = lower_median(gaps) if gaps.size else 1
    four_weekly = gaps.size > 1 and usual == 28 and not (gaps % 28).any()
    if span != DAY or (usual >= 28 and not four_weekly):
        return _by_months(days, span)
    if usual <= 3 and gaps.min(initial=1 if not gaps.size else usual) == 1:
        weekdays = np.bincount(days % 7, minlength=7)
        closed = 2 * weekdays.min() < weekdays.max() and gaps.max(initial=1) > 1
        unit = "trading day" if closed else "day"
        return Calendar("daily", "period" if usual > 1 < len(gaps) // 5 else unit)
    if 6 <= usual <= 8 and np.mean(np.abs((gaps + 3) % 7 - 3) <= 1) >= 0.75:
        return Calendar("weekly", "week", step=7)
    if np.mean(gaps == usual) >= 0.8:
        return Calendar(f"{usual}-day", "period", step=usual)
    return UNEVEN if len(instants) == len(days) else INTRADAY


def lower_median(gaps: Ints) -> int:
    middle = (len(gaps) - 1) // 2
    return int(np.partition(gaps, middle)[middle])


def _by_months(days: Ints, span: int) -> Calendar:
    months = days.view("M8[D]").astype("M8[M]").view(np.int64)
    gaps = np.diff(distinct(months))
    step = int(np.gcd.reduce(gaps)) if gaps.size >= (1 if span == DAY else 3) else span or MONTH
    if span == DAY and not _stand_for_months(days, months, gaps == step):
        return UNEVEN
    if step in _PERIODS:
        return Calendar(FREQUENCIES[step], _PERIODS[step][0], step, 1)
    if step % YEAR == 0:
        return Calendar(f"{step // YEAR}-year", "period", YEAR, step // YEAR)
    return Calendar(FREQUENCIES.get(step, f"{step}-month"), "period", MONTH, step)


def _stand_for_months(days: Ints, months: Ints, regular: Ints) -> bool:
    """Whether days mark their months, as against the dates of events, which fall anywhere."""
    day = days - month_stamps(months) // ONE_DAY
    if max(np.mean(day < 4), np.mean(day > 23), np.bincount(day).max() / len(day)) >= 0.9:
        return bool(len(regular) < 8 or 2 * regular.sum() >= len(regular))
    shared = len(days) - 1 - len(regular)
    return bool(shared <= 1 + len(days) // 50 and regular.sum() >= 0.8 * len(regular))
