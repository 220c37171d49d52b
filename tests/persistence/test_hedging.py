"""`against`: the hedge regression, in the data and in every draw."""

import math
import pickle
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest
from statsmodels.tsa.adfvalues import mackinnonp
from statsmodels.tsa.stattools import coint

import nearunity as nu
from nearunity._base.arguments import seed_key
from oracles import bootstrap, interpolated, random, spreads
from oracles.dynamics import levels
from oracles.regression import TERMS, restricted
from oracles.simulation import recurse

PROCESS = nu.Cointegrated(nu.AR(0.8), legs=2, correlation=0.5, drift=0.1, momentum=0.3)
FRAME = pd.DataFrame(
    nu.simulate(PROCESS, 300, seed=1), pd.period_range("1950", periods=300, freq="Q"), [*"yab"]
)
Y, LEGS = FRAME["y"], FRAME[["a", "b"]]
TIME = np.arange(150.0)


def t_statistic(series, order, trend, alpha):
    estimate, se = interpolated.alpha_and_se(series, order, trend)
    return (estimate - alpha) / se


@cache
def drawn_statistics(trend, order, node):
    """A series whose statistic is typical of its draws, at the `node`-th simulated α under 1."""
    process = replace(PROCESS, spread=nu.AR(0.93 if node else 1), drift=0.3, correction=0.5)
    method, key, terms = nu.GridBootstrap(draws=39), seed_key(1), np.vander(TIME, TERMS[trend])
    for seed in range(20):
        prices = nu.simulate(process, len(TIME), seed=seed)
        y, legs = prices[:, 0], prices[:, 1:]
        spread = spreads.residual(y, np.c_[terms, legs])
        estimate, se = interpolated.alpha_and_se(spread, order, trend)
        unit = (1 - restricted(spread, order, trend, estimate)[0].sum()) / (len(y) - order)
        nodes = interpolated.nodes(estimate, se, unit, order == 1)
        alpha = nodes[nodes <= 1][-1 - node]
        psi, resid = restricted(spread, order, trend, alpha)
        resid, legs_for = spreads.hedged_null(spread, legs, terms, alpha, psi, resid)
        ar, draws = levels(alpha, psi), []
        for draw in range(method.draws):
            signs = random.signs(key, "bootstrap_shocks", 0, draw, len(resid))
            start = bootstrap.start(ar, spread[:order], resid, trend, method, key, 0, draw)
            path = recurse(ar, start, resid * signs)
            drawn = spreads.residual(path, np.c_[terms, legs_for(signs, path)])
            draws.append(t_statistic(drawn, order, trend, alpha))
        if min(draws) < (observed := (estimate - alpha) / se) < max(draws):
            return y, legs, alpha, observed, draws
    raise AssertionError("the observed statistic is never typical of the draws")


@pytest.mark.parametrize("node", [0, 1])
@pytest.mark.parametrize(("trend", "order"), [("n", 2), ("c", 1), ("c", 3), ("ct", 2)])
def test_each_draw_is_regressed_on_legs_drawn_with_its_signs(simd, trend, order, node):
    y, legs, alpha, observed, draws = drawn_statistics(trend, order, node)
    result = nu.interval(
        y, nu.GridBootstrap(draws=len(draws)), against=legs, order=order, trend=trend,
        tails="upper", checks=False, seed=1,
    )  # fmt: skip
    low, high = (bootstrap.position(observed + error, draws) for error in (-1e-3, 1e-3))
    assert low <= result.pvalue(alpha) <= high


@pytest.mark.parametrize(
    ("alpha", "correlation", "correction"), [(1, 0.5, 0), (0.95, 0.9, 0), (0.7, -0.8, 1)]
)
def test_it_covers_with_three_legs(alpha, correlation, correction):
    process = nu.Cointegrated(nu.AR(alpha), legs=3, correlation=correlation, correction=correction)
    study = nu.monte_carlo(
        process, nu.GridBootstrap(draws=99), n=200, reps=600, order=2, level=0.8,
        coverage_only=True, seed=1,
    )  # fmt: skip
    assert study.to_pandas().loc[0, "coverage"] == pytest.approx(0.8, abs=4 * 0.4 / math.sqrt(600))


