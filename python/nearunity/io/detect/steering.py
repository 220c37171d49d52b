"""The rows of a grid that are left once the user has named the header or the rows to use."""

from dataclasses import replace

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.spelling import option
from nearunity._base.types import Bools, Ints
from nearunity.data.dates.plain_numbers import is_calendar
from nearunity.data.dates.texts import chunks
from nearunity.data.dates.vocabulary import names_time
from nearunity.io.contents.grid import Grid, NoTableError
from nearunity.io.detect.survey import (
    HEADER_DEPTH,
    NUMBER,
    WORD,
    filled_rows,
    grid_kinds,
    has,
)
from nearunity.io.options import LAST_LINE, Options


def steered(grid: Grid, options: Options) -> Grid:
    """`grid` without blank rows, and with only the rows that the options leave."""
    filled = filled_rows(grid, options)
    if not filled.any():
        raise NoTableError("The file is empty. Download or export it again.")
    if grid.width == 1:  # In a lone column, a blank line is a missing value.
        filled[filled.argmax() :] = True
    grid = grid.take(filled)
    header, data = options.header_lines, options.data_lines
    if header is None and data is None:
        return grid
    head = np.arange(grid.head) if not header else _rows_on(grid, header, option("header_row"))
    if len(head) > HEADER_DEPTH:
        raise InputError(
            f"{option('header_row')} names {len(head):,} rows. Give the rows of names only."
        )
    below = int(grid.lines[head].max(initial=0)) + 1
    rows = _rows_on(
        grid, data or [(below, LAST_LINE)], option("rows") if data else option("header_row")
    )
    rows = rows[~np.isin(rows, head)]
    if not rows.size:
        raise InputError(f"{option('rows')} names only the header. Give it the rows of data.")
    if header is None and not grid.is_named:
        head = _heading_above(grid, rows, options)
    elif header == []:
        head = head[:0]
    is_named = grid.is_named or header is not None
    return replace(grid.take(np.r_[head, rows]), head=len(head), is_named=is_named)


def _rows_on(grid: Grid, ranges: list[tuple[int, int]], flag: str) -> Ints:
    parts = [
        np.flatnonzero((grid.lines >= min(ends)) & (grid.lines <= max(ends)))[
            :: 1 if ends[0] <= ends[1] else -1
        ]
        for ends in ranges
    ]
    rows = np.concatenate(parts)
    if not rows.size:
        raise NoTableError(
            f"{flag} leaves nothing to read. The file's cells are on {grid.line_word}s "
            f"{grid.lines[0]} to {grid.lines[-1]}."
        )
    return rows[np.sort(np.unique(rows, return_index=True)[1])]


def _heading_above(grid: Grid, rows: Ints, options: Options) -> Ints:
    """The nearest run of rows above `rows` that are no data, unless `rows` begin with their own."""
    top = int(rows.min())
    if _headings(grid.take(slice(top, top + 1)), options)[0]:
        return rows[:0]
    for chunk in reversed(list(chunks(top, 4096))):
        if (found := np.flatnonzero(_headings(grid.take(chunk), options))).size:
            last = chunk.start + int(found[-1])
            near = np.arange(max(0, last + 1 - HEADER_DEPTH), last + 1)
            data = np.flatnonzero(~_headings(grid.take(near), options))
            run = near[data[-1] + 1 :] if data.size else near
            # A note among the data is no header, and one row of metadata does not end a header.
            if not data.size or has(grid_kinds(grid.take(run), options)[:, 1:], WORD).any():
                return near if near[0] == 0 and len(data) <= 2 else run
            return _heading_above(grid, near[data[-1:]], options)
    return rows[:0]


def _headings(grid: Grid, options: Options) -> Bools:
    """The rows of words alone, with a word for time, or of dates across."""
    kinds = grid_kinds(grid, options)
    numbers, words = has(kinds, NUMBER), has(kinds, WORD)
    firsts = grid.column(0)
    dated = firsts.dates(options.hints()).valid
    found = ~numbers.any(axis=1) & words.any(axis=1) & ~dated
    places, names = firsts.labels()
    found |= np.array([names_time(name) for name in names])[places]
    lasts = grid.column(grid.width - 2).dates(options.hints()).valid if grid.width > 3 else found
    for row in np.flatnonzero(lasts & ~found & ~dated)[:HEADER_DEPTH].tolist():
        across = grid.row(row).dates(options.hints())
        found[row] = not (numbers[row] & ~across.valid).any() and is_calendar(across)
    return found
