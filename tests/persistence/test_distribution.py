"""The draws of the coefficients, and the intervals and bands that are read from them."""

import math
import pickle
import tracemalloc
from dataclasses import astuple

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import kstest

import nearunity as nu
from nearunity._core import kernels
from nearunity.persistence.names import METHODS
from oracles import dynamics
from oracles.regression import restricted, restricted_covariance

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")

Y = nu.simulate(nu.AR(0.9, 0.4, nu.Garch(0.15, 0.7)), 200, seed=1)
MODELS = np.random.default_rng(1).standard_normal((5, 37)) / 4
MEASURES = "half_life", "slow_half_life", "largest_root"


def test_the_kernel_draws_normal_psi_around_a_line_in_alpha(simd):
    alpha, factor = np.linspace(0.5, 1, 4001), np.array([[0.1, 0.05], [0, 0.2]])

    def draw(alpha, stream):
        normals = kernels.coefficient_normals(2, len(alpha), (1, 2), stream)
        shared = {"psi": [0.3, 0.1], "loadings": [0.2, -0.4], "factor": factor}
        return kernels.coefficient_draws(alpha, normals=normals, **shared)

    ar = draw(alpha, stream=3)
    assert_allclose(ar.sum(axis=0), alpha)
    psi = np.array([-ar[1] - ar[2], -ar[2]])
    normals = np.linalg.solve(factor, psi - [[0.3], [0.1]] + np.outer([0.2, -0.4], alpha))
    assert min(kstest(row, "norm").pvalue for row in normals) > 0.001
    assert abs(np.corrcoef(normals)[0, 1]) < 4 / math.sqrt(len(alpha))
    assert_array_equal(draw(alpha[:5], stream=3), ar[:, :5])
    assert not np.allclose(draw(alpha, stream=4), ar)


@pytest.mark.parametrize("cumulative", [False, True])
def test_the_band_and_the_depths_are_order_statistics(cumulative):
    paths = np.transpose([dynamics.responses(ar, 30) for ar in MODELS.T])
    paths = paths.cumsum(axis=0) if cumulative else paths
    options = {"horizon": 30, "cumulative": cumulative}
    assert_allclose(kernels.response_band(MODELS, trimmed=3, **options), np.sort(paths)[:, [3, -4]])
    at_or_below = (paths[:, :, None] >= paths[:, None]).sum(axis=2).min(axis=0)
    at_or_above = (paths[:, :, None] <= paths[:, None]).sum(axis=2).min(axis=0)
    assert_array_equal(
        kernels.response_depths(MODELS, **options), [at_or_below - 1, at_or_above - 1]
    )


@pytest.mark.parametrize("order", [1, 2, 5, 25])
def test_the_roots_are_numpys(simd, order):
    ar = np.random.default_rng(order).standard_normal((order, 41)) / order
    ar[:, 7] = np.nan
    largest, slow = np.delete(kernels.root_moduli(ar), 7, axis=1)
    roots = [np.roots([1, *-column]) for column in np.delete(ar, 7, axis=1).T]
    assert_allclose(largest, [np.abs(z).max() for z in roots], 1e-8)
    assert_allclose(slow, [abs(z[np.abs(z - 1).argmin()]) for z in roots], 1e-8)
    assert np.isnan(kernels.root_moduli(ar)[0][7])


@pytest.mark.parametrize("order", [1, 2, 12, 40])
def test_a_real_root_near_1_is_taken_only_if_it_is_the_largest_and_the_nearest(simd, order):
    random = np.random.default_rng(order)
    ar = random.standard_normal((order, 600)) * random.uniform(0, 0.4, 600) / math.sqrt(order)
    ar[0] += random.uniform(0.4, 1.3, 600)
    roots = [np.roots([1, *-column]) for column in ar.T]
    expected = [(np.abs(z).max(), abs(z[np.abs(z - 1).argmin()])) for z in roots]
    assert_allclose(np.transpose(kernels.root_moduli(ar)), expected, 1e-8)


@pytest.mark.parametrize("center", [[0.9, 0], [-0.8, 0], [1.2, -0.8], [0.1, 0], [0.99, 0]])
def test_a_bands_half_life_is_where_all_of_it_was_last_over_a_half(center):
    ar = np.c_[center] + 0.02 * np.random.default_rng(1).standard_normal((2, 99))
    ordered = np.sort(kernels.impulse_responses(ar, horizon=8))
    size = np.maximum(ordered[:, 2], -ordered[:, -3])
    last = np.flatnonzero(size >= 0.5)[-1]
    expected = math.inf
    if last < 8:
        expected = last + np.log(0.5 / size[last]) / np.log(size[last + 1] / size[last])
    assert kernels.band_half_life(ar, horizon=8, trimmed=2) == pytest.approx(expected)


