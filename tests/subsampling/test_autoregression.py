from functools import partial

import numpy as np
import pytest

import nearunity as nu
from oracles import subsample as oracle

Y = nu.simulate(nu.AR(0.5, 0.2, mean=3), 90, seed=1)


@pytest.mark.parametrize(
    ("parameter", "order", "trend"),
    [
        (1, 1, "n"),
        (1, 3, "c"),
        (2, 3, "ct"),
        (3, 3, "c"),
        ("mean", 2, "c"),
        ("slope", 2, "ct"),
        ("largest-root", 1, "c"),
        ("largest-root", 2, "c"),
        ("largest-root", 4, "ct"),
    ],
)
def test_matches_the_oracle(parameter, order, trend):
    fit = partial(oracle.ar_parameter, parameter=parameter, order=order, trend=trend)
    run = partial(nu.subsample_ar, Y, parameter, order=order, trend=trend, block_size=30)
    expected = partial(oracle.interval, Y, lambda block: fit(block)[0], 30)
    result = run(tails="equal")
    assert (result.estimate, result.scale) == pytest.approx(fit(Y), rel=1e-5)
    assert (result.low, result.high) == pytest.approx(
        expected(rate=0, scale=lambda block: fit(block)[1], tails="equal"), rel=1e-5
    )
    result = run(studentize=False)
    assert (result.low, result.high) == pytest.approx(
        expected(rate=1.5 if parameter == "slope" else 0.5)
    )


@pytest.mark.parametrize("block_size", ["volatility", "calibration"])
def test_the_first_lag_at_order_1_is_alpha(block_size):
    method = nu.Subsampling(block_size, draws=200)
    expected = nu.interval(Y, method, order=1, seed=3)
    result = nu.subsample_ar(Y, 1, order=1, block_size=block_size, draws=200, seed=3)
    assert (result.low, result.high) == pytest.approx((expected.low, expected.high))
    assert result.details[block_size] == pytest.approx(expected.details[block_size], nan_ok=True)


def test_calibration_of_the_mean_does_not_depend_on_the_units():
    run = partial(nu.subsample_ar, parameter="mean", block_size="calibration", draws=200, seed=1)
    result, moved = run(Y), run(1e150 * (Y + 1e4))
    assert moved.low / 1e150 - 1e4 == pytest.approx(result.low)
    assert moved.details["calibration"] == pytest.approx(result.details["calibration"])
    assert result.details["calibration"].min() > 0.7


@pytest.mark.parametrize(
    ("parameter", "trend", "truth"),
    [(2, "c", -0.14), ("largest-root", "c", 0.7), ("mean", "c", 3), ("slope", "ct", 0.1)],
)
def test_coverage_with_dependent_shocks(parameter, trend, truth):
    process = nu.AR(0.76, 0.14, nu.GaussianProduct(), mean=3, slope=0.1 * (trend == "ct"))
    results = [
        nu.subsample_ar(y, parameter, order=2, trend=trend, block_size=100)
        for y in nu.simulate(process, 2000, paths=300, seed=5).T
    ]
    covered = [truth in result for result in results]
    assert np.mean(covered) == pytest.approx(0.95, abs=3.5 * np.sqrt(0.95 * 0.05 / 300))
    # Coverage hardly notices an interval that is too long, so compare with the estimates' spread.
    errors, lengths = np.transpose([(r.estimate - truth, r.high - r.low) for r in results])
    exact = 2 * 1.96 * np.sqrt(np.mean(errors**2))
    # The slope's interval is conservative: it covers 0.99 in the docs' table, so is a third longer.
    longest, error = 2.58 / 1.96 if parameter == "slope" else 1, 4 / np.sqrt(2 * 300)
    assert 1 - error < np.median(lengths) / exact < longest + error


def test_a_chosen_order_reaches_the_lag():
    assert nu.subsample_ar(Y, 6).estimate == nu.subsample_ar(Y, 6, order=6).estimate


def test_the_mean_of_a_random_walk_warns():
    with pytest.warns(nu.CoverageWarning, match="unit root"):
        nu.subsample_ar(nu.simulate(nu.AR(1.0), 200, seed=1), "mean")


@pytest.mark.parametrize(
    ("y", "parameter", "options", "message"),
    [
        (Y, 3, {"order": 2}, "past order 2"),
        (Y, 0, {}, "at least 1"),
        (Y, "slope", {}, "trend='ct'"),
        (Y, "mean", {"trend": "ct"}, "trend='c'"),
        (Y, "median", {}, "choose one of"),
        (Y, 1, {"rate": 1}, "studentised"),
        (Y, 1, {"order": 3, "block_size": 7}, "at least 8"),
        (np.ones(50), 1, {}, "constant"),
    ],
)
def test_bad_input(y, parameter, options, message):
    with pytest.raises(nu.InputError, match=message):
        nu.subsample_ar(y, parameter, **options)
