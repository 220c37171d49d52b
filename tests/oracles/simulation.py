"""Series for tests, one path at a time, and limiting distributions from long regressions."""

import numpy as np
from scipy.signal import lfilter

from oracles import random
from oracles.dynamics import levels
from oracles.regression import TERMS, start_regressor


def sample(n, alpha=0.9, psi=(), seed=0, columns=None):
    """A Gaussian autoregression from NumPy's generator, so that it owes nothing to the core."""
    shocks = np.random.default_rng(seed).standard_normal(n if columns is None else (n, columns))
    return lfilter([1], [1, *-levels(alpha, psi)], shocks, axis=0)


def recurse(ar, start, shocks):
    """`start`, oldest first, and then one value for each shock."""
    y = list(start)
    for shock in shocks:
        y.append(sum(weight * y[-1 - j] for j, weight in enumerate(ar)) + shock)
    return np.array(y)


def gaussian_shocks(key, path, count):
    return random.normals(key, "shocks", path, 0, count)


def student_shocks(key, path, count, df):
    """Bailey (1994), scaled to unit variance."""
    u, v = random.uniforms(key, "shocks", path, 0, 2 * count).reshape(-1, 2).T
    return np.sqrt(df * (u ** (-2 / df) - 1)) * np.cos(2 * np.pi * v) * np.sqrt((df - 2) / df)


def garch_shocks(normals, arch, garch, omega):
    """From the unconditional variance."""
    start = omega / (1 - sum(arch) - sum(garch))
    squares, variances = [start] * len(arch), [start] * len(garch)
    for z in normals:
        news = sum(a * squares[-1 - j] for j, a in enumerate(arch))
        variances.append(omega + news + sum(b * variances[-1 - j] for j, b in enumerate(garch)))
        squares.append(variances[-1] * z * z)
    return np.sqrt(variances[len(garch) :]) * normals


def local_statistics(statistic, trend, initial, h, shocks, start):
    """A statistic of each column of the AR(1) with α = 1 − h/n, whose unit variance is known."""
    n = len(shocks)
    alpha = 1 - h / n
    first = {
        "stationary": start / np.sqrt(1 - alpha**2) if h > 0 else 0 * start,
        "zero": 0 * start,
        "any": 50 + 0 * start,
    }[initial]
    y = lfilter([1], [1, -alpha], np.vstack([first, shocks]), axis=0)
    if statistic == "elliott-stock":
        c = -13.5 if trend == "ct" else -7
        z = np.vander(np.arange(n + 1.0), TERMS[trend])
        quasi = [np.vstack([v[:1], v[1:] - (1 + c / n) * v[:-1]]) for v in (z, y)]
        x = y - z @ (np.linalg.pinv(quasi[0]) @ quasi[1]) if z.size else y
        end_weight = 1 - c if trend == "ct" else -c
        return c**2 * (x[:-1] ** 2).sum(axis=0) / n**2 + end_weight * x[-1] ** 2 / n
    z = np.vander(np.arange(float(n)), TERMS[trend])
    if initial == "any":
        z = np.column_stack([z, start_regressor(n, trend, alpha)])
    q = np.linalg.qr(z)[0] if z.size else z
    x = y[:-1] - q @ (q.T @ y[:-1])
    response = shocks if statistic == "t" else np.diff(y, axis=0)
    return (x * response).sum(axis=0) / np.sqrt((x * x).sum(axis=0))
