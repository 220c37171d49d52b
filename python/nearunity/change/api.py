"""The comparison of α before and after a date."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nearunity._base.arguments import check_missing
from nearunity._base.diagnostics import issue, reported
from nearunity._base.errors import InputError
from nearunity._base.progress import Progress
from nearunity._base.spelling import date_text
from nearunity._base.types import Data, DateList, Floats, Missing, Order, Seed, Trend
from nearunity.asymptotics.normal import normal_cdf, normal_quantile
from nearunity.change.difference import Difference, quantiles_of
from nearunity.change.result import PersistenceChange, PersistenceChanges
from nearunity.change.search import Search, search
from nearunity.change.widened import WidenedInterval
from nearunity.data.positions import first_position
from nearunity.data.series import Series, as_series, as_table
from nearunity.methods.engine import Progressed
from nearunity.methods.quantiles import Quantiles
from nearunity.model.groups import Group, each_result, one_series
from nearunity.model.mean_options import is_search
from nearunity.model.sample import Sample
from nearunity.model.seasons import require_cycles
from nearunity.persistence.estimate import Estimate
from nearunity.persistence.provenance import plain_label
from nearunity.persistence.request import Request
from nearunity.persistence.result import Interval

_SHORTEST_REGIME = 20
# What the regimes' 1,999 draws can resolve.
_LEAST_PVALUE = 0.001


def persistence_change(
    y: Data,
    at: object,
    *,
    by: Hashable | Sequence[Hashable] = None,
    order: Order = "auto",
    trend: Trend = "c",
    seasonal: bool | float = False,
    outliers: DateList = None,
    level: float = 0.95,
    max_order: int | None = None,
    missing: Missing = "raise",
    checks: bool = True,
    seed: Seed = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> Any:
    """Whether α differs before and after a date, with an interval for the difference.

    Each regime has its own mean, trend, seasons, variance and lags, so a change in those alone
    does not count as one in α.

    Parameters
    ----------
    y
        One series, or a table of them. In a table each is analysed alone, and one that cannot be
        gets its `error`.
    at
        The first date of the second regime, spelled as for `breaks` in `interval`; or "search". A
        regime needs 20 observations. A search leaves each 30, and 15% of the sample, and the
        p-value and all the intervals allow for it.
    by
        As in `intervals`.
    order
        As in `interval`. A rule chooses for each regime.
    trend, seasonal, outliers, level, max_order, missing, checks, seed, threads, progress
        As in `intervals`.

    Returns
    -------
    PersistenceChange, or PersistenceChanges for a table

    Examples
    --------
    >>> inflation = nu.datasets.us_macro()["infl"].iloc[1:]
    >>> result = nu.persistence_change(inflation, "1984Q1", outliers="2008Q4", seed=0)
    >>> result.before.estimate > result.after.estimate, 0 in result.difference
    (True, True)
    """
    request = Request.of(locals()).offering("order", "max_order", "trend", "seasonal", "outliers")
    if at is None or (isinstance(at, Iterable) and not isinstance(at, str)):
        raise InputError(
            f"at is {at!r}; give one date, the first of the second regime, or 'search'."
        )
    missing, terms = check_missing(missing), request.mean_options

    def change(series: Series, report: Progressed) -> PersistenceChange:
        return _change(request, one_series(series, missing, terms.of(series)), at, report)

    def failed(name: Hashable, error: str) -> PersistenceChange:
        blank = request.failed(name, error)
        return PersistenceChange(
            name=name, before=blank, after=blank, level=blank.level, error=error
        )

    if (frame := as_table(y, by)) is not None:
        terms.require_names(frame.names)
        return PersistenceChanges(each_result(frame, change, failed, "changes", progress))
    series = as_series(y)
    terms.require_names([series.name])
    with Progress("change", 1, progress) as bar:
        result = change(series, bar.update)
    issue(result.diagnostics)
    return result


def _regime(request: Request, whole: Group, first: int, stop: int, words: str) -> Interval:
    series, mean = whole.first.window(first, stop - first), whole.mean.window(first, stop - first)
    if stop - first < _SHORTEST_REGIME:
        raise InputError(
            f"the regime {words} is too short: it has {stop - first} observations, and needs "
            f"{_SHORTEST_REGIME}. Choose a date further from the sample's ends."
        )
    require_cycles(stop - first, mean.seasonal_period, f"the regime's ({words})")
    result = request.interval(Group(whole.columns, Sample(series.values[:, None]), mean, series))
    if result.error or not result.pieces:
        raise InputError(f"{words}, {result.error or 'the confidence set is empty.'}")
    return result


def _widened(regime: Interval, quantiles: Quantiles, margins: Floats) -> WidenedInterval:
    reach = np.interp(normal_quantile(np.array([0.025, 0.975])), *quantiles) - regime.estimate
    return WidenedInterval.of(regime, 1 + margins / np.maximum(np.abs(reach), 1e-12))


def _compared(
    regimes: Sequence[Interval], level: float, found: Search | None
) -> tuple[Sequence[Interval], Estimate, float]:
    """The regimes, their difference, and a p-value that agrees with its interval."""
    quantiles = list(map(quantiles_of, regimes))
    distribution = known = Difference.of(*quantiles)
    pvalue = max(2 * normal_cdf(-abs(known.score_of_zero)), _LEAST_PVALUE)
    if found:
        regimes = wide = list(map(_widened, regimes, quantiles, found.margins))
        distribution = Difference.of(*map(WidenedInterval._widen, wide, quantiles))
        pvalue = max(pvalue, found.pvalue)
    reach = normal_quantile((1 + level) / 2)
    ends = [distribution.quantile(-reach), distribution.quantile(reach)]
    if pvalue >= 1 - level:
        ends.append(0.0)
    elif ends[0] <= 0 <= ends[1]:  # at 0 the search's own test is the sharper one
        score = known.score_of_zero * reach / -normal_quantile(pvalue / 2)
        ends[score > 0] = known.quantile(score)
    ends.append(estimate := regimes[1].estimate - regimes[0].estimate)
    return regimes, Estimate(estimate, min(ends), max(ends)), pvalue


def _change(request: Request, whole: Group, at: object, report: Progressed) -> PersistenceChange:
    series, level = whole.first, request.settings.level
    found = search(whole.sample, request.settings_for(whole)) if is_search(at) else None
    position = found.position if found else first_position(series, at, "at")
    date = date_text(series.label(position))
    spans = {f"before {date}": (0, position), f"from {date} on": (position, len(series.values))}
    regimes = []
    for words, (first, stop) in spans.items():
        regimes.append(_regime(request, whole, first, stop, words))
        report(stop / len(series.values))
    (before, after), difference, pvalue = _compared(regimes, level, found)
    diagnostics = [*series.axis.diagnostics] + [
        replace(each, _cause=f"{words}, {each._cause}")
        for words, regime in zip(spans, (before, after), strict=True)
        for each in regime.diagnostics
        if each not in series.axis.diagnostics
    ]
    return PersistenceChange(
        name=series.name, before=before, after=after, difference=difference, pvalue=pvalue,
        date=plain_label(series, position), searched=bool(found), level=level, seed=request.seed,
        _series=series, **reported(diagnostics),
    )  # fmt: skip
