"""Breaks, seasons, outliers and hedges in the unit-root tests, as users name them."""

import json

import numpy as np
import pytest

import nearunity as nu

MACRO = nu.datasets.us_macro()
Y = MACRO["unemp"]
TIME = np.arange(len(Y))
OPTIONS = {"draws": 99, "seed": 1}
TERMS = {"breaks": [1984], "seasonal": True, "outliers": "1975Q1"}


def test_the_sizes_of_known_terms_change_nothing():
    options = TERMS | OPTIONS | {"trend": "ct", "break_in": "both"}
    added = (TIME >= 100) * (50 + TIME) + 20 * (TIME % 4) + 1e6 * (TIME == 64)
    plain, other = nu.unit_root(Y, **options), nu.unit_root(Y + added, **options)
    assert (other.pvalue, other.order) == (plain.pvalue, plain.order)
    assert other.statistic == pytest.approx(plain.statistic, rel=1e-7)
    assert other.deviations == pytest.approx(plain.deviations, abs=1e-7)


@pytest.mark.parametrize("terms", [TERMS, {"breaks": "search"}])
def test_the_result_shows_its_terms_and_hands_them_to_the_interval(terms):
    result, expected = nu.unit_root(Y, **terms, **OPTIONS), nu.interval(Y, **terms, seed=1)
    assert result.interval() == expected
    for name in ("breaks", "period", "outliers"):
        assert getattr(result, name) == getattr(expected, name)
    assert np.array_equal(result.deviations, expected.deviations)
    date = str(result.breaks[0])
    assert json.loads(json.dumps(result.to_dict()))["breaks"] == [date]
    assert f"a break in the mean at {date}" in result.summary()


@pytest.mark.parametrize("terms", [TERMS, {"breaks": "search"}, {"against": MACRO["tbilrate"]}])
def test_a_table_has_each_series_own_result(terms):
    frame = MACRO[["unemp", "infl", "realint"]].assign(flat=1.0)
    frame.iloc[:12, 1] = np.nan
    table = nu.unit_roots(frame, **terms, **OPTIONS, threads=2)
    found = table.to_pandas()
    for name in frame.columns[:3]:
        alone = nu.unit_root(frame[name], **terms, **OPTIONS, threads=1)
        assert table[name] == alone
        if "against" in terms:
            assert found.loc[name, "hedge_ratio"] == alone.hedge_ratio[0]
            assert "Against  tbilrate" in table.summary()
        else:
            assert found.loc[name, "breaks"] == str(alone.breaks[0])
            assert str(alone.breaks[0]) in table.summary()
    assert "constant" in table["flat"].error


def test_a_series_that_lacks_the_date_is_set_aside():
    table = nu.unit_roots({"whole": Y, "late": Y[120:]}, breaks=1984, **OPTIONS)
    assert table["whole"].pvalue > 0
    assert "no observation" in table["late"].error


def test_a_search_keeps_the_size_and_finds_the_reversion_that_a_break_hides():
    processes = [nu.AR(alpha, shifts={50: 8}) for alpha in (1.0, 0.75)]
    options = {"n": 100, "reps": 800, "order": 2, "seed": 1, "threads": 1}
    searched, ignored = (
        nu.monte_carlo(processes, nu.UnitRoot(draws=39), breaks=breaks, **options)
        .rejection_rates()
        .to_numpy()[:, 0]
        for breaks in ("search", None)
    )
    assert abs(searched[0] - 0.05) < 4 * np.sqrt(0.05 * 0.95 / 800)
    assert searched[1] > ignored[1] + 0.5


def test_the_tables_keep_their_size_with_seasons_and_outliers():
    process = nu.AR(1.0, seasons=range(12), outliers={90: 30})
    tests = [nu.UnitRoot(test, order=1, bootstrap=False) for test in ("adf", "union")]
    study = nu.monte_carlo(process, tests, n=500, reps=3000, seasonal=12, outliers=90, seed=1)
    assert np.abs(study.rejection_rates().to_numpy() - 0.05).max() < 4 * np.sqrt(0.0475 / 3000)


@pytest.mark.parametrize("terms", [{"breaks": [100, 103]}, {"outliers": range(0, 200, 5)}])
def test_terms_that_hold_the_order_down_are_warned_of(terms):
    with pytest.warns(nu.CoverageWarning, match="hold the order to 1"):
        nu.unit_root(Y.to_numpy(), **terms, **OPTIONS)


def test_outliers_do_not_count_as_observations():
    with pytest.warns(nu.CoverageWarning, match="fewer than 20"):
        nu.unit_root(Y.to_numpy(), order=1, outliers=range(190), **OPTIONS)


@pytest.mark.parametrize("call", [nu.unit_root, nu.unit_roots])
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"breaks": 1984, "bootstrap": False}, "do not support breaks.*Use the bootstrap"),
        ({"breaks": "search", "bootstrap": False}, "do not support breaks.*Use the bootstrap"),
        ({"against": MACRO["m1"], "test": "dfgls"}, "against.*Use test='adf'"),
        ({"against": MACRO["m1"], "seasonal": True}, "not with breaks, seasons or outliers"),
        ({"seasonal": True, "trend": "n"}, "need a constant"),
    ],
)
def test_a_term_that_cannot_be_served_is_refused_by_name(call, options, words):
    with pytest.raises(nu.InputError, match=words):
        call(Y, **options)


def test_setting_every_observation_aside_is_refused():
    with pytest.raises(nu.InputError, match="every observation"):
        nu.unit_root(Y, outliers=range(1959, 2010))


@pytest.mark.parametrize("terms", [TERMS, {"against": MACRO["tbilrate"]}])
def test_a_comparison_has_the_same_test(terms):
    table = nu.compare(Y, ["auto", nu.UnitRoot("adf", draws=99)], **terms, checks=False, seed=1)
    assert list(table.pvalues.values()) == [nu.unit_root(Y, "adf", **terms, **OPTIONS).pvalue]


def test_a_users_test_gets_the_raw_series_beside_one_that_fits_a_break():
    process = nu.AR(1.0, shifts={30: 100})
    tests = [nu.CustomTest(lambda y: float(y[30] - y[29] < 50)), nu.UnitRoot(draws=19)]
    study = nu.monte_carlo(process, tests, n=60, reps=8, breaks=[30], seed=1)
    assert study.rejection_rates().iloc[0, 0] == 1
