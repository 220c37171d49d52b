"""The true α of a process with serially correlated shocks."""

import math

import numpy as np

from nearunity._base.types import Floats


def _at_one(polynomial: Floats) -> float:
    """Its value at 1, and exactly 0 if that is only the rounding of its coefficients."""
    value = math.fsum(polynomial)
    return value if abs(value) > 4 * np.finfo(float).eps * np.abs(polynomial).sum() else 0.0


def ar_infinity_sum(ar: Floats, ma: Floats) -> float:
    """The sum of the AR(∞) coefficients of a(L) x = m(L) e, from the two lag polynomials.

    It is 1 − a(1) / m*(1). m* is the invertible moving average with m's autocorrelations, which is
    all that an autoregression sees: each inverse root r with |r| > 1 is replaced by 1 / r, and so
    m*(1) = |m(1)| / Π |r|. With a root on the unit circle it is the limit of the AR(p) sums.
    """
    while not _at_one(ma):
        if _at_one(ar):
            return -math.inf
        ar, ma = np.cumsum(ar)[:-1], np.cumsum(ma)[:-1]  # cancels the common factor 1 − L
    outside = np.maximum(np.abs(np.roots(ma)), 1).prod()
    return 1 - _at_one(ar) * float(outside) / abs(_at_one(ma))
