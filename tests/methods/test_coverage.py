"""Small seeded checks of coverage, within four Monte Carlo errors. bench/ has the full grids."""

import math

import numpy as np
import pytest

import nearunity as nu
from nearunity.methods import engine
from nearunity.model.sample import Sample
from nearunity.persistence.names import check_method
from oracles import dynamics

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")

GARCH = nu.Garch(0.25, 0.7, 0.2)


def assert_share(hits, expected, slack=0.0):
    error = math.sqrt(expected * (1 - expected) / len(hits))
    assert expected + 4 * error + slack < 1, "too few replications to notice an infinite interval"
    assert np.mean(hits) == pytest.approx(expected, abs=4 * error + slack)


def covered(method, process, n, reps, order, trend):
    method = check_method(method)
    options = {"order": order, "max_order": None, "trend": trend, "level": 0.95, "tails": None}
    settings = engine.check_settings(method, key=(1, 2), threads=None, **options)
    paths = nu.simulate(process, n, paths=reps, seed=1)
    truth, streams = np.array([process.alpha], dtype=float), np.arange(reps)
    tested = engine.hypothesis_tests(Sample(paths), method, settings, truth, streams)
    assert not tested.failures
    return tested.side[0] == 0


@pytest.mark.parametrize(
    ("method", "process", "order", "trend"),
    [
        (nu.GridBootstrap(draws=199), nu.AR(1, 0.2, GARCH), "auto", "ct"),
        (nu.GridBootstrap(draws=199), nu.AR(0.5, (), nu.GaussianProduct()), "auto", "c"),
        (nu.GridBootstrap(draws=199), nu.AR(0.95, 0.6, nu.VarianceBreak(0.5, 9)), "auto", "c"),
        (nu.GridBootstrap(draws=199), nu.AR(0.98), 1, "n"),
        (nu.GridBootstrap(draws=199, initial="any"), nu.AR(0.99, initial=350), 1, "c"),
        (nu.GridBootstrap(draws=199, resample="iid", statistic="alpha"), nu.AR(0.9), 1, "c"),
        (nu.Andrews(draws=199), nu.AR(0.97), 1, "ct"),
        (nu.Andrews(draws=39), nu.AR(0.9, 0.4), 2, "c"),
        (nu.CHR(), nu.AR(0.95, 0.6), 2, "ct"),
        (nu.CHR(initial="any"), nu.AR(0.99, initial=350), 1, "c"),
        (nu.Stock(), nu.AR(0.99, 0.4, initial=0), 2, "ct"),
        (nu.ElliottStock(), nu.AR(0.98, initial=0), 1, "c"),
        (nu.ElliottStock(), nu.AR(0.99, 0.3, initial=0), 2, "ct"),
        (nu.CLT(), nu.AR(0.2), 1, "c"),
    ],
    ids=lambda value: getattr(value, "name", None),
)
def test_methods_cover_where_their_theory_holds(method, process, order, trend):
    # The slack is the finite-sample error that the methods are allowed.
    assert_share(covered(method, process, 200, 2000, order, trend), 0.95, slack=0.01)


@pytest.mark.parametrize(
    ("process", "published"),
    [
        (nu.AR(0.99, (), GARCH), 0.943),
        (nu.AR(0, (), nu.Garch((0.3, 0.2, 0.2, 0.2), (), 0.2)), 0.932),
    ],
)
def test_table_3_of_andrews_and_guggenberger(process, published):
    # The slack is the paper's own error.
    assert_share(covered(nu.CHR(), process, 131, 30_000, 1, "c"), published, slack=0.002)


def test_the_hybrid_is_conservative_but_no_longer_than_the_papers():
    # A reconstruction, which covers up to 2.6 points more than Table 3 and is within 7% in length.
    paths = nu.simulate(nu.AR(0.9), 131, paths=4000, seed=1)
    table = nu.intervals(paths, nu.Hybrid(block_size=13), order=1)
    assert np.mean((table.low <= 0.9) & (table.high >= 0.9)) > 0.976
    lengths = np.minimum(table.high, 1) - table.low
    error = lengths.std() / math.sqrt(len(lengths))
    assert lengths.mean() == pytest.approx(0.21, abs=0.07 * 0.21 + 0.005 + 4 * error)
    assert np.isfinite(table.high).all()


def test_the_estimate_is_median_unbiased_and_ols_is_not():
    table = nu.intervals(nu.simulate(nu.AR(0.95), 100, paths=3000, seed=2), "chr", order=1)
    assert_share(table.estimate < 0.95, 0.5, slack=0.01)
    assert np.mean([row.ols < 0.95 for row in table[:200]]) > 0.7


@pytest.mark.parametrize("kappa", [5, 0.1])
def test_the_half_life_of_fit_ou(kappa):
    # At a level of a half, a few series tell a set that is too wide from one that is too narrow.
    paths = nu.simulate(nu.OU(kappa, 3, 0.2, 1 / 52), 260, paths=150, seed=3)
    options = {"dt": 1 / 52, "method": nu.GridBootstrap(draws=79), "level": 0.5}
    fits = [nu.fit_ou(x, seed=i, **options) for i, x in enumerate(paths.T)]
    assert_share([math.log(2) / kappa in fit.half_life for fit in fits], 0.5)


@pytest.mark.parametrize("alpha", [0.95, 0.8])
def test_the_half_life_at_order_2(alpha):
    table = nu.intervals(
        nu.simulate(nu.AR(alpha, 0.5), 200, paths=600, seed=4), "chr", order=2, level=0.8
    )
    truth = dynamics.half_life(dynamics.levels(alpha, [0.5]))
    assert_share([truth in row.half_life for row in table], 0.8)
