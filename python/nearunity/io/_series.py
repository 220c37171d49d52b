"""From columns as written to values in time order, with every repeat and hole accounted for."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from nearunity._base.errors import InputError
from nearunity._base.size_limits import enforce
from nearunity.io._calendar import Calendar, infer_calendar, within
from nearunity.io._columns import Column, panel_keys
from nearunity.io._dates import DAY, FREQUENCIES, Dates
from nearunity.io._grid import Integers, Mask, distinct
from nearunity.io._layout import Table
from nearunity.io._options import Options
from nearunity.io._words import counted, quote

_LONGEST_CLOSURE = 10  # days; markets close for about a week at most


def assemble(table: Table, columns: Sequence[Column], options: Options) -> pd.DataFrame:
    """Columns side by side in time order. A hole is a period for which none has a value."""
    notes = [*table.notes, *(note for column in columns for note in column.numbers.notes)]
    subject = f"Column {quote(columns[0].name)}" if len(columns) == 1 else "The table"
    written = [~np.isnan(c.numbers.values) | (c.numbers.faults != "") for c in columns]
    if not any(rows.any() for rows in written):
        raise InputError(f"{subject} has no values. Choose another with --column.")
    if table.dates is None:
        if options.start is not None or options.end is not None or options.frequency:
            raise InputError(
                "--start, --end and --frequency need dates, and none were found. "
                "Name their column with --date-column."
            )
        calendar = Calendar("undated", "period", step=1)
        ticks = [np.arange(len(column.cells)) for column in columns]
        in_range = [np.ones(len(column.cells), dtype=bool) for column in columns]
    else:
        dates = [column.dates for column in columns if column.dates]
        calendar, in_range = _select(dates, written, subject, options, notes)
        ticks = [calendar.ticks(column_dates) for column_dates in dates]

    used = []
    for column, own, rows, there in zip(columns, ticks, in_range, written, strict=True):
        kept = _in_order(table, column, own, np.flatnonzero(rows & there), calendar, options, notes)
        _refuse_faults(table, column, kept)
        used.append(kept)
    timeline = distinct(np.concatenate([own[rows] for own, rows in zip(ticks, used, strict=True)]))
    enforce("values", len(timeline) * len(columns), "The number of cells in the table")
    values = np.full((len(timeline), len(columns)), np.nan)
    for j, (column, own, rows) in enumerate(zip(columns, ticks, used, strict=True)):
        values[np.searchsorted(timeline, own[rows]), j] = column.numbers.values[rows]

    def place(tick: int) -> str:
        """Where the file has a row for `tick`, if it has one."""
        for column, own, rows in zip(columns, ticks, in_range, strict=True):
            for row in np.flatnonzero(rows & (own == tick))[:1]:
                return f"{table.body.line_word} {column.lines[row]}"
        return ""

    listed = np.concatenate([own[rows] for own, rows in zip(ticks, in_range, strict=True)])
    inner = listed[(listed > timeline[0]) & (listed < timeline[-1])]
    blanks = distinct(inner[timeline[np.searchsorted(timeline, inner)] != inner])
    notes += _account_for_gaps(timeline, blanks, calendar, subject, place, options)
    index = pd.RangeIndex(len(timeline)) if table.dates is None else calendar.index(timeline)
    frame = pd.DataFrame(values, index=index, columns=[column.name for column in columns])
    frame.attrs = {"notes": list(dict.fromkeys(notes)), "unit": calendar.unit}
    return frame


def _pool(dates: list[Dates], rows: list[Mask]) -> Dates:
    """The chosen rows' dates from all columns, taking those that columns share only once."""
    if all(own is dates[0] for own in dates):
        return dates[0].take(np.logical_or.reduce(rows))
    parts = [own.take(chosen) for own, chosen in zip(dates, rows, strict=True)]
    names = ("stamps", "spans", "offsets", "numeric")
    stamps, spans, offsets, numeric = (
        np.concatenate([getattr(p, n) for p in parts]) for n in names
    )
    return Dates(stamps, spans, offsets, numeric)


