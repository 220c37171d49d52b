"""The default's law: simulated in floats at a few values of α, and interpolated between them."""

from functools import cache
from itertools import cycle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter

import nearunity as nu
from nearunity.model.volatility import garch_weights
from oracles import interpolated as oracle
from oracles.bootstrap import position
from oracles.inversion import pieces
from oracles.random import key_of
from oracles.regression import design, ols
from oracles.simulation import sample

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")
GARCH = nu.Garch(0.25, 0.7)


@cache
def case(n, order, trend, method, alpha, psi=0.2):
    """A series drawn at `alpha` whose statistic falls between two draws, which so decide it."""
    for seed in range(20):
        y = nu.simulate(nu.AR(alpha, [psi] * (order > 1), GARCH, initial=1), n, seed=seed)
        weights = 1.0
        if method.weights:
            weights = garch_weights(ols(*design(y, order, trend)).resid[:, None], 1)[:, 0]
        observed, draws = oracle.statistics(y, order, trend, alpha, method, key_of(5), weights)
        if draws[0] < observed < draws[-1]:
            return y, observed, draws
    raise AssertionError("the observed statistic is never typical of the draws")


def assert_same_statistic(n, order, trend, method, alpha, tolerance=1e-3, **more):
    """To 1e-3 of a standard error: 50 times less than the Monte Carlo error of an end."""
    y, observed, draws = case(n, order, trend, method, alpha, **more)
    result = nu.interval(y, method, order=order, trend=trend, level=0.5, tails="upper", seed=5)
    low, high = (position(observed + error, draws) for error in (-tolerance, tolerance))
    assert low <= result.pvalue(alpha) <= high


@pytest.mark.parametrize(
    ("order", "trend"),
    list(zip([1, 1, 1, 2, 2, 3, 5, 6, 8, 9, 13, 14, 17, 22], cycle(["n", "c", "ct"]))),
)
def test_every_order(simd, order, trend):
    for alpha in (0.7, 1.0):
        assert_same_statistic(139 + order % 4, order, trend, nu.GridBootstrap(draws=19), alpha)


@pytest.mark.parametrize("rows", [15, 16, 17, 19, 20, 32, 33, 47])
def test_draws_that_are_scored_while_the_next_are_simulated(simd, rows):
    """Lengths around those at which the scores' lead, a block or a word of signs ends."""
    for order in (2, 4, 5):
        assert_same_statistic(rows + order, order, "c", nu.GridBootstrap(draws=39), 0.8)


@pytest.mark.parametrize(("order", "trend"), [(1, "n"), (1, "ct"), (2, "c"), (4, "ct"), (9, "c")])
def test_weights(simd, order, trend):
    assert_same_statistic(101, order, trend, nu.GridBootstrap(draws=19, weights="garch"), 0.9)


@pytest.mark.parametrize(
    ("n", "order", "alpha", "psi"),
    [(100, 3, 1.06, 0.2), (400, 2, 1.0, 0.995), (80, 1, -0.97, 0), (17_000, 2, 0.999, 0.2)],
    ids=["explosive", "nearly I(2)", "root near -1", "long"],
)
def test_where_floats_would_not_do(simd, n, order, alpha, psi):
    assert_same_statistic(n, order, "c", nu.GridBootstrap(draws=7, law="full"), alpha, psi=psi)


@pytest.mark.parametrize(("trend", "alpha"), [("n", 0.995), ("c", 0.5), ("c", 1.0), ("ct", 0.99)])
def test_the_coarse_law(simd, trend, alpha):
    assert_same_statistic(2500, 3, trend, nu.GridBootstrap(draws=19, law="coarse"), alpha)


