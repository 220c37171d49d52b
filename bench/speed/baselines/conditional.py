"""Crump's conditional interval by SciPy root-finding over a NumPy Laplace inversion."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq
from scipy.special import binom

# Abate and Whitt's Euler summation: the damping, and the partial sums that are averaged.
_DAMPING = 20.0
_AVERAGED = 14
_TAIL = np.cumsum(binom(_AVERAGED, np.arange(_AVERAGED + 1)))[-2::-1] / 2**_AVERAGED


def conditional_interval(
    y: NDArray[np.float64], trend: str = "c", level: float = 0.95
) -> tuple[float, float, float]:
    """Low, estimate and high at order 1, with the variance taken from the differences."""
    x = y - y[0] if trend == "c" else y
    n, changes = len(x) - 1, np.diff(x)
    total = changes @ changes
    u, tau2 = x[:-1] @ x[:-1] / (n * total), x[-1] ** 2 / total
    guess = (1 + tau2) / (2 * u)

    # Whatever does not depend on c is computed once.
    terms = 40 + int(2 * math.sqrt(guess))
    k = np.arange(terms + _AVERAGED)
    twice_s = (_DAMPING + 2j * np.pi * k) / u
    weights = np.concatenate([[0.5], np.ones(terms - 1), _TAIL]) * (-1.0) ** k
    factors = weights * (2 * math.exp(_DAMPING / 2) / u) / twice_s

    def cdf(a: float) -> float:
        z = np.sqrt(a * a + twice_s)
        ratio = z / (1 - np.exp(-2 * z))
        at_a = -a / math.expm1(-2 * a) if a else 0.5
        exponent = (tau2 - 1) / 2 * (z - a) - tau2 * (ratio - at_a)
        return float((factors @ (np.sqrt(ratio) * np.exp(exponent))).real) / math.sqrt(at_a)

    def solve(probability: float, most: float) -> float:
        if at_unity >= probability:
            return 0.0
        return float(brentq(lambda a: cdf(a) - probability, 0, most, xtol=1e-7))

    at_unity = cdf(0)
    low = solve((1 + level) / 2, guess + 6 / math.sqrt(u))
    median = solve(0.5, low)
    if not low:
        return math.nan, 1.0, math.nan
    return 1 - low / n, 1 - median / n, 1 - solve((1 - level) / 2, median) / n