def test_the_answer_has_the_ratio_and_says_whether_cointegration_is_shown():
    result = pickle.loads(pickle.dumps(nu.interval(Y, against=LEGS, order="adaptive", seed=1)))
    slopes = np.linalg.lstsq(np.c_[LEGS, np.ones(300)], Y, rcond=None)[0][:2]
    assert result.to_dict()["hedge_ratio"] == pytest.approx(slopes)
    assert f"y - {slopes[0]:.4g} a - {slopes[1]:.4g} b" in str(result)
    assert "Cointegration is shown" in result._repr_html_()
    assert result.pvalue(result.high) == pytest.approx(0.05, abs=1e-3)
    assert result.plot("series").lines[0].get_ydata() == pytest.approx(Y - LEGS @ slopes)
    walk = nu.simulate(nu.AR(1), 300, seed=9)
    assert "Cointegration is not shown" in nu.interval(walk, against=LEGS, seed=1)._repr_html_()
    assert nu.interval(Y, seed=1, checks=False).hedge_ratio is None


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_engle_and_grangers_statistic_is_that_of_statsmodels(trend):
    result = nu.interval(Y, against=LEGS, order=3, trend=trend, checks=False, seed=1)
    expected = coint(Y, LEGS, trend, maxlag=2, autolag=None)[0]
    assert result.details["engle_granger"] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("legs", [1, 3])
def test_unit_root_against_is_engle_and_grangers_test(simd, legs):
    prices = nu.simulate(nu.Cointegrated(nu.AR(1), legs=legs, correlation=0.5), 1000, seed=1)
    y, x = prices[:, 0], prices[:, 1:]
    result = nu.unit_root(y, against=x, order=2, draws=4999, seed=1)
    statistic, pvalue, _ = coint(y, x, maxlag=1, autolag=None)
    assert result.statistic == pytest.approx(statistic)
    assert result.pvalue == pytest.approx(pvalue, abs=4 * 0.5 / math.sqrt(4999))
    assert result.interval(checks=False).hedge_ratio == pytest.approx(result.hedge_ratio)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_the_tables_give_the_pvalue_of_statsmodels(trend):
    for legs, alpha in product(range(1, 6), (1, 0.95, 0.8)):
        prices = nu.simulate(nu.Cointegrated(nu.AR(alpha), legs=legs), 300, seed=legs)
        y, x = prices[:, 0], prices[:, 1:]
        result = nu.unit_root(y, against=x, order=2, trend=trend, bootstrap=False)
        assert result.pvalue == pytest.approx(coint(y, x, trend, maxlag=1, autolag=None)[1])
        point = result.critical_values["5%"]
        assert mackinnonp(point, trend, legs + 1) == pytest.approx(0.05, abs=1e-4)


def test_the_tables_end_at_five_legs():
    with pytest.raises(nu.InputError, match="6 legs, and the tables end at 5"):
        nu.unit_root(Y, against=nu.simulate(nu.AR(1), 300, paths=6, seed=1), bootstrap=False)


def test_a_leg_is_not_fitted_to_the_growth_of_explosive_draws():
    walk = nu.simulate(nu.AR(1), 400, seed=1)
    assert nu.interval(walk, against=np.arange(400), checks=False, seed=1).high < 1.1


def test_only_the_span_of_the_legs_matters():
    result = nu.interval(Y, against=LEGS, seed=1)
    mixed = [1e150 * (LEGS["a"] + 50), 1e-150 * (LEGS["a"] - 3 * LEGS["b"])]
    other = nu.interval(7 * (Y + LEGS["b"]), against=mixed, seed=1)
    assert (other.low, other.high) == pytest.approx((result.low, result.high), abs=1e-4)