def test_roots_that_lie_close_together_or_overflow_a_float(simd):
    pairs = (0.999, 0.9989), (1, 0.99999), (1e5, 0.9), (0.9, 0.9)
    ar = np.transpose([-np.poly([*pair, *np.linspace(-0.5, 0.5, 10)])[1:] for pair in pairs])
    expected = [[0.999, 1, 1e5, 0.9], [0.999, 1, 0.9, 0.9]]
    assert_allclose(kernels.root_moduli(ar), expected, 1e-6)


def test_no_root_is_lost_when_the_others_underflow_a_float(simd):
    large, turns = np.linspace(0.8, 0.99, 40), np.exp(2j * np.pi * np.arange(59) / 59)
    ar = np.transpose([-np.poly([-root, *(0.45 * turns)]).real[1:] for root in large])
    assert_allclose(kernels.root_moduli(ar)[0], large, 1e-8)


def test_no_root_is_lost_at_a_very_high_order(simd):
    # A root that is thrown far out on its way would overflow there, and stay.
    ar = np.random.default_rng(1).standard_normal((100, 1000)) / 20
    largest = kernels.root_moduli(ar)[0]
    worst = np.argsort(largest)[-10:]
    assert_allclose(largest[worst], [dynamics.largest_root(x) for x in ar.T[worst]], 1e-8)


@pytest.mark.parametrize("method", ["auto", "chr"])
@pytest.mark.parametrize("order", [1, 4])
def test_alphas_draws_follow_its_pvalues(method, order):
    result = nu.interval(Y, method, order=order, seed=1)
    draws = result.sample_coefficients(3999)
    alphas = np.sort(draws.sum(axis=1))
    assert draws.shape == (3999, order)
    assert_allclose(alphas[[99, -100]], [result.low, result.high], rtol=1e-6)
    # The shape comes from 199 bootstrap draws, whose error in a two-sided p-value is up to 0.07.
    assert_allclose(
        result.pvalue(alphas[[399, 999, 1999, 2999]]),
        [0.2, 0.5, 1, 0.5],
        atol=0.2 if method == "auto" else 0.02,
    )
    assert abs(np.corrcoef(draws.sum(axis=1), np.arange(3999))[0, 1]) < 0.1


def test_given_alpha_psi_has_the_mean_and_covariance_of_its_regression():
    result = nu.interval(Y, "chr", order=4)
    draws = result.sample_coefficients(20_000)
    alphas, psi = draws.sum(axis=1), -draws[:, :0:-1].cumsum(axis=1)[:, ::-1]
    at_0, at_1 = (restricted(Y, 4, "c", alpha)[0] for alpha in (0, 1))
    errors, expected = psi - at_0 - np.outer(alphas, at_1 - at_0), restricted_covariance(Y, 4, "c")
    assert_allclose(errors.mean(axis=0), 0, atol=4 * math.sqrt(expected.max() / len(draws)))
    assert_allclose(np.cov(errors.T), expected, atol=4 * expected.max() * math.sqrt(2 / len(draws)))
    assert_allclose(
        result.coefficients,
        dynamics.levels(result.estimate, restricted(Y, 4, "c", result.estimate)[0]),
    )


@pytest.mark.parametrize("method", METHODS)
def test_every_method_repeats_its_draws_and_agrees_with_them(method):
    first, second = (nu.interval(Y, method, order=3, seed=1) for _ in range(2))
    draws = first.sample_coefficients(1999)
    assert_array_equal(draws, pickle.loads(pickle.dumps(second)).sample_coefficients(1999))
    responses = np.array([dynamics.responses(ar, 4) for ar in draws])
    low, high = np.quantile(responses, [0.025, 0.975], axis=0)
    band = first.impulse_response(4)
    # Four errors of the gap between two 2.5% points is a tenth of the band's width.
    assert np.all(np.abs([band.low - low, band.high - high]) <= 0.11 * (high - low))


def test_a_method_without_a_seed_gives_one_answer():
    assert len({nu.interval(Y, "chr", seed=seed).half_life for seed in (None, None, 1)}) == 1


@pytest.mark.parametrize("n", [40, 150])
@pytest.mark.parametrize("process", [nu.AR(0.3), nu.AR(0.9, 0.5), nu.AR(1, -0.3)], ids=str)
def test_intervals_nest_across_levels_and_hold_their_estimates(process, n):
    series = nu.simulate(process, n, paths=12, seed=2)
    tables = [nu.intervals(series, level=level, seed=1) for level in (0.8, 0.94, 0.95, 0.99)]
    for rows in zip(*tables, strict=True):
        found = [[astuple(getattr(row, name)) for row in rows] for name in MEASURES]
        found += list(np.transpose([row.impulse_response(8) for row in rows], (2, 0, 1)))
        for estimate, low, high in np.transpose(found, (0, 2, 1)):
            nested = [*low[::-1], estimate[0], *high]
            assert nested == sorted(nested)


