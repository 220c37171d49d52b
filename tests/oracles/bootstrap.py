"""The grid bootstrap's test (Hansen, 1999): simulate each draw, and refit it."""

import numpy as np

from oracles import random
from oracles.dynamics import largest_root, levels, stationary_covariance
from oracles.regression import TERMS, alpha_and_se, design, ols, restricted
from oracles.simulation import recurse


def absorbed_root(y, order, trend, alpha):
    """The root whose powers are the extra regressor for any start."""
    if order == 1:
        return alpha
    psi = ols(*design(y, order, trend)).params[TERMS[trend] + 1 :]
    return max(1 - (1 - alpha) / (1 - psi.sum()), 0)


def shocks(resid, method, key, stream, draw):
    rows = len(resid)
    source = key, "bootstrap_shocks", stream, draw, rows
    if method.resample == "wild":
        return resid * random.signs(*source)
    if method.resample == "iid":
        return (resid - resid.mean())[(random.uniforms(*source) * rows).astype(int)]
    return np.sqrt(np.mean(resid**2)) * random.normals(*source)


def start(ar, observed, resid, trend, method, key, stream, draw):
    if method.initial == "stationary" and trend == "n":
        return observed
    if method.initial != "stationary" or sum(ar) >= 1 - 1e-10 or largest_root(ar) >= 1:
        return np.zeros(len(ar))
    factor = np.sqrt(np.mean(resid**2)) * np.linalg.cholesky(stationary_covariance(ar))
    return factor @ random.normals(key, "bootstrap_start", stream, draw, len(ar))


def statistics(y, order, trend, alpha, method, key, stream=0):
    """The observed statistic under `alpha`, and those of the draws of an exact GridBootstrap."""
    root = absorbed_root(y, order, trend, alpha) if method.initial == "any" else None
    psi, resid = restricted(y, order, trend, alpha)
    ar = levels(alpha, psi)

    def statistic(series):
        estimate, se = alpha_and_se(series, order, trend, "hc5", root)
        return (estimate - alpha) / (se if method.statistic == "t" else 1)

    def path(draw):
        source = method, key, stream, draw
        return recurse(ar, start(ar, y[:order], resid, trend, *source), shocks(resid, *source))

    return statistic(y), np.array([statistic(path(draw)) for draw in range(method.draws)])


def position(observed, draws):
    """The k-th smallest of B draws is at k / (B + 1), with straight lines between them."""
    return np.interp(observed, np.sort(draws), np.arange(1, len(draws) + 1)) / (len(draws) + 1)
