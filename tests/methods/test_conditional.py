import numpy as np
import pytest

import nearunity as nu
from oracles import conditional as oracle

quiet = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")
Y = nu.simulate(nu.AR(0.93, 0.2, initial=0), 150, seed=2)


def cdf(u, tau2, c):
    return nu.conditional_cdf(u, (tau2 - 1) / 2, c)


def typical_u(tau2, c):
    return (1 + tau2) / (-2 * c) if c < -3 else 1 / 6 + tau2 / 3


@pytest.mark.parametrize(
    ("u", "tau2", "c"),
    [
        (0.1, 0.3, 0),
        (1.5, 4, 0),
        (0.02, 0, 0),
        (2, 0.1, 0),
        (8, 25, 0),
        (0.2, 1, -3),
        (0.05, 0.2, -12),
    ],
)
def test_cdf_matches_the_series(u, tau2, c):
    assert cdf(u, tau2, c) == pytest.approx(oracle.series_cdf(u, tau2, c), abs=1e-8)


def test_cdf_keeps_its_digits_in_the_lower_tail():
    assert cdf(0.004, 1, 0) == pytest.approx(oracle.series_cdf(0.004, 1), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("tau2", "c"), [(0, -0.5), (100, -0.5), (2, -40), (100, -40), (100, -1000), (0.5, -1e5)]
)
def test_cdf_matches_another_inversion(tau2, c):
    u = typical_u(tau2, c) * (1 + 0.3 / np.sqrt((1 - c) * (1 + tau2)))
    expected = oracle.inverted_cdf(u, tau2, c, terms=60 + int(2 * np.sqrt((1 - c) * (1 + tau2))))
    assert cdf(u, tau2, c) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize(("tau2", "c"), [(1, 0), (0.1, -20), (0.001, -500), (0.5, -500)])
def test_cdf_matches_simulation(tau2, c):
    ranks = np.sort(cdf(oracle.simulated_u(tau2, c, 1000, np.random.default_rng(5)), tau2, c))
    # Kolmogorov's 0.1% critical value.
    assert np.abs(ranks - np.arange(0.5, 1000) / 1000).max() < 1.95 / np.sqrt(1000)


@pytest.mark.parametrize("tau2", [0, 0.3, 4, 100, 1e4])
@pytest.mark.parametrize("c", [0, -5, -500, -1e5])
def test_cdf_is_monotone(tau2, c):
    factors = np.exp(np.linspace(-2, 2, 601) ** 3)
    in_u = cdf(typical_u(tau2, c) * factors, tau2, c)
    in_c = cdf(typical_u(tau2, c), tau2, (c - 1) * factors)
    assert (np.diff([in_u, in_c]) >= 0).all()
    assert [in_u[0], in_u[-1]] == pytest.approx([0, 1], abs=1e-12)


def test_cdf_broadcasts_and_has_limits():
    values = nu.conditional_cdf([-1, 0, 1e-300, 1e300, np.inf], [[-0.5], [1e7]], -3)
    assert values.tolist() == [[0, 0, 0, 1, 1]] * 2
    assert nu.conditional_cdf([], 0, 0).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1, -0.6, 0), "t is -0.6"),
        ((1, 0, 2), "c is 2"),
        ((np.nan, 0, 0), "NaN"),
        (([1, 2], [1, 2, 3], 0), "broadcast"),
    ],
)
def test_cdf_refuses(arguments, message):
    with pytest.raises(nu.InputError, match=message):
        nu.conditional_cdf(*arguments)


@quiet
@pytest.mark.parametrize(
    ("order", "trend", "variance"),
    [(1, "n", "differences"), (3, "c", "differences"), (2, "c", "residuals"), (2, "n", 1.1)],
)
def test_interval_solves_the_papers_equation(order, trend, variance):
    result = nu.interval(Y, nu.Conditional(variance), order=order, trend=trend, level=0.8)
    u, tau2, scale, forecast = oracle.statistics(Y, order, trend, variance)
    c = (np.array([result.low, result.estimate, result.high, 1]) - 1) * result.nobs / scale
    positions = [oracle.inverted_cdf(u, tau2, value, terms=60) for value in c]
    assert positions == pytest.approx([0.9, 0.5, 0.1, result.details["unit_root_pvalue"]], abs=1e-8)
    assert result.details["forecast"] == pytest.approx(forecast(1 + c[1] / result.nobs))
    assert result.pvalue([result.low, result.high, 1.01]) == pytest.approx([0.2, 0.2, 0])


