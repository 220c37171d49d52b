"""The other hot paths, through the public API, each beside the fastest alternative."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

import nearunity as nu
from speed.baselines import conditional, studies, subsampling
from speed.timing import Benchmark, Floats, assert_same_share

Y = nu.simulate(nu.AR(0.95, 0.3), 240, seed=1)
SIZES = range(10, 41)
# The values of h in Tables 1 and 2 of Andrews and Guggenberger (2014).
TABLE_H = np.r_[0:1:0.2, 1:5:0.4, 5:15, 15:30:5, 30:100:10, 100, 200, 300, 500]
# Their Table 3: (ARCH coefficients, GARCH coefficient, ω).
VOLATILITIES = [
    ((0.05,), 0.9, 0.001),
    ((0.15,), 0.8, 0.2),
    ((), 0.0, 1.0),
    ((0.25,), 0.7, 0.2),
    ((0.3, 0.2, 0.2, 0.2), 0.0, 0.2),
]


def volatility_scan(shrink: int) -> Iterator[Benchmark]:
    series = nu.simulate(nu.AR(0.95), 240, paths=2048, seed=1)
    method = nu.Subsampling(block_sizes=SIZES)
    yield Benchmark(
        "volatility scan, n = 240, sizes 10 to 40, batch", "vectorised NumPy running sums",
        "series", 2048,
        partial(nu.intervals, series, method, order=1, trend="ct", checks=False, threads=1),
        partial(subsampling.volatility_scan, series.T, SIZES),
        lambda ours, theirs: assert_allclose([ours.low, ours.high], theirs, atol=1e-7),
    )  # fmt: skip


def calibration(shrink: int) -> Iterator[Benchmark]:
    method = nu.Subsampling("calibration", block_sizes=SIZES)
    yield Benchmark(
        "calibration, 1,000 pseudo-series", "the same NumPy code", "interval", 1,
        partial(nu.interval, Y, method, order=1, trend="ct", seed=1, checks=False, threads=1),
        partial(subsampling.calibration_curve, Y, SIZES, 1000),
        lambda ours, theirs: assert_same_share(ours.details["calibration"], theirs, 1000),
    )  # fmt: skip


def rolling(shrink: int) -> Iterator[Benchmark]:
    import polars as pl
    import polars_ols

    rng, n = np.random.default_rng(1), 200_000
    x = np.column_stack([np.ones(n), rng.standard_normal((n, 3))])
    y = x @ [1.0, 2.0, 3.0, 4.0] + rng.standard_normal(n)
    frame = pl.DataFrame({"y": y, **dict(zip("abcd", x.T, strict=True))})
    options = polars_ols.RollingKwargs(window_size=100, min_periods=100)
    expression = polars_ols.compute_rolling_least_squares(
        "y", *"abcd", mode="coefficients", rolling_kwargs=options
    )

    def check_polars(ours: nu.RollingOLS, theirs: pl.DataFrame) -> None:
        assert_allclose(ours.params[99:], theirs.to_series().struct.unnest()[99:], atol=1e-6)

    ours = partial(nu.rolling_ols, y, x, 100, threads=1)
    work = "`rolling_ols`, 4 regressors, window 100, with standard errors"
    peer = partial(frame.select, expression)
    yield Benchmark(
        work, "polars-ols, coefficients only", "window", n - 99, ours, peer, check_polars
    )


def order_search(shrink: int) -> Iterator[Benchmark]:
    import tsecon

    yield Benchmark(
        "order search and fit, n = 240, one call", "tsecon `adf` with BIC", "call", 1,
        partial(nu.fit_ar, Y, order="bic", max_order=15), partial(tsecon.adf, Y, "c", "bic", 14),
        lambda fit, test: assert_allclose((fit.alpha - 1) / fit.se, test["statistic"]),
    )  # fmt: skip


def simulation(shrink: int) -> Iterator[Benchmark]:
    n, paths, alpha = 1000, 1000, 0.9

    def check(ours: Floats, theirs: Floats) -> None:
        # The variance of 10⁶ values has a relative error of 0.44%, and that of their changes 0.14%.
        assert_allclose(ours.var(), theirs.var(), rtol=0.028)
        assert_allclose(np.diff(ours, axis=0).var(), np.diff(theirs).var(), rtol=0.009)

    yield Benchmark(
        "`simulate`, AR(1), 1,000 paths of 1,000", "NumPy normals and `lfilter`", "step", n * paths,
        partial(nu.simulate, nu.AR(alpha), n, paths=paths, seed=1, threads=1),
        partial(studies.ar1, alpha, n, paths), check,
    )  # fmt: skip


def limit_tables(shrink: int) -> Iterator[Benchmark]:
    paths, steps = 2000 // shrink, 4096
    critical = nu.critical_value(0.05, TABLE_H)
    yield Benchmark(
        "Andrews-Guggenberger Tables 1 and 2", "vectorised NumPy", "step",
        paths * steps * len(TABLE_H),
        partial(nu.simulate_limit, TABLE_H, paths=paths, steps=steps, seed=1, threads=1),
        partial(studies.limit_draws, TABLE_H, paths, steps),
        lambda a, b: assert_same_share((a < critical).mean(0), (critical > b.T).mean(0), paths),
    )  # fmt: skip


def _burn_in(volatility: tuple[tuple[float, ...], float, float]) -> int:
    """As `simulate` documents it: until GARCH forgets 99% of its start, and at least 50 steps."""
    arch, garch, _ = volatility
    if not arch:
        return 0
    root = np.abs(np.roots([1, -arch[0] - garch, *np.negative(arch[1:])])).max()
    return max(50, math.ceil(math.log(0.01) / math.log(root)))


def _coverage_benchmark(work: str, cells: list[tuple[float, Any]], reps: int) -> Benchmark:
    processes = [
        nu.AR(alpha, innovations=nu.Garch(arch, garch or (), omega) if arch else nu.Gaussian())
        for alpha, (arch, garch, omega) in cells
    ]
    jobs = [
        (alpha, volatility, 130, _burn_in(volatility), reps,
         nu.critical_value([0.025, 0.975], 130 * (1 - alpha)))
        for alpha, volatility in cells
    ]  # fmt: skip
    ours = partial(
        nu.monte_carlo, processes, "chr", n=131, reps=reps, order=1, seed=1, threads=1,
        coverage_only=True,
    )  # fmt: skip
    return Benchmark(
        work, "vectorised NumPy", "replication", reps * len(cells), ours,
        lambda: [studies.chr_coverage(*job) for job in jobs],
        lambda study, shares: assert_same_share(study.to_pandas()["coverage"].array, shares, reps),
    )  # fmt: skip


def coverage_study(shrink: int) -> Iterator[Benchmark]:
    yield _coverage_benchmark(
        "CHR coverage study, n = 130, GARCH", [(0.9, VOLATILITIES[1])], 60_000 // shrink
    )
    cells = [(alpha, kind) for kind in VOLATILITIES for alpha in (0.99, 0.9, 0.5, 0.0, -0.9)]
    yield _coverage_benchmark(
        "CHR coverages of Andrews-Guggenberger's Table 3", cells, 10_000 // shrink
    )


def conditional_intervals(shrink: int) -> Iterator[Benchmark]:
    series = nu.simulate(nu.AR(0.9, initial=0), 201, paths=1000, seed=1)
    for work, count in [
        ("conditional interval, batch", 1000 // shrink),
        ("conditional interval, one call", 1),
    ]:
        part = series[:, :count]
        yield Benchmark(
            work, "SciPy roots of a NumPy Laplace inversion", "series", count,
            partial(nu.intervals, part, "conditional", order=1, checks=False, threads=1),
            lambda part=part: [conditional.conditional_interval(y) for y in part.T],
            lambda a, b: assert_allclose(np.transpose([a.low, a.estimate, a.high]), b, atol=1e-6),
        )  # fmt: skip


def two_threads(shrink: int) -> Iterator[Benchmark]:
    series = nu.simulate(nu.AR(0.95), 240, paths=16_384 // shrink, seed=1)
    garch = nu.AR(0.9, innovations=nu.Garch(0.15, 0.8, 0.2))
    jobs: dict[str, Callable[..., Any]] = {
        "default `intervals`, 64 series": lambda **k: (
            nu.intervals(series[:, : 2 + 62 // shrink], seed=1, **k).low
        ),
        "volatility scan, 16,384 series": lambda **k: (
            nu.intervals(series, "subsampling", order=1, trend="ct", **k).low
        ),
        "`simulate`, 2·10⁷ steps": lambda **k: nu.simulate(
            garch, 1000, paths=20_000 // shrink, seed=1, **k
        )[-1],
        "CHR coverage study": lambda **k: nu.monte_carlo(
            garch, "chr", n=131, reps=500_000 // shrink, order=1, seed=1, coverage_only=True, **k
        ).to_pandas()["coverage"],
    }
    for work, job in jobs.items():
        yield Benchmark(
            f"{work}, 2 threads", "1 thread", "job", 1, partial(job, threads=2),
            partial(job, threads=1), np.testing.assert_array_equal,
        )  # fmt: skip


BENCHMARKS = [
    volatility_scan,
    calibration,
    rolling,
    order_search,
    simulation,
    limit_tables,
    coverage_study,
    conditional_intervals,
    two_threads,
]
