"""The readers: a file's bytes become a grid, a table, the chosen columns and then series."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd

from nearunity._base.errors import InputError, LimitError, NearUnityError
from nearunity.io._binary import binary_grids, frame_grid
from nearunity.io._columns import Column, choose
from nearunity.io._grid import Grid, NoTableError
from nearunity.io._layout import Table, check_file_order, find_table
from nearunity.io._names import matches
from nearunity.io._options import Options, as_texts
from nearunity.io._series import assemble
from nearunity.io._source import Source, decode, load
from nearunity.io._text import text_grid
from nearunity.io._words import listing, quote


@contextmanager
def _within_memory() -> Iterator[None]:
    try:
        yield
    except MemoryError as error:
        raise LimitError(
            "The table does not fit in memory. Save only the columns and rows that are needed."
        ) from error


def read_table(
    path: Source,
    *,
    column: str | Sequence[str] | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    date_column: str | None = None,
    frequency: str | None = None,
    by: str | None = None,
    missing: str = "raise",
    duplicates: str = "raise",
    na_values: str | float | Iterable[str | float] | None = None,
    start: object = None,
    end: object = None,
) -> pd.DataFrame:
    """Read the numeric columns of a text, Excel, Stata or Parquet file, sorted by date.

    The layout and the spelling of numbers and dates are detected. The options settle what a file
    leaves open, and an error names the one that is needed (`--date-order dmy` is
    `date_order="dmy"`).

    Parameters
    ----------
    path : a file name, "-" for standard input, or an open binary or text file.
    column : the column or columns to read, in any letter case. By default, all with numbers.
    sheet : a workbook's sheet, by name or by position counted from 1.
    encoding, separator : of a text file.
    decimal : "." or ",".
    date_order : "dmy", "mdy" or "ymd", for dates such as 01/02/03.
    date_column : the name or position of the dates' column, or "none" for file order.
    frequency : "annual", "quarterly", "monthly", "weekly" or "daily", among stacked rows.
    by : in a long panel, the column whose values name the series. `column` then picks value
        columns, groups, or both.
    missing : "raise" or "drop", for a period inside the sample in which no column has a value.
    duplicates : "raise", "first" or "last", for a date that is written twice.
    na_values : further codes for a missing value.
    start, end : the first and last date to keep, in any spelling that a file may use.

    Returns
    -------
    A frame of float64, with NaN where only some columns have a value. Its index is a PeriodIndex
    for annual, quarterly and monthly data, a DatetimeIndex for other dates, and otherwise a
    RangeIndex. `attrs["notes"]` says what was done and `attrs["unit"]` names one period.
    """
    options = _options(locals())
    wanted = as_texts(column)
    table = _open(path, wanted, options)
    return assemble(table, list(choose(table, wanted, True, options)), options)


def read_series(
    path: Source,
    column: str | Sequence[str] | None = None,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    date_column: str | None = None,
    frequency: str | None = None,
    by: str | None = None,
    missing: str = "raise",
    duplicates: str = "raise",
    na_values: str | float | Iterable[str | float] | None = None,
    start: object = None,
    end: object = None,
) -> "pd.Series[float]":
    """Read one series from a file: sorted by date, trimmed at the ends and free of NaN.

    `column` may be left out if the file has one column of numbers. In a long panel (`by`) it names
    the group, or is a pair of a value column and a group. The other options, the index and `attrs`
    are those of `read_table`.
    """
    options = _options(locals())
    wanted = as_texts(column)
    table = _open(path, wanted, options)
    columns = list(choose(table, wanted, False, options))
    if len(columns) > 1:
        raise InputError(
            f"That gives {len(columns)} series: {listing(c.name for c in columns)}. "
            "Name one in `column`, or get them all from read_table."
        )
    return _series(table, columns[0], options)


def read_columns(
    source: Source | pd.DataFrame,
    columns: str | Sequence[str] | None = None,
    *,
    every: bool = False,
    **settings: Any,
) -> "dict[str, pd.Series[float] | NearUnityError]":
    """By name, each chosen series of a file or frame, or the error that it alone has.

    With no `columns`, this is the only numeric column or, with `every`, all of them. `settings`
    are the options of `read_table`. What is wrong with the whole file or with a name is raised.
    """
    options = Options(**settings)
    wanted = as_texts(columns)
    table = _open(source, wanted, options)
    results: dict[str, pd.Series[float] | NearUnityError] = {}
    for column in choose(table, wanted, every, options):
        try:
            results[column.name] = _series(table, column, options)
        except NearUnityError as error:
            results[column.name] = error
    return results


def _options(arguments: dict[str, Any]) -> Options:
    return Options(**{k: v for k, v in arguments.items() if k not in ("path", "column")})


def _series(table: Table, column: Column, options: Options) -> "pd.Series[float]":
    frame = assemble(table, [column], options)
    series = frame.iloc[:, 0].copy()
    series.attrs = frame.attrs
    return series


@_within_memory()
def _open(source: Source | pd.DataFrame, wanted: Sequence[str], options: Options) -> Table:
    notes: list[str] = []
    if isinstance(source, pd.DataFrame):
        grids = {"": frame_grid(source)}
    else:
        content = load(source)
        binary = binary_grids(content, options.sheet) if isinstance(content, bytes) else None
        grids = binary or {"": text_grid(decode(content, options.encoding, notes), options)}
    if options.sheet is not None and "" in grids:
        raise InputError(f"--sheet is {options.sheet!r}, but the file is no workbook. Omit it.")
    sheet, table = _pick_sheet(grids, wanted, options)
    check_file_order(table, options)
    if len(grids) > 1:
        notes.append(f"Read sheet {quote(sheet)}.")
    table.notes[:0] = notes
    if table.unused and not wanted and options.by is None:
        table.notes.append(f"Left out for holding no numbers: {listing(table.unused, 5)}.")
    return table


def _pick_sheet(
    grids: dict[str, Grid], wanted: Sequence[str], options: Options
) -> tuple[str, Table]:
    """The one sheet with data. Notes, and sheets without the wanted columns, are passed over."""
    found: dict[str, Table | InputError] = {}
    for name, grid in grids.items():
        try:
            found[name] = find_table(grid, options)
        except InputError as error:
            found[name] = error

    def promise(name: str) -> tuple[bool, ...]:
        table = found[name]
        if isinstance(table, InputError):  # It may well be the data, so it stays in the running.
            return (not isinstance(table, NoTableError),) * 4
        has_wanted = all(matches(column, table.labels) for column in wanted)
        return True, has_wanted, len(table.body.cells) >= 5, table.dates is not None

    best = max(map(promise, found))
    names = [name for name in found if promise(name) == best]
    if len(names) > 1 and best[0]:
        raise InputError(f"Several sheets hold data: {listing(names)}. Choose one with --sheet.")
    table = found[names[0]]
    if isinstance(table, InputError):
        raise table
    return names[0], table
