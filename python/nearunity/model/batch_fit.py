"""The autoregression of every column of a batch."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.types import (
    Covariance,
    Floats,
    Ints,
)
from nearunity._core import kernels
from nearunity.model.mean_terms import MeanTerms

UNWEIGHTED: Floats = np.empty((0, 0))
# By the core's FitStatus.
_FAULTS = (
    "",
    "the series holds a missing (NaN) or infinite value.",
    "the series is constant, so it has no persistence to measure.",
    "the regressors are collinear at order {order} with {mean}: the series is an exact "
    "line or recursion, or all but constant, up to rounding. {remedy}",
    "order {order} with {mean} fits the series exactly, up to rounding: it is a line or "
    "another deterministic recursion, with no shocks whose persistence could be measured.",
)


@dataclass(eq=False)
class Fits:
    """The core's ArFits. The last axis runs over series; units are those of (y - center) / scale.

    The regression is of Δy_t on [1, t, Δy_{t-1}, ..., Δy_{t-p+1}, y_{t-1}].
    """

    order: int
    mean: MeanTerms
    status: Ints
    alpha: Floats
    se: Floats
    ssr: Floats
    sxx: Floats
    variation: Floats
    center: Floats
    scale: Floats
    coefficients: Floats
    loadings: Floats
    covariance: Floats
    resid: Floats
    partial: Floats
    largest_share: Floats

    def psi_given(self, columns: Ints, alpha: Floats) -> Floats:
        """ψ re-estimated with α held at `alpha[i]`, for series `columns[i]`."""
        lags = slice(self.mean.polynomials, len(self.loadings))
        shift = (self.alpha[columns] - alpha) * self.loadings[lags, columns]
        return self.coefficients[lags, columns] + shift

    @cached_property
    def root_scale(self) -> Floats:
        """1 − Σψ̂, floored above zero. Near a unit root ρ, 1 − α is this times 1 − ρ."""
        if self.order == 1:
            return np.ones(len(self.alpha))
        momentum: Floats = self.coefficients[self.mean.polynomials : -1].sum(axis=0)
        return np.maximum(1 - momentum, 0.01)

    def faults(self, remedy: str = "Try a lower order or another trend.") -> dict[int, str]:
        """Why each series that could not be fitted could not."""
        return {
            int(column): _FAULTS[self.status[column]].format(
                order=self.order, mean=self.mean, remedy=remedy
            )
            for column in self.status.nonzero()[0]
        }


def shortest_length(order: int, mean: MeanTerms) -> int:
    """The fewest observations that leave a residual."""
    return 2 * order + mean.polynomials + 1


def require_length(length: int, order: int, mean: MeanTerms, what: str = "the series") -> None:
    if length < (needed := shortest_length(order, mean)):
        raise InputError(
            f"{what} has {length} observations, too few to leave a residual at order {order} with "
            f"{mean}, which needs at least {needed}. "
            + ("Lower the order, or use more." if order > 1 else "Use more.")
        )


def fit_batch(
    values: Floats,
    order: int,
    mean: MeanTerms,
    cov: Covariance = "classical",
    *,
    covariance: bool = False,
    residuals: bool = False,
    weights: Floats = UNWEIGHTED,
    threads: int = 1,
) -> Fits:
    """`weights` (rows × series) multiply the regression's rows, and so its residuals."""
    require_length(len(values), order, mean)
    arrays = kernels.fit_ar(
        values,
        order=order,
        mean=mean,
        cov=cov,
        keep_covariance=covariance,
        keep_residuals=residuals,
        weights=weights,
        threads=threads,
    )
    fits = Fits(order, mean, *arrays)
    if weights.size and cov in ("classical", "hc1"):
        # A row of weight 0 is no degree of freedom.
        free = len(weights) - len(fits.coefficients)
        ratio = free / (free - (weights == 0).sum(axis=0))
        fits.se, fits.covariance = fits.se * np.sqrt(ratio), fits.covariance * ratio
    return fits
