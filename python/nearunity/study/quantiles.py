"""Quantiles of any number of replications, in bounded memory.

They are exact up to `EXACT_REPLICATIONS`. Past that, a chunk hands in at most `_POINTS` evenly
spaced order statistics. These are counted into bins whose edges are the exact values, and a
quantile is the edge whose rank among all replications is nearest.
"""

import math

import numpy as np

from nearunity._base.types import Floats

EXACT_REPLICATIONS = 2**17
_POINTS = 512


def thin(values: Floats) -> Floats:
    """The middle value of each of `_POINTS` equal slices of the sorted values."""
    if len(values) <= _POINTS:
        return values
    return np.sort(values)[(2 * np.arange(_POINTS) + 1) * len(values) // (2 * _POINTS)]


class Distribution:
    """The values of one statistic, added chunk by chunk."""

    def __init__(self) -> None:
        self._parts: list[Floats] = []
        self._edges = np.empty(0)
        self._binned: Floats | None = None  # weight between each edge and the one before it
        self.count = 0

    def _sorted(self) -> Floats:
        if self._parts:
            self._edges = np.sort(np.concatenate([self._edges, *self._parts]))
            self._parts = []
        return self._edges

    def add(self, points: Floats, count: int) -> None:
        """`points` stand for `count` values in equal shares."""
        if not count:
            return
        if self._binned is None and self.count < EXACT_REPLICATIONS:
            # Thinned points come this early only if replications failed.
            self._parts.append(points[np.arange(count) * len(points) // count])
        else:
            edges = self._sorted()
            if self._binned is None:
                self._binned = np.zeros(len(edges) + 1)
            np.add.at(self._binned, np.searchsorted(edges, points), count / len(points))
        self.count += count

    def order_statistic(self, rank: float) -> float:
        """The `rank`-th smallest value, from 1; the rank is rounded up and kept within range."""
        if not self.count:
            return math.nan
        edges, place = self._sorted(), math.ceil(rank) - 1
        if self._binned is not None:
            place = int(np.abs(np.cumsum(self._binned[:-1] + 1) - rank).argmin())
        return float(edges[min(max(place, 0), len(edges) - 1)])

    def median(self) -> float:
        middle = (self.count + 1) // 2, self.count // 2 + 1
        return sum(map(self.order_statistic, middle)) / 2

    def median_se(self) -> float:
        """A quarter of the width of the order statistics' two-standard-error interval."""
        centre, reach = (self.count + 1) / 2, math.sqrt(self.count)
        return (self.order_statistic(centre + reach) - self.order_statistic(centre - reach)) / 4
