"""The textbook interval."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from nearunity._base.arguments import check_choice, set_fields
from nearunity._base.types import COVARIANCES, Floats
from nearunity.methods.base import Batch, Method, Settings, Solution, Verdict
from nearunity.methods.tails import ends, judge, quantile_levels
from nearunity.model.batch_fit import Fits, fit_batch


def normal_quantiles(settings: Settings) -> Floats:
    """The standard normal's quantiles at `quantile_levels`."""
    levels = quantile_levels(settings)
    quantiles: Floats = ndtri((1 + levels) / 2 if settings.tails == "symmetric" else levels)
    return quantiles


@dataclass(frozen=True)
class CLT(Method):
    """α̂ ± a normal quantile × its standard error. For comparison: it fails near a unit root."""

    name = "clt"

    cov: str = "classical"

    def __post_init__(self) -> None:
        set_fields(self, cov=check_choice("cov", self.cov, COVARIANCES))

    def _fit(self, values: Floats, order: int, settings: Settings) -> Fits:
        return fit_batch(values, order, settings.trend, self.cov, threads=settings.threads)

    def _solve(self, batch: Batch) -> Solution:
        alpha, se = batch.fits.alpha, batch.fits.se
        low, high = ends(alpha, se, normal_quantiles(batch.settings), batch.settings.tails)
        return Solution(low, high, alpha, details=lambda i: {"se": float(se[i])})

    def _test(self, batch: Batch, alpha: Floats) -> Verdict:
        t = (batch.fits.alpha - alpha) / np.maximum(batch.fits.se, 1e-100)
        return judge(ndtr(t), batch.settings)
