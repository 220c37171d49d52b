"""Tables with their dates across the top, and one series a row."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from nearunity._base.spelling import option
from nearunity._base.types import Ints
from nearunity.data.dates.plain_numbers import is_calendar
from nearunity.data.dates.record import Dates, distinct, last_written
from nearunity.data.dates.vocabulary import names_time
from nearunity.io.contents.grid import Grid
from nearunity.io.detect.sections import Section
from nearunity.io.detect.survey import DATE, FILLED, HEADER_DEPTH, NUMBER, WORD, Survey, has
from nearunity.io.detect.time_columns import TimeColumns
from nearunity.io.names import find_column


@dataclass(frozen=True)
class DateRow:
    row: int
    dates: Dates

    @property
    def first(self) -> int:
        return int(self.dates.valid.argmax())


@dataclass(frozen=True)
class Turned:
    """A grid on its side, with a row for each column that it had."""

    grid: Grid
    time: TimeColumns
    keys: list[int]  # the rows of the head that `by` names
    subheadings: list[str]  # for each column, the last lone cell above its row


def find_date_row(survey: Survey, time: TimeColumns | None) -> DateRow | None:
    """A row of dates that stands over the first numbers, unless dates run down the table."""
    grid = survey.grid
    if survey.options.date_column is not None:
        return None
    for row in range(min(len(grid) - 1, HEADER_DEPTH)):
        if has(survey.kinds[row], NUMBER | DATE).sum() < 3:
            continue
        if (dates := _dates_across(survey, row)) is not None:
            return None if time and _runs_down(survey, time) else DateRow(row, dates)
        if survey.numbers[row].sum() >= 3 or (time is not None and time.dates.valid[row]):
            break
    return None


def _runs_down(survey: Survey, time: TimeColumns) -> bool:
    """A column of release dates beside years across has few distinct dates."""
    dated = time.dates.take(time.dates.valid)
    named = any(map(names_time, survey.heads[time.columns[0]]))
    return 2 * len(distinct(dated.stamps)) > len(dated) + 4 and (named or len(dated) > 4)


def _dates_across(survey: Survey, row: int) -> Dates | None:
    """The dates of a row, if it has nothing else from its first one on and numbers lie below."""
    cells, (kinds,) = survey.grid.row(row), survey.kinds_of(np.array([row]))
    dates = cells.dates(survey.options.hints())
    valid, below = dates.valid, survey.kinds[survey.rows > row]
    if valid.sum() < 3 or (has(kinds, NUMBER) & ~valid).any():
        return None
    numbers, words = (has(below[:, valid], kind).sum(axis=0) for kind in (NUMBER, WORD))
    over_numbers = numbers.any() and (words <= numbers + 1).sum() >= 3
    others = has(kinds, FILLED) & ~valid
    mostly = valid.sum() >= others[valid.argmax() :].sum() - 3 and others.sum() <= 50 + valid.sum()
    spelled = has(kinds[valid], DATE).mean() > 0.5
    return dates if over_numbers and mostly and (spelled or is_calendar(dates)) else None


def split_across(survey: Survey, top: DateRow) -> list[Section]:
    """The tables that further rows of dates open, or [] if there is none."""
    grid, hints = survey.grid, survey.options.hints()
    one, other = (grid.column(j).dates(hints) for j in np.flatnonzero(top.dates.valid)[:2].tolist())
    step = np.diff(top.dates.take(top.dates.valid).months[:2])[0]
    likely = one.valid & other.valid & (other.months - one.months == step)
    likely[: top.row + 1] = False
    rows = [top.row]
    for row in np.flatnonzero(likely)[:1000].tolist():
        same_corner = grid.row(row)[0] in ("", grid.row(top.row)[0])
        apart = same_corner or abs(grid.lines[row] - grid.lines[row - 1]) > 1 or _title(survey, row)
        if apart and _dates_across(survey, row) is not None:
            rows.append(row)
    if len(rows) == 1:
        return []
    return [Section(_title(survey, a), np.arange(a, b)) for a, b in pairwise([*rows, len(grid)])]


def _title(survey: Survey, row: int) -> str:
    above = list(filter(None, survey.grid.row(row - 1).tolist())) if row else []
    return above[0] if len(above) == 1 else ""


def turn(survey: Survey, top: DateRow) -> Turned:
    grid, first = survey.grid, top.first
    rows: Ints = np.arange(top.row, len(grid))
    valued = np.asarray(survey.kinds_of(rows)[:, first:].any(axis=1))
    corners = np.array(grid.take(rows).column(0).tolist(), dtype=object)
    subheadings = np.where(valued, "", corners)[last_written(~valued)][valued].tolist()
    names = [[name] for name in grid.row(top.row).tolist()[:first]]
    keys = [find_column(key, names, option("by")) for key in survey.options.keys] if first else []
    positions = grid.take(rows[valued]).positions(np.arange(grid.width))
    turned = grid.rearranged(positions, np.arange(1, grid.width + 1), "column")
    # A code for a missing value is no label: the first date is lost, and its column is refused.
    head = first - int(first > 1 and survey.kinds[top.row, first - 1] == FILLED)
    return Turned(replace(turned, head=head), TimeColumns([0], top.dates), keys, subheadings)