@pytest.mark.parametrize(
    ("n", "order", "trend", "alpha", "tuning"),
    [
        (700, 25, "c", 0.98, {}),
        (1500, 14, "n", 0.99, {}),
        (1500, 20, "ct", 1.0, {}),
        (2500, 9, "c", 0.6, {}),
        (1200, 15, "c", 0.97, {"weights": "garch"}),
        (1200, 15, "ct", 0.97, {"initial": "any"}),
    ],
)
def test_coarse_steps_that_keep_the_lags(simd, n, order, trend, alpha, tuning):
    assert oracle.steps_and_lags(n - order, order)[0] < n - order
    assert_same_statistic(n, order, trend, nu.GridBootstrap(draws=19, **tuning), alpha)


def coarse_and_full(y, **options):
    coarse, full = (
        nu.interval(y, nu.GridBootstrap(law=law, draws=7999), seed=1, checks=False, **options)
        for law in ("auto", "full")
    )
    assert coarse.details["law"] == "coarse"
    return coarse, full


def assert_tails_of_the_full_draws(y, **options):
    """Each of the two has a Monte Carlo error."""
    coarse, full = coarse_and_full(y, **options)
    tails = full.pvalue(np.array([coarse.low, coarse.high])) / 2
    assert_allclose(tails, 0.025, rtol=0, atol=3.5 * np.sqrt(2 * 0.025 * 0.975 / 7999))


@pytest.mark.parametrize(
    ("process", "options"),
    [
        (nu.AR(0.99, 0.3, GARCH), {"breaks": [300, 700]}),
        # At a high order 1 − Σψ is often near 0 here, which must not leave the steps a slow cycle.
        (nu.AR(0.8, 0.3), {"breaks": [300, 700]}),
        (nu.AR(0.8, 0.3), {"breaks": "search"}),
        (nu.AR(0.98), {"seasonal": 12}),
        (nu.AR(0.9995, 0.98), {}),
        (nu.AR(0.98, (), nu.Arma(ma=-0.8)), {"trend": "ct"}),
    ],
)
def test_coarse_steps_with_lags_give_the_distribution_of_the_full_draws(process, options):
    assert_tails_of_the_full_draws(nu.simulate(process, 1500, seed=1), **options)


@pytest.mark.parametrize(
    ("n", "order", "alpha", "legs"), [(9000, 12, 0.99, 1), (9000, 6, 0.5, 3), (9000, 2, 0.998, 2)]
)
def test_coarse_steps_give_the_distribution_of_a_hedge(n, order, alpha, legs):
    """The legs' shocks are correlated with the spread's, and the legs correct its error."""
    spread = nu.simulate(nu.AR(alpha, 0.3), n, seed=1)
    shared = np.diff(spread, prepend=0) + 1.5 * (1 - alpha) * np.roll(spread, 1)
    x = nu.simulate(nu.AR(1), n, paths=legs, seed=2) + shared.cumsum()[:, None]
    assert_tails_of_the_full_draws(x.sum(axis=1) + spread, against=x, order=order)


def test_the_coarse_law_with_weights(simd):
    method = nu.GridBootstrap(draws=19, law="coarse", weights="garch")
    assert_same_statistic(4200, 2, "c", method, 0.995)


@pytest.mark.parametrize(
    ("n", "order", "trend", "alpha"),
    [(120, 1, "c", 0.8), (120, 3, "ct", 0.85), (140, 9, "c", 0.7), (2500, 2, "ct", 0.98)],
)
def test_any_start(simd, n, order, trend, alpha):
    assert_same_statistic(n, order, trend, nu.GridBootstrap(draws=19, initial="any"), alpha)


def test_any_start_keeps_its_sets_within_one():
    method = nu.GridBootstrap(initial="any")
    walk, growing = (nu.simulate(nu.AR(alpha), 150, seed=1) for alpha in (1, 1.05))
    assert nu.interval(walk, method, order=2, tails="lower", seed=1).high == 1
    result = nu.interval(growing, method, order=1, seed=1)
    assert result.pieces == ()
    assert [each.category for each in result.diagnostics if each.code == "empty-set"] == [
        nu.ExplosiveWarning
    ]
    assert nu.interval(walk, method, trend="n", seed=1).details["law"] == "exact"


