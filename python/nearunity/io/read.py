"""The readers: a file's bytes become a grid, a table, the chosen columns and then series."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd

from nearunity._base.choices import DateOrder, Duplicates, Frequency, Missing
from nearunity._base.errors import InputError, LimitError, NearUnityError
from nearunity.data.words import offer
from nearunity.io.assemble import ReadSeries, each_series, side_by_side
from nearunity.io.columns import choose
from nearunity.io.formats.source import Source
from nearunity.io.options import Codes, Lines, Options, as_texts
from nearunity.io.tables import open_table


@contextmanager
def noting() -> Iterator[list[str]]:
    """A list for what is assumed while reading. An error keeps it as its `__notes__`."""
    notes: list[str] = []
    try:
        yield notes
    except MemoryError as error:
        raise LimitError(
            "The table does not fit in memory. Save only the columns and rows that are needed."
        ) from error
    except NearUnityError as error:
        for note in notes:
            error.add_note(note)
        raise


def read_table(
    path: Source,
    *,
    column: str | Sequence[str] | None = None,
    sheet: str | int | None = None,
    table: str | int | None = None,
    header_row: Lines = None,
    rows: Lines = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    date_order: DateOrder | None = None,
    date_column: str | int | None = None,
    frequency: Frequency | None = None,
    by: str | Sequence[str] | None = None,
    missing: Missing = "raise",
    duplicates: Duplicates = "raise",
    na_values: Codes = None,
    zero_values: Codes = None,
    start: object = None,
    end: object = None,
    fred_codes: bool = False,
) -> pd.DataFrame:
    """Read the numeric columns of a text, Excel, Stata or Parquet file, sorted by date.

    The layout and the spelling of numbers and dates are detected. The options settle what a file
    leaves open, and an error names the one that is needed.

    Parameters
    ----------
    path
        A file name, "-" for standard input, an open binary or text file, or a data frame.
    column
        The column or columns to read: a name in any letter case, a unique part of a long name, or
        "column 3". By default, all with numbers. With `by`, it picks value columns, groups or both.
    sheet
        A workbook's sheet, by name or by position counted from 1.
    table
        One of several tables in a file or sheet, by title or by position counted from 1.
    header_row
        The line that holds the names, counted from 1; "3-4" for several, or "none".
    rows
        The lines that hold the data, such as "7-120", "7-" or "7-20,22-". "120-7" reads upwards.
    encoding
        A text file's encoding, by the name of a Python codec.
    separator
        A text file's separator: one character, "tab" or "space".
    decimal
        The decimal mark, "." or ",".
    date_order
        "dmy", "mdy" or "ymd", for dates such as 01/02/03.
    date_column
        The dates' column, by name or by position counted from 1, or "none" for file order.
    frequency
        Among stacked rows, those to read: "annual", "half-yearly", "quarterly", "monthly",
        "weekly" or "daily".
    by
        In a long panel, the column or columns whose values name the series.
    missing
        "raise" or "drop", for a period inside the sample in which no column has a value.
    duplicates
        "raise", "first" or "last", for a date that is written twice.
    na_values
        Further codes for a missing value.
    zero_values
        Codes that mean zero, such as "-".
    start, end
        The first and last date to keep, in any spelling that a file may use.
    fred_codes
        Whether to apply to each series its code in the "transform" row of a FRED-MD or FRED-QD
        file: 1 none, 2 Δx, 3 Δ²x, 4 log x, 5 Δlog x, 6 Δ²log x, 7 Δ(x_t / x_{t−1} − 1). Each
        difference costs one observation from `start` on. The notes say which series got which.

    Returns
    -------
    pandas.DataFrame
        Of float64, with NaN where only some columns have a value. Its index is a PeriodIndex for
        annual, quarterly and monthly data, a DatetimeIndex for other dates, and otherwise a
        RangeIndex. `attrs["notes"]` says what was done and `attrs["unit"]` names one period.

    Examples
    --------
    >>> import io
    >>> import nearunity as nu
    >>> text = "country,year,gdp\\nJapan,2000,1.5\\nJapan,2001,1.6\\nPeru,2001,0.5\\n"
    >>> nu.read_table(io.StringIO(text), by="country").loc["2001"].to_dict()
    {'Japan': 1.6, 'Peru': 0.5}
    """
    options = _options(locals())
    wanted = as_texts(column)
    with noting() as notes:
        found = open_table(path, wanted, options, notes)
        return side_by_side(
            found, list(choose(found, wanted, True, options, notes)), options, notes
        )


def read_series(
    path: Source,
    column: str | Sequence[str] | None = None,
    *,
    sheet: str | int | None = None,
    table: str | int | None = None,
    header_row: Lines = None,
    rows: Lines = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    date_order: DateOrder | None = None,
    date_column: str | int | None = None,
    frequency: Frequency | None = None,
    by: str | Sequence[str] | None = None,
    missing: Missing = "raise",
    duplicates: Duplicates = "raise",
    na_values: Codes = None,
    zero_values: Codes = None,
    start: object = None,
    end: object = None,
    fred_codes: bool = False,
) -> "pd.Series[float]":
    """Read one series from a file: sorted by date, trimmed at the ends and free of NaN.

    Parameters
    ----------
    path
        A file name, "-" for standard input, an open binary or text file, or a data frame.
    column
        A name in any letter case, a unique part of a long name, or "column 3". It may be left out
        if the file has one column of numbers. In a long panel it names the group, or is a list of
        the value column and a value of each key.
    sheet, table, header_row, rows
        Where in the file the table is, as for `read_table`.
    encoding, separator, decimal, date_order, date_column
        How it is written, as for `read_table`.
    frequency, by, start, end
        Which of its rows to read, as for `read_table`.
    missing
        "raise" or "drop", for a period inside the sample that has no value.
    duplicates
        "raise", "first" or "last", for a date that is written twice.
    na_values, zero_values
        Codes that mean a missing value, and codes that mean zero.
    fred_codes
        Whether to apply the series' code in a FRED-MD or FRED-QD file, as for `read_table`.

    Returns
    -------
    pandas.Series
        Of float64, with the index and the `attrs` that `read_table` gives.

    Examples
    --------
    >>> import io
    >>> import nearunity as nu
    >>> text = "Quarter;Short;Long\\n2024 Q1;3,9;2,4\\n2023 Q4;4,0;2,6\\n"
    >>> short = nu.read_series(io.StringIO(text), "short")
    >>> short.tolist(), short.attrs["unit"]
    ([4.0, 3.9], 'quarter')
    >>> short.attrs["notes"]
    ['Read numbers with a decimal comma.', 'Sorted by date: the file was newest first.']
    """
    options = _options(locals())
    wanted = as_texts(column)
    with noting() as notes:
        found = open_table(path, wanted, options, notes)
        columns = list(choose(found, wanted, False, options, notes))
        if len(columns) > 1:
            raise InputError(
                f"That gives {len(columns)} series: "
                f"{offer(each.name for each in columns)}. Name one in `column`, or "
                "get them all from read_table."
            )
        ((_, series),) = each_series(found, columns, options)
        if isinstance(series, NearUnityError):
            raise series
        del found, columns  # The file's bytes can go before the result is made.
        return series.to_pandas(notes)


def read_each(
    source: Source, wanted: Sequence[str], every: bool, options: Options
) -> tuple[list[str], dict[str, ReadSeries | NearUnityError]]:
    """The notes on the file, and by name each chosen series or the error that it alone has.

    With nothing `wanted`, this is the only numeric column or, with `every`, all of them. What is
    wrong with the whole file or with a name is raised.
    """
    with noting() as notes:
        found = open_table(source, wanted, options, notes)
        return notes, dict(
            each_series(found, choose(found, wanted, every, options, notes), options)
        )


def _options(arguments: dict[str, Any]) -> Options:
    return Options(**{k: v for k, v in arguments.items() if k not in ("path", "column")})
