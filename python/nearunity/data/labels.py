"""From a pandas index to its time axis: the order is checked, and the steps are named."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from nearunity._base.diagnostics import Diagnostic, diagnostic
from nearunity._base.errors import InputError
from nearunity._base.spelling import date_text
from nearunity._base.types import Data, Ints
from nearunity.data.axis import TimeAxis
from nearunity.data.dates.calendar import INTRADAY, infer_calendar
from nearunity.data.dates.gaps import gap_diagnostics
from nearunity.data.dates.plain_numbers import is_calendar
from nearunity.data.dates.record import (
    FREQUENCIES,
    UNREAD,
    YEAR,
    Dates,
    Hints,
    at_local_midnight,
    distinct,
)
from nearunity.data.dates.spellings import resembles_date
from nearunity.data.dates.typed import in_order, label_dates, number_dates
from nearunity.data.dates.vocabulary import names_step
from nearunity.data.row_order import (
    MOSTLY,
    are_few,
    are_ties,
    come_round,
    may_run_on,
    only_slip,
)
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
_AS_THEY_STAND = "If the rows are in time order as they are, pass the values without these labels."
# Labels that sort as their times do.
_SORTABLE = re.compile(r"\d\d:\d\d[\d:.]*|(?:19|20)\d\d[-/]\d\d(?:[-/]\d\d.*)?")


def _regular_unit(index: Any) -> str | None:
    """The unit of an index whose frequency pandas keeps. A PeriodIndex's outlives thinning."""
    freq = getattr(index, "freq", None)
    if getattr(freq, "n", 0) != 1 or isinstance(index, pd.TimedeltaIndex) or index.hasnans:
        return None
    if isinstance(index, pd.PeriodIndex) and (np.diff(index.asi8) != 1).any():
        return None
    code = index.freq.rule_code.partition("-")[0]
    return next((word for codes, word in _BY_CODE.items() if re.fullmatch(codes, code)), None)


def index_axis(
    index: Any, remedy: str = _SORT_INDEX, dates: Dates | None = None, data: Data = ()
) -> TimeAxis:
    """The axis of one series' labels, or of their `dates`. `remedy` tells how to sort them.

    The values in `data` tell whether the rows are one series in time order, where labels do not.
    """
    if len(index) < 2 or (isinstance(index, pd.RangeIndex) and not index.name and index.step > 0):
        return TimeAxis(index)
    if dates is None and (unit := _regular_unit(index)):
        return TimeAxis(index, unit)
    dates = dates or label_dates(index, index.name) or _evident_dates(index)
    if dates is None:
        return _undated_axis(index, remedy)
    remedy = sort_remedy(remedy, [index])
    if dates.ambiguity:
        readings = [label_dates(index, index.name, order) for order in ("dmy", "mdy", "ymd")]
        rising = [
            reading
            for reading in readings
            if reading and reading.valid.all() and not _backwards(reading).any()
        ]
        dates = rising[0] if rising else dates
        if len(rising) != 1:
            found = _check_order(index, _of_one_kind(dates), remedy, data)
            return TimeAxis(index, diagnostics=found)
    dates = at_local_midnight(_of_one_kind(dates))
    if found := _check_order(index, dates, remedy, data):
        return TimeAxis(index, diagnostics=found)
    return dated_axis(index, dates)


def sort_remedy(remedy: str, parts: Iterable[Any]) -> str:
    """`remedy`, unless a part of the dates is text, which would sort by the alphabet."""
    as_text = any(part.inferred_type in ("string", "categorical", "mixed") for part in parts)
    return _SORT_TEXT if as_text else remedy


def _backwards(dates: Dates) -> Any:
    instants = dates.take(dates.valid).instants
    return instants[1:] < instants[:-1]


def _disorder(index: Any, rows: Ints) -> str:
    one, other = (date_text(index[row]) for row in rows)
    return f"the dates are not in increasing order ({one} comes before {other})"


def _order_error(index: Any, rows: Ints, remedy: str) -> InputError:
    return InputError(f"{_disorder(index, rows)}; {remedy}. {_AS_THEY_STAND}")


def _has_finer_stamps(index: Any) -> bool:
    """Whether labels differ where their microseconds may not."""
    return index.dtype.kind in "Mm" and "[ns" in str(index.dtype) and bool(index.is_unique)


def _of_one_kind(dates: Dates) -> Dates:
    """A label or two of another kind, such as a year over its months' total, count as no date."""
    known = dates.spans[dates.valid]
    if len(spans := distinct(known).tolist()) < 2:
        return dates
    usual = max(spans, key=lambda span: np.count_nonzero(known == span))
    if (odd := int((known != usual).sum())) <= 2 and are_few(odd, len(known)):
        return replace(dates, spans=np.where(dates.spans == usual, dates.spans, np.int8(UNREAD)))
    kinds = " and ".join(FREQUENCIES.get(span, "daily") for span in spans)
    raise InputError(
        f"the labels mix {kinds} dates. Keep one kind, as "
        f"nu.read_series(y, frequency=...) does. {_AS_THEY_STAND}"
    )


