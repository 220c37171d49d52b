"""Coverage from the fits alone: the core fits each series as it makes it, and stores none."""

import numpy as np

from nearunity._core import kernels
from nearunity.methods.batch import Batch
from nearunity.methods.engine import silent
from nearunity.methods.protocols import IntervalMethod
from nearunity.model.adjustment import Adjusted
from nearunity.model.batch_fit import UNWEIGHTED, Fits, shortest_length
from nearunity.model.sample import Sample
from nearunity.simulation.paths import recipe_for
from nearunity.simulation.processes import AR, OU
from nearunity.study.design import Scenario
from nearunity.study.outcomes import Outcomes

# Replications tested at once, so that their fits stay in the cache.
_TOGETHER = 2**12


def unstored_outcomes(scenario: Scenario, first: int, count: int, threads: int) -> Outcomes | None:
    """What `run_entry` would give for the only method, to the bit.

    None if that needs the series, or if a replication fails, whose reason `run_entry` then names.
    """
    process, n, (entry, *others) = scenario.process, scenario.n, scenario.entries
    method, settings, order = entry.method, entry.settings, entry.settings.order
    if others or not (scenario.outputs.coverage_only and entry.is_built_in):
        return None
    if not (isinstance(method, IntervalMethod) and method._tests_fits_alone):
        return None
    if not (isinstance(process, AR | OU) and recipe_for(process, n).offsets is None):
        return None
    if not (isinstance(order, int) and settings.mean.is_polynomial):
        return None
    if not shortest_length(order, settings.mean) <= n < kernels.LONG_SERIES:
        return None

    pvalue, side = np.empty((2, count))
    for done in range(0, count, _TOGETHER):
        streams = first + np.arange(done, min(done + _TOGETHER, count))
        arrays = kernels.fit_simulated(
            recipe_for(process, n), key=scenario.key, first_stream=first + done, length=n,
            count=len(streams), order=order, mean=settings.mean, cov=method._cov, threads=threads,
        )  # fmt: skip
        fits = Fits(order, settings.mean, *arrays)
        if np.count_nonzero(fits.status):
            return None
        unseen = Adjusted(settings.mean, np.broadcast_to(np.nan, (n, len(streams))))
        batch = Batch(
            unseen.values, order, settings, fits, streams, silent, unseen, UNWEIGHTED,
            Sample(unseen.values),
        )  # fmt: skip
        part, truth = slice(done, done + _TOGETHER), np.full((1, len(streams)), scenario.alpha)
        pvalue[part], side[part] = method._test(batch, truth)
    if np.isnan(pvalue).any():
        return None
    return Outcomes({"side": side, "pvalue": pvalue, "order": np.full(count, float(order))}, {})
