"""The rule of order="auto", by dense Gaussian likelihoods and one regression at a time."""

import math

import numpy as np
from scipy.linalg import solve_triangular, toeplitz

from oracles.regression import TERMS, design, ols

ONE_PERIOD = [*np.arange(19, 3, -1) / 20, 0.1, 0, *np.arange(-1, -7, -1) * 0.15]
TWO_PERIODS = np.arange(15, 7, -1) / 20


def detrended(y, terms):
    return ols(np.vander(np.arange(len(y), dtype=float), terms), y).resid if terms else y


def deviance(y, trend, roots, least_rho):
    """Of y_t = terms + ρ y_{t−1} + Π (1 − root L) e_t."""
    x, response = design(y, 1, trend)
    ma = np.poly(roots)
    covariances = np.append(np.correlate(ma, ma, "full")[len(roots) :], np.zeros(len(x)))
    factor = np.linalg.cholesky(toeplitz(covariances[: len(x)]))
    x, response = (solve_triangular(factor, own, lower=True) for own in (x, response))
    rest = response - max(ols(x, response).params[-1], least_rho) * x[:, -1]
    resid = ols(x[:, :-1], rest).resid if TERMS[trend] else rest
    return len(x) * math.log(resid @ resid) + 2 * np.log(np.diag(factor)).sum()


def alpha_and_se(y, order, trend):
    x, response = design(y, order, trend)
    fit, at = ols(x, response), TERMS[trend]
    return fit.params[at], fit.se[at] * math.sqrt(1 - x.shape[1] / len(x))


def raised_order(y, trend, least, most):
    x = detrended(y, TERMS[trend])
    resid = ols(*design(x, 1, trend)).resid
    inflation = max(np.mean((resid * x[:-1]) ** 2) / np.mean(resid**2) / np.mean(x[:-1] ** 2), 1)
    shrink = math.sqrt(100 / len(y)) * min(250 / len(y), 1)
    order, best = least, math.inf
    for roots, second, rho, slack, strongest, tail in [
        (ONE_PERIOD, 0, -math.inf, 5, 0.85, 0.18),
        (TWO_PERIODS, -0.4, 0.9, 5 if trend == "ct" else 4, 0.75, 0.17),
    ]:
        found = {root: deviance(x, trend, [root, second], rho) for root in roots}
        best = min(best, *found.values())
        for root, own in found.items():
            if root > 0 and own <= best + (slack * inflation if root <= strongest else 0):
                lags = math.log(tail * shrink) / math.log(min(root, strongest))
                order = max(order, math.ceil(lags))
    alpha, se = alpha_and_se(x, least, trend)
    if alpha + (3 if trend == "ct" else 2.5) * se * math.sqrt(inflation) > 0.85:
        (four, se), (five, _) = alpha_and_se(x[1:], 4, trend), alpha_and_se(x, 5, trend)
        order = max(order, 4 if five < four - 0.15 * se else 5)
    return min(order, most)
