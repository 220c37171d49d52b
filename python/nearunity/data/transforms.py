"""Logs, changes and growth rates of a series."""

from dataclasses import replace

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.spelling import date_text
from nearunity.data.axis import PERIODS_A_YEAR
from nearunity.data.series import Series


def growth_rate(series: Series) -> Series:
    """100 times the change in logs, at an annual rate if the unit is a known part of a year."""
    scale = 100 * PERIODS_A_YEAR.get(series.unit, 1)
    changes = differenced(replace(logged(series, "--growth"), name=series.name))
    return Series(scale * changes.values, f"growth({series.name})", changes.axis)


def logged(series: Series, flag: str = "--log") -> Series:
    if (bad := np.flatnonzero(series.values <= 0)).size:
        row, count = int(bad[0]), len(series.values)
        lost = count + 1 - np.diff(np.r_[-1, bad, count]).max()
        raise InputError(
            f"{flag} needs positive values, but {series.name!r} is {series.values[row]:g} at "
            f"{date_text(series.label(row))}. Leave {flag} out, or choose a stretch with "
            f"--start and --end; the longest leaves out {lost:,} of the {count:,} values."
        )
    return Series(np.log(series.values), f"log({series.name})", series.axis)


def differenced(series: Series) -> Series:
    """Each change is dated by its end. One that spans absent periods is left out."""
    levels, name = series.values, f"diff({series.name})"
    if len(levels) < 2:
        raise InputError(f"{series.name!r} has one value, and so no change. Use a longer series.")
    rows = np.arange(1, len(levels))
    if series.axis.diagnostics and (dates := series.axis.dates) is not None:
        from nearunity.data.dates.calendar import infer_calendar
        from nearunity.data.dates.gaps import absent_periods
        from nearunity.data.labels import dated_axis

        if (calendar := infer_calendar(dates)).step:
            rows = rows[absent_periods(calendar.ticks(dates), calendar) == 0]
            axis = dated_axis(series.index[rows], dates.take(rows))
            return Series(levels[rows] - levels[rows - 1], name, axis)
    return Series(np.diff(levels), name, series.axis.take(rows))
