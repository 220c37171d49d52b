"""The series that the user asked for, out of a wide table or a long panel."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

from nearunity._base.errors import InputError
from nearunity.io._dates import Dates
from nearunity.io._grid import Cells, Integers
from nearunity.io._layout import Table
from nearunity.io._names import find, matches
from nearunity.io._numbers import Numbers, decimal_mark, read_numbers, survey
from nearunity.io._options import Options
from nearunity.io._words import listing, quote


@dataclass(frozen=True)
class Column:
    """One series as written, still in file order."""

    name: str
    cells: Cells
    lines: Integers
    numbers: Numbers
    dates: Dates | None

    def take(self, rows: Integers) -> "Column":
        numbers = Numbers(self.numbers.values[rows], self.numbers.faults[rows], self.numbers.notes)
        dates = self.dates and self.dates.take(rows)
        return Column(self.name, self.cells[rows], self.lines[rows], numbers, dates)


def choose(table: Table, wanted: Sequence[str], every: bool, options: Options) -> Iterator[Column]:
    """The `wanted` columns; with none wanted, the only one or, if `every`, all of them.

    In a panel, a wanted name is that of a value column or of a group.
    """
    series, groups = table.series, {}
    if options.by is not None and not table.across:
        by = find(options.by, table.labels, "--by")
        series = [j for j in series if j != by]
        groups = _groups(table, by)
        names, labels = list(groups), [[name] for name in groups]
        asked = [name for name in wanted if not matches(name, table.labels)]
        labels += [table.labels[j] for j in series]  # so that they are offered for a wrong name
        picked = [names[find(name, labels, "--column")] for name in asked]
        groups = {name: groups[name] for name in picked or names}
        wanted = [name for name in wanted if name not in asked]
    if wanted:
        chosen = list(dict.fromkeys(_find_column(table, name) for name in wanted))
    elif len(series) == 1 or (series and (every or (options.by and table.across))):
        chosen = series
    else:
        columns = listing(table.labels[j][0] for j in series)
        raise InputError(
            f"The file has {len(series)} columns of numbers: {columns}. Choose with --column."
            if series
            else f"The file has no column of numbers besides {options.by!r}. Check --by."
        )

    @cache
    def file_mark() -> str | None:
        return decimal_mark(survey(table.body.cells[:, j]) for j in series)

    body = table.body
    for j in chosen:
        cells, name = body.cells[:, j], table.labels[j][0]
        numbers = read_numbers(cells, options, body.separator, file_mark)
        column = Column(name, cells, body.lines, numbers, table.dates)
        if not groups:
            yield column
        for group, rows in groups.items():
            yield replace(column.take(rows), name=f"{group}: {name}" if chosen[1:] else group)


def _find_column(table: Table, name: str) -> int:
    """A column of values is preferred to a column of words or dates with the same label."""
    labels = [table.labels[j] for j in table.series]
    exact = any(name == other[0] for other in table.labels)
    if not exact and (matches(name, labels) or not matches(name, table.labels)):
        return table.series[find(name, labels, "--column")]
    return find(name, table.labels, "--column")


def _groups(table: Table, by: int) -> dict[str, Integers]:
    cells = table.body.cells[:, by]
    if not all(cells):
        raise InputError(
            f"Column {quote(table.labels[by][0])} of --by is blank on "
            f"{table.body.place(int((cells == '').argmax()))}. Give every row its group."
        )
    indices = pd.Series(cells, dtype=object).groupby(cells, sort=False).indices
    return {str(name): np.asarray(indices[name], np.int64) for name in dict.fromkeys(cells)}


def panel_keys(table: Table) -> list[str]:
    """The columns within whose groups no date repeats: what --by could be given."""
    if table.dates is None:
        return []
    keys = []
    for j, cells in enumerate(table.body.cells.T[:20]):
        pairs = set(zip(cells, table.dates.stamps.view(np.int64).tolist(), strict=True))
        if len(pairs) == len(cells) and 2 * len(set(cells)) <= len(cells):
            keys.append(table.labels[j][0])
    return keys
