import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nearunity as nu
from oracles import dynamics
from oracles.regression import restricted
from oracles.simulation import sample


def points(estimate):
    return np.array([estimate.estimate, estimate.low, estimate.high])


def test_order_1_has_closed_forms():
    result = nu.interval(sample(200, 0.8), "chr", order=1)
    alphas = points(result)
    assert_allclose(points(result.half_life), math.log(0.5) / np.log(alphas))
    assert_allclose(points(result.largest_root), alphas)
    assert_allclose(points(result.cumulative_response), 1 / (1 - alphas))
    assert_allclose(result.impulse_response(9), alphas[:, None] ** np.arange(10))


@pytest.mark.parametrize("order", [2, 3, 5])
def test_higher_orders_refit_psi_at_each_alpha(order):
    y = sample(300, 0.9, [0.5])
    result = nu.interval(y, "chr", order=order)
    models = [dynamics.levels(a, restricted(y, order, "c", a)[0]) for a in points(result)]
    for name in ("half_life", "largest_root"):
        measure = getattr(result, name)
        center, *ends = map(getattr(dynamics, name), models)
        assert measure.estimate == pytest.approx(center, rel=1e-8)
        # ψ's own error can only widen it, but for the draws' Monte Carlo error.
        slack = 0.1 * (measure.high - measure.low)
        assert measure.low - slack <= min(ends) < max(ends) <= measure.high + slack
    response = result.impulse_response(40)
    assert_allclose(response.estimate, dynamics.responses(models[0], 40), atol=1e-10)
    assert ((response.low <= response.estimate) & (response.estimate <= response.high)).all()


@pytest.mark.parametrize("order", [1, 2, 4])
def test_half_lives_are_infinite_from_1_up_and_never_negative(order):
    walk = nu.interval(sample(200, 1.0), "chr", order=order)
    assert walk.high == 1
    assert walk.half_life.high == walk.cumulative_response.high == math.inf
    for alpha in (0, -0.6):
        life = nu.interval(sample(200, alpha), "chr", order=order).half_life
        assert 0 <= life.low <= life.estimate <= life.high < 1 / -math.log2(abs(alpha) + 0.3)


def test_one_sided_intervals_are_open_on_the_other_side():
    y = sample(200, 0.8)
    lower, upper = (nu.interval(y, "clt", order=2, tails=t).half_life for t in ("lower", "upper"))
    assert 0 == upper.low < lower.low < lower.estimate < upper.high < lower.high == math.inf


def test_fit_ou_recovers_the_process_in_any_unit_of_time():
    n, dt = 20_000, 1 / 52
    x = nu.simulate(nu.OU(kappa=3, mean=40, sigma=0.02, dt=dt), n, seed=1)
    fit = pickle.loads(pickle.dumps(nu.fit_ou(x, dt=dt, method="chr")))
    assert fit.kappa.estimate == pytest.approx(3, abs=4 * math.sqrt(2 * 3 / (n * dt)))
    assert fit.mean == pytest.approx(40, abs=4 * 0.02 / (3 * math.sqrt(n * dt)))
    assert fit.sigma == pytest.approx(0.02, rel=4 / math.sqrt(2 * n))
    assert_allclose(points(fit.half_life), math.log(2) / points(fit.kappa)[[0, 2, 1]])
    assert_allclose(points(fit.half_life), dt * points(fit.interval.half_life))


def test_fit_ou_without_mean_reversion():
    fit = nu.fit_ou(sample(300, 1.0), seed=1)
    assert fit.kappa.low < 0
    assert fit.half_life.high == math.inf
    assert fit.sigma == pytest.approx(1, rel=0.2)


def test_fit_ou_warns_when_no_such_process_fits():
    with pytest.warns(nu.DataWarning, match="negative"):
        fit = nu.fit_ou(sample(300, -0.5), seed=1)
    assert fit.half_life.estimate == 0


@pytest.mark.parametrize("tails", ["equal", "upper"])
def test_a_table_measures_its_rows_together_as_each_would_alone(tails):
    data = nu.simulate(nu.AR(0.8), 120, paths=12, seed=3)
    together, alone = (nu.intervals(data, "chr", tails=tails, order="aic") for _ in range(2))
    found = together.to_pandas()[["half_life", "half_life_low", "half_life_high"]].to_numpy()
    lives = [(row.half_life.estimate, row.half_life.low, row.half_life.high) for row in alone]
    np.testing.assert_allclose(found, lives, rtol=1e-9)
