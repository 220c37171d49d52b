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


def nodes(estimate, se, unit, mirrored, bent=False, unit_at_one=None):
    """Above order 8 there is a `unit_at_one`, and there are nodes at two marks."""
    found, marks = [1.0], [estimate + 2.8 * se, estimate - 2.2 * se] if unit_at_one else []
    alpha = 1.0
    while alpha > -10:
        h, widest = (1 - alpha) / unit, max(3 * se, abs(alpha - estimate) / 2)
        step = unit * (2 if bent else 3) * (h + 2)
        if ahead := [mark for mark in marks if mark < min(alpha - 1e-6 * se, 1 - 2 * unit)]:
            ends = h + 1.5, (1 - ahead[0]) / unit + 1.5
            cells = int(np.ceil(np.log(ends[1] / ends[0]) / np.log(3.7 if bent else 5)))
            step = unit * np.diff(np.geomspace(*ends, cells + 1))[0]
            widest = np.inf if alpha < estimate + 6 * se else widest
        mirror = max(1.5 * unit, abs(alpha + 1) / 2) if mirrored else np.inf
        found.append(alpha := alpha - min(step, widest, mirror))
    alpha, unit = 1.0, max(unit, unit_at_one or 0)
    while alpha < 10:
        h = (1 - alpha) / unit
        step = unit * (1.5 if h > -5.9 else -0.55 * h)
        step = max(step, (1.5 if unit_at_one else 1 / 8) * se * (h < -9.25))
        mirror = max(1.5 * unit, (alpha + 1) / 2) if mirrored else np.inf
        found.append(alpha := alpha + min(step, max(3 * se, abs(alpha - estimate) / 2), mirror))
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


def weighted_steps(resid, ols_resid, weights, blocks):
    """Two steps a block, with its sums of e², w²e² and w⁴e² at the least-squares residuals."""
    sizes, step_weights = [], []
    for rows in np.split(np.arange(len(resid)), np.arange(1, blocks) * len(resid) // blocks):
        squares, masses = weights[rows] ** 2, ols_resid[rows] ** 2
        mean = np.average(squares, weights=masses)
        sd = np.sqrt(np.average((squares - mean) ** 2, weights=masses))
        low = max(mean - sd, mean / 2)
        high = mean + sd**2 / (mean - low)
        shares = np.array([high - mean, mean - low]) / (high - low)
        sizes += [*np.sqrt(2 * shares * np.mean(resid[rows] ** 2))]
        step_weights += [low**0.5, high**0.5]
    return np.array(sizes), np.array(step_weights)


def step_sizes(y, order, trend, alpha, method, weights, steps):
    resid = restricted(y, order, trend, alpha, weights)[1]
    if method.weights:
        estimate = alpha_and_se(y, order, trend, weights)[0]
        ols_resid = restricted(y, order, trend, estimate, weights)[1]
        return weighted_steps(resid, ols_resid, weights, steps // 2)
    blocks = np.split(resid, np.arange(1, steps) * len(resid) // steps)
    return np.sqrt([block @ block * steps / len(resid) for block in blocks]), weights


def step_start(y, order, lags):
    return y[[order - 1 - lag * (order - 1) // max(lags, 1) for lag in range(lags, -1, -1)]]


def coarse_law(y, order, trend, alpha, method, key, weights, root):
    psi, resid = restricted(y, order, trend, alpha, weights)
    rows, scale, d = len(resid), 1 - psi.sum(), TERMS[trend]
    h = rows * (1 - alpha) / scale
    x = max(h, 0) * (order - 1) / rows
    bias = (1 + 2 * d + d * x) / np.sqrt(2 + x)  # times −h^(−½)
    h *= (1 + 2 * d) ** 2 / (2 * bias**2)
    sizes, weights = step_sizes(y, order, trend, alpha, method, weights, 2048)
    lags = np.zeros(int(np.ceil((order - 1) * min(2048 / rows, 1))) if h < -2 else 0)
    first = step_start(y, order, len(lags)) * scale * np.sqrt(2048 / rows * max(h / 64, 1))
    step_root = np.exp(-min(h, 64) / 2048)
    root = None if root is None else step_root
    draws = wild_statistics(sizes, step_root, lags, first, trend, method, key, weights, root)
    kept = np.sqrt(64 / max(h, 64))
    return kept * draws + (1 - kept) * norm.ppf(np.arange(1, len(draws) + 1) / (len(draws) + 1))


def steps_and_lags(rows, order):
    """The most that are within the bound on the work. They are the rows' own, if those are."""
    shapes = [(rows, order - 1)]
    shapes += [(rows * lags // (order - 1) // 2 * 2, lags) for lags in range(order - 2, 0, -1)]
    bound = min(6000 + 8 * rows, 16_000)
    return next((x for x in shapes if x[0] * (x[1] + 4) <= bound), shapes[0])


def coarse_law_with_lags(y, order, trend, alpha, method, key, weights, root):
    psi, rows = restricted(y, order, trend, alpha, weights)[0], len(y) - order
    steps, lags = steps_and_lags(rows, order)
    block, places = rows / steps, np.arange(1, order) * lags / (order - 1)
    shared = np.array([psi @ np.maximum(1 - abs(places - lag), 0) for lag in range(1, lags + 1)])
    damping = max(block * (1 - alpha) - (1 - psi.sum()), 0) * (1 - 1 / block)
    scale = 1 - psi.sum() + damping + shared.sum()
    first = step_start(y, order, lags) * scale / np.sqrt(block)
    sizes, weights = step_sizes(y, order, trend, alpha, method, weights, steps)
    process = 1 - block * (1 - alpha) / scale, shared / scale
    return wild_statistics(
        sizes, *process, first, trend, method, key, weights, root and root**block
    )


def statistics(y, order, trend, alpha, method, key, weights=1.0):
    """The observed statistic under `alpha`, and the distribution's order statistics there."""
    estimate, se = alpha_and_se(y, order, trend, weights)
    scale = max(1 - restricted(y, order, trend, estimate, weights)[0].sum(), 0.01)
    unit, any_start = scale / (len(y) - order), method.initial == "any"

    def root(alpha):
        return max(1 - (1 - alpha) / scale, 0 if order > 1 else -1) if any_start else None

    rows, law = len(y) - order, full_law
    if method.law == "coarse" or (method.law == "auto" and rows >= max(2048, 600 * order)):
        law = coarse_law
    elif method.law == "auto" and steps_and_lags(rows, order)[0] < rows:
        law = coarse_law_with_lags
    at_one = max(1 - restricted(y, order, trend, 1, weights)[0].sum(), 0.01) / rows
    slow = order > 8 and law is not coarse_law
    grid = nodes(estimate, se, unit, order == 1, any_start, at_one if slow else None)
    pair = grid[np.searchsorted(grid, alpha, "right") - 1 :][:2]
    points = np.append(pair, alpha)
    low, high, at = points if alpha >= 1 else (1 + (1 - points) / unit / 4) ** -0.5
    below, above = (law(y, order, trend, node, method, key, weights, root(node)) for node in pair)
    estimate, se = alpha_and_se(y, order, trend, weights, root(alpha))
    return (estimate - alpha) / se, below + (at - low) / (high - low) * (above - below)
