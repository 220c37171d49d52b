"""Measure how time and memory grow, and write them into docs/performance.md.

python bench/scaling.py [n] [series] [order] [window]

Each case runs on one thread in a process of its own, whose peak resident memory is reported.
"""

import multiprocessing
import resource
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import nearunity as nu
from pages import markdown_table, publish
from timing import duration, seconds

ALPHA = 0.9
Job = tuple[Callable[[], Any], Callable[[Any], Any]]  # the work, and the α that its result shows


def _intervals(method: str, n: int = 240, series: int = 1, order: int = 2) -> Job:
    data = nu.simulate(nu.AR(ALPHA), n, paths=series, seed=1)
    work = partial(nu.intervals, data, method, order=order, seed=1, threads=1)
    return work, lambda table: np.median(table.estimate)


def _rolling_ar(n: int = 100_000, order: int = 2) -> Job:
    y = nu.simulate(nu.AR(ALPHA), n, seed=1)
    return partial(nu.rolling_ar, y, 500, order=order, threads=1), lambda r: np.nanmedian(r.alpha)


def _rolling_ols(window: int) -> Job:
    x = np.random.default_rng(1).standard_normal((1_000_000, 5))
    work = partial(nu.rolling_ols, ALPHA * x[:, 1] + x[:, 0], x[:, 1:].copy(), window, threads=1)
    return work, lambda result: np.nanmedian(result.params[:, 0])


def _measure(build: Callable[..., Job], options: dict[str, int]) -> str:
    warnings.simplefilter("ignore", nu.NearUnityWarning)
    work, alpha = build(**options)
    start = time.perf_counter()
    assert abs(alpha(work()) - ALPHA) < 0.1
    first = time.perf_counter() - start
    taken = first if first > 3 else seconds(work, 1.5)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"{duration(taken)}, {megabytes:.0f} MB"


def _sweep(option: str, values: Sequence[int], jobs: dict[str, Callable[..., Job]]) -> None:
    if sys.argv[1:] and option not in sys.argv[1:]:
        return
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        rows = [
            [
                f"{value:,}",
                *(pool.submit(_measure, job, {option: value}).result() for job in jobs.values()),
            ]
            for value in values
        ]
    publish("performance.md", option, markdown_table([option, *jobs], rows))


def main() -> None:
    methods = {"default": "auto", "subsampling": "subsampling", "CHR": "chr"}
    jobs: dict[str, Callable[..., Job]] = {k: partial(_intervals, m) for k, m in methods.items()}
    _sweep("n", [10**3, 10**4, 10**5, 10**6], jobs | {"`rolling_ar`": _rolling_ar})
    _sweep("series", [10, 100, 1000, 10_000], jobs)
    longer = {label: partial(job, n=1000) for label, job in jobs.items()}
    _sweep("order", [1, 2, 3, 4, 5, 6, 8, 12, 24], longer | {"`rolling_ar`": _rolling_ar})
    _sweep("window", [50, 500, 5000, 50_000], {"`rolling_ols`": _rolling_ols})


if __name__ == "__main__":
    main()
