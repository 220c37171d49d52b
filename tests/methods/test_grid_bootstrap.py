from functools import cache, partial
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import nearunity as nu
from nearunity._base.types import INITIALS, TRENDS
from nearunity.methods import engine
from nearunity.model.sample import Sample
from oracles import bootstrap as oracle
from oracles.random import key_of
from oracles.regression import alpha_and_se
from oracles.simulation import sample

KEY = key_of(5)
Exact = partial(nu.GridBootstrap, law="exact")
RESAMPLES = ("wild", "iid", "gaussian")


def positions(y, method, order, trend, alphas, tails="upper", stream=0):
    """With tails="upper" the p-value is the observed statistic's place among the draws."""
    options = {"order": order, "max_order": None, "trend": trend, "level": 0.5, "tails": tails}
    settings = engine.check_settings(method, key=KEY, threads=2, **options)
    streams = np.array([stream])
    return engine.hypothesis_tests(Sample(y[:, None]), method, settings, alphas, streams).pvalue[
        :, 0
    ]


@cache
def case(n, order, trend, method, alpha):
    """A series drawn at `alpha` whose statistic falls between two draws, which so decide it."""
    for seed in range(20):
        y = sample(n, alpha, [0.2] * (order > 1), seed)
        observed, draws = oracle.statistics(y, order, trend, alpha, method, KEY, stream=3)
        if draws.min() < observed < draws.max():
            return y, observed, draws
    raise AssertionError("the observed statistic is never typical of the draws")


def assert_same_position(n, order, trend, method, alpha):
    y, observed, draws = case(n, order, trend, method, alpha)
    found = positions(y, method, order, trend, np.array([alpha]), stream=3)
    if (method.resample, method.statistic) == ("gaussian", "alpha"):
        # Andrews' draws are in floats, and are held to 1e-3 of their spread, as the default's are.
        low, high = (oracle.position(observed + x * draws.std(), draws) for x in (-1e-3, 1e-3))
        assert low <= found[0] <= high
    else:
        assert found[0] == pytest.approx(oracle.position(observed, draws), abs=1e-7)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("initial", INITIALS)
def test_every_option(simd, initial, trend):
    for resample, statistic in product(RESAMPLES, ("t", "alpha")):
        method = Exact(resample=resample, statistic=statistic, initial=initial, draws=11)
        for order, alpha in ((1, 0.99), (1, -0.4), (2, 0.8), (2, 1.0)):
            assert_same_position(41, order, trend, method, alpha)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("order", range(1, 8))
def test_every_order(simd, order, trend):
    for alpha in (0.7, 1.02):
        assert_same_position(139, order, trend, Exact(draws=9), alpha)


@pytest.mark.parametrize(
    ("rows", "order", "resample"),
    [
        (1024, 3, "wild"),
        (1025, 4, "iid"),
        (1027, 6, "gaussian"),
        (2100, 1, "wild"),
        (2049, 3, "wild"),
    ],
)
def test_series_longer_than_one_tile(simd, rows, order, resample):
    assert_same_position(rows + order, order, "ct", Exact(resample=resample, draws=5), 0.99)


@pytest.mark.parametrize(
    ("n", "order", "alpha"), [(139, 5, 0.7), (141, 9, 1.0), (100, 3, 1.06), (16_390, 2, 0.999)]
)
def test_gaussian_draws_of_alpha_at_any_order_and_where_floats_would_not_do(simd, n, order, alpha):
    method = Exact(resample="gaussian", statistic="alpha", draws=9)
    assert_same_position(n, order, "ct", method, alpha)


def test_symmetric_tails_rank_sizes(simd):
    method = Exact(draws=19)
    y, observed, draws = case(60, 2, "c", method, 0.9)
    found = positions(y, method, 2, "c", np.array([0.9]), "symmetric", stream=3)
    assert found[0] == pytest.approx(1 - oracle.position(abs(observed), abs(draws)), abs=1e-7)


def test_the_ends_and_the_estimate_are_where_the_oracle_puts_them():
    y, method = sample(60, 0.8, [0.3]), Exact(draws=99)
    result = nu.interval(y, method, order=2, level=0.8, seed=5)
    found = [
        oracle.position(*oracle.statistics(y, 2, "c", alpha, method, KEY))
        for alpha in (result.low, result.estimate, result.high)
    ]
    assert_allclose(found, [0.9, 0.5, 0.1], atol=0.002)


def test_any_start_frees_the_interval_of_the_start():
    alpha, y = 0.95, sample(100, 0.95)
    far = y + 300 * alpha ** np.arange(100)
    for method in (
        nu.GridBootstrap(initial="any", resample="gaussian", draws=199),
        nu.CHR(initial="any"),
    ):
        near_p, far_p = (nu.interval(v, method, order=1, seed=1).pvalue(alpha) for v in (y, far))
        assert far_p == pytest.approx(near_p, abs=1e-6)


def test_the_andrews_estimate_against_direct_simulation():
    y, draws = sample(40, 0.7), 20_000
    shocks = np.random.default_rng(1).standard_normal((40, draws))

    def median_gap(alpha):
        x = shocks.copy()
        x[0] /= np.sqrt(1 - alpha**2)
        for t in range(1, 40):
            x[t] += alpha * x[t - 1]
        lag = x[:-1] - x[:-1].mean(axis=0)
        estimates = (lag * x[1:]).sum(axis=0) / (lag * lag).sum(axis=0)
        return np.median(estimates) - alpha_and_se(y, 1, "c")[0]

    result = nu.interval(y, nu.Andrews(draws=draws), order=1, seed=1)
    # Each median has a standard error of 1.25 sd / √draws, with sd about 0.14.
    expected = brentq(median_gap, 0, 0.999, xtol=1e-4)
    assert result.estimate == pytest.approx(expected, abs=4 * 1.25 * 0.14 * np.sqrt(2 / draws))


def test_too_few_draws_for_the_level():
    with pytest.raises(nu.InputError, match="at least 199"):
        nu.interval(sample(50), nu.GridBootstrap(draws=198), level=0.99)
