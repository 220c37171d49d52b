"""Runs a method on any number of equally long series. Every public call and study comes here."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from nearunity._base.arguments import check_choice, check_level, check_threads
from nearunity._base.errors import CoverageWarning, DataWarning, ExplosiveWarning, InputError
from nearunity._base.types import TAILS, TRENDS, Bools, Floats, Ints, Key
from nearunity.methods.base import Batch, Caution, Method, Settings, Solution, everywhere
from nearunity.model.order import check_order, select_orders

# Observations handled at once, which bounds the memory.
_CHUNK_VALUES = 2**19

Report = Callable[[float], None]


def _silent(done: float) -> None:
    pass


def check_settings(
    method: Method,
    *,
    order: object,
    max_order: object,
    trend: object,
    level: object,
    tails: object,
    key: Key,
    threads: object,
) -> Settings:
    settings = Settings(
        *check_order(order, max_order),
        check_choice("trend", trend, TRENDS),
        check_level(level),
        method._default_tails if tails is None else check_choice("tails", tails, TAILS),
        key,
        check_threads(threads),
    )
    method._check(settings)
    return settings


@dataclass
class Run:
    """What is known of each series before its method runs, and why any of them failed."""

    ols: Floats
    order: Ints
    failures: dict[int, str]


@dataclass
class Solved(Run):
    """Confidence sets. A series that failed is all NaN, and so are the ends of an empty set."""

    low: Floats
    high: Floats
    estimate: Floats
    split: dict[int, Floats] = field(default_factory=dict)
    cautions: list[tuple[Caution, Ints]] = field(default_factory=list)  # with the series affected
    parts: list[tuple[Ints, Solution]] = field(default_factory=list)

    def pieces(self, column: int) -> Floats:
        hull = np.array([[self.low[column], self.high[column]]])
        return self.split.get(column, hull[~np.isnan(hull[:, 0])])

    def details(self, column: int) -> dict[str, Any]:
        for columns, solution in self.parts:
            place = int(np.searchsorted(columns, column))
            if place < len(columns) and columns[place] == column:
                return solution.details(place)
        return {}


@dataclass
class Tested(Run):
    """Tests of hypotheses × series, as in `Verdict`. The p-value is NaN for a failed series."""

    pvalue: Floats
    side: Ints


def _each_batch(
    values: Floats,
    method: Method,
    settings: Settings,
    streams: Ints | None,
    report: Report,
    run: Run,
    visit: Callable[[Batch, Ints], None],
) -> None:
    """Sort the series by order, fit them, and visit those that could be fitted."""
    length, count = values.shape
    step = max(8 * settings.threads if length < 2**21 else 1, _CHUNK_VALUES // max(length, 1))
    done = 0

    def attempt(part: Floats, columns: Ints, order: int) -> None:
        fits = method._fit(part, order, settings)
        if faults := fits.faults(order, settings.trend):
            run.failures.update({int(columns[i]): fault for i, fault in faults.items()})
            if (good := fits.status == 0).any():
                attempt(np.asfortranarray(part[:, good]), columns[good], order)
            return
        run.ols[columns] = fits.alpha
        own = np.zeros_like(columns) if streams is None else streams[columns]
        tell = lambda share: report(done + min(share, 0.99) * len(columns))  # noqa: E731
        visit(Batch(part, order, settings, own, fits, tell), columns)

    for first in range(0, count, step):
        chunk = np.asfortranarray(values[:, first : first + step])
        for order, part, columns in _by_order(chunk, first, settings, run):
            try:
                attempt(part, columns, order)
            except InputError as error:
                _fail(run, columns, error)
            done += len(columns)
            report(done)


def _fail(run: Run, columns: Ints, error: InputError) -> None:
    run.failures = dict.fromkeys(columns.tolist(), str(error)) | run.failures


def _by_order(
    chunk: Floats, first: int, settings: Settings, run: Run
) -> Iterator[tuple[int, Floats, Ints]]:
    columns = np.arange(first, first + chunk.shape[1])
    try:
        orders = select_orders(
            chunk, settings.order, settings.max_order, settings.trend, settings.threads
        )
    except InputError as error:
        _fail(run, columns, error)
        return
    run.order[columns] = orders
    for order in np.flatnonzero(np.bincount(orders)).tolist():
        chosen = orders == order
        part = chunk if chosen.all() else np.asfortranarray(chunk[:, chosen])
        yield order, part, columns[chosen]


def _nearly_deterministic(batch: Batch) -> Bools:
    """Whether α̂ has next to no error, or the lags explain over 99.9% of the changes' variance."""
    fits = batch.fits
    pinned: Bools = fits.se * batch.rows < 1e-6
    if batch.order == 1:
        return pinned
    changes = np.diff(batch.values[batch.order - 1 :] / fits.scale, axis=0)
    explained: Bools = fits.ssr < 1e-3 * batch.rows * changes.var(axis=0)
    return pinned | explained


