"""Weights for a regression whose shocks have a changing variance."""

from nearunity._base.types import Floats
from nearunity._core import kernels

# A fitted variance is taken as at least this share of the mean, so that no few rows decide the fit.
_LEAST_VARIANCE = 0.02


def garch_weights(resid: Floats, threads: int) -> Floats:
    """1 / σ_t from a GARCH(1,1) of each column, which uses past residuals only."""
    return kernels.garch_weights(resid, threads=threads).clip(max=_LEAST_VARIANCE**-0.5)
