"""Studies with target="half_life"."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import nearunity as nu
from oracles.own_methods import laplace_ar

OPTIONS = {"n": 80, "reps": 30, "order": 2, "seed": 1, "target": "half_life", "keep": True}


@pytest.mark.parametrize("process", [nu.AR(0.85, psi=0.3), nu.AR(1.0)])
def test_half_lives_are_those_of_the_interval(process):
    methods = {"chr": "chr", "own": lambda y: nu.interval(y, "chr", order=2)}
    study, truth = nu.monte_carlo(process, methods, **OPTIONS), process.true_half_life
    paths = nu.simulate(process, 80, paths=30, seed=1).T
    lives = [nu.interval(y, "chr", order=2).half_life for y in paths]
    expected = np.array([[life.estimate, life.low, life.high] for life in lives])
    errors = [0 if life.estimate == truth else life.estimate - truth for life in lives]
    for method, row in study.to_pandas().set_index("method").iterrows():
        kept = study.replications().set_index("method").loc[method]
        np.testing.assert_allclose(kept[["estimate", "low", "high"]], expected)
        assert row["half_life"] == truth
        assert row["coverage"] == np.mean([truth in life for life in lives])
        assert row["median_bias"] == pytest.approx(np.median(errors))
        assert math.isnan(row["prediction_mse"])
    assert "half-life" in study.summary()


def test_an_estimator_and_a_function_give_half_lives():
    def own(y):
        alpha = nu.fit_ar(y, order=1).alpha
        return math.log(0.5) / math.log(abs(alpha)) if alpha < 1 else math.inf

    study = nu.monte_carlo(nu.AR(1.0), ["ols", own], **OPTIONS | {"order": 1, "n": 12})
    ols, mine = study.replications()["estimate"].to_numpy().reshape(2, -1)
    slow = ols > 1
    assert np.isinf(ols).any()
    np.testing.assert_allclose(ols[slow], mine[slow])


@pytest.mark.parametrize(("alpha", "ar", "ma"), [(0.9, 0, 0), (0.99, 0, -0.3), (0.8, 0.5, 0.4)])
def test_the_true_half_life_is_that_of_the_response(alpha, ar, ma):
    response = lfilter([1, ma], np.convolve([1, -alpha], [1, -ar]), np.eye(1, 500)[0])
    last = np.flatnonzero(response >= 0.5)[-1]
    expected = np.interp(np.log(2), -np.log(response[last : last + 2]), [last, last + 1])
    for theta in (ma, 1 / ma) if ma else (ma,):
        process = nu.AR(alpha, innovations=nu.Arma(ar=ar, ma=theta))
        assert process.true_half_life == pytest.approx(expected)
    assert nu.OU(2, dt=0.1).true_half_life == pytest.approx(nu.AR(math.exp(-0.2)).true_half_life)


def test_a_checkpoint_knows_its_target(tmp_path):
    first = nu.monte_carlo(nu.AR(1.0), "chr", checkpoint=tmp_path, **OPTIONS)
    again = nu.monte_carlo(nu.AR(1.0), "chr", checkpoint=tmp_path, **OPTIONS)
    pd.testing.assert_frame_equal(first.to_pandas(), again.to_pandas(), check_exact=True)
    with pytest.raises(nu.InputError, match='target is "half_life" there'):
        nu.monte_carlo(nu.AR(1.0), "chr", checkpoint=tmp_path, **OPTIONS | {"target": "alpha"})


def test_what_cannot_be_scored_is_refused():
    with pytest.raises(nu.InputError, match="Leave them out"):
        nu.monte_carlo(nu.AR(0.9), "chr", coverage_only=True, **OPTIONS)
    with pytest.raises(nu.InputError, match="half_life="):
        nu.monte_carlo(nu.CustomProcess(laplace_ar, 0.9), "chr", **OPTIONS)
    study = nu.monte_carlo(nu.CustomProcess(laplace_ar, 0.9, half_life=6.58), "chr", **OPTIONS)
    assert study.to_pandas().loc[0, "coverage"] > 0.7
