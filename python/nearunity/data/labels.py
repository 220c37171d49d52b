"""From a pandas index to its time axis: the order is checked, and the steps are named."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from nearunity._base.errors import InputError
from nearunity._base.types import Ints
from nearunity.data.axis import TimeAxis
from nearunity.data.dates.calendar import INTRADAY, Calendar, infer_calendar
from nearunity.data.dates.gaps import gap_warnings
from nearunity.data.dates.plain_numbers import is_calendar
from nearunity.data.dates.record import FREQUENCIES, Dates, Hints, distinct
from nearunity.data.dates.typed import label_dates, number_dates
from nearunity.data.dates.vocabulary import names_time
from nearunity.data.words import counted

# By pandas' frequency codes, with their business, start and end variants.
_BY_CODE = {
    "B?[YA][SE]?": "year",
    "B?Q[SE]?": "quarter",
    "B?M[SE]?": "month",
    "W": "week",
    "B": "trading day",
    "D": "day",
}
_SORT_INDEX = "call .sort_index() first"
_SORT_TEXT = "they are text, so sort them with nu.read_series(y) or nu.read_table(frame)"
_STACKED = (
    "If it holds several series one under another, pass a frame to intervals with by= the column "
    "that names them; otherwise keep one row a date, as y[~y.index.duplicated()] does."
)


def _regular_unit(index: Any) -> str | None:
    """The unit of an index whose frequency pandas keeps. A PeriodIndex's outlives thinning."""
    freq = getattr(index, "freq", None)
    if getattr(freq, "n", 0) != 1 or isinstance(index, pd.TimedeltaIndex):
        return None
    if isinstance(index, pd.PeriodIndex) and (np.diff(index.asi8) != 1).any():
        return None
    code = index.freq.rule_code.partition("-")[0]
    return next((word for codes, word in _BY_CODE.items() if re.fullmatch(codes, code)), None)


def index_axis(index: Any, remedy: str = _SORT_INDEX, dates: Dates | None = None) -> TimeAxis:
    """The axis of one series' labels, or of their `dates`. `remedy` tells how to sort them."""
    if len(index) < 2 or (isinstance(index, pd.RangeIndex) and index.name is None):
        return TimeAxis(index)
    if dates is None and (unit := _regular_unit(index)):
        return TimeAxis(index, unit)
    dates = dates or label_dates(index, index.name)
    if dates is None:
        return TimeAxis(index, warnings=_doubts_of_numbers(index))
    if index.inferred_type in ("string", "categorical", "mixed"):
        remedy = _SORT_TEXT
    if dates.doubt:
        readings = [label_dates(index, index.name, order) for order in ("dmy", "mdy", "ymd")]
        in_order = [
            own for own in readings if own and own.valid.all() and not _backwards(own).any()
        ]
        _check_order(index, in_order[0] if in_order else dates, remedy)
        if len(in_order) != 1:
            return TimeAxis(index)
        dates = in_order[0]
    _check_order(index, dates, remedy)
    return dated_axis(index, dates)


def _backwards(dates: Dates) -> Any:
    instants = dates.take(dates.valid).instants
    return instants[1:] < instants[:-1]


def _shown(label: object) -> str:
    return str(label).removesuffix(" 00:00:00")


def _check_order(index: Any, dates: Dates, remedy: str) -> None:
    rows = np.flatnonzero(dates.valid)
    known = dates.take(dates.valid)
    if len(spans := distinct(known.spans).tolist()) > 1:
        kinds = " and ".join(FREQUENCIES.get(span, "daily") for span in spans)
        raise InputError(
            f"the labels mix {kinds} dates. Keep one kind, as "
            "nu.read_series(y, frequency=...) does."
        )
    instants = known.instants
    if (instants[1:] > instants[:-1]).all():
        return
    ordered = np.sort(instants)
    repeats = ordered[1:] == ordered[:-1]
    if repeats.any() and not _are_ties(known, instants):
        twin = index[rows[np.argmax(instants == ordered[repeats.argmax()])]]
        raise InputError(
            f"the data have {counted(int(repeats.sum()), 'repeated date')}, the first "
            f"{_shown(twin)}. {_STACKED}"
        )
    if (backwards := _backwards(dates)).any():
        one, other = (_shown(index[row]) for row in rows[backwards.argmax() :][:2])
        raise InputError(
            f"the dates are not in increasing order ({one} comes before {other}); {remedy}."
        )


def _are_ties(dates: Dates, instants: Ints) -> bool:
    """Whether repeats are quotes within one tick of the clock, as against stacked series."""
    if not infer_calendar(dates).clocked:
        return False
    counts = np.bincount(np.unique(instants, return_counts=True)[1])
    return bool(counts[2:].max() < 0.6 * counts.sum())


def _calendar(dates: Dates) -> tuple[Calendar, Ints]:
    calendar = infer_calendar(dates)
    ticks = calendar.ticks(dates)
    if not calendar.clocked and (ticks[1:] == ticks[:-1]).any():
        return INTRADAY, dates.instants  # two dates in one period: only their times tell them apart
    return calendar, ticks


def dated_axis(index: Any, dates: Dates) -> TimeAxis:
    """The axis of dates that are known to be in order."""
    known, found = dates.take(dates.valid), []
    if len(known) < len(dates):
        found.append(
            f"there is no date in {counted(len(dates) - len(known), 'label')}, the first at "
            f"position {dates.valid.argmin()}. Such a row is used where it stands. Correct it, "
            "or drop it."
        )
    if len(known) < 2:
        return TimeAxis(index, warnings=tuple(found), dates=dates)
    calendar, ticks = _calendar(known)
    timeline = distinct(ticks)
    if len(timeline) < len(ticks):
        found.append(
            f"the times have {counted(len(ticks) - len(timeline), 'tie')}, the first at "
            f"{calendar.label(ticks[np.argmin(np.diff(ticks))])}. Each row counts as one period. "
            "Keep the last value of each time for even steps."
        )
    return TimeAxis(index, calendar.unit, (*found, *gap_warnings(timeline, calendar)), dates)


def thinned_axis(axis: TimeAxis, rows: Ints) -> TimeAxis:
    """`TimeAxis.take` for rows with holes between them, which may follow a coarser calendar."""
    dates = axis.dates or label_dates(axis.index, axis.index.name)
    assert dates is not None
    kept = dated_axis(axis.index[rows], dates.take(rows))
    whole = axis.take(np.arange(rows[0], rows[-1] + 1))
    same = kept.unit == whole.unit or {kept.unit, whole.unit} == {"day", "trading day"}
    return replace(kept, warnings=whole.warnings) if same else kept


def _doubts_of_numbers(index: Any) -> tuple[str, ...]:
    """Numbers may be mere row labels, so their order is a matter for a warning at most."""
    if index.dtype.kind not in "iuf" or (index.is_monotonic_increasing and index.is_unique):
        return ()
    if not (index.name == "t" or names_time(str(index.name))):
        dates = number_dates(index, Hints())
        if dates is None or not is_calendar(dates):
            return ()
    return (
        "the labels look like times, but do not increase; the rows are used as they stand. If "
        "they are times, call .sort_index() first; if not, .reset_index(drop=True).",
    )