def _select(
    dates: list[Dates], written: list[Mask], subject: str, options: Options, notes: list[str]
) -> tuple[Calendar, list[Mask]]:
    """One frequency's calendar, and each column's rows of it between `start` and `end`."""
    pooled = _pool(dates, written)
    spans = distinct(pooled.spans).tolist()
    calendars = {span: infer_calendar(pooled.take(pooled.spans == span)) for span in spans}
    found = {s: FREQUENCIES[s] if spans[1:] and s != DAY else calendars[s].frequency for s in spans}
    fitting = [span for span in spans if options.frequency in (None, found[span])]
    flags = " or ".join(f"--frequency {name}" for name in dict.fromkeys(found.values()))
    if len(fitting) > 1 and len(set(found.values())) == 1:
        raise InputError(f"{subject} has dates with and without a day. Write them all one way.")
    if len(fitting) > 1:
        raise InputError(
            f"{subject} has {' and '.join(found.values())} rows stacked together. "
            f"Pick one kind with {flags}."
        )
    if not fitting:
        raise InputError(
            f"{subject} has no {options.frequency} rows: it is {' and '.join(found.values())}. "
            "--frequency picks rows and does not convert them."
        )
    span = fitting[0]
    calendar = calendars[span]
    if spans[1:]:
        notes.append(f"Took the {found[span]} rows and left out the other frequencies.")
    rows = [(own.spans == span) & within(own, calendar, options) for own in dates]
    kept = _pool(dates, [one & other for one, other in zip(rows, written, strict=True)])
    if not kept.stamps.size:
        ticks = calendar.ticks(pooled.take(pooled.spans == span))
        raise InputError(
            f"{subject} has no values between --start and --end. It runs from "
            f"{calendar.label(ticks.min())} to {calendar.label(ticks.max())}."
        )
    if 12 < len(kept.stamps) < len(pooled.stamps):  # The range may leave out a change of frequency.
        calendar = infer_calendar(kept)
    if calendar.frequency == "intraday" and kept.offsets.any():
        notes.append("Converted the times to UTC.")
    return calendar, rows


def _in_order(
    table: Table,
    column: Column,
    ticks: Integers,
    rows: Integers,
    calendar: Calendar,
    options: Options,
    notes: list[str],
) -> Integers:
    """`rows` sorted by date, with one row a date."""
    moves = np.diff(ticks[rows])
    rows = rows[np.argsort(ticks[rows], kind="stable")]
    repeats = np.diff(ticks[rows]) == 0
    if repeats.any() and options.duplicates == "raise":
        one, other = rows[repeats.argmax() :][:2]
        keys = panel_keys(table) if options.by is None and repeats.mean() > 0.2 else []
        panel = f"--by {quote(keys[0])}" if keys else "--by"
        raise InputError(
            f"Column {quote(column.name)} has duplicate dates: {calendar.label(ticks[one])} is on "
            f"{table.body.line_word}s {column.lines[one]} and {column.lines[other]}. If the file "
            f"holds several series one under another, split them with {panel}; otherwise keep one "
            "row a date with --duplicates first or --duplicates last."
        )
    if (moves < 0).any():
        order = "newest first" if (moves <= 0).all() else "out of order"
        notes.append(f"Sorted by date: the file was {order}.")
    if repeats.any():
        notes.append(f"Kept the {options.duplicates} row of each repeated date.")
        first = options.duplicates == "first"
        rows = rows[np.r_[True, ~repeats] if first else np.r_[~repeats, True]]
    return rows


def _refuse_faults(table: Table, column: Column, rows: Integers) -> None:
    for row in rows[column.numbers.faults[rows] != ""][:1]:
        noun = "Series" if table.across else "Column"
        raise InputError(
            f"{noun} {quote(column.name)}, {table.body.line_word} {column.lines[row]}: "
            f"{quote(column.cells[row])} {column.numbers.faults[row]}"
        )


def _account_for_gaps(
    timeline: Integers,
    blanks: Integers,
    calendar: Calendar,
    subject: str,
    place: Callable[[int], str],
    options: Options,
) -> list[str]:
    """Notes on blank rows and absent periods, or an error where they are holes."""
    gaps = np.diff(timeline)
    notes = []
    if calendar.frequency == "daily":
        if blanks.size:
            notes.append(f"Dropped {counted(blanks.size, 'blank day')} as non-trading days.")
        if gaps.max(initial=0) > _LONGEST_CLOSURE:
            since = calendar.label(timeline[gaps.argmax()])
            notes.append(
                f"The longest gap, {gaps.max():,} days after {since}, counts as one step. "
                "Use --start or --end to leave it out."
            )
        return notes
    if calendar.step:
        # Rounding lets a holiday move a weekly date by a day or two.
        absent = np.maximum(np.rint(gaps / calendar.step).astype(np.int64) - 1, 0)
        count = int(absent.sum())
        hole = timeline[np.argmax(absent > 0)] + calendar.step if count else 0
        if calendar.unit == "period" and calendar.frequency != "undated":
            notes.append(f"The dates are a {calendar.frequency} series.")
    else:
        count, hole = blanks.size, blanks[0] if blanks.size else 0
        if gaps.size and gaps.max() > 1.5 * gaps.min():
            notes.append("The dates are unevenly spaced; each row counts as one period.")
    if not count:
        return notes
    holes = counted(count, f"missing {calendar.unit}")
    if options.missing == "drop":
        return [*notes, f"Dropped {holes} and joined the values on either side."]
    before = timeline[np.searchsorted(timeline, hole) - 1]
    where = f"on {place(hole)}" if place(hole) else f"after {place(before)}"
    remedy = "Fill it in, or pass --missing drop to join the values on either side"
    if calendar.frequency != "undated":
        where = f"for {calendar.label(hole)} {where}"
        remedy += ", or choose an unbroken stretch with --start and --end"
    raise InputError(f"{subject} has a hole: no value {where} ({holes} in all). {remedy}.")
