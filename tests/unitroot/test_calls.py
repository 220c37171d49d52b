"""`unit_root` and `unit_roots` as users call them."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from statsmodels.stats.multitest import multipletests

import nearunity as nu
from nearunity._base.size_limits import SIZE_LIMITS

MACRO = nu.datasets.us_macro()
Y = MACRO["unemp"]
OPTIONS = {"draws": 199, "seed": 1}


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_units_level_and_threads_change_nothing(trend):
    plain = nu.unit_root(Y, trend=trend, threads=1, **OPTIONS)
    assert nu.unit_root(Y, trend=trend, threads=3, **OPTIONS) == plain
    for y in (Y * 1e150, Y * 1e-150, Y + 1e7):
        other = nu.unit_root(y, trend=trend, **OPTIONS)
        assert (other.pvalue, other.order) == (plain.pvalue, plain.order)
        assert other.statistic == pytest.approx(plain.statistic, rel=1e-6)


def test_a_fresh_seed_is_recorded():
    first = nu.unit_root(Y, draws=199)
    assert nu.unit_root(Y, draws=199, seed=first.seed) == first
    assert nu.unit_root(Y, bootstrap=False).seed is None


@pytest.mark.parametrize("bootstrap", [True, False])
def test_a_table_has_each_series_own_result_and_sets_bad_ones_aside(bootstrap):
    frame = MACRO[["unemp", "infl", "realint", "m1"]].assign(flat=1.0, words="a")
    frame.iloc[:40, 1] = frame.iloc[-9:, 2] = np.nan
    table = nu.unit_roots(frame, bootstrap=bootstrap, **OPTIONS)
    for name in frame.columns[:4]:
        assert table[name] == nu.unit_root(frame[name], bootstrap=bootstrap, **OPTIONS)
    assert "constant" in table["flat"].error
    assert table[-1].error
    found = table.to_pandas()
    assert found[["statistic", "pvalue", "adjusted_pvalue"]][4:].isna().all(axis=None)
    expected = multipletests(table.pvalue[:4], method="fdr_bh")[1]
    assert found["adjusted_pvalue"][:4].to_numpy() == pytest.approx(expected)
    assert table[1:3].adjusted_pvalue == pytest.approx(expected[1:3])
    assert list(found["order"][:4]) == [row.order for row in table[:4]]
    pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(table)).to_pandas(), found)


def test_a_long_panel_is_split():
    long = MACRO[["unemp", "infl"]].melt()
    wide = nu.unit_roots(MACRO[["unemp", "infl"]], bootstrap=False)
    assert list(nu.unit_roots(long, by="variable", bootstrap=False).pvalue) == list(wide.pvalue)


def test_too_few_draws_for_any_discovery_are_told_with_a_number_that_works():
    paths = nu.simulate(nu.AR(1.0), 100, paths=20, seed=1)
    paths[:, 0] = nu.simulate(nu.AR(0.0), 100, seed=1)
    with pytest.warns(nu.NearUnityWarning, match="draws=400"):
        table = nu.unit_roots(paths, order=1, draws=99, seed=1)
    assert "draws=400" in table.summary()
    assert "draws=400" in table.to_pandas()["warnings"].iloc[0]
    assert nu.unit_roots(paths, order=1, draws=400, seed=1).adjusted_pvalue[0] <= 0.05


def test_the_answer_leads_to_the_interval():
    result = nu.unit_root(Y, trend="ct", **OPTIONS)
    assert "result's interval()" in result.summary()
    assert result.interval(method="chr") == nu.interval(Y, "chr", trend="ct", seed=1)


def test_every_form_keeps_names_as_text_and_shows_warnings():
    short = Y[:30].rename("<b>$x\x1b")
    with pytest.warns(nu.CoverageWarning, match="fewer than 50"):
        one = nu.unit_root(short, bootstrap=False)
    with pytest.warns(nu.CoverageWarning, match="for 1 of 1 series"):
        table = nu.unit_roots(short.to_frame(), bootstrap=False)
    for result in (one, table):
        assert "<b>" not in result._repr_html_()
        assert "\x1b" not in str(result)
        assert "fewer than 50" in result._repr_html_()
        assert "fewer than 50" in str(result)
    record = json.loads(json.dumps(one.to_dict(), allow_nan=False))
    assert (record["start"], record["warnings"]) == ("1959Q1", list(one.warnings))


def test_an_explosive_series_is_sent_to_the_other_test():
    with pytest.warns(nu.ExplosiveWarning, match="explosive_episodes"):
        nu.unit_root(nu.simulate(nu.AR(1.05), 100, seed=1), order=1, **OPTIONS)


@pytest.mark.parametrize(
    ("y", "options", "words"),
    [
        (Y, {"test": "kpss"}, "choose one of 'union'"),
        (Y, {"draws": 5}, "at least 19"),
        (Y, {"order": 0}, "lags \\+ 1"),
        (Y, {"bootstrap": "wild"}, "True or False"),
        (Y[:3], {}, "too few"),
        (np.ones(50), {}, "constant"),
        (np.arange(50.0), {"trend": "ct"}, "line"),
        (np.r_[Y[:50], np.nan, Y[50:]], {}, "missing='drop'"),
    ],
)
def test_bad_input_is_refused(y, options, words):
    with pytest.raises(nu.NearUnityError, match=words):
        nu.unit_root(y, **options)


def test_a_series_too_long_for_the_bootstrap_is_sent_to_the_tables(monkeypatch):
    monkeypatch.setitem(SIZE_LIMITS, "unit-root bootstrap", 200)
    with pytest.raises(nu.LimitError, match="bootstrap=False"):
        nu.unit_root(Y)
    assert nu.unit_root(Y, bootstrap=False).pvalue > 0


def test_the_method_object_is_the_same_test():
    expected = nu.unit_root(Y, **OPTIONS).pvalue
    table = nu.compare(Y, ["chr", nu.UnitRoot(draws=199)], seed=1)
    assert table.pvalues == {"unit-root(draws=199)": expected}
