"""Benchmark the unit-root tests and the sup-ADF scan against their peers, on one thread.

pip install ".[bench]" && python bench/unit_root_speed.py

It takes about a minute on an otherwise idle machine.
"""

import os
import subprocess
import sys
from functools import partial
from importlib.metadata import version

# One thread on each side; the libraries read these when they are imported.
os.environ.update({f"{name}_NUM_THREADS": "1" for name in ("OPENBLAS", "OMP", "MKL", "RAYON")})

import exuber
import numpy as np
import tsecon
from arch.unitroot import ADF

import nearunity as nu
from nearunity._core import SIMD
from pages import markdown_table, publish, publish_for_build
from speed.timing import Benchmark, duration, run_benchmark, timed, two_digits

ROUNDS, SERIES, LAGS, DRAWS = 5, 1000, 18, 99
HEADER = ["work", "against", "ours", "theirs", "times as fast"]
PEAK = """
import sys, nearunity as nu
def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
y = nu.simulate(nu.AR(1.0), int(sys.argv[1]), seed=1)
nu.explosive_episodes(y[:99], draws=19, seed=1, threads=1)
before = peak()
nu.explosive_episodes(y, draws=0, threads=1)
print(peak() - before)
"""


def row(benchmark: Benchmark) -> list[str]:
    """Each side's best run."""
    ours, theirs = run_benchmark(benchmark, ROUNDS)
    mine, peer = min(ours), min(theirs)
    times = [f"{duration(taken)} a {benchmark.unit}" for taken in (mine, peer)]
    return [benchmark.work, benchmark.against, *times, two_digits(peer / mine)]


def adf_benchmarks() -> list[Benchmark]:
    paths = nu.simulate(nu.AR(0.98, psi=0.3), 500, paths=SERIES, seed=1)

    def ours(checks: bool = True) -> np.ndarray:
        tests = nu.unit_roots(
            paths, "adf", order="aic", max_order=LAGS + 1, bootstrap=False, checks=checks, threads=1
        )
        return np.array([tests.statistic, tests.pvalue, tests.adjusted_pvalue])[:2].T

    def by_tsecon() -> list[tuple[float, float]]:
        results = (tsecon.adf(y, maxlag=LAGS) for y in paths.T)
        return [(result["statistic"], result["p_value"]) for result in results]

    def by_arch() -> list[tuple[float, float]]:
        results = (ADF(y, max_lags=LAGS) for y in paths.T[:100])
        return [(result.stat, result.pvalue) for result in results]

    def check(mine: np.ndarray, theirs: list[tuple[float, float]]) -> None:
        assert (np.abs(mine[: len(theirs)] - theirs) < [1e-8, 0.01]).all()

    work = f"tabulated ADF, AIC over {LAGS} lags, {SERIES:,} series of 500"
    fastest, unchecked = f"a loop over tsecon {version('tsecon')}", partial(ours, checks=False)
    return [
        Benchmark(work, fastest, "series", SERIES, ours, by_tsecon, check),
        Benchmark(
            "the same with `checks=False`", fastest, "series", SERIES, unchecked, by_tsecon, check
        ),
        Benchmark(
            work, f"a loop over arch {version('arch')}", "series", SERIES, ours, by_arch, check, 100
        ),
    ]


def scan_benchmark(order: int) -> Benchmark:
    """Ours is the whole call, divided by its draws and the data's own scan."""
    y = nu.simulate(nu.AR(1.0), 1680, seed=1)

    def check(mine: nu.ExplosiveEpisodes, theirs: "exuber.RadfResult") -> None:
        np.testing.assert_allclose(mine.bsadf[-len(theirs.bsadf) :], theirs.bsadf[:, 0], atol=1e-6)
        np.testing.assert_allclose(mine.sadf, theirs.sadf[0], atol=1e-6)

    return Benchmark(
        f"GSADF at n = 1,680, order {order}: a bootstrap draw",
        f"the statistic of pyexuber {version('pyexuber')}",
        "scan",
        DRAWS + 1,
        lambda: nu.explosive_episodes(y, order=order, draws=DRAWS, seed=1, threads=1),
        lambda: exuber.radf(y, lag=order - 1),
        check,
        peer_units=1,
    )


def memory() -> str:
    lengths = (20_000, 40_000, 80_000)
    peaks = [int(subprocess.check_output([sys.executable, "-c", PEAK, str(n)])) for n in lengths]
    parts = [f"{peak / 1024:.1f} MB at n = {n:,}" for n, peak in zip(lengths, peaks, strict=True)]
    return f"The scan adds to the peak memory {', '.join(parts)}."


def main() -> None:
    y = nu.simulate(nu.AR(1.0), 250, seed=1)
    default = min(timed(lambda: nu.unit_root(y, seed=1, threads=1))[0] for _ in range(ROUNDS))
    build = f"These are for the {SIMD} build."
    text = f"The default test, with its 1,999 draws, takes {duration(default)} at n = 250. {build}"
    table = markdown_table(HEADER, [row(benchmark) for benchmark in adf_benchmarks()])
    publish("evidence/unit-roots.md", "speed", f"{table}\n\n{text}")
    table = markdown_table(HEADER, [row(scan_benchmark(order)) for order in (1, 2)])
    publish_for_build("evidence/explosive.md", SIMD, "speed", table)
    publish("evidence/explosive.md", "memory", memory())


if __name__ == "__main__":
    main()
