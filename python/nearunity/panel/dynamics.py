"""The panel's average lag coefficients, which with the pooled α give its half-life."""

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.types import Floats
from nearunity.methods.batch import Settings
from nearunity.model.batch_fit import fit_batch
from nearunity.model.dynamics import symmetric_root
from nearunity.model.mean_terms import MeanTerms
from nearunity.panel.bootstrap import Part
from nearunity.persistence.distribution import psi_given_alpha
from nearunity.simulation.paths import simulate_streams
from nearunity.simulation.processes import AR

# The bias's Monte Carlo error is then a third of the average's standard error, at most.
_PATHS_A_SERIES, _FEWEST_PATHS = 10, 200


def _bias(alpha: float, psi: Floats, length: int, count: int, settings: Settings) -> Floats:
    """Of one series' ψ̂, given α. It is of order 1 / T, and no average over series removes it."""
    paths = max(_PATHS_A_SERIES * count, _FEWEST_PATHS)
    try:
        y = simulate_streams(
            AR(alpha, tuple(psi)), length, settings.key, 0, paths, settings.threads
        )
        fits = fit_batch(y, len(psi) + 1, MeanTerms(settings.trend), threads=settings.threads)
    except InputError:  # there is no stationary start
        return np.zeros_like(psi)
    return np.asarray(fits.psi_given(np.arange(paths), np.full(paths, alpha)).mean(axis=1) - psi)


def average_psi(
    parts: list[Part], alpha: float, variance_share: float
) -> tuple[Floats, Floats, Floats]:
    """As `psi_given_alpha`, for the mean over series, weighted by their rows."""
    batches = [part.batch for part in parts]
    lags, count = max(batch.order for batch in batches) - 1, sum(batch.count for batch in batches)
    psi, loadings, covariance = np.zeros(lags), np.zeros(lags), np.zeros((lags, lags))
    rows = sum(batch.rows * batch.count for batch in batches)
    for batch in batches:
        fitted, weight = slice(batch.order - 1), batch.rows / rows
        at_zero, slopes, factors = psi_given_alpha(batch)
        psi[fitted] += weight * at_zero.sum(axis=0)
        loadings[fitted] += weight * slopes.sum(axis=0)
        covariance[fitted, fitted] += weight * np.einsum("ijk,ilk->jl", factors, factors)
    if lags and count > 1:
        alpha, length = min(alpha, 1.0), round(rows / count) + lags + 1
        psi -= _bias(alpha, psi - alpha * loadings, length, count, batches[0].settings)
    return psi, loadings, symmetric_root(covariance * variance_share)