def test_the_coarse_law_fits_the_lags_of_a_growing_path(simd):
    # α − 1 is some 200 standard errors here, and the floats' sums keep five digits of it.
    method = nu.GridBootstrap(draws=19, law="coarse")
    assert_same_statistic(2500, 3, "c", method, 1.0015, tolerance=5e-3)


@pytest.mark.parametrize(
    ("tails", "order"), [("equal", 2), ("symmetric", 2), ("lower", 2), ("upper", 2), ("equal", 9)]
)
def test_the_search_finds_all_that_the_pvalues_accept(tails, order):
    """The search skips most draws, and the p-values skip none."""
    data, grid = sample(100, 0.93, columns=60), np.linspace(0.3, 1.3, 2001)
    table = nu.intervals(data, order=order, trend="ct", tails=tails, seed=1)
    for row in table:
        accepted = pieces(grid, row.pvalue(grid) > 0.05 + 1e-12)
        assert_allclose(np.clip(row.pieces, 0.3, 1.3), accepted, atol=5.1e-4)
    if tails == "equal":
        assert order > 2 or any(len(row.pieces) > 1 for row in table)
        assert_allclose([row.pvalue(row.estimate) for row in table], 1, atol=1e-6)


def test_the_search_finds_a_dip_between_two_nodes():
    """With a trend, critical values near α = 1 can fall faster than the statistic does."""
    data, grid = nu.simulate(nu.AR(1, 0.3, GARCH), 100, paths=300, seed=1), np.linspace(0, 1.2, 601)
    both, upper = (
        nu.intervals(data, order=3, trend="ct", tails=tails, seed=1)
        for tails in ("symmetric", "upper")
    )
    # The p-value of an upper bound is the statistic's place among the draws.
    over = np.array([row.pvalue(grid) > 0.5 for row in upper])
    assert (np.count_nonzero(over[:, 1:] != over[:, :-1], axis=1) > 1).any()
    assert_allclose(both.estimate, grid[over.argmin(axis=1)], atol=2.01e-3)


@pytest.mark.parametrize(
    ("process", "n", "order", "law"),
    [
        (nu.AR(0.97, 0.3, GARCH), 150, 6, "full"),
        (nu.AR(0.9, 0.3, GARCH), 200, 13, "full"),
        (nu.AR(1, (), nu.VarianceBreak(0.8, 9)), 150, 2, "full"),
        (nu.AR(0.99, 0.3, nu.Garch(0.1, 0.8)), 4200, 2, "coarse"),
    ],
)
def test_the_ends_are_near_those_of_the_exact_search(process, n, order, law):
    data = nu.simulate(process, n, paths=8 if law == "full" else 2, seed=1)
    ours, exact = (
        nu.intervals(data, nu.GridBootstrap(law=law), order=order, seed=1)
        for law in ("auto", "exact")
    )
    se = np.array([nu.fit_ar(y, order=order, cov="hc5").se for y in data.T])
    gaps = np.array([ours.low - exact.low, ours.high - exact.high]) / se
    # The full law shares the exact one's signs; the coarse one adds an error of 0.06 √2 an end.
    assert np.abs(gaps).mean() < (0.04 if law == "full" else 0.2)
    assert {row.details["law"] for row in ours} == {law}
    assert exact[0].details["law"] == "exact"


def test_a_series_that_rests_on_a_few_shocks_gets_the_full_draws_unless_it_is_long():
    shocks = np.random.default_rng(1).standard_normal(2000)
    shocks[1000:1003] = 200, -150, 100
    for order in (1, 12):
        assert nu.interval(shocks, order=order, seed=1).details["law"] == "full"


def test_a_long_series_with_no_ordinary_shocks_gets_the_full_draws():
    wild = np.random.default_rng(1).standard_cauchy(9000)
    swamped = nu.simulate(nu.AR(0.9), 9000, seed=1) + 1e9 * (np.arange(9000) == 50)
    for y in (wild, swamped):
        result = nu.interval(y, nu.GridBootstrap(draws=39), order=2, seed=1, checks=False)
        assert result.details["law"] == "full"


