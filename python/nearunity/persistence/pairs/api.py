"""`pairs`: test every pair, control false discoveries, and give the selected ones intervals."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Literal

import numpy as np

from nearunity._base.arguments import check_integer, check_number
from nearunity._base.diagnostics import Diagnostic, diagnostic, issue, reported
from nearunity._base.errors import InputError
from nearunity._base.progress import Progress
from nearunity._base.spelling import option, option_name
from nearunity._base.types import Data, Ints, Seed
from nearunity.data.alignment import on_one_axis
from nearunity.data.series import Frame, as_panel
from nearunity.data.words import counted, offer
from nearunity.methods.engine import silent
from nearunity.methods.tails import adjusted
from nearunity.model.groups import left_out
from nearunity.persistence.pairs import prices as table_of
from nearunity.persistence.pairs.result import Pairs, spread_interval
from nearunity.persistence.pairs.statistics import PairTests, run_tests
from nearunity.persistence.request import Request

# By the core's PairStatus.
_FAULTS = (
    None,
    "the two have fewer common dates than {}. Lower that, or use longer series.",
    "one of the two is constant on their common dates. Use a stretch on which both move.",
    "the two are identical or exactly proportional, so they have no spread. Drop one.",
    "their spread is deterministic, or all but constant. Drop one of the two.",
)
_STATIONARY_FDR = 0.01
_ROWS_A_LAG = 3


def _reasons() -> list[str | None]:
    """By the core's status."""
    return [text and text.format(option_name("min_overlap")) for text in _FAULTS]