def _check_order(index: Any, dates: Dates, remedy: str, data: Data) -> tuple[Diagnostic, ...]:
    """Refuse rows that are out of order or stacked. Warn if only the labels seem to be at fault."""
    rows = np.flatnonzero(dates.valid)
    known = dates.take(dates.valid)
    instants = known.instants
    if (instants[1:] > instants[:-1]).all():
        return ()
    ordered = np.sort(instants)
    repeats = ordered[1:] == ordered[:-1]
    wrapped = come_round(index, known)
    values = data if dates.valid.all() or not len(data) else data.iloc[rows]
    if not (
        wrapped
        or are_few(int(repeats.sum()), len(instants))
        or repeats.all()
        or _has_finer_stamps(index)
        or (infer_calendar(known).clocked and are_ties(instants))
        or may_run_on(values, instants)
    ):
        twin = index[rows[np.argmax(instants == ordered[repeats.argmax()])]]
        raise InputError(
            f"the data have {counted(int(repeats.sum()), 'repeated date')}, the first "
            f"{date_text(twin)}. {_STACKED} {_AS_THEY_STAND}"
        )
    if not (backwards := _backwards(dates)).any():
        return ()
    pair = rows[backwards.argmax() :][:2]
    # pandas' own dates, with none missing, are taken at their word.
    typed = isinstance(index, pd.DatetimeIndex | pd.PeriodIndex) and not index.hasnans
    trusted = typed and isinstance(data, pd.Series | pd.DataFrame) and data.index is index
    if trusted or not (wrapped or only_slip(values, instants)):
        raise _order_error(index, pair, remedy)
    return (
        diagnostic(
            "date-order",
            f"{_disorder(index, pair)}, but most of them rise, so the rows are used as they "
            f"stand. If the rows are out of order, {remedy}. If the labels are at fault (a slip, "
            "a total, fiscal years, no century, no AM or PM), correct them or pass the values "
            "alone.",
        ),
    )


def dated_axis(index: Any, dates: Dates) -> TimeAxis:
    """The axis of dates that are known to be in order."""
    known, found = dates.take(dates.valid), []
    if len(known) < len(dates):
        found.append(
            diagnostic(
                "missing-date",
                f"there is no date in {counted(len(dates) - len(known), 'label')}, the first at "
                f"position {dates.valid.argmin()}. Such a row is used where it stands. Correct it, "
                "or drop it.",
            )
        )
    if len(known) < 2:
        return TimeAxis(index, diagnostics=tuple(found), dates=dates)
    calendar = infer_calendar(known)
    timeline = distinct(ticks := calendar.ticks(known))
    if len(timeline) < len(ticks) and len(timeline) < len(distinct(known.instants)):
        calendar = INTRADAY  # two dates in one period: only their times tell them apart
        timeline = distinct(ticks := known.instants)
    repeats = len(ticks) - len(timeline)
    if repeats and not _has_finer_stamps(index):
        labels, noun = ("times", "tie") if calendar.clocked else ("dates", "repeat")
        found.append(
            diagnostic(
                "repeated-dates",
                f"the {labels} have {counted(repeats, noun)}, the first at "
                f"{calendar.label(ticks[np.argmin(np.diff(ticks))])}. The rows are read as one "
                "series, each one period. If they are several series that take turns, pass a "
                "frame to intervals with by= the column that names them.",
            )
        )
    unit = calendar.unit if are_few(repeats, len(ticks)) else "period"
    return TimeAxis(index, unit, (*found, *gap_diagnostics(timeline, calendar)), dates)


def thinned_axis(axis: TimeAxis, rows: Ints) -> TimeAxis:
    """`TimeAxis.take` for rows with holes between them, which may follow a coarser calendar."""
    dates = axis.dates or label_dates(axis.index, axis.index.name)
    assert dates is not None
    kept = dated_axis(axis.index[rows], dates.take(rows))
    whole = axis.take(np.arange(rows[0], rows[-1] + 1))
    same = kept.unit == whole.unit or {kept.unit, whole.unit} == {"day", "trading day"}
    return replace(kept, diagnostics=whole.diagnostics) if same else kept


def calendar_numbers(index: Any) -> Dates | None:
    """The dates that numbers without a name spell, if they fill a calendar."""
    if index.dtype.kind not in "iuf" or not index.min() >= 1000:
        return None
    dates = number_dates(index, Hints())
    return dates if dates and is_calendar(in_order(dates)) else None


def _evident_dates(index: Any) -> Dates | None:
    """Such as 199501 or 1995.25. Years, serial numbers and Unix times may be mere row numbers."""
    dates = calendar_numbers(index) if index.dtype.kind in "iuf" and index.max() < 1e8 else None
    if dates is None or dates.notes or not dates.valid.all() or (dates.spans == YEAR).any():
        return None
    return dates if dates.years.min() >= 1700 else None


def _undated_axis(index: Any, remedy: str) -> TimeAxis:
    """Labels that surely tell the time must mostly rise; those that may do get a warning."""
    numeric = index.dtype.kind in "iuf"
    if index.is_monotonic_increasing and (index.is_unique or not numeric):
        return TimeAxis(index)
    sample = [str(label) for label in index[:20]]
    surely = names_step(str(index.name)) if numeric else all(map(_SORTABLE.fullmatch, sample))
    if surely and index.is_unique:
        labels = np.asarray(index if numeric else index.map(str))
        # A count that starts again, as the days of a year do, falls only now and then.
        if (falls := labels[1:] < labels[:-1]).mean() > 1 - MOSTLY:
            raise _order_error(index, falls.argmax() + np.arange(2), remedy)
    if not (surely or (calendar_numbers(index) if numeric else all(map(resembles_date, sample)))):
        return TimeAxis(index)
    found = diagnostic(
        "date-order",
        "the labels look like times, but not like rising dates; the rows are used as they stand. "
        "If they are not oldest first, sort them; otherwise call .reset_index(drop=True).",
    )
    return TimeAxis(index, diagnostics=(found,))