def _general_cautions(batch: Batch, solution: Solution) -> list[Caution]:
    return [
        Caution(
            ExplosiveWarning,
            "the whole interval lies above 1: the series looks explosive. If it grows at a steady "
            "rate, take logs and use trend='ct'.",
            solution.low > 1,
        ),
        Caution(
            CoverageWarning,
            "the series has fewer than 20 observations; the interval's level is only rough.",
            everywhere(batch) & (len(batch.values) < 20),
        ),
        Caution(
            DataWarning,
            "the autoregression fits almost exactly: the series is all but deterministic, such as "
            "a sine wave or a seasonal pattern, or strongly explosive. The interval means little.",
            _nearly_deterministic(batch),
        ),
    ]


def solve(
    values: Floats,
    method: Method,
    settings: Settings,
    streams: Ints | None = None,
    report: Report = _silent,
) -> Solved:
    """The confidence set of each column. Without `streams`, all share random stream 0."""
    count = values.shape[1]
    ols, low, high, estimate = np.full((4, count), np.nan)
    solved = Solved(ols, np.zeros(count, dtype=np.int64), {}, low, high, estimate)

    def visit(batch: Batch, columns: Ints) -> None:
        solution = method._solve(batch)
        low[columns], high[columns] = solution.low, solution.high
        estimate[columns] = solution.estimate
        solved.split.update({int(columns[i]): pieces for i, pieces in solution.split.items()})
        solved.failures.update({int(columns[i]): why for i, why in solution.failures.items()})
        solved.parts.append((columns, solution))
        for caution in [*solution.cautions, *_general_cautions(batch, solution)]:
            if caution.applies.any():
                solved.cautions.append((caution, columns[caution.applies]))

    _each_batch(values, method, settings, streams, report, solved, visit)
    for array in (ols, low, high, estimate):
        array[list(solved.failures)] = np.nan
    return solved


def hypothesis_tests(
    values: Floats,
    method: Method,
    settings: Settings,
    alpha: Floats,
    streams: Ints | None = None,
) -> Tested:
    """Test every entry of the vector `alpha` on each column, without finding the intervals."""
    count = values.shape[1]
    pvalue = np.full((len(alpha), count), np.nan)
    side = np.zeros(pvalue.shape, dtype=np.int64)
    tested = Tested(np.full(count, np.nan), np.zeros(count, dtype=np.int64), {}, pvalue, side)

    def visit(batch: Batch, columns: Ints) -> None:
        verdict = method._test(batch, np.repeat(alpha[:, None], batch.count, axis=1))
        pvalue[:, columns], side[:, columns] = verdict
        for column in columns[np.isnan(verdict.pvalue).any(axis=0)].tolist():
            tested.failures[column] = "the test statistic is undefined for this series."

    _each_batch(values, method, settings, streams, _silent, tested, visit)
    return tested
