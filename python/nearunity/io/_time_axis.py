"""Which column, or which columns together, tell the time."""

import re
from dataclasses import dataclass

import numpy as np

from nearunity._base.errors import InputError
from nearunity.io._dates import DAY, YEAR, Dates, read_dates
from nearunity.io._grid import Cells, Grid, Mask, Shapes, distinct, fill_down
from nearunity.io._names import find
from nearunity.io._options import Options
from nearunity.io._spellings import ROMAN, match_date, month_number, names_time, plain
from nearunity.io._words import quote

HEADER_DEPTH = 100  # rows in which names are looked for
_PART_NAMES = {
    "Q": r"q|qtr|quarter|quartal|trimestre",
    "M": r"m|mm|mo|mon|month|monat|mois|mes|mese",
    "": r"period|per|periode",
    "day": r"d|dd|day|tag|jour|dia",
}


@dataclass(frozen=True)
class TimeAxis:
    columns: list[int]
    cells: Cells  # the columns' cells, joined
    dates: Dates

    def has_values(self, numbers: Mask) -> Mask:
        """The rows with a number outside these columns."""
        return np.asarray(np.delete(numbers, self.columns, axis=1).any(axis=1))


def find_time_axis(grid: Grid, numbers: Mask, options: Options) -> TimeAxis | None:
    """The dates of the rows, if there are any. `numbers` marks the cells that are numbers."""
    heads = [_head(grid.cells[:, j], numbers[:, j]) for j in range(grid.cells.shape[1])]
    if options.date_column is not None:
        return _chosen_axis(grid, heads, options)
    has_numbers = np.flatnonzero(numbers.any(axis=0))
    counts_rows = is_row_count(grid.cells[:, 0], numbers[:, 0])
    leading = has_numbers[: 1 + counts_rows]
    candidates = []
    for j in range(counts_rows, len(heads)):
        cells, named = grid.cells[:, j], any(map(names_time, heads[j]))
        may_be_numeric_dates = j in leading and read_dates(cells[-1000:], options).valid.any()
        if not (named or may_be_numeric_dates or _has_spelled_dates(cells)):
            continue
        axis = _axis(grid, j, heads, options)
        if _is_credible(axis, numbers, named):
            count = len(distinct(axis.dates.stamps[axis.dates.valid]))
            candidates.append((count * (2 if named else 1), named, axis))
    if not candidates:
        return None
    _, named, best = max(candidates, key=lambda candidate: candidate[0])
    for _, also_named, other in candidates:
        if named == also_named:
            _refuse_side_by_side(best, other, numbers)
    return best


def is_row_count(cells: Cells, numbers: Mask) -> bool:
    """Whether a column's numbers count up by one from 0 or 1."""
    counts = cells[numbers]
    if len(counts) < 3 or counts[0] not in ("0", "1"):
        return False
    return all(cell == str(i) for i, cell in enumerate(counts.tolist(), int(counts[0])))


def is_calendar(dates: Dates) -> bool:
    """Whether plain numbers step too much like a calendar to be values."""
    span = dates.spans[dates.valid].min(initial=YEAR)
    stamps = dates.stamps[dates.spans == span]
    ordered = distinct(stamps)
    if len(ordered) < 3:
        return False
    moves = np.sign(np.diff(stamps).astype(np.int64))
    in_order = bool(max(np.mean(moves >= 0), np.mean(moves <= 0)) >= 0.8)
    if span == DAY:
        gaps = np.diff(ordered) / np.timedelta64(1, "D")
        steps = ((0, 3), (7, 7), (28, 31), (89, 92), (365, 366))
        return in_order and any(np.mean((gaps >= a) & (gaps <= b)) >= 0.9 for a, b in steps)
    months = np.diff(ordered.astype("M8[M]")).astype(np.int64)
    even = np.mean(months == months.min()) >= 0.75 and months.min() <= 10 * span
    return bool(even and (in_order or len(ordered) == len(stamps)))


def _head(cells: Cells, numbers: Mask) -> list[str]:
    """The cells at the top of a column that may be its name."""
    top = zip(cells[:HEADER_DEPTH], numbers[:HEADER_DEPTH], strict=True)
    return list(dict.fromkeys(c for c, number in top if c and not number and not c[0].isdigit()))


