"""Subsampling of any statistic, one block at a time."""

import math

import numpy as np


def quantile(values, probability):
    return sorted(values)[math.ceil(round(probability * len(values), 9)) - 1]


def roots(data, statistic, size, rate, scale):
    blocks = [data[a : a + size] for a in range(len(data) - size + 1)]
    estimate = statistic(data)
    return np.array([size**rate * (statistic(b) - estimate) / scale(b) for b in blocks])


def interval(data, statistic, size, *, rate=0.5, scale=lambda _: 1, level=0.95, tails="symmetric"):
    sample = roots(data, statistic, size, rate, scale)
    estimate, unit = statistic(data), scale(data) / len(data) ** rate
    if tails == "symmetric":
        half = unit * quantile(np.abs(sample), level)
        return estimate - half, estimate + half
    tail = (1 - level) / (2 if tails == "equal" else 1)
    low, high = (estimate - unit * quantile(sample, q) for q in (1 - tail, tail))
    return -np.inf if tails == "upper" else low, np.inf if tails == "lower" else high


def radius(data, statistic, size, norm, scale=lambda _: 1):
    sample = roots(data, statistic, size, 0.5, scale)
    return quantile(np.linalg.norm(sample, norm, axis=1), 0.95) / len(data) ** 0.5


def least_volatile(sizes, ends, smoothing=2):
    """`ends` is sizes × ends."""
    inner = range(smoothing, len(sizes) - smoothing)
    spread = [np.std(ends[i - smoothing : i + smoothing + 1], axis=0, ddof=1).sum() for i in inner]
    return sizes[inner[np.argmin(spread)]], spread


def ar_parameter(y, parameter, order, trend):
    """The estimate from the regression in levels, and its error by numerical differentiation."""
    times = np.arange(order, len(y))
    terms = [np.ones(len(times)), times][: ["n", "c", "ct"].index(trend)]
    design = np.column_stack([y[times - j] for j in range(1, order + 1)] + terms)
    fit, (ssr,), *_ = np.linalg.lstsq(design, y[times], rcond=None)

    def value(b):
        if parameter == "largest-root":
            return np.abs(np.roots([1, *-b[:order]])).max()
        return b[-1] / (1 - b[:order].sum()) if isinstance(parameter, str) else b[parameter - 1]

    gradient = np.array([(value(fit + h) - value(fit - h)) / 2e-7 for h in 1e-7 * np.eye(len(fit))])
    variance = gradient @ np.linalg.solve(design.T @ design, gradient) * ssr / len(times)
    return value(fit), math.sqrt(variance)
