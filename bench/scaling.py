"""Measure how time and memory grow, and write them into docs/evidence/performance.md.

python bench/scaling.py [n] [long] [series] [order] [window] [--quick]

Each case runs on one thread in a process of its own, whose peak resident memory is reported. It
takes about 2 minutes. --quick prints the first row of each table, and writes nothing.
"""

import argparse
import multiprocessing
import resource
import time
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import numpy as np

import nearunity as nu
from pages import markdown_table, publish
from speed.timing import duration, seconds

ALPHA = 0.9
_LONGEST_SUBSAMPLED = 10**6  # it is linear from there, and 10⁷ takes minutes
Job = tuple[Callable[[], Any], Callable[[Any], Any]]  # the work, and the α that its result shows


def _intervals(method: str, n: int = 240, series: int = 1, order: int = 2) -> Job:
    data = nu.simulate(nu.AR(ALPHA), n, paths=series, seed=1)
    work = partial(nu.intervals, data, method, order=order, seed=1, threads=1)
    return work, lambda table: np.median(table.estimate)


def _fit_ar(n: int) -> Job:
    y = nu.simulate(nu.AR(ALPHA), n, seed=1)
    return partial(nu.fit_ar, y, order="bic", max_order=25, cov="hc5"), lambda fit: fit.alpha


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
    # Before the timed calls, each of which runs while the last one's answer is still held.
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    taken = first if first > 3 else seconds(work, 0.3)
    return f"{duration(taken)}, {megabytes:.0f} MB"


def _sweep(option: str, values: Sequence[int], jobs: dict[str, Callable[..., Job]]) -> str:
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:

        def entry(label: str, value: int) -> str:
            if label == "subsampling" and value > _LONGEST_SUBSAMPLED:
                return "not run"
            return pool.submit(_measure, jobs[label], {option: value}).result()

        rows = [[f"{value:,}", *(entry(label, value) for label in jobs)] for value in values]
    return markdown_table([option, *jobs], rows)


def main() -> None:
    methods = {"default": "auto", "subsampling": "subsampling", "CHR": "chr"}
    jobs: dict[str, Callable[..., Job]] = {k: partial(_intervals, m) for k, m in methods.items()}
    longer = {label: partial(job, n=1000) for label, job in jobs.items()}
    highest = {label: partial(jobs[label], order=25) for label in ("default", "CHR")}
    rolling = {"`rolling_ar`": _rolling_ar}
    tables = {
        "n": ("n", [10**power for power in range(3, 8)], jobs | rolling),
        "long": ("n", [10**power for power in range(4, 8)], highest | {"`fit_ar`": _fit_ar}),
        "series": ("series", [10, 100, 1000, 10_000], jobs),
        "order": ("order", [1, 2, 4, 8, 12, 25], longer | rolling),
        "window": ("window", [50, 500, 5000, 50_000], {"`rolling_ols`": _rolling_ols}),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"among {', '.join(tables)}; by default all")
    parser.add_argument("--quick", action="store_true")
    options = parser.parse_args()
    for name in options.tables or tables:
        option, values, columns = tables[name]
        if options.quick:
            print(_sweep(option, values[:1], columns), end="\n\n")
        else:
            publish("evidence/performance.md", name, _sweep(option, values, columns))


if __name__ == "__main__":
    main()
