import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.datasets import longley

import nearunity as nu
from nearunity._base.types import COVARIANCES, TRENDS
from oracles import rolling as oracle
from oracles.simulation import sample


def regression(n, k):
    rng = np.random.default_rng([n, k])
    x = np.column_stack([np.ones(n), rng.standard_normal((n, k - 1))])
    return x.sum(axis=1) + rng.standard_normal(n), x


def some_ends(n, window, count=25):
    """The first and last windows, and others at uneven places."""
    return np.unique([window - 1, n - 1, *np.random.default_rng(n).integers(window - 1, n, count)])


def assert_fresh(y, x, window, ends, cov="classical"):
    result = nu.rolling_ols(y, x, window, cov=cov)
    params, se = oracle.rolling_ols(y, x, window, ends, cov)
    assert_allclose(result.params[ends], params, rtol=1e-8, atol=1e-10)
    assert_allclose(result.se[ends], se, rtol=1e-8)
    return result


def test_longley_to_nine_digits(simd):
    """The certified values are those of NIST's Statistical Reference Datasets."""
    data = longley.load_pandas()
    result = nu.rolling_ols(data.endog, data.exog.assign(const=1.0), 16)
    assert result.names[-2:] == ("YEAR", "const")
    assert_allclose(result.params[-1, -2:], [1829.15146461355, -3482258.63459582], rtol=1e-9)
    assert_allclose(result.se[-1, -2:], [455.478499142212, 890420.383607373], rtol=1e-9)


@pytest.mark.parametrize("cov", COVARIANCES)
@pytest.mark.parametrize("k", [1, 2, 3, 4, 5, 6, 9])
def test_every_width_and_covariance(simd, k, cov):
    y, x = regression(211, k)
    result = assert_fresh(y, x, k + 12, some_ends(211, k + 12, 12), cov)
    assert_array_equal(np.isnan(result.se).any(axis=1), np.arange(211) < k + 11)


@pytest.mark.parametrize("window", [4, 63, 64, 127, 128, 129, 131, 257, 400, 1009, 2999, 3000])
def test_every_window_of_every_length(simd, window):
    y, x = regression(3000, 2)
    result = assert_fresh(
        y, x, window, some_ends(3000, window, 5), "hc3" if window == 400 else "classical"
    )
    # On well-behaved data, sums over each window check all the others.
    mean_x, mean_y, mean_xy, mean_xx = (
        np.convolve(v, np.ones(window) / window, "valid")
        for v in (x[:, 1], y, x[:, 1] * y, x[:, 1] ** 2)
    )
    slopes = (mean_xy - mean_x * mean_y) / (mean_xx - mean_x**2)
    assert_allclose(result.params[window - 1 :, 1], slopes, rtol=1e-8)


def test_a_million_points_do_not_drift(simd):
    n = 10**6
    y, x = regression(n, 2)
    assert_fresh(y, x, 100, some_ends(n, 100))
    walk, ends = y.cumsum() - np.arange(n), some_ends(n, 250)
    result = nu.rolling_ar(walk, 250, trend="ct")
    expected = oracle.rolling_ar(walk, 250, ends, 1, "ct")
    assert_allclose([result.alpha[ends], result.se[ends]], expected, rtol=1e-8)


@pytest.mark.parametrize("window", [30, 300])
@pytest.mark.parametrize("cov", ["classical", "hc5"])
def test_a_spike_is_forgotten_once_it_leaves(simd, window, cov):
    y, x = regression(1200, 3)
    y[400], x[400, 1] = 1e12, -1e12
    ends = np.array([399, *range(400 + window, 410 + window), 1199])
    assert_fresh(y, x, window, ends, cov)
    result = nu.rolling_ar(y, window, order=2, cov=cov)
    expected = oracle.rolling_ar(y, window, ends, 2, "c", cov)
    assert_allclose([result.alpha[ends], result.se[ends]], expected, rtol=1e-8)


