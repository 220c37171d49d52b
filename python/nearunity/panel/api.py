"""One interval for a panel."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from nearunity._base.arguments import check_choice, check_missing
from nearunity._base.diagnostics import Diagnostic, diagnostic, issue, reported
from nearunity._base.errors import InputError
from nearunity._base.progress import Progress
from nearunity._base.types import Data, DateList, Ints, Missing, Order, Seed, Trend
from nearunity.data.series import as_panel
from nearunity.methods import engine
from nearunity.methods.batch import Batch
from nearunity.methods.bootstrap.grid import GridBootstrap
from nearunity.model.groups import Groups, left_out
from nearunity.model.order import GIVEN, largest_order
from nearunity.panel.bootstrap import PanelBootstrap, Part
from nearunity.panel.inversion import PanelTest
from nearunity.panel.layout import date_places, panel_groups
from nearunity.panel.result import PanelFit, PooledInterval
from nearunity.persistence.checks import check_models
from nearunity.persistence.provenance import sample_fields
from nearunity.persistence.request import Request
from nearunity.persistence.rolling import shared_order

_SHORTEST = 15
_SIGNIFICANCE = 0.05
# The model checks flag a few series in a hundred by chance.
_CHANCE_SHARE = 0.1
_OPTIONS = "order", "max_order", "trend", "seasonal", "outliers"


def pooled_interval(
    data: Data,
    *,
    by: Hashable | Sequence[Hashable] = None,
    order: Order = "auto",
    trend: Trend = "c",
    seasonal: bool | float = False,
    outliers: DateList = None,
    level: float = 0.95,
    tails: Literal["equal", "lower", "upper"] | None = None,
    max_order: int | None = None,
    draws: int = 999,
    missing: Missing = "raise",
    checks: bool = True,
    seed: Seed = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> PooledInterval:
    """A confidence interval for the α that a panel's series share, and a test that they share one.

    Each series has its own mean, trend, variance and lag coefficients. The series may depend on
    each other, and may start and end at different dates. One that cannot be used, or has fewer than
    15 observations, is left out with a warning.

    Parameters
    ----------
    data, by
        As in `intervals`. Series without dates are taken to start together.
    order
        As in `interval`. A rule gives all series the median of their choices, or less for a series
        that is too short for that.
    tails
        "equal", "lower" (a lower bound) or "upper".
    draws
        The panels simulated under each α.
    trend, seasonal, outliers, level, max_order, missing, checks, seed, threads, progress
        As in `intervals`.

    Returns
    -------
    PooledInterval

    Examples
    --------
    >>> panel = nu.simulate(nu.Panel(nu.AR(0.9), 20), 80, seed=1)
    >>> result = nu.pooled_interval(panel, seed=0)
    >>> 0.9 in result, 1.0 in result
    (True, False)
    """
    tails = None if tails is None else check_choice("tails", tails, ("equal", "lower", "upper"))
    request = Request.of(locals(), method=GridBootstrap(draws=draws))
    table = panel_groups(as_panel(data, by), check_missing(missing), request.mean_options)
    parts, unused, found = _fit(request.offering(*_OPTIONS), table)
    names = [name for j, name in enumerate(table.frame.names) if j not in unused]
    if not parts:
        raise InputError(f"no series can be pooled. {found[0].message.removeprefix('left out ')}")
    bootstrap, settings = PanelBootstrap(parts), request.settings
    with Progress("panel", 1, progress) as bar:
        test = PanelTest.of(bootstrap, draws, settings.level, bar.update)
    pieces, estimate = test.pieces(settings), float(test.crossings(0.5)[0])
    equal = float(np.interp(estimate, test.nodes, test.homogeneity_pvalues))
    found += [_unequal(equal)] * (equal <= _SIGNIFICANCE)
    precision = np.concatenate([part.batch.fits.se**-2 for part in parts])
    first = min(part.dates[0].min() - part.batch.order for part in parts)
    stop = max(part.dates.max() for part in parts) + 1
    span = table.frame.column(0).window(max(int(first), 0), int(stop - max(first, 0)))
    kept = (part.batch._kept.sum() or part.dates.size for part in parts)
    alone = partial(replace(request, method=GridBootstrap()).intervals, table, progress, False)
    result = PooledInterval(
        **request._shared_fields(), **sample_fields(replace(span, name="pooled")),
        low=pieces[0][0], high=pieces[-1][1], pieces=pieces, estimate=estimate,
        ols=float(precision @ bootstrap.ols / precision.sum()),
        order=max(part.batch.order for part in parts), nobs=int(sum(kept)),
        order_reason=GIVEN if isinstance(order, int) else "the median of the series' choices",
        homogeneity_pvalue=equal if len(names) > 1 else math.nan, series=tuple(names),
        _fit=PanelFit(parts, test, settings, alone), **reported(found),
    )  # fmt: skip
    issue(result.diagnostics)
    return result


def _unequal(pvalue: float) -> Diagnostic:
    return diagnostic(
        "heterogeneous",
        f"the series do not all have the same α (p = {pvalue:.3f}). The pooled value is then an "
        "average that leans towards the most persistent, and its interval need hold no series' own "
        "α. If it rules out a unit root, that shows only that some of the series revert.",
        "Read each series' own interval, or pool groups that are more alike.",
        pvalue=pvalue,
    )


def _fit(request: Request, table: Groups) -> tuple[list[Part], dict[int, str], list[Diagnostic]]:
    """The usable series' fits, why the others are left out, and the diagnostics."""
    parts, unused, counts = [], dict(table.errors), Counter[Diagnostic]()
    groups = [group for group in table.groups if len(group.sample.y) >= _SHORTEST]
    short = (j for group in table.groups if len(group.sample.y) < _SHORTEST for j in group.columns)
    unused |= dict.fromkeys(map(int, short), f"it has fewer than {_SHORTEST} observations.")
    asked = request.settings
    order = asked.order if isinstance(asked.order, int) else shared_order(request, groups)
    for group in groups:

        def keep(batch: Batch, places: Ints) -> None:
            columns = group.columns[places].tolist()  # noqa: B023
            dates = [date_places(table, request.mean_options, j)[batch.order :] for j in columns]
            parts.append(Part(replace(batch, _report=engine.silent), np.transpose(dates)))

        most = min(len(group.sample.y) // 5, largest_order(len(group.sample.y), order, group.mean))
        fitted_order = order if isinstance(asked.order, int) else min(order, most)
        settings = replace(asked, mean=group.mean, order=fitted_order)
        record = engine.visit_batches(group.sample, request.method, settings, engine.silent, keep)
        unused |= {int(group.columns[i]): reason for i, reason in record.failures.items()}
        if request.checks:
            check_models(group.sample, record, request.method, settings)
        record.choose_remedies(partial(request.accepted, group=group))
        counts += record.counts()
        counts.update(group.first.axis.diagnostics * len(group.columns))
    total = len(table.frame.names) - len(unused)
    found = left_out(table.frame, unused)
    found += [
        replace(each, _cause=f"for {count} of {total} series, {each._cause}")
        for each, count in counts.items()
        if count > _CHANCE_SHARE * total
    ]
    return parts, unused, found
