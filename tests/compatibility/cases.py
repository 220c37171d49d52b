"""The calls whose numbers are frozen. Add cases for a new release; never change an old one."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

import nearunity as nu


class Defaults(NamedTuple):
    """How to ask for those of a release's defaults that a later one may replace."""

    order: str
    grid: Callable


def numbers(case):
    with warnings.catch_warnings(action="ignore", category=nu.NearUnityWarning):
        return np.hstack([np.ravel(np.asarray(part, dtype=float)) for part in case()]).tolist()


def _series(process, **options):
    """Both ends of the first and last of 11 paths, and sums that every value enters."""
    paths = nu.simulate(process, 150, **{"paths": 11, "seed": 2024} | options).reshape(150, -1)
    return paths[[0, 1, 2, -1]][:, [0, -1]], np.cos(np.arange(150)) @ paths


def series_cases():
    shocks = {
        "Gaussian": nu.Gaussian(),
        "StudentT": nu.StudentT(5),
        "GaussianProduct": nu.GaussianProduct(),
        "Garch": nu.Garch(0.15, 0.8, 0.2),
        "Garch(2, 2)": nu.Garch((0.1, 0.05), (0.5, 0.3)),
        "Arch(4)": nu.Garch((0.3, 0.2, 0.2, 0.2), (), 0.2),
        "VarianceBreak": nu.VarianceBreak(0.4, 9),
        "Arma": nu.Arma(0.5, (-0.3, 0.2)),
    }
    shapes = {
        "stationary": {"alpha": 0.9},
        "unit root with lags": {"alpha": 1, "psi": (0.4, -0.2)},
        "trend and a given start": {"alpha": 0.7, "psi": 0.3, "initial": 5, "mean": 2, "slope": 1},
        "explosive": {"alpha": 1.02},
    }
    processes = {
        f"AR, {shape}, {shock}": nu.AR(innovations=innovations, **options)
        for shape, options in shapes.items()
        for shock, innovations in shocks.items()
    }
    processes["OU, stationary"] = nu.OU(2, mean=1, sigma=0.3, dt=1 / 12)
    processes["OU, given start"] = nu.OU(0.5, initial=3)
    cases = {name: partial(_series, process) for name, process in processes.items()}
    cases["one path"] = partial(_series, nu.AR(0.9, 0.2), paths=None)
    cases["a large seed"] = partial(_series, nu.AR(0.9), seed=2**100 + 7)
    cases["a SeedSequence"] = partial(_series, nu.AR(0.9), seed=np.random.SeedSequence(5))
    cases["a Generator"] = lambda: _series(nu.AR(0.9), seed=np.random.default_rng(5))
    cases["one long path"] = lambda: [nu.simulate(nu.AR(0.99), 100_001, seed=3)[::10_000]]
    return cases


def _ends(estimate):
    return estimate.estimate, estimate.low, estimate.high


def _interval(y, method, **options):
    r = nu.interval(y, method, seed=0, threads=1, **options)
    measures = map(_ends, (r, r.half_life, r.largest_root, r.cumulative_response))
    return r.order, r.ols, *measures, r.impulse_response(4).estimate


def _interval_cases(old, macro):
    unemp, gdp, inflation = macro["unemp"], np.log(macro["realgdp"]), macro["infl"]
    methods = {
        "grid-bootstrap": old.grid(),
        "grid-bootstrap, iid alpha": old.grid(resample="iid", statistic="alpha", draws=199),
        "grid-bootstrap, any start": old.grid(initial="any", draws=199),
        "grid-bootstrap, Gaussian": old.grid(resample="gaussian", initial="zero", draws=199),
        "andrews, few draws": nu.Andrews(draws=199),
        "chr, any start": nu.CHR(initial="any"),
        "chr, classical": nu.CHR("classical", scale_h=False),
        "subsampling, blocks of 25": nu.Subsampling(25),
        "subsampling, calibration": nu.Subsampling("calibration", draws=50),
        **{name: name for name in ("chr", "subsampling", "stock", "elliott-stock", "clt")},
    }
    cases = {}
    for name, method in methods.items():
        cases[f"{name}: unemp"] = partial(_interval, unemp, method, order=old.order)
        cases[f"{name}: log GDP"] = partial(_interval, gdp, method, order=2, trend="ct", level=0.9)
    for name in ("andrews", "hybrid", "conditional"):
        cases[f"{name}: unemp"] = partial(_interval, unemp, name, order=1)
    for tails in ("symmetric", "lower", "upper"):
        cases[f"chr, {tails}"] = partial(_interval, inflation, "chr", order=3, tails=tails)
    cases["chr, no constant"] = partial(_interval, inflation, "chr", order=3, trend="n")
    for name in ("grid-bootstrap", "chr", "stock", "elliott-stock", "clt"):
        cases[f"{name}: p-values"] = lambda method=methods[name]: [
            nu.interval(unemp, method, order=3, seed=0, threads=1).pvalue([0.93, 0.97, 1])
        ]
    return cases