def pairs(
    prices: Data,
    *,
    fdr: float = 0.05,
    among: Iterable[Sequence[Hashable]] | None = None,
    by: Hashable | Sequence[Hashable] = None,
    order: int | Literal["auto", "adaptive"] = "auto",
    min_overlap: int = 50,
    level: float = 0.95,
    seed: Seed = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Pairs:
    """Screen a table of prices for pairs whose spread reverts to its mean.

    Each pair gets Engle and Granger's (1987) test on its common dates, made robust to changing
    variance. Pairs are selected by Benjamini and Hochberg's (1995) rule, and those get the
    half-life of `interval(y, against=x)`. Selection favours spreads that happened to revert fast,
    so the half-lives of pairs that barely pass are too short.

    Parameters
    ----------
    prices
        A series in each column, usually log prices. Values may be missing anywhere. A column that
        cannot be used is reported and left out.
    fdr
        The false discovery rate: the expected share of the selected pairs that are unrelated.
    among
        The pairs to test, each as two names, or a frame with two columns of names; None for all.
    by
        In a long panel, the column or columns that tell the series apart.
    order
        The p of the spread's AR(p), so ADF lags + 1; "auto" chooses it for each pair.
        "adaptive" screens in the same way, and gives the selected pairs' intervals that rule.
    min_overlap
        The fewest common dates on which a pair is tested.
    level, seed, threads, progress
        As in `interval`. The level and the seed are those of the intervals.

    Returns
    -------
    Pairs

    Examples
    --------
    >>> prices = nu.simulate(nu.AR(1), 1000, paths=20, seed=1)
    >>> prices[:, 3] = prices[:, 7] + nu.simulate(nu.AR(0.85), 1000, seed=2)
    >>> [sorted(pair) for pair in nu.pairs(prices, seed=1).selected]
    [[3, 7]]
    """
    fdr = check_number("fdr", fdr, above=0, below=1)
    if isinstance(order, str) and order not in ("auto", "adaptive"):
        raise InputError(f"order is {order!r}; give 'auto', 'adaptive' or a whole number.")
    request = Request.of(locals()).offering()
    fixed, cores = 0 if isinstance(order, str) else int(order), request.settings.threads
    least = check_integer("min_overlap", min_overlap, 20, "length")
    if least < (needed := _ROWS_A_LAG * fixed):
        raise InputError(
            f"{option('min_overlap', least)} is too few dates for order {fixed}. Pass "
            f"{option('min_overlap', needed)} or more, or lower the order."
        )
    frame = on_one_axis(as_panel(prices, by), "prices")
    first, second, faults = _candidates(frame, among, least)
    with Progress("pairs", len(first), progress) as bar:
        tests = run_tests(frame.values, first, second, fixed, least, cores, bar.update)
    if tests.status.all():
        names = offer(frame.names[leg[0]] for leg in (first, second))
        raise InputError(f"no pair can be tested. For {names}, {_reasons()[tests.status[0]]}")
    table = _ranked(tests, first, second, frame.names, fdr)
    _add_intervals(table, frame, request, progress)

    legs = np.unique([table[leg][table["selected"]] for leg in "yx"])
    alone = run_tests(frame.values, legs, np.full_like(legs, -1), fixed, least, cores, silent)
    found = [
        *frame.axis.diagnostics,
        *left_out(frame, faults),
        *_untested(tests),
        *_stationary([frame.names[j] for j in legs[adjusted(alone.pvalues(0)) < _STATIONARY_FDR]]),
    ]
    issue(found)
    return Pairs(
        fdr=fdr, level=request.settings.level, seed=request.seed,
        errors={frame.names[j]: why for j, why in faults.items()},
        **reported(found), _table=table, _prices=frame, _request=request,
    )  # fmt: skip


def _candidates(frame: Frame, among: object, least: int) -> tuple[Ints, Ints, dict[int, str]]:
    """The pairs' columns, and why any column is in none of them."""
    table_of.require_distinct(frame.names)
    count = len(frame.names)
    if among is None:
        faults = table_of.column_faults(frame, range(count), least)
        first, second = table_of.all_pairs(np.delete(np.arange(count), list(faults)))
    else:
        first, second = table_of.listed_pairs(among, frame.names)
        faults = table_of.column_faults(frame, np.union1d(first, second).tolist(), least)
        usable = ~(np.isin(first, list(faults)) | np.isin(second, list(faults)))
        first, second = first[usable], second[usable]
    if not len(first):
        reasons = (f"Column {frame.names[j]!r}: {why}" for j, why in faults.items())
        remedy = next(reasons, "Put two series or more in its columns.")
        raise InputError(f"prices has no pair of usable columns. {remedy}")
    return first, second, faults


def _ranked(
    tests: PairTests, first: Ints, second: Ints, names: Sequence[Hashable], fdr: float
) -> dict[str, Any]:
    """The table's columns. Ties go by name, so that the order of the prices' columns is lost."""
    rank = np.argsort(sorted(range(len(names)), key=lambda j: str(names[j])))
    swapped = np.where(tests.status == 0, tests.swapped == 1, rank[first] > rank[second])
    y, x = np.where(swapped, second, first), np.where(swapped, first, second)
    pvalue = tests.pvalues(1)
    corrected = adjusted(pvalue)
    table = {
        "y": y,
        "x": x,
        "hedge_ratio": tests.ratio,
        "statistic": tests.statistic,
        "pvalue": pvalue,
        "adjusted_pvalue": corrected,
        "selected": corrected <= fdr,
        **{f"half_life{end}": np.full(len(y), np.nan) for end in ("", "_low", "_high")},
        "robust_statistic": tests.robust,
        "order": tests.order,
        "length": tests.length,
        "warnings": np.full(len(y), None),
        "error": np.array(_reasons())[tests.status],
    }
    rows = np.lexsort((rank[y] * len(names) + rank[x], np.maximum(tests.statistic, tests.robust)))
    return {name: values[rows] for name, values in table.items()}


def _add_intervals(
    table: dict[str, Any], frame: Frame, request: Request, progress: bool | None
) -> None:
    rows = np.flatnonzero(table["selected"])
    with Progress("intervals", len(rows), progress) as bar:
        for done, row in enumerate(rows, 1):
            result = spread_interval(frame, table["y"][row], table["x"][row], request)
            life = result.half_life
            table["half_life"][row] = life.estimate
            table["half_life_low"][row], table["half_life_high"][row] = life.low, life.high
            texts = [x.message for x in result.diagnostics if x not in frame.axis.diagnostics]
            table["warnings"][row], table["error"][row] = " ".join(texts) or None, result.error
            bar.update(done)


def _untested(tests: PairTests) -> Iterable[Diagnostic]:
    for status, count in enumerate(np.bincount(tests.status).tolist()):
        if status and count:
            cause = f"{counted(count, 'pair')} could not be tested: {_reasons()[status]}"
            yield diagnostic("left-out", cause, pairs=count)


def _stationary(names: list[Hashable]) -> Iterable[Diagnostic]:
    if names:
        yield diagnostic(
            "stationary-leg",
            f"a series that reverts by itself pairs with anything, and so do {offer(names, 8)}.",
            "Leave such columns out, and pass prices, not returns.",
            names=names,
        )
