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


def statistics(y, order, trend, alpha, method, key, stream=0):
    """The observed statistic under `alpha`, and those of the draws of a GridBootstrap."""
    root = absorbed_root(y, order, trend, alpha) if method.initial == "any" else None
    psi, resid = restricted(y, order, trend, alpha)
    ar, rows, sd = levels(alpha, psi), len(resid), np.sqrt(np.mean(resid**2))

    def statistic(series):
        estimate, se = alpha_and_se(series, order, trend, "hc5", root)
        return (estimate - alpha) / (se if method.statistic == "t" else 1)

    def shocks(draw):
        source = key, "bootstrap_shocks", stream, draw, rows
        if method.resample == "wild":
            return resid * random.signs(*source)
        if method.resample == "iid":
            return (resid - resid.mean())[(random.uniforms(*source) * rows).astype(int)]
        return sd * random.normals(*source)

    def start(draw):
        if method.initial == "stationary" and trend == "n":
            return y[:order]
        if method.initial != "stationary" or alpha >= 1 or largest_root(ar) >= 1:
            return np.zeros(order)
        factor = np.linalg.cholesky(stationary_covariance(ar))
        return sd * factor @ random.normals(key, "bootstrap_start", stream, draw, order)

    draws = [statistic(recurse(ar, start(draw), shocks(draw))) for draw in range(method.draws)]
    return statistic(y), np.array(draws)


def position(observed, draws):
    """The k-th smallest of B draws is at k / (B + 1), with straight lines between them."""
    return np.interp(observed, np.sort(draws), np.arange(1, len(draws) + 1)) / (len(draws) + 1)
