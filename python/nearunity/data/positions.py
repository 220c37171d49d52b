"""The position in a series of a date that the user names."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.spelling import date_text
from nearunity._base.types import Ints
from nearunity.data.series import Series

if TYPE_CHECKING:
    from nearunity.data.dates.record import Dates


def positions_of(series: Series, date: object, name: str) -> range:
    """The observations that `date` covers, which is the argument `name`. There is at least one.

    A date has any spelling that a file may use, and an int is a year: 1984 covers four quarters,
    and 1984-02-15 the one that holds it. Without dates it is a position, counted from 0 in the
    series as the user gave it.
    """
    first, stop = _search(series, date, name)
    if first == stop:
        after = "" if stop in (0, len(series.values)) else f"; the next is {series.label(stop)}"
        raise _outside(series, date, name, after)
    return range(first, stop)


def first_position(series: Series, date: object, name: str) -> int:
    """The first observation in `date` or after it, so that a holiday may open a regime."""
    first, stop = _search(series, date, name)
    if first == len(series.values) or stop == 0:
        raise _outside(series, date, name, "")
    return first


def positions_between(series: Series, start: object, end: object, name: str) -> range:
    """The observations from `start` through `end`, which may be none. None leaves an end open."""
    first = 0 if start is None else _search(series, start, name)[0]
    return range(first, len(series.values) if end is None else _search(series, end, name)[1])


def _outside(series: Series, date: object, name: str, more: str) -> InputError:
    start, end = (date_text(series.label(row)) for row in (0, len(series.values) - 1))
    return InputError(
        f"{name} is {date!r}, where the series has no observation. It runs from {start} to "
        f"{end}{more}."
    )


def _dates(series: Series) -> "Dates | None":
    index, dates = series.index, series.axis.dates
    if dates is None and hasattr(index, "dtype") and not isinstance(index, np.ndarray):
        from nearunity.data.dates.typed import label_dates

        dates = label_dates(index, index.name)
        if dates and (np.diff(dates.take(dates.valid).instants) < 0).any():
            return None  # Labels that go back cannot be searched, but each still names its row.
    return dates


def local_stamps(series: Series) -> Ints | None:
    """Microseconds from 1970 on the local clock, if every observation has a date."""
    dates = _dates(series)
    return dates.stamps if dates and (dates.spans >= 0).all() else None


def _search(series: Series, date: object, name: str) -> tuple[int, int]:
    dates = _dates(series)
    if dates is None or not dates.valid.any():
        return _search_undated(series, date, name)
    from nearunity.data.dates.bounds import tick_range
    from nearunity.data.dates.calendar import infer_calendar

    rows = np.flatnonzero(dates.valid)
    local = replace(dates.take(rows), offsets=None)
    calendar = infer_calendar(local)
    low, high = tick_range(date, name, calendar)
    ticks = np.maximum.accumulate(calendar.ticks(local))  # the clock is put back each autumn
    ends = np.r_[rows, len(dates)][np.searchsorted(ticks, [low, high + 1])]
    return int(ends[0]), int(ends[1])


def _search_undated(series: Series, date: object, name: str) -> tuple[int, int]:
    """Increasing whole numbers as labels are the user's own positions, or years."""
    count = len(series.values)
    labels = np.arange(count) if series.index is None else np.asarray(series.index)
    if isinstance(date, str) and (found := np.flatnonzero(labels.astype(object) == date)).size:
        return int(found[0]), int(found[0]) + 1
    if isinstance(date, str) and date.isascii() and date.isdigit():
        date = int(date)
    if isinstance(date, bool) or not isinstance(date, int | np.integer):
        raise InputError(
            f"{name} is {date!r}, but the series has no dates in order. "
            "Give a position, counted from 0."
        )
    if labels.dtype.kind not in "iu" or (labels[1:] <= labels[:-1]).any():
        labels = np.arange(count)
    return int((labels < date).sum()), int((labels <= date).sum())
