"""Finding the table in a grid: its orientation, its rows of data and its names."""

import re
from dataclasses import dataclass, replace

import numpy as np

from nearunity._base.errors import InputError
from nearunity.io._dates import YEAR, Dates, read_dates
from nearunity.io._grid import Grid, Mask, NoTableError, distinct
from nearunity.io._header import add_corner, check_widths, column_labels, name_row
from nearunity.io._names import find
from nearunity.io._numbers import classify
from nearunity.io._options import Options
from nearunity.io._rows import dated_rows, no_numbers_error, numeric_columns, undated_rows
from nearunity.io._spellings import names_time, resembles_date
from nearunity.io._time_axis import (
    HEADER_DEPTH,
    TimeAxis,
    find_time_axis,
    is_calendar,
    is_row_count,
    period_in_year,
)
from nearunity.io._words import counted, quote


@dataclass(frozen=True)
class Table:
    """The rows of data, with their dates and their columns' labels."""

    body: Grid
    dates: Dates | None
    labels: list[list[str]]
    series: list[int]  # the columns that hold values
    notes: list[str]
    unused: list[str]  # the named columns that hold neither values nor dates
    across: bool = False


def find_table(grid: Grid, options: Options) -> Table:
    filled = (grid.cells != "").any(axis=1)
    if not filled.any():
        raise NoTableError("The file is empty. Download or export it again.")
    if grid.cells.shape[1] == 1:  # In a lone column, a blank line is a missing value.
        filled[filled.argmax() :] = True
    grid = grid.take(filled)
    numbers, words = _classify(grid, options)
    axis = find_time_axis(grid, numbers, options)
    # A column of release dates beside years across has few distinct dates.
    repetitive = axis is None or 2 * len(distinct(axis.dates.stamps)) <= axis.dates.valid.sum() + 4
    if repetitive and options.date_column is None and (turned := _turn(grid, numbers, options)):
        grid, axis = turned
        table = _cut(grid, *_classify(grid, options), axis)
        table = replace(table, across=True, notes=["Read one series a row.", *table.notes])
    else:
        table = _cut(grid, numbers, words, axis)
    return _unfold_years(table, options)


def _classify(grid: Grid, options: Options) -> tuple[Mask, Mask]:
    numbers, words = np.zeros((2, *grid.cells.shape), dtype=bool)
    for j, cells in enumerate(grid.cells.T):
        numbers[:, j], words[:, j] = classify(cells, options)
    return numbers, words


def _turn(grid: Grid, numbers: Mask, options: Options) -> tuple[Grid, TimeAxis] | None:
    """The grid on its side, if a row of dates stands over the first numbers."""
    for row, cells in enumerate(grid.cells[:-1][:HEADER_DEPTH]):
        if np.count_nonzero(cells != "") < 3:
            continue
        dates = read_dates(cells, options)
        count = dates.valid.sum()
        if count < 3 or (numbers[row] & ~dates.valid).any():
            if numbers[row].sum() >= 3:
                return None
            continue
        spelled = not dates.numeric[dates.valid].all()
        if not (spelled or is_calendar(dates)) or not numbers[row + 1 :, dates.valid].any():
            return None
        first = int(dates.valid.argmax())
        below = grid.cells[row:][np.r_[True, (grid.cells[row + 1 :, first:] != "").any(axis=1)]]
        keep = np.arange(len(cells))
        if options.by is not None and first:
            by = find(options.by, [[name] for name in cells[:first]], "--by")
            keep = np.r_[by, np.delete(keep, by)]
            below[0, keep[:first]] = ""
            below[0, by] = "date"  # which marks these as the names
        widths = np.full(len(keep), len(below))
        turned = Grid(below.T[keep], np.arange(len(keep)) + 1, widths, grid.separator, "column")
        return turned, TimeAxis([0], turned.cells[:, 0], dates)
    return None


