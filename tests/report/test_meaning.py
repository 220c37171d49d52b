import math
from dataclasses import replace

import numpy as np
import pytest

import nearunity as nu

INF = math.inf


def prose(result):
    return " ".join(str(result).split())


@pytest.mark.parametrize(
    ("pieces", "fields", "phrases"),
    [
        ([(0.9, 0.98)], {}, ["is ruled out at the 95% level", "its mean", "6.6 quarters"]),
        ([(0.9, 0.98)], {"trend": "ct", "level": 0.9}, ["at the 90% level", "its trend"]),
        ([(0.9, 1.01)], {}, ["is not ruled out", "has no upper bound"]),
        ([(0.9, 1.0)], {}, ["is not ruled out", "no alpha above 1"]),
        ([(1.01, 1.05)], {"estimate": 1.03}, ["looks explosive", "does not fade"]),
        ([(0.9, 1.05)], {"estimate": 1.01}, ["is not ruled out", "never fades"]),
        ([(0.9, 0.97), (0.99, 1.02)], {}, ["[0.90, 0.97] and [0.99, 1.02]", "2 pieces", "is not"]),
        ([(0.9, 0.97), (1.01, 1.02)], {}, ["just below and just above"]),
        ([(0.9, INF)], {"tails": "lower"}, ["lower bound cannot tell", "at least 0.900"]),
        ([(0.9, 1.0)], {"tails": "lower"}, ["lower bound cannot tell"]),
        ([(-INF, 0.98)], {"tails": "upper"}, ["is ruled out", "at most 0.980", "from 0 to 34"]),
        ([(-1.1, -0.9)], {"estimate": -1.0}, ["seasonal pattern that never dies out"]),
        ([(-1.3, -1.1)], {"estimate": -1.2}, ["largest root is above 1"]),
        ([], {"estimate": 1.0}, ["empty", "too low"]),
        ([], {"estimate": -1.0}, ["empty", "too high"]),
    ],
)
def test_each_shape_of_set_is_put_into_words(with_set, pieces, fields, phrases):
    text = prose(with_set(*pieces, **fields))
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert "nan" not in text


@pytest.mark.parametrize(
    ("piece", "shown"),
    [
        ((0.51234, 0.91234), "[0.51, 0.91]"),
        ((0.951234, 0.954321), "[0.9512, 0.9543]"),
        ((0.8, 0.99996), "[0.80000, 0.99996]"),
        ((0.8, 1.0004), "[0.8000, 1.0004]"),
        ((-0.001, 0.4), "[0.00, 0.40]"),
    ],
)
def test_digits_follow_the_width_and_no_end_rounds_to_one(with_set, piece, shown):
    assert shown in str(with_set(piece, estimate=sum(piece) / 2))


@pytest.mark.parametrize(
    ("unit", "words"), [("quarter", "69 quarters (17 years)"), ("trading day", "69 trading days;")]
)
def test_a_shock_lasts_in_the_units_of_the_data(with_set, unit, words):
    assert words in prose(with_set((0.98, 0.995), estimate=0.99, unit=unit))


def test_the_textbook_interval_rules_out_a_unit_root_only_from_afar(macro):
    near = nu.interval(macro["unemp"], "clt", order=3)
    assert near.high < 1
    assert "not to be trusted" in prose(near)
    assert "is ruled out" not in prose(near)
    far = prose(nu.interval(macro["realint"], "clt", order=1))
    assert "is ruled out" in far
    assert "not to be trusted" not in far


def test_an_evident_trend_is_flagged_unless_it_is_fitted(macro):
    gdp = np.log(macro["realgdp"])
    assert "evident trend" in prose(nu.interval(gdp, "subsampling"))
    assert "evident trend" not in prose(nu.interval(gdp, "subsampling", trend="ct"))


def test_warnings_and_errors_are_printed(with_set):
    result = with_set((0.9, 0.98), warnings=("α is doubtful.",))
    assert str(result).endswith("Warning: alpha is doubtful.")
    assert "No interval: too short." in str(replace(result, error="too short."))


def test_a_long_table_is_cut_on_screen_but_not_in_latex():
    y = nu.simulate(nu.AR(0.2), 300, seed=1)
    table = nu.rolling_interval(y, 60, "clt", order=1)
    assert "41 rows are not shown" in prose(table)
    assert "181 rows are not shown" in table._repr_html_()
    assert table.to_latex().count("ruled out") + table.to_latex().count("unreliable") == 241
    assert "0 windows" in str(table[:0])