def test_many_breaks_in_a_series_of_middling_length_get_the_full_draws():
    y, method = nu.simulate(nu.AR(0.9), 3000, seed=1), nu.GridBootstrap(draws=39)
    result = nu.interval(y, method, breaks=range(300, 3000, 300), seed=1, checks=False)
    assert result.details["law"] == "full"


def test_hundreds_of_breaks_in_a_long_series_leave_the_interval_on_the_truth():
    y, method = nu.simulate(nu.AR(0.9), 78 * 251, seed=1), nu.GridBootstrap(draws=199)
    result = nu.interval(y, method, order=3, breaks=range(78, len(y), 78), seed=1, checks=False)
    assert result.details["law"] == "full"
    assert abs(result.estimate - 0.9) < 3.5 * (result.high - result.low) / 3.92


def assert_steps_match_the_full_draws(y, **options):
    coarse, full = coarse_and_full(y, **options)
    # In each of the two, an end has a Monte Carlo error of at most 0.008 of the length.
    tolerance = 3.5 * np.sqrt(2) * 0.008 * (full.high - full.low)
    assert_allclose([coarse.low, coarse.high], [full.low, full.high], rtol=0, atol=tolerance)
    # The distribution has two humps, so a small error in probability can move the estimate far.
    assert full.pvalue(coarse.estimate) / 2 > 0.5 - 3.5 * np.sqrt(0.5 / 7999)


@pytest.mark.parametrize(("alpha", "trend"), [(0.5, "n"), (0.95, "c"), (1, "ct")])
def test_steps_around_a_bad_tick_give_the_distribution_of_the_full_draws(alpha, trend):
    y = nu.simulate(nu.AR(alpha, 0.3), 9000, seed=1)
    y[3000] += 90
    assert_steps_match_the_full_draws(y, order=3, trend=trend)


def test_steps_around_a_bad_tick_keep_the_cross_products_of_volatile_rows():
    y = nu.simulate(nu.AR(0.7, 0.2, nu.VarianceBreak(0.9, 25)), 8500, seed=1)
    y[3000] += 350
    assert_steps_match_the_full_draws(y, order=3)


def test_several_bad_ticks_are_not_taken_for_jumps():
    y = nu.simulate(nu.AR(0.9, 0.3), 14_000, seed=1)
    y[1000::3000] += 55
    assert_steps_match_the_full_draws(y, order=12)


def test_a_tick_in_a_series_without_memory_is_not_taken_for_an_ordinary_shock():
    y = nu.simulate(nu.AR(0), 5000, seed=1)
    y[1099:1102] = 0, 46, 0  # its neighbours leave it no large score at the estimate
    assert_steps_match_the_full_draws(y, order=1)


def test_steps_around_a_bad_tick_neglect_a_break_only_far_from_a_unit_root():
    tick, options = 60 * (np.arange(20_000) == 3000), {"order": 3, "breaks": [9000]}
    assert_steps_match_the_full_draws(nu.simulate(nu.AR(0.5), 20_000, seed=1) + tick, **options)
    y = nu.simulate(nu.AR(0.995), 20_000, seed=1) + tick
    assert nu.interval(y, nu.GridBootstrap(draws=39), seed=1, **options).details["law"] == "full"


def test_steps_around_a_bad_tick_give_the_exact_draws_with_any_start():
    y = nu.simulate(nu.AR(0.8), 6000, seed=1) + 60 * (np.arange(6000) == 3000)
    ours = nu.interval(y, nu.GridBootstrap(initial="any", draws=7999), order=2, seed=1)
    method = nu.GridBootstrap(initial="any", draws=7999, law="exact")
    exact = nu.interval(y, method, order=2, seed=2)
    assert ours.details["law"] == "coarse"
    tolerance = 3.5 * np.sqrt(2) * 0.008 * (exact.high - exact.low)
    assert_allclose([ours.low, ours.high], [exact.low, exact.high], rtol=0, atol=tolerance)


