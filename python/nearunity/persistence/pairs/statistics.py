"""Engle and Granger's test for many pairs, and its p-values."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nearunity._base.types import Floats, Ints
from nearunity._core import kernels
from nearunity.asymptotics.engle_granger import limit_pvalues

# Observations tested between two reports of progress, on each thread.
_CHUNK_VALUES = 2**24


class PairTests(NamedTuple):
    """The core's PairTests."""

    status: Ints
    swapped: Ints
    length: Ints
    order: Ints
    ratio: Floats
    statistic: Floats
    robust: Floats

    def pvalues(self, legs: int) -> Floats:
        """From the weaker of the two statistics. A pair's is doubled, for the choice of which leg
        to regress on which."""
        weaker = np.maximum(self.statistic, self.robust)
        return np.minimum((legs + 1) * limit_pvalues(weaker, "c", legs), 1)


def run_tests(
    prices: Floats,
    first: Ints,
    second: Ints,
    order: int,
    least_length: int,
    threads: int,
    report: Callable[[float], None],
) -> PairTests:
    step, parts = threads * max(_CHUNK_VALUES // max(len(prices), 1), 16), []
    for start in range(0, max(len(first), 1), step):
        part = slice(start, start + step)
        parts.append(
            kernels.test_pairs(
                prices, first=first[part], second=second[part], order=order,
                least_length=least_length, threads=threads,
            )
        )  # fmt: skip
        report(min(start + step, len(first)))
    return PairTests(*(np.concatenate(field) for field in zip(*parts, strict=True)))
