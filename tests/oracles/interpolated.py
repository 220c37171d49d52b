"""The interpolated bootstrap law: simulate each draw at each node, refit it, and interpolate."""

import numpy as np
from scipy.stats import norm

from oracles import bootstrap
from oracles.dynamics import levels
from oracles.regression import TERMS, design, ols
from oracles.simulation import recurse


def alpha_and_se(y, order, trend, weights=1.0, root=None):
    """HC5, with the other regressors' leverage at its mean and 1 / (1 − h) taken as 1 + h."""
    x, response = design(y, order, trend)
    if root is not None:
        x = np.c_[x, root ** np.arange(len(x))]
    x, response = x * np.c_[weights], response * weights
    (rows, k), level = x.shape, TERMS[trend]
    fit, others = ols(x, response), np.delete(x, level, axis=1)
    net = x[:, level] - others @ np.linalg.lstsq(others, x[:, level])[0]
    leverage = np.minimum((k - 1) / rows + net**2 / (net @ net), rows**-0.5)
    return fit.params[level], np.linalg.norm(net * fit.resid * (1 + leverage)) / (net @ net)


def restricted(y, order, trend, alpha, weights=1.0):
    x, response = design(y, order, trend)
    others, rest = np.delete(x, TERMS[trend], axis=1), response - alpha * x[:, TERMS[trend]]
    params = np.linalg.lstsq(others * np.c_[weights], rest * weights)[0]
    return params[TERMS[trend] :], rest - others @ params


def nodes(estimate, se, unit, mirrored, spacing=3):
    found = [1.0]
    for direction in (-1, 1):
        alpha = 1.0
        while abs(alpha) < 10:
            h = (1 - alpha) / unit
            steps = [
                unit * (spacing * (h + 2) if direction < 0 else 1.5 if h > -5.9 else -0.55 * h)
            ]
            steps = [max(steps[0], se / 8 * (h < -9.25))]
            steps += [max(3 * se, abs(alpha - estimate) / 2)]
            steps += [max(1.5 * unit, abs(alpha + 1) / 2)] * mirrored
            found.append(alpha := alpha + direction * min(steps))
    return np.sort(found)


def wild_statistics(resid, alpha, psi, first, trend, method, key, weights=1.0, root=None):
    ar, found = levels(alpha, psi), []
    for draw in range(method.draws):
        start = bootstrap.start(ar, first, resid, trend, method, key, 0, draw)
        path = recurse(ar, start, bootstrap.shocks(resid, method, key, 0, draw))
        estimate, se = alpha_and_se(path, len(ar), trend, weights, root)
        found.append((estimate - alpha) / se)
    return np.sort(found)


def full_law(y, order, trend, alpha, method, key, weights, root):
    psi, resid = restricted(y, order, trend, alpha, weights)
    return wild_statistics(resid, alpha, psi, y[:order], trend, method, key, weights, root)


def weighted_steps(resid, ols_resid, weights):
    """Two steps a block, with its sums of e², w²e² and w⁴e² at the least-squares residuals."""
    sizes, step_weights = [], []
    for rows in np.split(np.arange(len(resid)), np.arange(1, 1024) * len(resid) // 1024):
        squares, masses = weights[rows] ** 2, ols_resid[rows] ** 2
        mean = np.average(squares, weights=masses)
        sd = np.sqrt(np.average((squares - mean) ** 2, weights=masses))
        low = max(mean - sd, mean / 2)
        high = mean + sd**2 / (mean - low)
        shares = np.array([high - mean, mean - low]) / (high - low)
        sizes += [*np.sqrt(2 * shares * np.mean(resid[rows] ** 2))]
        step_weights += [low**0.5, high**0.5]
    return np.array(sizes), np.array(step_weights)


def coarse_law(y, order, trend, alpha, method, key, weights, root):
    psi, resid = restricted(y, order, trend, alpha, weights)
    rows, scale, d = len(resid), 1 - psi.sum(), TERMS[trend]
    h = rows * (1 - alpha) / scale
    x = max(h, 0) * (order - 1) / rows
    bias = (1 + 2 * d + d * x) / np.sqrt(2 + x)  # times −h^(−½)
    h *= (1 + 2 * d) ** 2 / (2 * bias**2)
    if method.weights:
        estimate = alpha_and_se(y, order, trend, weights)[0]
        ols_resid = restricted(y, order, trend, estimate, weights)[1]
        sizes, weights = weighted_steps(resid, ols_resid, weights)
    else:
        blocks = np.split(resid, np.arange(1, 2048) * rows // 2048)
        sizes = np.sqrt([np.mean(block**2) for block in blocks])
    lags = np.zeros(int(np.ceil((order - 1) * min(2048 / rows, 1))) if h < -2 else 0)
    first = y[order - 1 - len(lags) : order] * scale * np.sqrt(2048 / rows * max(h / 64, 1))
    step_root = np.exp(-min(h, 64) / 2048)
    root = None if root is None else step_root
    draws = wild_statistics(sizes, step_root, lags, first, trend, method, key, weights, root)
    kept = np.sqrt(64 / max(h, 64))
    return kept * draws + (1 - kept) * norm.ppf(np.arange(1, len(draws) + 1) / (len(draws) + 1))


def statistics(y, order, trend, alpha, method, key, weights=1.0):
    """The observed statistic under `alpha`, and the distribution's order statistics there."""
    estimate, se = alpha_and_se(y, order, trend, weights)
    scale = max(1 - restricted(y, order, trend, estimate, weights)[0].sum(), 0.01)
    unit, any_start = scale / (len(y) - order), method.initial == "any"

    def root(alpha):
        return max(1 - (1 - alpha) / scale, 0 if order > 1 else -1) if any_start else None

    grid = nodes(estimate, se, unit, order == 1, 2 if any_start else 3)
    pair = grid[np.searchsorted(grid, alpha, "right") - 1 :][:2]
    points = np.append(pair, alpha)
    low, high, at = points if alpha >= 1 else (1 + (1 - points) / unit / 4) ** -0.5
    coarse = method.law == "coarse" or (method.law == "auto" and len(y) - order >= 2048)
    law = coarse_law if coarse else full_law
    below, above = (law(y, order, trend, node, method, key, weights, root(node)) for node in pair)
    estimate, se = alpha_and_se(y, order, trend, weights, root(alpha))
    return (estimate - alpha) / se, below + (at - low) / (high - low) * (above - below)