@quiet
def test_one_sided_bounds_are_the_ends_of_a_wider_interval():
    both = nu.interval(Y, "conditional", level=0.8)
    lower, upper = (nu.interval(Y, "conditional", level=0.9, tails=t) for t in ("lower", "upper"))
    assert (lower.low, lower.high) == pytest.approx((both.low, 1))
    assert (upper.low, upper.high) == pytest.approx((-np.inf, both.high))
    assert upper.pvalue(1.0) == pytest.approx(upper.details["unit_root_pvalue"])
    assert upper.half_life.low == pytest.approx(0, abs=0.6)


@quiet
def test_units_level_and_batch_do_not_matter():
    table = nu.intervals(np.column_stack([Y, 1e200 * Y, 1e-200 * Y, 1e5 - Y]), "conditional")
    alone = nu.interval(Y, "conditional")
    assert (table.low[0], table.high[0]) == (alone.low, alone.high)
    assert table.low == pytest.approx(alone.low, abs=1e-9)


def crump_design(rho, variance, paths=4000):
    series = nu.simulate(nu.AR(rho, initial=0), 201, paths=paths, seed=6)
    return nu.intervals(series, nu.Conditional(variance), order=1, trend="n")


@quiet
@pytest.mark.parametrize(("rho", "mse"), [(0.9, 1.5109), (0.75, 7.0158), (0.5, 70.4593)])
def test_known_variance_matches_table_1(rho, mse):
    errors = crump_design(rho, 1.0).estimate - rho
    assert 1e3 * np.nanmean(errors**2) == pytest.approx(mse, rel=0.15)


@quiet
@pytest.mark.parametrize(
    ("rho", "mse", "coverage"),
    [(1, 0.32, 0.95), (0.95, 0.75, 0.96), (0.9, 1.17, 0.96), (0.75, 2.34, 0.97), (0.5, 3.79, 0.98)],
)
def test_default_variance_is_median_unbiased_and_does_what_the_docs_say(rho, mse, coverage):
    # The docs' table has two decimals, and 10,000 other replications.
    table = crump_design(rho, "differences")
    covered = np.mean((table.low <= rho) & (rho <= table.high))
    both = np.sqrt(1 / 4000 + 1 / 10_000)
    error = both * np.sqrt(coverage * (1 - coverage))
    assert covered == pytest.approx(coverage, abs=3.5 * error + 0.005)
    assert np.mean(table.estimate < rho) == pytest.approx(0.5, abs=3.5 * 0.5 / np.sqrt(4000))
    squares = 1e3 * (table.estimate - rho) ** 2
    assert squares.std() < 5 * mse
    assert squares.mean() == pytest.approx(mse, abs=3.5 * both * squares.std() + 0.005)


@quiet
def test_a_stationary_start_is_flagged_where_it_fails():
    table = nu.intervals(nu.simulate(nu.AR(0.75), 201, paths=1000, seed=7), "conditional", order=1)
    covered = (table.low <= 0.75) & (table.high >= 0.75)
    flagged = np.array([any("start at its mean" in w for w in row.warnings) for row in table])
    assert covered.mean() < 0.6
    assert flagged.mean() == pytest.approx(0.76, abs=4 * np.sqrt(0.76 * 0.24 / 1000))
    assert covered[~flagged].mean() > 0.95 - 3.5 * np.sqrt(0.05 * 0.95 / (~flagged).sum())


def test_warns_of_explosive_and_empty():
    with pytest.warns(nu.CoverageWarning, match="trends or is explosive"):
        nu.interval(nu.simulate(nu.AR(1.05), 200, seed=1), "conditional", order=1)
    hump = 40 * np.sin(np.linspace(0, np.pi, 150)) + Y / 10
    with pytest.warns(nu.ExplosiveWarning, match="empty"):
        result = nu.interval(hump, "conditional", order=1)
    assert (result.pieces, result.estimate) == ((), 1)


@pytest.mark.parametrize(
    ("variance", "options", "message"),
    [
        ("differences", {"trend": "ct"}, "grid-bootstrap"),
        ("differences", {"tails": "symmetric"}, "'equal'"),
        ("ols", {}, "'residuals'"),
        (0, {}, "above 0"),
        (0.6, {"order": 2, "trend": "n"}, "variance is wrong"),
        (1e30, {}, "variance is wrong"),
        (1e-3, {}, "variance is wrong"),
    ],
)
def test_refusals(variance, options, message):
    with pytest.raises(nu.InputError, match=message):
        nu.interval(Y, nu.Conditional(variance), **options)
