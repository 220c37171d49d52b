"""A seeded job for each public analysis. Each gives an array of all its numbers."""

import numpy as np
import pandas as pd

import nearunity as nu
from nearunity._base.types import Floats

MACRO = nu.datasets.us_macro()
Y, RATES = MACRO["unemp"], MACRO[["unemp", "tbilrate", "infl", "realint"]]
PRICES = np.log(MACRO[["realgdp", "realcons", "realinv", "realdpi", "realgovt"]])
ONE = {"seed": 1, "threads": 1}


def _numbers(*results: object) -> Floats:
    frames = [x if isinstance(x, pd.DataFrame) else x.to_pandas() for x in results]
    return np.concatenate(
        [frame.select_dtypes("number").to_numpy(float).ravel() for frame in frames]
    )


def _measures(result: nu.Interval) -> Floats:
    ends = [result, result.half_life, result.slow_half_life, result.largest_root]
    bands = result.impulse_response(20), result.impulse_response(20, simultaneous=True)
    return np.hstack([x for each in (*ends, *bands) for x in (each.estimate, each.low, each.high)])


def interval() -> Floats:
    return _measures(nu.interval(Y, **ONE))


def interval_at_order_2() -> Floats:
    result = nu.interval(Y, order=2, **ONE)
    return np.array([result.estimate, result.low, result.high])


def chr_interval() -> Floats:
    result = nu.interval(Y, "chr", order=2, **ONE)
    return np.array([result.estimate, result.low, result.high])


def mean_terms() -> Floats:
    return _measures(nu.interval(Y, breaks="search", seasonal=4, outliers=["1975Q1"], **ONE))


def hedged() -> Floats:
    return _numbers(nu.intervals(PRICES.iloc[:, 1:], against=PRICES["realgdp"], **ONE))


def many_series() -> Floats:
    table = nu.intervals(nu.simulate(nu.AR(0.9), 240, paths=2000, **ONE), "chr", **ONE)
    return np.hstack([table.low, table.high])


def all_methods() -> Floats:
    return _numbers(nu.compare(Y, order=3, **ONE))


def rolling() -> Floats:
    return _numbers(nu.rolling_interval(Y, 120, step=8, order=3, **ONE))


def unit_roots() -> Floats:
    hedge = {"against": PRICES["realgdp"]}
    return _numbers(nu.unit_roots(RATES, **ONE), nu.unit_roots(PRICES.iloc[:, 1:], **hedge, **ONE))


def explosive() -> Floats:
    result = nu.explosive_episodes(Y, draws=199, **ONE)
    return np.array([result.gsadf, result.pvalue])


def ornstein_uhlenbeck() -> Floats:
    return _numbers(nu.fit_ou(RATES, **ONE), nu.fit_ou(RATES, noise=True, **ONE))


def pairs() -> Floats:
    return _numbers(nu.pairs(PRICES, **ONE))


def subsampling() -> Floats:
    results = nu.subsample(Y.diff(), "mean"), nu.subsample_ar(Y, 1, order=2, **ONE)
    return np.array([(result.low, result.high) for result in results]).ravel()


def study() -> Floats:
    methods = ["chr", "clt", "ols", "jackknife", nu.UnitRoot(bootstrap=False)]
    return _numbers(nu.monte_carlo(nu.AR(0.9, 0.3), methods, n=100, reps=2000, **ONE))


def half_life_study() -> Floats:
    processes, methods = [nu.AR(0.9, 0.3), nu.Cointegrated(nu.AR(0.8))], nu.GridBootstrap(draws=99)
    options = {"n": 100, "reps": 40, "order": 3, "target": "half_life", "keep": True}
    return _numbers(nu.monte_carlo(processes, methods, **options, **ONE).replications())


JOBS = (
    interval, interval_at_order_2, chr_interval, mean_terms, hedged, many_series, all_methods,
    rolling, unit_roots, explosive, ornstein_uhlenbeck, pairs, subsampling, study, half_life_study,
)  # fmt: skip
