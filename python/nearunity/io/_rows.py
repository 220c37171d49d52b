"""Which rows of a grid are data, as against titles, headers, totals and footnotes."""

import re

import numpy as np

from nearunity._base.errors import InputError
from nearunity.io._grid import Grid, Mask, NoTableError
from nearunity.io._spellings import names_time
from nearunity.io._time_axis import HEADER_DEPTH, TimeAxis
from nearunity.io._words import quote

_SUMMARY = re.compile(
    r"(?:grand |sub)?(?:totals?|sum|summe|gesamt|average|avg|mean|median|min|max|count)\b.*", re.I
)


def numeric_columns(numbers: Mask, words: Mask) -> Mask:
    """The bar is low so that a dirty column is refused by line, not passed over as text."""
    return np.asarray(numbers.any(axis=0) & (4 * numbers.sum(axis=0) >= words.sum(axis=0)))


def no_numbers_error(grid: Grid) -> NoTableError:
    row = int(np.flatnonzero((grid.cells != "").any(axis=1))[-1])
    text = quote(" ".join(filter(None, grid.cells[row])))
    return NoTableError(
        f"Found no column of numbers; the last {grid.line_word} reads {text}. "
        "If the file has some, check --separator and --encoding."
    )


def dated_rows(grid: Grid, numbers: Mask, axis: TimeAxis) -> Mask:
    """The dated rows. A row that has numbers but a broken date is refused, not skipped."""
    rows = axis.dates.valid.copy()
    has_numbers = axis.has_values(numbers)
    if grid.has_header:
        rows[0] = False
    data = np.flatnonzero(rows & has_numbers)
    if not data.size:
        raise no_numbers_error(grid)
    first, last = int(data[0]), int(data[-1])
    others = np.delete(grid.cells, axis.columns, axis=1)
    above = {tuple(cells) for cells in others[:first][-HEADER_DEPTH:]}
    for row in (np.flatnonzero(~rows[first:last]) + first).tolist():
        if names_time(axis.cells[row]) and tuple(others[row]) not in above:
            raise InputError(
                f"A second table with other columns starts on {grid.place(row)}. "
                "Put each table in a file of its own."
            )
    for row in np.flatnonzero(has_numbers & ~rows).tolist():
        cell = axis.cells[row]
        repeats_header = row > first and tuple(others[row]) in above
        looks_dated = re.match(r"\W*\d|\w{1,9}\W+\d+(?:\W+\d+)?$", cell)
        suspect = first < row < last or (looks_dated and (row == first - 1 or row > last))
        if suspect and not repeats_header and not any(map(_SUMMARY.fullmatch, grid.cells[row])):
            raise InputError(
                f"There are numbers on {grid.place(row)}, but its date {quote(cell)} cannot be "
                "read. Correct it, check --date-order, or pass --date-column none to take the rows "
                "in file order."
            )
    while first and rows[first - 1]:
        first -= 1
    rows[:first] = False
    return rows


def undated_rows(grid: Grid, numbers: Mask, words: Mask) -> Mask:
    values = numeric_columns(numbers, words)
    number_count, word_count = numbers[:, values].sum(axis=1), words[:, values].sum(axis=1)
    data = number_count > word_count
    # pandas numbers unnamed columns from 0.
    top = [cell for cell in grid.cells[0] if cell]
    numbered = grid.cells.shape[1] > 1 and top == [str(j) for j in range(len(top))]
    data[0] &= not (grid.has_header or numbered)
    if not data.any():
        raise no_numbers_error(grid)
    first, last = int(data.argmax()), int(np.flatnonzero(number_count)[-1])
    headers = np.flatnonzero(word_count[:first] == values.sum())
    if grid.has_header:
        first = 1
    elif headers.size:
        first = int(headers[-1]) + 1
    while last > first and any(map(_SUMMARY.fullmatch, grid.cells[last])):
        last -= 1
    rows = np.zeros(len(data), dtype=bool)
    rows[first : last + 1] = True
    return rows