def test_every_call_gives_the_same_spread():
    result = nu.interval(Y, against=LEGS, seed=1)
    table = nu.intervals(FRAME[["y", "a"]], against=LEGS, seed=1)
    assert table[0] == result == nu.compare(Y, against=LEGS, seed=1)[0]
    assert "identical to or collinear with leg 'a'" in table["a"].error
    assert table.to_pandas().loc["y", "hedge_ratio_2"] == result.hedge_ratio[1]
    assert "hedge ratio" in str(table)
    assert nu.fit_ar(Y, against=LEGS).alpha == pytest.approx(result.ols)
    fit = nu.fit_ou(Y, against=LEGS, noise=False, seed=1)
    assert fit.interval == nu.interval(Y, against=LEGS, order=1, seed=1)
    assert fit.mean == pytest.approx(np.mean(Y - LEGS @ fit.hedge_ratio), abs=0.2)


def test_fit_ou_sees_through_the_noise_in_a_spread():
    y, x = nu.simulate(nu.Cointegrated(nu.AR(0.95)), 2000, seed=1).T
    fit = nu.fit_ou(y + np.random.default_rng(1).standard_normal(2000), against=x, seed=1)
    assert -math.log(0.95) in fit.kappa
    assert fit.kappa.low > 0
    assert fit.noise == pytest.approx(1, abs=0.15)


def test_ragged_ends_are_trimmed_and_a_hole_in_a_leg_is_one_in_the_series():
    legs = LEGS.copy()
    legs.iloc[:10, 0] = legs.iloc[-5:, 1] = np.nan
    expected = nu.interval(Y[10:-5], against=LEGS[10:-5], seed=1)
    assert nu.interval(Y, against=legs, seed=1) == expected
    legs.iloc[100, 0] = np.nan
    with pytest.raises(nu.InputError, match=r"against has 1 missing.*1975Q1"):
        nu.interval(Y, against=legs)
    assert nu.interval(Y, against=legs, missing="drop", seed=1).length == 284


@pytest.mark.parametrize(
    ("against", "options", "message"),
    [
        (Y, {}, "identical to or collinear with leg 'y'"),
        (LEGS.assign(c=3 * Y + LEGS["b"]), {}, "series is collinear with legs 'b', 'c' of"),
        (LEGS.assign(c=LEGS["a"] - LEGS["b"]), {}, "leg 'c' .* collinear with 'a', 'b'"),
        (np.ones(300), {}, "constant"),
        (np.arange(300), {"trend": "ct"}, "exact trend"),
        (LEGS.shift(1, freq="Q"), {}, "other dates"),
        (LEGS[1:], {}, "other dates"),
        (LEGS.to_numpy()[1:], {}, "299 observations and the series has 300"),
        (LEGS.where(LEGS.index.to_series().dt.year < 1953, axis=0), {}, "overlap in 12"),
        (np.full(300, np.nan), {}, "do not overlap"),
        (np.r_[np.inf, 1:300], {}, "infinite at 1950Q1"),
        (LEGS.assign(b="text"), {}, "in against"),
        ("a", {}, "not its name"),
        (np.eye(300, 20), {}, "limit"),
        (LEGS, {"seasonal": True}, "not with breaks, seasons or outliers"),
        (LEGS, {"method": "chr"}, "'chr'.*cannot allow for a fitted hedge"),
        (LEGS, {"method": nu.GridBootstrap("iid")}, "cannot allow for a fitted hedge"),
    ],
)
def test_a_bad_hedge_names_its_cause(against, options, message):
    with pytest.raises(nu.NearUnityError, match=message):
        nu.interval(Y, against=against, **options)


def test_uneven_times_and_other_methods_refuse_a_hedge():
    with pytest.raises(nu.InputError, match="against needs even times"):
        nu.fit_ou(Y, against=LEGS, times=np.arange(300) ** 2)
    with pytest.raises(nu.InputError, match="'clt'"):
        nu.monte_carlo(PROCESS, "clt", n=100, reps=10)
