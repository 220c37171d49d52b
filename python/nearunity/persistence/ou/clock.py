"""When each value was observed: from `times` to the gaps between observations."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from nearunity._base.diagnostics import Diagnostic, Remedy, diagnostic
from nearunity._base.errors import InputError, InputTypeError
from nearunity._base.types import Data, Floats, Ints
from nearunity.data.axis import PERIODS_A_YEAR
from nearunity.data.series import Series
from nearunity.persistence.ou.likelihood import EVEN

ANY_UNIT = "time unit"
# Gaps that agree to this share are even but for rounding.
_ROUNDING = 1e-6
_AT_THE_TIMES = Remedy("Pass {} to fit at the times as they are.", {"times": "index"})
# By the code of a diagnostic of the dates, the remedy that only `fit_ou` has.
_REMEDIES = {
    "gaps": _AT_THE_TIMES,
    "uneven-dates": _AT_THE_TIMES,
    "overnight-gaps": Remedy("For clock time, pass {}.", {"times": "index"}),
}


class Clock(NamedTuple):
    """`step` is the median gap, in units of `unit`; `gaps` are in steps, and empty if even."""

    step: float
    unit: str
    gaps: Floats = EVEN

    def scaled(self, dt: float) -> "Clock":
        """In a unit of which the present one is `dt`."""
        if dt == 1:
            return self
        yearly = abs(dt * PERIODS_A_YEAR.get(self.unit, 0) - 1) < 0.02
        return Clock(self.step * dt, "year" if yearly else ANY_UNIT, self.gaps)


def row_diagnostics(series: Series, whole: Series) -> list[Diagnostic]:
    """Why one row may not be one step. `whole` is the series before any value was dropped."""
    found = [
        replace(each, _remedies=(_REMEDIES[each.code], *each._remedies))
        if each.code in _REMEDIES
        else each
        for each in series.axis.diagnostics
    ]
    index = whole.index
    if not found and whole.axis.dates is None and index is not None and index.dtype.kind in "iufm":
        gaps = np.diff(np.asarray(index)).astype(np.float64)
        if gaps.size and 0 < 1.5 * gaps.min() < gaps.max():
            cause = "the labels are unevenly spaced, but each row counts as one step."
            found.append(diagnostic("uneven-dates", cause, _AT_THE_TIMES))
    return found


def _ticks(labels: Any) -> tuple[Any, float, str]:
    """Numbers that count time, how many of them make one unit, and that unit. NaN if unknown."""
    import pandas as pd

    from nearunity.data.dates.calendar import infer_calendar
    from nearunity.data.dates.record import BUSINESS_DAY, ONE_DAY
    from nearunity.data.dates.typed import label_dates

    if labels.dtype.kind in "iuf":
        return labels.to_numpy(np.int64 if labels.dtype.kind in "iu" else np.float64), 1, ANY_UNIT
    if not isinstance(labels, pd.TimedeltaIndex):
        dates = label_dates(labels, labels.name)
        if dates is None or dates.ambiguity or not dates.valid.all():
            raise InputTypeError(
                f"times holds {labels[0]!r} and the like, which are neither numbers nor dates "
                "beyond doubt. Convert them with pd.to_datetime, or give numbers."
            )
        calendar = infer_calendar(dates)
        if calendar.months and (np.diff(dates.months // calendar.months) > 0).all():
            unit = {1: "month", 3: "quarter", 12: "year"}[calendar.months]
            return calendar.ticks(dates), 1, unit
        if dates.spans[0] == BUSINESS_DAY:
            return calendar.ticks(dates), 1, "trading day"
        if not isinstance(labels, pd.DatetimeIndex):
            return dates.instants, ONE_DAY, "day"
    stamps: Any = labels
    return stamps.asi8, np.timedelta64(1, "D") / np.timedelta64(1, stamps.unit), "day"


def _labels(times: Data, series: Series) -> Any:
    import pandas as pd

    if isinstance(times, str):
        if times != "index":
            raise InputError(f"times is {times!r}; give 'index', or a time for each value.")
        if series.index is None:
            raise InputError("times is 'index', but x has none. Give the times as an array.")
        return pd.Index(series.index)
    if np.ndim(times) != 1:
        raise InputTypeError(
            f"times is {times!r:.60}; give 'index', or a time for each value. For even steps of "
            "a known length, use dt."
        )
    if len(times) != len(series.values):
        raise InputError(
            f"times has {len(times):,} entries and x has {len(series.values):,}; give one time "
            "for each value."
        )
    return pd.Index(times if isinstance(times, pd.Index | pd.Series | list) else np.asarray(times))


def read_clock(times: Data, series: Series, rows: Ints) -> Clock:
    """The clock of the `rows` of a series that are used."""
    labels = _labels(times, series)[rows]
    if labels.hasnans or (labels.dtype.kind == "f" and np.isinf(labels).any()):
        bad = np.isinf(labels) if not labels.hasnans else labels.isna()
        raise InputError(
            f"times is missing or infinite at position {rows[bad.argmax()]}. Fill it in, or drop "
            "that row."
        )
    ticks, per_unit, unit = _ticks(labels)
    gaps = np.diff(ticks).astype(np.float64)
    if (gaps < 0).any():
        at = int(np.argmax(gaps < 0))
        raise InputError(
            f"the times fall: {labels[at + 1]} follows {labels[at]}, at position {rows[at + 1]}. "
            "Sort the observations by time."
        )
    if (gaps == 0).any():
        at = int(np.argmax(gaps == 0)) + 1
        raise InputError(
            f"the time {labels[at]} is repeated, at position {rows[at]}. Keep one value for each "
            "time, such as the last."
        )
    step = float(np.median(gaps)) if gaps.size else 1.0
    gaps /= step
    return Clock(float(step / per_unit), unit, gaps if (abs(gaps - 1) > _ROUNDING).any() else EVEN)