def _has_spelled_dates(cells: Cells) -> bool:
    sample = Shapes.of(cells[:: max(1, len(cells) // 200)])
    return any(match_date(shape) and shape != "9999" for shape in sample.distinct)


def _chosen_axis(grid: Grid, heads: list[list[str]], options: Options) -> TimeAxis | None:
    wanted = str(options.date_column)
    if wanted.casefold() == "none":
        return None
    labels = [[*head[:1], *head, f"column {j}", str(j)] for j, head in enumerate(heads, 1)]
    axis = _axis(grid, find(wanted, labels, "--date-column"), heads, options)
    if not axis.dates.valid.any():
        raise InputError(
            f"Column {quote(wanted)} holds no dates that can be read, such as 2024-01-31 or "
            "2024Q1. Give --date-column another column, or none to take the rows in file order."
        )
    return axis


def _is_credible(axis: TimeAxis, numbers: Mask, named: bool) -> bool:
    dates = axis.dates
    elsewhere = axis.has_values(numbers)
    if not (dates.valid & elsewhere).any():
        return False
    plain_numbers = dates.numeric | numbers[:, axis.columns[0]]
    if (dates.valid & ~plain_numbers).sum() > dates.valid.sum() / 2 or len(axis.columns) > 1:
        filled = elsewhere & (axis.cells != "")
        return bool((dates.valid & filled).sum() > filled.sum() / (4 if named else 2))
    share = dates.valid[plain_numbers].mean()
    return bool(share >= 0.7 if named else share >= 0.95 and is_calendar(dates))


def _axis(grid: Grid, column: int, heads: list[list[str]], options: Options) -> TimeAxis:
    """One column's dates, made finer by any columns of quarters, months, days or clock times."""
    cells = grid.cells[:, column]
    axis = TimeAxis([column], cells, read_dates(cells, options))
    spans = axis.dates.spans[axis.dates.valid]
    if spans.size and np.mean(spans == YEAR) > 0.9:
        return _join_year(grid, axis, heads, options) or axis
    if spans.size and spans.min() > DAY:
        return _carry_year(axis, options)
    if spans.size and column + 1 < len(heads):
        clock = grid.cells[:, column + 1]
        sample = clock[axis.dates.valid][-20:]
        if all(re.match(r"\d\d?:\d\d", cell) for cell in sample):
            joined = np.where(clock != "", cells + " " + clock, cells)
            return TimeAxis([column, column + 1], joined, read_dates(joined, options))
    return axis


def _carry_year(axis: TimeAxis, options: Options) -> TimeAxis:
    """Complete dates that are written 2019 Q1, Q2, Q3, with the year only where it changes."""
    cells, dated = axis.cells.copy(), axis.dates.valid
    bare = np.flatnonzero(~dated & ~axis.dates.numeric & np.logical_or.accumulate(dated))
    if not bare.size:
        return axis
    years = _years_above(axis.dates, dated)
    for row in bare:
        if part := period_in_year(cells[row]):
            cells[row] = f"{years[row]}-{part}"
    return TimeAxis(axis.columns, cells, read_dates(cells, options))


def _years_above(dates: Dates, written: Mask) -> Cells:
    return fill_down(dates.stamps.astype("M8[Y]").astype(str).astype(object), written)


def _join_year(
    grid: Grid, years: TimeAxis, heads: list[list[str]], options: Options
) -> TimeAxis | None:
    column, dated = years.columns[0], years.dates.valid

    def named(part: str, j: int) -> bool:
        return any(re.fullmatch(_PART_NAMES[part], plain(name)) for name in heads[j])

    # A year is often written only beside its first quarter.
    year = _years_above(years.dates, years.cells != "")
    has_year = fill_down(dated, years.cells != "")
    repeats = len(set(year[has_year])) < has_year.sum()
    for j in sorted(set(range(len(heads))) - {column}, key=lambda j: not named("M", j)):
        prefix = next((part for part in ("Q", "M", "") if named(part, j)), None)
        if prefix is None and abs(j - column) > 1:
            continue
        if prefix is None and repeats and not heads[j] and j > column:
            prefix = ""
        cells = grid.cells[:, j]
        spelled = {cell: period_in_year(cell, prefix) for cell in set(cells)}
        parts = np.array([spelled[cell] for cell in cells], dtype=object)
        rows = has_year & (parts != "")
        if (parts[dated] != "").mean() < 0.7 or len(set(parts[rows])) < 2:
            continue
        joined = np.where(rows, year + "-" + parts, years.cells)
        unread = dated & ~rows & (cells != "") & (cells != "M13")  # M13 is the annual average.
        joined[unread] = years.cells[unread] + " / " + cells[unread]
        columns = [column, j]
        for day in (k for k in range(len(heads)) if prefix == "M" and named("day", k)):
            months = np.array([part[1:] for part in parts], dtype=object)
            days = [cell.removesuffix(".0") for cell in grid.cells[:, day]]
            joined = np.where(rows, year + "-" + months + "-" + np.array(days, object), joined)
            columns.append(day)
        return TimeAxis(columns, joined, read_dates(joined, options))
    return None


def period_in_year(cell: str, prefix: str | None = None) -> str:
    """A quarter or month as "Q1" or "M1", or "". A plain number counts only given a `prefix`."""
    text = cell.lower().removesuffix(".0")
    if re.fullmatch(r"[0-9]{1,2}", text):
        return "" if prefix is None or not 1 <= int(text) <= 12 else prefix + text
    if match := re.fullmatch(r"(?:q|qtr|quarter|t) ?0?([1-4])|([1-4])(?:q|[a-z]{2} q[a-z]+)", text):
        return f"Q{match[1] or match[2]}"
    if re.fullmatch(r"m(?:0?[1-9]|1[012])", text):
        return text.upper()
    if text in ROMAN:
        return f"Q{ROMAN[text]}"
    return f"M{month}" if text[:1].isalpha() and (month := month_number(text)) else ""


def _refuse_side_by_side(one: TimeAxis, other: TimeAxis, numbers: Mask) -> None:
    """Two tables side by side, each with its own dates, must not share one date column."""
    left, right = sorted((one.columns[0], other.columns[0]))
    values = numbers.mean(axis=0) > 0.2
    values[one.columns + other.columns] = False
    if not (values[left:right].any() and values[right:].any()) or other.dates.numeric.mean() > 0.5:
        return
    rows = one.dates.valid | other.dates.valid
    if (one.dates.stamps[rows] != other.dates.stamps[rows]).any():
        raise InputError(
            f"Columns {left + 1} and {right + 1} hold different dates, each with values beside it. "
            f"Choose with --date-column {left + 1} or --date-column {right + 1}."
        )