def _take(result, *names):
    return [getattr(result, name) for name in names]


def _study(old):
    processes = [nu.AR(1), nu.AR(0.9, 0.2, nu.Garch(0.15, 0.8))]
    methods = [old.grid(draws=39), "chr", "ols", "jackknife"]
    study = nu.monte_carlo(processes, methods, n=60, reps=24, order=old.order, seed=1, threads=1)
    return [study.to_pandas()[["coverage", "bias", "rmse"]]]


def result_cases(old):
    macro = nu.datasets.us_macro()
    y, changes = macro["unemp"], macro["unemp"].diff().dropna()
    ends, fitted = ("estimate", "low", "high"), ("order", "coefficients", "standard_errors")

    def ou():
        fit = nu.fit_ou(macro["tbilrate"], dt=0.25, method=old.grid(), seed=0, threads=1)
        return _ends(fit.kappa), _ends(fit.half_life), fit.mean, fit.sigma

    def rolling_ols():
        fit = nu.rolling_ols(y, macro[["infl", "tbilrate"]].assign(one=1), 40, cov="hc3")
        return np.asarray(fit.params)[::40], np.asarray(fit.se)[::40]

    cases = _interval_cases(old, macro) | {
        "us_macro": lambda: [macro.sum()],
        "intervals": lambda: _take(nu.intervals(macro, "chr", order=old.order), *ends),
        "compare": lambda: _take(nu.compare(y, ["chr", "stock"], order=old.order), *ends),
        "rolling_interval": lambda: _take(
            nu.rolling_interval(y, 80, "chr", step=40, order=2), *ends
        ),
        "fit_ou": ou,
        "rolling_ols": rolling_ols,
        "rolling_ar": lambda: [
            a[::40] for a in _take(nu.rolling_ar(y, 40, order=2), "alpha", "se")
        ],
        "jackknife_weights": lambda: [nu.jackknife_weights(m) for m in (2, 4)],
        "subsample, mean": lambda: _take(nu.subsample(changes, "mean", scale="se"), *ends),
        "subsample, median": lambda: _take(nu.subsample(y, np.median, block_size=20), *ends),
        "subsample_ar": lambda: _take(nu.subsample_ar(macro["infl"], 1, order=2), *ends),
        "moving_blocks": lambda: _take(nu.moving_blocks(changes, draws=199, seed=1), *ends),
        "critical_value": lambda: [
            nu.critical_value([0.025, 0.5], 8.0, trend=t) for t in ("c", "ct")
        ],
        "simulate_limit": lambda: [nu.simulate_limit([0, 5], paths=3, steps=256, seed=1)],
        "conditional_cdf": lambda: [nu.conditional_cdf(1.5, 1.5, [0, -1, -2])],
        "monte_carlo": partial(_study, old),
    }
    for order in (old.order, "aic", "bic", "maic"):
        cases[f"orders, {'default' if order == old.order else order}"] = lambda order=order: [
            nu.fit_ar(macro[name], order=order).order for name in macro
        ]
    for cov in ("classical", "hc0", "hc1", "hc2", "hc3", "hc5"):
        cases[f"fit_ar, {cov}"] = lambda cov=cov: _take(
            nu.fit_ar(y, order=3, trend="ct", cov=cov), *fitted
        )
    for variant in ("standard", "optimal", "intercept", "adjusted"):
        cases[f"jackknife, {variant}"] = lambda variant=variant: _take(
            nu.jackknife(y, variant=variant, m=3), "estimate", "ols", "subsample_estimates"
        )
    return cases