def with_jumps(alpha, n, sizes, seed):
    shocks = np.random.default_rng(seed).standard_normal(n)
    shocks[np.arange(1, len(sizes) + 1) * n // (len(sizes) + 1)] = sizes
    return lfilter([1], [1, -alpha], shocks)


@pytest.mark.parametrize(
    ("alpha", "n", "sizes", "options"),
    [
        (0.8, 30_000, [300], {"order": 2, "trend": "ct"}),  # the jump is in the fitted trend
        (0.995, 14_000, [300, 300], {"order": 25}),  # the first must fade before the second
        (0.99, 3000, [30], {"order": 12}),
        (0.98, 10_000, [430], {"order": 3, "trend": "ct"}),  # in the middle, with little leverage
    ],
)
def test_steps_around_jumps_give_the_distribution_of_the_full_draws(alpha, n, sizes, options):
    assert_steps_match_the_full_draws(with_jumps(alpha, n, sizes, seed=1), **options)


def test_a_jump_that_moves_the_fitted_seasons_gets_the_full_draws():
    method = nu.GridBootstrap(draws=39)
    for size, law in (70, "coarse"), (300, "full"):
        y = with_jumps(0.5, 10_000, [size], seed=1)
        assert nu.interval(y, method, seasonal=12, seed=1, checks=False).details["law"] == law


def test_weights_with_a_dominant_shock_get_the_full_draws():
    method = nu.GridBootstrap(weights="garch", draws=39)
    for size, law in (0, "coarse"), (100, "full"):
        y = with_jumps(0.999, 3000, [size], seed=1)
        assert nu.interval(y, method, order=12, seed=1, checks=False).details["law"] == law


@pytest.mark.parametrize("method", [nu.GridBootstrap(), nu.GridBootstrap(weights="garch")])
def test_threads_and_batches_change_no_bit(method):
    data = nu.simulate(nu.AR(0.95, 0.3, GARCH), 301, paths=5, seed=2)
    table = nu.intervals(data, method, seed=1, threads=1)
    alone = [nu.interval(y, method, seed=1, threads=3) for y in data.T]
    assert_array_equal([table.low, table.high], np.transpose([(r.low, r.high) for r in alone]))


@pytest.mark.parametrize("order", [1, 2, 3, 4, 5, 12])
def test_a_draw_is_the_same_wherever_a_thread_starts_or_stops(simd, order):
    y, grid = nu.simulate(nu.AR(0.9), 1003, seed=2), np.linspace(0.85, 0.95, 50)
    for trend in ("n", "c", "ct"):
        results = (nu.interval(y, order=order, trend=trend, seed=1, threads=k) for k in (1, 16))
        assert_array_equal(*(result.pvalue(grid) for result in results))


def test_weights_shorten_the_interval_under_garch():
    methods = [nu.GridBootstrap(draws=199, weights=weights) for weights in (None, "garch")]
    study = nu.monte_carlo(nu.AR(0.8, (), GARCH), methods, n=250, reps=600, order=2, seed=1)
    (plain, weighted), coverage = (study.to_pandas()[name] for name in ("mean_length", "coverage"))
    assert weighted < 0.9 * plain
    assert_allclose(coverage, 0.95, atol=3.5 * np.sqrt(0.95 * 0.05 / 600))


@pytest.mark.parametrize(
    "options",
    [
        {"weights": "garch", "resample": "iid"},
        {"weights": "garch", "law": "exact"},
        {"law": "full", "initial": "any"},
        {"law": "coarse", "statistic": "alpha"},
    ],
)
def test_options_that_do_not_go_together(options):
    with pytest.raises(nu.InputError, match=f"{next(iter(options))}='.*' needs"):
        nu.GridBootstrap(**options)
