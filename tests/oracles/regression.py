"""Least squares from its definition, one dense design at a time."""

from typing import NamedTuple

import numpy as np

TERMS = {"n": 0, "c": 1, "ct": 2}


class Fit(NamedTuple):
    params: np.ndarray
    se: np.ndarray
    resid: np.ndarray


def ols(x, y, cov="classical"):
    rows, k = x.shape
    size = np.linalg.norm(x, axis=0)
    inverse = np.linalg.pinv(x / size) / size[:, None]
    params = inverse @ y
    resid = y - x @ params
    leverage = np.einsum("ij,ji->i", x, inverse)
    variances = {
        "classical": lambda: np.full(rows, resid @ resid / (rows - k)),
        "hc0": lambda: resid**2,
        "hc1": lambda: resid**2 * rows / (rows - k),
        "hc2": lambda: resid**2 / (1 - leverage),
        "hc3": lambda: (resid / (1 - leverage)) ** 2,
        "hc5": lambda: (resid / (1 - np.minimum(leverage, rows**-0.5))) ** 2,
    }[cov]()
    return Fit(params, np.sqrt(inverse**2 @ variances), resid)


def design(y, order, trend):
    """The regressors [1, t, y_{t-1}, Δy_{t-1}, ...] and the response y_t."""
    t = np.arange(order, len(y))
    terms = [np.ones(len(t)), t - order + 1.0][: TERMS[trend]]
    lags = [y[t - j] - y[t - j - 1] for j in range(1, order)]
    return np.column_stack([*terms, y[t - 1], *lags]), y[t]


def start_regressor(rows, trend, root):
    """root^t, or its limit at 1 once the deterministic terms are taken out."""
    t = np.arange(rows, dtype=float)
    return t ** TERMS[trend] if root == 1 else root**t


def alpha_and_se(y, order, trend, cov="classical", root=None):
    x, response = design(y, order, trend)
    if root is not None:
        x = np.column_stack([x, start_regressor(len(x), trend, root)])
    fit = ols(x, response, cov)
    return fit.params[TERMS[trend]], fit.se[TERMS[trend]]


def restricted(y, order, trend, alpha):
    """ψ and the residuals, with α held fixed."""
    x, response = design(y, order, trend)
    terms = TERMS[trend]
    others, rest = np.delete(x, terms, axis=1), response - alpha * x[:, terms]
    params = np.linalg.lstsq(others, rest, rcond=None)[0] if others.size else np.empty(0)
    return params[terms:], rest - others @ params


def detrended(y, trend, root=0.0):
    """Less the deterministic terms fitted to the data quasi-differenced by `root`."""
    if trend == "n":
        return y
    both = np.column_stack([np.vander(np.arange(len(y)), TERMS[trend]), y])
    quasi = np.vstack([both[:1], both[1:] - root * both[:-1]])
    return y - both[:, :-1] @ ols(quasi[:, :-1], quasi[:, -1]).params


def chosen_order(y, criterion, largest, trend):
    """Refit every order on the sample of the largest."""
    if criterion == "maic":
        y, trend = detrended(y, trend), "n"
    values = []
    for order in range(1, largest + 1):
        x, response = design(y[largest - order :], order, trend)
        fit, rows = ols(x, response), len(x)
        variance = fit.resid @ fit.resid / rows
        tau = (fit.params[0] - 1) ** 2 * (x[:, 0] @ x[:, 0]) / variance
        penalty = {"aic": 2 * order, "bic": np.log(rows) * order, "maic": 2 * (tau + order - 1)}
        values.append(np.log(variance) + penalty[criterion] / rows)
    return 1 + int(np.argmin(values))


def automatic_order(y, least, largest, trend):
    """Ng and Perron's criterion, with the deterministic terms in each regression."""
    values = []
    for order in range(least, largest + 1):
        x, response = design(y[largest - order :], order, trend)
        fit, terms = ols(x, response), TERMS[trend]
        variance, level = fit.resid @ fit.resid / len(x), detrended(x[:, terms], trend)
        tau = (fit.params[terms] - 1) ** 2 * (level @ level) / variance
        values.append(np.log(variance) + 2 * (tau + order - 1) / len(x))
    return least + int(np.argmin(values))


def restricted_covariance(y, order, trend):
    """The HC5 covariance of ψ with α held fixed, from the unrestricted fit's residuals."""
    x, response = design(y, order, trend)
    terms, resid = TERMS[trend], ols(x, response).resid
    leverage = np.minimum(np.diag(x @ np.linalg.pinv(x)), len(x) ** -0.5)
    influence = np.linalg.pinv(np.delete(x, terms, axis=1))[terms:] * resid / (1 - leverage)
    return influence @ influence.T
