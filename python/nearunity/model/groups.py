"""The driver for many series: from a table to groups that one batch can hold, and through them.

There is one rule for failures. A column that cannot be used keeps its row, with the reason. Only a
`SharedError`, the fault of another argument, is raised, and only if it leaves no column.
"""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from nearunity._base.diagnostics import Diagnostic, diagnostic, issue
from nearunity._base.errors import InputError, LimitError, SharedError
from nearunity._base.progress import Progress
from nearunity._base.types import Data, Ints
from nearunity.data.series import Frame, Series, complete
from nearunity.data.words import by_message, offer
from nearunity.model.cointegration import spread_of
from nearunity.model.mean_options import MeanOptions
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.sample import Sample

Found = TypeVar("Found")
Row = TypeVar("Row")


class Group(NamedTuple):
    """Equally long series with the same mean terms. `first` is one of them, with its dates."""

    columns: Ints
    sample: Sample
    mean: MeanTerms
    first: Series


def each_column(
    frame: Frame, columns: Iterable[int], call: Callable[[Series], Found], errors: dict[int, str]
) -> dict[int, Found]:
    """What `call` gives for each of the columns. Why it fails for any goes into `errors`."""
    found, faults = {}, []
    for column in columns:
        if column not in errors:
            try:
                found[column] = call(frame.column(column))
            except LimitError:
                raise
            except InputError as error:
                errors[column] = str(error)
                faults.append(error)
    if faults and not found and all(isinstance(fault, SharedError) for fault in faults):
        raise faults[0]
    return found


def each_result(
    frame: Frame,
    call: Callable[[Series, Callable[[float], None]], Row],
    failed: Callable[[Hashable, str], Row],
    label: str,
    progress: bool | None,
) -> list[Row]:
    """For work that no batch can share: `call(series, report)` on each column, and its warnings."""
    count, errors, done = len(frame.names), dict(frame.errors), itertools.count()
    with Progress(label, count, progress) as bar:

        def result(series: Series) -> Any:
            before = next(done)
            return call(series, lambda share: bar.update(before + share))

        found = each_column(frame, range(count), result, errors)
    issue([each for row in found.values() for each in row.diagnostics], f"{count} series")
    return [found[j] if j in found else failed(frame.names[j], errors[j]) for j in range(count)]


def left_out(frame: Frame, reasons: Mapping[int, str]) -> list[Diagnostic]:
    """For a result that has no row for a column: each reason once, with its columns' names."""
    found = by_message((frame.names[j], reason) for j, reason in sorted(reasons.items()))
    return [
        diagnostic("left-out", f"left out {offer(names, 8)}: {reason}", names=names)
        for reason, names in found.items()
    ]


def one_series(whole: Series, missing: str, terms: MeanOptions, against: Data = None) -> Group:
    """Its values are a copy, which a result can keep whatever becomes of the caller's data."""
    if against is None:
        terms.require_names([whole.name])
        series = complete(terms.filled(whole), missing)
        series = Series(series.values.copy(), series.name, series.axis)
        sample = Sample(series.values[:, None])
    else:
        terms.require_hedgeable()
        series, sample, _ = spread_of(whole, against, missing, terms.base)
    return Group(_FIRST, sample, terms.at(series), series)


_FIRST: Ints = np.zeros(1, dtype=np.int64)


@dataclass
class Groups:
    """A table's usable columns in groups, and why the others are in none."""

    frame: Frame
    errors: dict[int, str]
    groups: list[Group] = field(default_factory=list)
    _changed: dict[int, Series] = field(default_factory=dict)  # from the frame's own columns

    @classmethod
    def of(cls, frame: Frame, missing: str, terms: MeanOptions, against: Data = None) -> "Groups":
        frame = replace(frame, values=np.array(frame.values, order="F"))
        found, count = cls(frame, dict(frame.errors)), len(frame.names)
        if against is None:
            terms.require_names(frame.names)
            found._add_by_length(missing, terms)
            return found
        terms.require_hedgeable()
        hedged = each_column(
            frame, range(count), lambda y: one_series(y, missing, terms, against), found.errors
        )
        for column, group in hedged.items():
            found.groups.append(group._replace(columns=np.array([column])))
            found._changed[column] = group.first
        return found

    def series(self, column: int) -> Series:
        return self._changed.get(column) or self.frame.column(column)

    def _add_by_length(self, missing: str, terms: MeanOptions) -> None:
        values = self.frame.values
        whole = np.isfinite(values).all(axis=0) & (len(values) > 0)
        if 0 < np.count_nonzero(whole) == whole.size:
            self._add(np.arange(whole.size), Sample(values), terms)
            return
        ragged = np.flatnonzero(~whole).tolist()
        self._changed = each_column(
            self.frame, ragged, lambda y: complete(terms.filled(y), missing), self.errors
        )
        if whole.any():
            self._add(np.flatnonzero(whole), Sample(values[:, whole]), terms)
        by_length = defaultdict(list)
        for column, series in self._changed.items():
            by_length[len(series.values)].append(column)
        for columns in by_length.values():
            stacked = np.array([self._changed[column].values for column in columns]).T
            self._add(np.array(columns), Sample(stacked), terms)

    def _add(self, columns: Ints, sample: Sample, terms: MeanOptions) -> None:
        for mean, places in terms.split(columns, self.series, self.errors).items():
            chosen = columns[places]
            self.groups.append(
                Group(chosen, sample.take(places), mean, self.series(chosen.item(0)))
            )

    def issue(self, found: Iterable[Counter[Diagnostic]] = ()) -> None:
        """Warn of the series' dates, and of what was `found`, with the counts of series."""
        frame, counts = self.frame, Counter[Diagnostic]()
        if frame.axes or frame.axis.diagnostics or self._changed:
            for column in (j for group in self.groups for j in group.columns.tolist()):
                axis = (
                    self._changed[column].axis
                    if column in self._changed
                    else frame.axes.get(column, frame.axis)
                )
                counts.update(axis.diagnostics)
        for more in found:
            counts.update(more)
        issue(counts, f"{len(frame.names)} series")

    def run(
        self,
        work: Callable[[Group, Callable[[float], None]], Found],
        label: str,
        progress: bool | None,
    ) -> list[Found]:
        """`work(group, report)` for each group. It reports how many of its series are done."""
        found, done = [], len(self.errors)
        with Progress(label, len(self.frame.names), progress) as bar:
            for group in self.groups:
                found.append(work(group, lambda more: bar.update(done + more)))  # noqa: B023
                done += len(group.columns)
        return found

    def rows(
        self,
        runs: Sequence[Found],
        result: Callable[[Series, Group, Found, int], Row],
        failed: Callable[[Hashable, str], Row],
    ) -> Callable[[int], Row]:
        """A function that builds a column's result, from its group's run and its place in that."""
        places = np.zeros((len(self.frame.names), 2), dtype=np.int64)
        for number, group in enumerate(self.groups):
            places[group.columns, 0], places[group.columns, 1] = number, range(len(group.columns))

        def row(column: int) -> Row:
            if column in self.errors:
                return failed(self.frame.names[column], self.errors[column])
            number, place = places[column].tolist()
            return result(self.series(column), self.groups[number], runs[number], place)

        return row
