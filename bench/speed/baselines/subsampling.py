"""Symmetric subsampling at order 1 with a linear trend, by running sums in NumPy.

Series are in rows. They go 32 at a time, so that the arrays stay in cache.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from speed.timing import Floats

_TOGETHER = 32


class _RunningSums:
    def __init__(self, y: Floats) -> None:
        x, z = y[:, :-1] - y.mean(axis=1, keepdims=True), np.diff(y)
        self.time = np.arange(x.shape[1], dtype=float)
        self.sums = np.zeros((7, len(y), y.shape[1]))
        terms = [x, z, x * self.time, z * self.time, x * x, x * z, z * z]
        np.cumsum(terms, axis=2, out=self.sums[..., 1:])

    def fits(self, size: int) -> tuple[Floats, Floats]:
        """α̂ − 1 and its squared standard error, for every block of `size` observations."""
        rows = size - 1
        x, z, tx, tz, xx, xz, zz = self.sums[..., rows:] - self.sums[..., :-rows]
        middle = self.time[: x.shape[1]] + (rows - 1) / 2
        tx -= middle * x
        tz -= middle * z
        spread = 12 / (rows * (rows**2 - 1))
        mean, slope = x * (1 / rows), tx * spread
        xx -= mean * x + slope * tx
        xz -= mean * z + slope * tz
        zz -= z * z * (1 / rows) + tz * tz * spread
        adf_coefficient = xz / xx
        return adf_coefficient, (zz - adf_coefficient * xz) / (rows * xx)

    def squared_statistics(self, sizes: range, adf_coefficient: Floats) -> Iterator[Floats]:
        for size in sizes:
            block_adf_coefficient, variance = self.fits(size)
            yield (block_adf_coefficient - adf_coefficient) ** 2 / variance


def _rank(blocks: int) -> int:
    return math.ceil(0.95 * blocks - 1e-9)


def volatility_scan(series: Floats, sizes: range) -> Floats:
    """Algorithm 5.1: the 95% interval of each row, as 2 × series."""
    results = []
    for first in range(0, len(series), _TOGETHER):
        sums = _RunningSums(series[first : first + _TOGETHER])
        adf_coefficient, variance = sums.fits(series.shape[1])
        quantiles = []
        for squares in sums.squared_statistics(sizes, adf_coefficient):
            place = _rank(squares.shape[1]) - 1
            squares.partition(place, axis=1)
            quantiles.append(squares[:, place])
        widths = np.sqrt(np.column_stack(quantiles) * variance)
        best = sliding_window_view(widths, 5, axis=1).std(axis=2).argmin(axis=1) + 2
        width = widths[np.arange(len(widths)), best]
        results.append(1 + adf_coefficient[:, 0] + np.outer([-1, 1], width))
    return np.hstack(results)


def calibration_curve(y: Floats, sizes: range, draws: int) -> Floats:
    """Algorithm 5.2: each size's coverage on pseudo-series from the stationary bootstrap."""
    rng, rows = np.random.default_rng(0), len(y) - 1
    time = np.arange(rows)
    design = np.column_stack([np.ones(rows), time, y[:-1]])
    coefficients = np.linalg.lstsq(design, y[1:])[0]
    resid, alpha = y[1:] - design @ coefficients, coefficients[2]
    restart = rng.random((rows, draws)) < rows ** (-1 / 3)
    began = np.maximum.accumulate(restart * time[:, None])
    origin = np.take_along_axis(rng.integers(rows, size=(rows, draws)), began, axis=0)
    pseudo = np.empty((rows + 1, draws))
    pseudo[0] = y[0]
    pseudo[1:] = (
        resid[(origin + time[:, None] - began) % rows] + (design[:, :2] @ coefficients[:2])[:, None]
    )
    for t in range(rows):
        pseudo[t + 1] += alpha * pseudo[t]
    pseudo = np.ascontiguousarray(pseudo.T)

    covered = np.zeros(len(sizes))
    for first in range(0, draws, _TOGETHER):
        sums = _RunningSums(pseudo[first : first + _TOGETHER])
        adf_coefficient, variance = sums.fits(rows + 1)
        observed = (1 + adf_coefficient - alpha) ** 2 / variance
        for i, squares in enumerate(sums.squared_statistics(sizes, adf_coefficient)):
            covered[i] += ((squares < observed).sum(axis=1) < _rank(squares.shape[1])).sum()
    return covered / draws