@pytest.mark.parametrize("method", ["auto", "chr", "subsampling"])
@pytest.mark.parametrize("order", [1, 4])
@pytest.mark.parametrize("options", [{}, {"simultaneous": True}, {"cumulative": True}], ids=str)
def test_an_open_side_is_open(method, order, options):
    lower, upper = (
        nu.interval(Y, method, order=order, tails=t, seed=1) for t in ("lower", "upper")
    )
    for name in MEASURES:
        assert (getattr(lower, name).high, getattr(upper, name).low) == (math.inf, 0)
    above, below = (np.array(r.impulse_response(6, **options))[:, 1:] for r in (lower, upper))
    assert (above[2] == math.inf).all()
    assert (below[1] == -math.inf).all()
    assert np.all((above[1] < above[0]) & (below[0] < below[2]))


def test_a_simultaneous_band_holds_its_share_of_whole_paths():
    result = nu.interval(Y, "chr", order=4)
    paths = np.array([dynamics.responses(ar, 20) for ar in result.sample_coefficients(2001)])
    for cumulative in (False, True):
        bands = (
            result.impulse_response(20, simultaneous=s, cumulative=cumulative)
            for s in (False, True)
        )
        values = paths.cumsum(axis=1) if cumulative else paths
        pointwise, joint = (
            ((b.low <= values) & (values <= b.high)).all(axis=1).mean() for b in bands
        )
        assert pointwise < 0.92
        assert joint == pytest.approx(0.95, abs=4 * math.sqrt(0.95 * 0.05 * (1 / 2001 + 1 / 3999)))
    text = result.impulse_response(3, simultaneous=True, cumulative=True).summary()
    assert "Cumulative response" in text
    assert "simultaneous" in text


def test_a_long_horizon_takes_little_memory_and_gives_no_nan():
    result = nu.interval(nu.simulate(nu.AR(1.02), 150, seed=1), order=3, seed=1)
    tracemalloc.start()
    response = result.impulse_response(50_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * 8 * 50_000
    assert not np.isnan(response).any()
    assert response.high[-1] == math.inf


def test_noise_roots_are_not_presented_as_findings():
    table = nu.intervals(nu.simulate(nu.AR(0.7), 240, paths=100, seed=3), "chr")
    texts = [row.summary() for row in table]
    assert np.median([row.largest_root.estimate for row in table]) > 0.8
    assert sum("largest root" in text or "lingers" in text for text in texts) <= 5
    assert sum(row.largest_root.low == row.slow_half_life.low == 0 for row in table) >= 95
    assert "largest root" in nu.interval(nu.simulate(nu.AR(0.99), 1000, seed=1), "chr").summary()


def test_a_half_life_longer_than_the_sample_is_shown_as_such():
    rows = nu.intervals(nu.simulate(nu.AR(0.995), 100, paths=60, seed=1), "chr", order=1)
    result = next(row for row in rows if 200 < row.half_life.estimate < math.inf)
    number = f"{result.half_life.estimate:,.0f}"
    assert "longer than the sample" in " ".join(result.summary().split())
    for text in (result.summary(), result.to_latex(), rows[[result.name]].summary()):
        assert "100" in text
        assert number not in text.replace(f"{result.cumulative_response.estimate:,.0f}", "")
    assert ">100" in result.summary()


def test_bad_requests_are_refused():
    result = nu.interval(Y, "chr", order=2)
    with pytest.raises(nu.InputError, match="draws is 0"):
        result.sample_coefficients(0)
    with pytest.raises(nu.NearUnityError, match="simultaneous"):
        result.impulse_response(3, simultaneous="yes")
    empty = nu.interval(nu.simulate(nu.AR(1.1), 80, seed=1), "chr", order=2)
    assert np.isnan([empty.half_life.low, *empty.impulse_response(2).low]).all()
    with pytest.raises(nu.InputError, match="is empty"):
        empty.sample_coefficients(10)


def test_a_table_plots_its_half_lives():
    from matplotlib.figure import Figure

    series = {
        name: nu.simulate(nu.AR(a), 300, seed=1) for name, a in (("fast", 0.5), ("slow", 0.9))
    }
    table = nu.intervals(series | {"flat": np.ones(300)}, "chr", order=2)
    ax = table.plot("half-life", ax=Figure().add_subplot())
    bars = [segment[:, 0].tolist() for segment in ax.collections[0].get_segments()]
    assert bars == [[row.half_life.low, row.half_life.high] for row in table[:2]]
    assert ax.get_xscale() == "log"
    windows = nu.rolling_interval(series["fast"], 200, "chr", step=50, order=2)
    line = windows.plot("half-life", ax=Figure().add_subplot()).lines[0]
    assert_allclose(line.get_ydata(), [row.half_life.estimate for row in windows])


def test_changing_the_coefficients_does_not_change_the_result():
    y = nu.simulate(nu.AR(0.8, 0.3), 200, seed=1)
    changed, untouched = (nu.interval(y, "chr", order=2) for _ in range(2))
    changed.coefficients[:] = 0
    assert changed.half_life == untouched.half_life
