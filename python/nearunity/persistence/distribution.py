"""The confidence distribution of the autoregressive coefficients, and draws from it.

Given α, ψ is a standard regression coefficient, and so normal with a robust covariance.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from nearunity._base.types import Floats, Ints, Key
from nearunity._core import kernels
from nearunity.methods import engine
from nearunity.methods.batch import Batch, Settings
from nearunity.methods.bootstrap.draws import normal_scores
from nearunity.methods.protocols import Method
from nearunity.methods.quantiles import Quantiles, alpha_quantiles
from nearunity.model.batch_fit import fit_batch
from nearunity.model.dynamics import level_coefficients, symmetric_root
from nearunity.model.sample import Sample
from nearunity.persistence.estimate import Estimate

# The draws of a method that takes no seed, so that its results repeat too.
_FIXED_KEY: Key = (0, 0)
_SHARED_DRAWS = 1000


@lru_cache(maxsize=8)
def _shared_normals(lags: int, draws: int, key: Key, stream: int) -> Floats:
    """A result's measures use the same ones, as do all the series of a method without a seed."""
    return kernels.coefficient_normals(lags, draws, key, stream)


@dataclass(frozen=True, eq=False)
class ConfidenceDistribution:
    """That of one series. Given α, ψ has mean `psi` − α `loadings` and covariance F F′."""

    alpha: Estimate
    settings: Settings
    quantiles: Quantiles
    psi: Floats
    loadings: Floats
    factor: Floats  # F
    key: Key = _FIXED_KEY
    stream: int = 0

    @property
    def order(self) -> int:
        return len(self.psi) + 1

    @cached_property
    def center(self) -> Floats:
        """The coefficients at the estimate of α, as a column."""
        alpha = np.array([self.alpha.estimate])
        return level_coefficients(alpha, (self.psi - alpha * self.loadings)[:, None])

    def alphas(self, draws: int) -> Floats:
        """Evenly spaced quantiles, in increasing order."""
        found: Floats = np.interp(normal_scores(draws), *self.quantiles)
        return found

    def coefficients(self, alphas: Floats) -> Floats:
        """A draw for each α, as order × draws."""
        shared = len(alphas) <= _SHARED_DRAWS
        normals = (_shared_normals if shared else kernels.coefficient_normals)(
            len(self.psi), max(len(alphas), _SHARED_DRAWS), self.key, self.stream
        )
        return kernels.coefficient_draws(
            alphas, psi=self.psi, loadings=self.loadings, factor=self.factor, normals=normals
        )


def psi_given_alpha(batch: Batch) -> tuple[Floats, Floats, Floats]:
    """ψ at α = 0, its loadings, and a factor of its covariance. Series come first."""
    mean = batch.settings.mean
    fits = fit_batch(batch.values, batch.order, mean, "hc5", covariance=True, weights=batch._kept)
    lags, size = slice(mean.polynomials, len(fits.loadings)), len(fits.coefficients)
    loadings = fits.loadings[lags].T
    covariance = fits.covariance.T.reshape(-1, size, size)
    # With α held fixed, ψ is its own coefficients plus the loadings times α's.
    with_psi = covariance[:, :, lags] + covariance[:, :, -1:] * loadings[:, None]
    given_alpha = with_psi[:, lags] + loadings[:, :, None] * with_psi[:, -1:]
    factor = symmetric_root(np.where(np.isfinite(given_alpha), given_alpha, 0))
    return fits.coefficients[lags].T + fits.alpha[:, None] * loadings, loadings, factor


def confidence_distributions(
    sample: Sample,
    order: int,
    method: Method,
    settings: Settings,
    alphas: Sequence[Estimate],
    streams: Ints | None = None,
    *,
    at_order_1: bool = False,
) -> list[ConfidenceDistribution]:
    """One for each series of the sample, which `method` has given `alphas` at this order.

    At order 1 the measures need only the interval, so α gets quantiles only if `at_order_1`.
    """
    empty = np.empty(0)
    found = [
        ConfidenceDistribution(alpha, settings, Quantiles(empty, empty), empty, empty, empty)
        for alpha in alphas
    ]
    if order == 1 and not at_order_1:
        return found
    ends = np.array([(alpha.estimate, alpha.low, alpha.high) for alpha in alphas])

    def visit(batch: Batch, columns: Ints) -> None:
        psi, quantiles = psi_given_alpha(batch), alpha_quantiles(method, batch, ends[columns])
        for i, column in enumerate(columns.tolist()):
            random = (settings.key, int(batch._streams[i])) if method.is_random else ()
            found[column] = ConfidenceDistribution(
                alphas[column], settings, quantiles[i], psi[0][i], psi[1][i], psi[2][i], *random
            )

    engine.visit_batches(
        sample, method, replace(settings, order=order), engine.silent, visit, streams
    )
    return found
