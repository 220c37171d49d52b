"""Each hot path, through the public API, beside the fastest thing a user could run instead."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any
from unittest.mock import patch

import numpy as np
from numpy.testing import assert_allclose

import nearunity as nu
from baselines import bootstrap, conditional, studies, subsampling
from nearunity._base.types import Floats
from nearunity._core import kernels
from timing import Race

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


def assert_same_share(ours: Any, theirs: Any, draws: int) -> None:
    """Two independent estimates of each probability agree within 4.5 standard errors."""
    share = (np.asarray(ours) + theirs) / 2
    assert np.all(
        np.abs(ours - np.asarray(theirs))
        <= 4.5 * np.sqrt(2 * share * (1 - share) / draws) + 2 / draws
    )


def default_interval() -> Iterator[Race]:
    ours = partial(nu.interval, Y, order=2, trend="ct", seed=1, threads=1)
    with patch.object(kernels, "bootstrap_ranks", wraps=kernels.bootstrap_ranks) as spy:
        ours()
    tested = np.concatenate([call.args[13] for call in spy.call_args_list])

    def check(result: nu.Interval, shares: Floats) -> None:
        nearest = [
            np.abs(tested - at).argmin() for at in (result.low, result.estimate, result.high)
        ]
        assert_same_share([0.975, 0.5, 0.025], shares[nearest], 1999)

    work, draws = "default interval, n = 240, order 2, `ct`", 1999 * len(tested)
    for against, target, simulate in [
        ("vectorised NumPy, same number of draws", 40, bootstrap.numpy_draws),
        ("plain Numba loops", 8, bootstrap.numba_draws),
    ]:
        peer = partial(bootstrap.positions, Y, tested, 1999, simulate)
        yield Race(work, against, target, "draw", draws, ours, peer, check)


def volatility_scan() -> Iterator[Race]:
    series = nu.simulate(nu.AR(0.95), 240, paths=2048, seed=1)
    method = nu.Subsampling(block_sizes=SIZES)
    yield Race(
        "volatility scan, n = 240, sizes 10 to 40, batch", "vectorised NumPy running sums", 6,
        "series", 2048,
        partial(nu.intervals, series, method, order=1, trend="ct", threads=1),
        partial(subsampling.volatility_scan, series.T, SIZES),
        lambda ours, theirs: assert_allclose([ours.low, ours.high], theirs, atol=1e-7),
    )  # fmt: skip


def calibration() -> Iterator[Race]:
    method = nu.Subsampling("calibration", block_sizes=SIZES)
    yield Race(
        "calibration, 1,000 pseudo-series", "the same NumPy code", 10, "interval", 1,
        partial(nu.interval, Y, method, order=1, trend="ct", seed=1, threads=1),
        partial(subsampling.calibration_curve, Y, SIZES, 1000),
        lambda ours, theirs: assert_same_share(ours.details["calibration"], theirs, 1000),
    )  # fmt: skip


def rolling() -> Iterator[Race]:
    import polars as pl
    import polars_ols
    from statsmodels.regression.rolling import RollingOLS

    rng, n, few = np.random.default_rng(1), 200_000, 5000
    x = np.column_stack([np.ones(n), rng.standard_normal((n, 3))])
    y = x @ [1.0, 2.0, 3.0, 4.0] + rng.standard_normal(n)
    frame = pl.DataFrame({"y": y, **dict(zip("abcd", x.T, strict=True))})
    options = polars_ols.RollingKwargs(window_size=100, min_periods=100)
    expression = polars_ols.compute_rolling_least_squares(
        "y", *"abcd", mode="coefficients", rolling_kwargs=options
    )

    def statsmodels() -> tuple[Floats, Floats]:
        fit = RollingOLS(y[:few], x[:few], 100).fit()
        return fit.params, fit.bse

    def check_polars(ours: nu.RollingOLS, theirs: pl.DataFrame) -> None:
        assert_allclose(ours.params[99:], theirs.to_series().struct.unnest()[99:], atol=1e-6)

    ours = partial(nu.rolling_ols, y, x, 100, threads=1)
    work = "`rolling_ols`, 4 regressors, window 100, with standard errors"
    peer = partial(frame.select, expression)
    yield Race(
        work, "polars-ols, coefficients only", 10, "window", n - 99, ours, peer, check_polars
    )
    yield Race(
        work, "statsmodels RollingOLS", 500, "window", n - 99, ours, statsmodels,
        lambda ours, theirs: assert_allclose([ours.params[:few], ours.se[:few]], theirs, atol=1e-8),
        peer_units=few - 99,
    )  # fmt: skip


def order_search() -> Iterator[Race]:
    import tsecon
    from arch.unitroot import ADF

    peers: dict[str, Callable[[], float]] = {
        "tsecon `adf` with BIC": lambda: tsecon.adf(Y, "c", "bic", 14)["statistic"],
        "arch `ADF` with BIC": lambda: ADF(Y, max_lags=14, method="bic").stat,
    }
    for against, peer in peers.items():
        yield Race(
            "order search and fit, n = 240, one call", against, 5, "call", 1,
            partial(nu.fit_ar, Y, order="bic", max_order=15), peer,
            lambda fit, statistic: assert_allclose((fit.alpha - 1) / fit.se, statistic),
        )  # fmt: skip


def simulation() -> Iterator[Race]:
    n, paths, ou = 1000, 2000, nu.OU(2, sigma=0.3, dt=1 / 12)

    def check(ours: Floats, theirs: Floats) -> None:
        # A path's sample variance has a relative error under 20%; these average 2,000 of them.
        assert_allclose(ours.var(), theirs.var(), rtol=0.025)
        assert_allclose(np.diff(ours, axis=0).var(), np.diff(theirs).var(), rtol=0.007)

    ou_sd = 0.3 * math.sqrt((1 - ou.alpha**2) / 4)
    for name, process, sd in [("AR(1)", nu.AR(0.9), 1.0), ("OU", ou, ou_sd)]:
        yield Race(
            f"`simulate`, {name}, 2,000 paths of 1,000", "NumPy normals and `lfilter`", 6, "step",
            n * paths, partial(nu.simulate, process, n, paths=paths, seed=1, threads=1),
            partial(studies.ar1, process.alpha, sd, n, paths), check,
        )  # fmt: skip


def limit_tables() -> Iterator[Race]:
    paths, steps = 2000, 4096
    critical = nu.critical_value(0.05, TABLE_H)
    yield Race(
        "Andrews-Guggenberger Tables 1 and 2", "vectorised NumPy", 30, "step",
        paths * steps * len(TABLE_H),
        partial(nu.simulate_limit, TABLE_H, paths=paths, steps=steps, seed=1, threads=1),
        partial(studies.limit_draws, TABLE_H, paths, steps),
        lambda a, b: assert_same_share((a < critical).mean(0), (critical > b.T).mean(0), paths),
    )  # fmt: skip


def _coverage_race(work: str, target: int, cells: list[tuple[float, Any]], reps: int) -> Race:
    processes = [
        nu.AR(alpha, innovations=nu.Garch(arch, garch or (), omega) if arch else nu.Gaussian())
        for alpha, (arch, garch, omega) in cells
    ]
    jobs = [
        (alpha, volatility, 130, process._recipe(131).burn_in, reps,
         nu.critical_value([0.025, 0.975], 130 * (1 - alpha)))
        for (alpha, volatility), process in zip(cells, processes, strict=True)
    ]  # fmt: skip
    ours = partial(
        nu.monte_carlo, processes, "chr", n=131, reps=reps, order=1, seed=1, threads=1,
        coverage_only=True,
    )  # fmt: skip
    return Race(
        work, "vectorised NumPy", target, "replication", reps * len(cells), ours,
        lambda: [studies.chr_coverage(*job) for job in jobs],
        lambda study, shares: assert_same_share(study.to_pandas()["coverage"].array, shares, reps),
    )  # fmt: skip


def coverage_study() -> Iterator[Race]:
    yield _coverage_race("CHR coverage study, n = 130, GARCH", 15, [(0.9, VOLATILITIES[1])], 60_000)
    cells = [(alpha, kind) for kind in VOLATILITIES for alpha in (0.99, 0.9, 0.5, 0.0, -0.9)]
    yield _coverage_race("CHR coverages of Andrews-Guggenberger's Table 3", 8, cells, 30_000)


def conditional_intervals() -> Iterator[Race]:
    series = nu.simulate(nu.AR(0.9, initial=0), 201, paths=1000, seed=1)
    for work, count in [
        ("conditional interval, batch", 1000),
        ("conditional interval, one call", 1),
    ]:
        part = series[:, :count]
        yield Race(
            work, "SciPy roots of a NumPy Laplace inversion", 20, "series", count,
            partial(nu.intervals, part, "conditional", order=1, threads=1),
            lambda part=part: [conditional.conditional_interval(y) for y in part.T],
            lambda a, b: assert_allclose(np.transpose([a.low, a.estimate, a.high]), b, atol=1e-6),
        )  # fmt: skip


def two_threads() -> Iterator[Race]:
    series = nu.simulate(nu.AR(0.95), 240, paths=16_384, seed=1)
    garch = nu.AR(0.9, innovations=nu.Garch(0.15, 0.8, 0.2))
    jobs: dict[str, Callable[..., Any]] = {
        "default `intervals`, 64 series": lambda **k: nu.intervals(series[:, :64], seed=1, **k).low,
        "volatility scan, 16,384 series": lambda **k: (
            nu.intervals(series, "subsampling", order=1, trend="ct", **k).low
        ),
        "`simulate`, 2·10⁷ steps": lambda **k: nu.simulate(garch, 1000, paths=20_000, seed=1, **k)[
            -1
        ],
        "CHR coverage study": lambda **k: nu.monte_carlo(
            garch, "chr", n=131, reps=500_000, order=1, seed=1, coverage_only=True, **k
        ).to_pandas()["coverage"],
    }
    for work, job in jobs.items():
        yield Race(
            f"{work}, 2 threads", "1 thread", 1.8, "job", 1, partial(job, threads=2),
            partial(job, threads=1), np.testing.assert_array_equal,
        )  # fmt: skip


RACES = [
    default_interval,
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
