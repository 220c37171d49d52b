"""The true α and half-life of a process with serially correlated shocks."""

import math

import numpy as np

from nearunity._base.types import Floats
from nearunity._core import kernels
from nearunity.model.dynamics import largest_roots

_LONGEST_RESPONSE = 2**22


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


def response_half_life(ar: Floats, ma: Floats) -> float:
    """When the response of a(L) x = m*(L) e, with m* as above, falls below one half for good.

    It is interpolated geometrically, and is NaN if that takes millions of periods.
    """
    while not _at_one(ma) and not _at_one(ar):
        ar, ma = np.cumsum(ar)[:-1], np.cumsum(ma)[:-1]
    coefficients = -np.append(ar[1:], 0.0)[:, None]
    if not np.any(ma[1:]):
        return float(kernels.half_lives(coefficients, threads=1)[0])
    if largest_roots(coefficients)[0] >= 1:
        return math.inf
    roots = np.roots(np.trim_zeros(ma, "b"))
    invertible = np.poly(np.where(np.abs(roots) > 1, 1 / roots.conj(), roots)).real
    horizon = 64 * (len(ar) + len(ma))
    while horizon <= _LONGEST_RESPONSE:
        response = kernels.impulse_responses(coefficients, horizon=horizon)[:, 0]
        absolute = np.abs(np.convolve(response, invertible)[: horizon + 1])
        if absolute[horizon // 2 :].max() < min(0.25, absolute[: horizon // 2].max() / 2):
            last = int(np.flatnonzero(absolute >= 0.5)[-1])
            fall = (
                math.log(absolute[last + 1] / absolute[last]) if absolute[last + 1] else -math.inf
            )
            return last + math.log(0.5 / absolute[last]) / fall
        horizon *= 4
    return math.nan
