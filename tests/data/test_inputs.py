"""What may hold a series, and the errors for what cannot be used."""

from decimal import Decimal
from io import StringIO

import numpy as np
import pandas as pd
import polars as pl
import pytest

import nearunity as nu
from oracles.simulation import sample

Y = sample(60)


def changed(position, value):
    return [*Y[:position], value, *Y[position + 1 :]]


def clt(y, **options):
    return nu.interval(y, "clt", order=1, **options)


@pytest.mark.parametrize("call", [nu.interval, nu.fit_ar, nu.compare, nu.fit_ou])
@pytest.mark.parametrize(
    ("y", "kind", "message"),
    [
        (np.full(50, 0.1), ValueError, "constant"),
        (np.zeros(50), ValueError, "constant"),
        (0.1 * np.arange(50) + 1e3, ValueError, "line"),
        (Y[:3], ValueError, "3 observations, too few"),
        ([], ValueError, "no observations"),
        ([np.nan] * 9, ValueError, "all missing"),
        (changed(7, np.nan), ValueError, "NaN.*position 7.*missing='drop'"),
        (changed(7, None), ValueError, "position 7"),
        (np.ma.masked_equal(Y, Y[7]), ValueError, "position 7"),
        (changed(7, -np.inf), ValueError, "infinite at position 7"),
        (changed(7, 10**400), ValueError, "infinite at position 7"),
        (changed(7, "n/a"), TypeError, "text.*'n/a' at position 7"),
        ("prices.csv", TypeError, "read_series"),
        (Y + 1j, TypeError, "complex"),
        (np.arange(9).astype("M8[D]"), TypeError, "datetime"),
        (None, TypeError, "series of numbers"),
        (iter(Y), TypeError, "series of numbers"),
        (np.ones((30, 2)), ValueError, "use intervals"),
        (pd.DataFrame({"a": Y, "b": Y}), ValueError, "Pick a column"),
        ([[1, 2], [3]], ValueError, "different lengths"),
        (pd.Series(Y, pd.date_range("2000", periods=60)[::-1]), ValueError, "sort_index"),
    ],
)
def test_an_unusable_series_is_named(call, y, kind, message):
    if call is nu.fit_ou and message in ("use intervals", "Pick a column"):
        pytest.skip("fit_ou takes a table")
    with pytest.raises(nu.NearUnityError, match=message) as caught:
        call(y)
    assert isinstance(caught.value, kind)


@pytest.mark.parametrize(
    ("option", "value", "remedy"),
    [
        ("method", "bootstrap", "'grid-bootstrap'"),
        ("method", nu.CHR, r"CHR\(\)"),
        ("method", nu.Jackknife(), "call jackknife"),
        ("order", 0, "ADF lags"),
        ("order", 1.5, "whole number"),
        ("order", True, "whole number"),
        ("order", "hqic", "'bic'"),
        ("order", 30, "Lower the order"),
        ("max_order", 30, "Lower the order"),
        ("trend", "ctt", "'ct'"),
        ("level", 95, "0.95"),
        ("level", 1, "below 1"),
        ("level", float("nan"), "above 0"),
        ("tails", "both", "'equal'"),
        ("missing", "fill", "'drop'"),
        ("seed", 0.5, "whole number"),
        ("threads", 0, "at least 1"),
        ("progress", "no", "True or False"),
    ],
)
def test_a_bad_option_is_named_with_its_remedy(option, value, remedy):
    with pytest.raises(nu.NearUnityError, match=f"{option}.*{remedy}"):
        nu.interval(Y, **{option: value})


def test_every_container_gives_the_same():
    padded = [None, *Y, None]
    containers = [
        tuple(Y), Y[:, None], padded, [Decimal(v) for v in Y], pd.DataFrame({"y": Y}),
        pd.Series(padded, dtype="Float64"), pd.Series(padded, dtype="float64[pyarrow]"),
        pl.Series(padded), pl.DataFrame({"y": padded}),
    ]  # fmt: skip
    assert {clt(y).pieces for y in containers} == {clt(Y).pieces}


def test_gaps_can_be_closed():
    result = clt(changed(7, np.nan), missing="drop")
    assert (result.pieces, result.length, result.end) == (clt(np.delete(Y, 7)).pieces, 59, 59)


@pytest.mark.parametrize(
    ("frequency", "unit"),
    [("YE", "year"), ("QS", "quarter"), ("BME", "month"), ("W", "week"), ("B", "trading day"),
     ("D", "day"), ("2D", "period"), ("min", "period"), ("WOM-1MON", "month")],
)  # fmt: skip
def test_the_name_the_dates_and_their_unit_carry_through(frequency, unit):
    index = pd.date_range("2000", periods=61, freq=frequency)
    result = clt(pd.Series([np.nan, *Y], index, name="rate"))
    assert (result.name, result.unit) == ("rate", unit)
    assert (result.start, result.end) == (index[1], index[-1])


@pytest.mark.parametrize("make", [dict, pd.DataFrame, pl.DataFrame])
def test_a_bad_column_does_not_sink_the_rest(make):
    data = make({"good": Y, "words": ["a"] * 60, "flat": [1.0] * 60, "late": [None, *Y[1:]]})
    table = nu.intervals(data, "clt", order=1)
    assert table["good"].pieces == clt(Y).pieces
    assert table["late"].pieces == clt(Y[1:]).pieces
    assert "text" in table["words"].error
    assert "constant" in table["flat"].error
    assert np.isnan(table.low).tolist() == [False, True, True, False]
    assert list(table.to_pandas().index) == ["good", "words", "flat", "late"]


def test_a_mapping_of_dated_series_keeps_their_dates():
    index = pd.period_range("2000Q1", periods=60, freq="Q")
    table = nu.intervals({"a": pd.Series(Y, index), "b": pd.Series(Y, index)[9:]}, "clt")
    assert [(row.start, row.unit) for row in table] == [
        (index[0], "quarter"),
        (index[9], "quarter"),
    ]


def test_the_unit_follows_the_dates_through_resampling_and_thinning():
    dates = pd.bdate_range("2000", periods=401).delete(9)
    daily = nu.read_series(StringIO(pd.Series(sample(400), dates).to_csv()))
    monthly = pd.Series(sample(400), pd.period_range("1980", periods=400, freq="M"))
    monthly.attrs["unit"] = "percent"
    sparse = monthly.where(np.arange(400) % 3 == 0)
    series = [daily, daily.resample("W").last(), daily[::5], monthly, monthly[::3], sparse]
    units = [clt(y, missing="drop").unit for y in series]
    assert units == ["trading day", "week", "week", "month", "quarter", "quarter"]


def test_series_used_row_by_row_must_share_their_dates():
    y = pd.Series(Y, pd.period_range("2000", periods=60, freq="M"))
    with pytest.raises(nu.InputError, match="different indexes"):
        nu.subsample({"y": y[1:], "x": y[:-1]}, "regression")
    with pytest.raises(nu.InputError, match="different indexes"):
        nu.rolling_ols(y[1:], {"x": y[:-1]}, 20)