@pytest.mark.parametrize("window", [20, 270])
@pytest.mark.parametrize("cov", ["classical", "hc0"])
def test_only_singular_and_incomplete_windows_are_nan(simd, window, cov):
    y, x = regression(2000, 3)
    y[300], x[700, 2], x[1100:1400, 1], x[1500:1800, 2] = np.nan, np.inf, 0.1, 0
    t = np.arange(2000)
    bad = t < window - 1
    for gap in (300, 700):
        bad |= (t >= gap) & (t < gap + window)
    for first, stop in ((1100, 1400), (1500, 1800)):
        bad |= (t >= first + window - 1) & (t < stop)
    edges = t[~bad & (np.roll(bad, 1) | np.roll(bad, -1))]
    result = assert_fresh(y, x, window, edges, cov)
    for part in (result.params, result.se):
        assert_array_equal(np.isnan(part), np.tile(bad[:, None], 3))


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize(("order", "window"), [(1, 9), (2, 40), (3, 200), (7, 300)])
def test_rolling_ar_is_a_fit_of_each_window(simd, order, window, trend):
    y, ends = 10 + sample(700, 0.98), some_ends(700, window, 6)
    for cov in COVARIANCES:
        result = nu.rolling_ar(y, window, order=order, trend=trend, cov=cov)
        expected = oracle.rolling_ar(y, window, ends, order, trend, cov)
        assert_allclose([result.alpha[ends], result.se[ends]], expected, rtol=1e-8)
        assert_array_equal(np.isnan(result.alpha), np.arange(700) < window - 1)


def test_rolling_ar_over_a_gap_and_a_standstill(simd):
    y, t = sample(400), np.arange(400)
    y[100], y[200:260] = np.nan, 0.3
    # The last observation of a window is not a regressor, so it alone cannot end a standstill.
    bad = (t < 19) | ((t >= 100) & (t < 120)) | ((t >= 219) & (t <= 260))
    assert_array_equal(np.isnan(nu.rolling_ar(y, 20).alpha), bad)


def test_level_and_units_do_not_matter(simd):
    y = sample(300)
    plain = nu.rolling_ar(y, 50, order=2, trend="ct")
    for changed, tolerance in ((y + 1e8, 1e-6), (y * 1e100, 1e-12), (y * 1e-100, 1e-12)):
        result = nu.rolling_ar(changed, 50, order=2, trend="ct")
        assert_allclose([result.alpha, result.se], [plain.alpha, plain.se], atol=tolerance)
    y, x = regression(100, 3)
    units = np.array([1e-100, 1, 1e100])
    scaled, plain = nu.rolling_ols(y * 1e100, x * units, 20), nu.rolling_ols(y, x, 20)
    assert_allclose(scaled.se * units / 1e100, plain.se, rtol=1e-12)


def test_threads_and_memory_layout_leave_the_bits_alone():
    y, x = regression(30_000, 3)
    expected = nu.rolling_ols(y, x, 300, threads=1).params
    packed = np.zeros(len(y), dtype=[("x", "f8", 3), ("y", "f8"), ("pad", "u1")])
    packed["x"], packed["y"] = x, y
    layouts = np.asfortranarray(x), x[::-1].copy()[::-1], np.repeat(x, 2, axis=1)[:, ::2]
    for layout in (*layouts, packed["x"]):
        assert_array_equal(nu.rolling_ols(packed["y"], layout, 300, threads=2).params, expected)
    means = nu.rolling_ols(y, np.broadcast_to(1.0, y.shape), 10).params
    assert means[-1, 0] == pytest.approx(y[-10:].mean())


def test_labels_carry_through_and_results_pickle():
    y, x = regression(30, 2)
    index = pd.date_range("2020-01-01", periods=30)
    y, x = pd.Series(y, index), pd.DataFrame(x, index, ["one", "z"])
    for result in (nu.rolling_ols(y, x, 10), nu.rolling_ar(y, 10)):
        table = pickle.loads(pickle.dumps(result)).to_pandas()
        assert table.index.equals(index)
        assert table.equals(result.to_pandas())
    assert list(nu.rolling_ols(y, x, 10).to_pandas()["se"]) == ["one", "z"]
    with pytest.raises(nu.InputError, match="different indexes"):
        nu.rolling_ols(y.shift(1, freq="D"), x, 10)


@pytest.mark.parametrize(
    ("rows", "window", "message"),
    [(30, 3, "no residual"), (30, 31, "longer than"), (29, 10, "must match"), (30, 0.5, "whole")],
)
def test_bad_shapes_are_named(rows, window, message):
    y, x = regression(30, 3)
    with pytest.raises(nu.NearUnityError, match=message):
        nu.rolling_ols(y, x[:rows], window)