def _cut(grid: Grid, numbers: Mask, words: Mask, axis: TimeAxis | None) -> Table:
    notes: list[str] = []
    time_columns = axis.columns if axis else []
    rows = dated_rows(grid, numbers, axis) if axis else undated_rows(grid, numbers, words)
    first = int(rows.argmax())
    head, body = grid.take(np.arange(first)[-HEADER_DEPTH:]), grid.take(rows)
    body_numbers = numbers[rows]
    values = numeric_columns(body_numbers, words[rows])
    values[time_columns] = False
    no_numbers = np.setdiff1d(np.flatnonzero(~values), time_columns)
    if not values.any():
        raise no_numbers_error(grid)

    counts_rows = values[1:].any() and is_row_count(body.cells[:, 0], body_numbers[:, 0])
    if first and (counts_rows or not (values[0] or names_time(head.cells[-1, 0]))):
        add_corner(head, body)
    if body.separator == " ":  # Words cannot be matched to columns unless they are as many.
        head = head.take(head.widths == np.bincount(body.widths).argmax())
    row = name_row(head, values)
    check_widths(head, row, body, body_numbers)
    labels = column_labels(head.cells, row)
    if counts_rows and re.fullmatch(r"column 1|t|n|i|id|#|no\.?|obs|row|index", labels[0][0], re.I):
        values[0] = False
    timely = [j for j, (name, *_) in enumerate(labels) if names_time(name)]
    if values.sum() > values[timely].sum():
        values[timely] = False

    if axis:
        if axis.dates.doubt:
            raise InputError(f"{axis.dates.doubt} The dates start on {body.place(0)}.")
        notes += axis.dates.notes
        name = labels[time_columns[0]][0]
        if axis.dates.numeric[first] and not names_time(name):
            notes.append(f"Read the numbers in {quote(name)} as dates.")
    else:
        notes.append("Found no dates, so the rows are taken in file order, oldest first.")
    if row is None:
        notes.append("Found no header that fits, so the columns are named by position.")
    elif first > 1:
        notes.append(f"Took the names from {head.place(row)}; the data start on {body.place(0)}.")
    skipped = np.flatnonzero(~rows[first:] & (grid.cells[first:] != "").any(axis=1)) + first
    if skipped.size:
        text = quote(next(filter(None, grid.cells[skipped[0]])))
        notes.append(
            f"Skipped {counted(skipped.size, grid.line_word)} among or after the data, "
            f"from {grid.place(skipped[0])}: {text}."
        )
    dates = axis.dates.take(rows) if axis else None
    unused = [labels[j][0] for j in no_numbers if labels[j][1:]]
    return Table(body, dates, labels, np.flatnonzero(values).tolist(), notes, unused)


def _unfold_years(table: Table, options: Options) -> Table:
    """A year a row and a month or quarter a column, as one long series."""
    if table.dates is None or (table.dates.spans != YEAR).any() or options.by is not None:
        return table
    periods = {
        j: part for j, (name, *_) in enumerate(table.labels) if (part := period_in_year(name))
    }
    kinds = {(part[0], len(periods)) for part in periods.values()}
    if kinds not in ({("Q", 4)}, {("M", 12)}) or len(set(periods.values())) != len(periods):
        return table
    years = table.dates.stamps.astype("M8[Y]").astype(str)
    spelled = np.array([f"{year}-{part}" for year in years for part in periods.values()], object)
    body = replace(
        table.body.take(np.repeat(np.arange(len(years)), len(periods))),
        cells=table.body.cells[:, list(periods)].reshape(-1, 1),
    )
    note = f"Joined the {len(periods)} columns of each year into one series."
    return Table(body, read_dates(spelled, options), [["value"]], [0], [*table.notes, note], [])


def check_file_order(table: Table, options: Options) -> None:
    """Refuse to go by file order when a column seems to tell the time but cannot be read."""
    if table.dates is not None or options.date_column is not None:
        return
    for j, (name, *_) in enumerate(table.labels):
        cells = table.body.cells[:, j]
        looks_dated = j == 0 and j not in table.series and all(map(resembles_date, cells[:20]))
        if not (names_time(name) or looks_dated) or table.series == [j] or not any(cells):
            continue
        plain = all(re.fullmatch(r"-?[0-9]+\.?[0-9]*", cell) for cell in cells)
        if not plain or (np.diff(cells.astype(float)) < 0).any():
            raise InputError(
                f"Column {quote(name)} holds no dates that can be read: {table.body.place(0)} has "
                f"{quote(cells[0])}. Write them like 2024-01-31 or 2024Q1, or pass "
                "--date-column none to take the rows in file order, oldest first."
            )
