"""The first-order bias of each sub-sample under a unit root, and the weights that cancel it."""

from functools import lru_cache

import numpy as np

from nearunity._base.arguments import check_integer
from nearunity._base.types import Floats

# The trapezoid rule in ln v, where the integrands are analytic and die out fast at both ends.
_STEP = 0.2
_NODES = np.exp(np.arange(-24, 4.7, _STEP))


def check_count(m: object) -> int:
    return check_integer("m", m, 2, "sub-samples")


def subsample_biases(m: int) -> Floats:
    """μ_1 to μ_m of Chambers and Kyriacou (2010), Theorem 3: E(α̂_j − 1) ≈ μ_j / rows of j."""
    earlier = np.arange(m, dtype=np.float64)
    total = np.zeros(m)
    for v in _NODES:
        base = np.cosh(v) + earlier * (v * np.sinh(v))
        total += v * (np.sinh(v) / base - v) / np.sqrt(base)
    return total * (_STEP / 2)


@lru_cache(maxsize=64)
def _optimal_weights(m: int) -> tuple[float, float]:
    biases = subsample_biases(m)
    delta = float(biases[0] / (biases[0] - biases.sum()))
    return 1 - delta, delta


def jackknife_weights(m: int) -> tuple[float, float]:
    """The (κ, δ) that cancel the first-order bias in a random walk fitted without a constant.

    Parameters
    ----------
    m
        The number of sub-samples, from 2.

    Returns
    -------
    tuple of float
        κ, which multiplies the full-sample estimate, and δ, the mean of the sub-sample ones.

    References
    ----------
    Chambers and Kyriacou (2010), Theorem 2.

    Examples
    --------
    >>> print(np.round(nu.jackknife_weights(2), 4))
    [ 2.5651 -1.5651]
    """
    return _optimal_weights(check_count(m))
