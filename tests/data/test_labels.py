"""Labels that are coarse, odd or no dates: a right answer is kept, and a wrong one is refused."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr

import nearunity as nu
from nearunity.data.row_order import runs_on
from oracles.simulation import sample

Y, Z = sample(240), sample(240)[::-1] ** 2
MONTHS = pd.date_range("1995", periods=240, freq="MS")
HOURS = pd.date_range("2021-03-01", periods=240, freq="h")
SHUFFLE = np.random.default_rng(0).permutation(240)


def clt(y):
    return nu.interval(y, "clt", order=1)


def slopes(data, **options):
    return {row.name: row.ols for row in nu.intervals(data, "clt", order=1, **options)}


OF_Y, OF_Z = (pytest.approx(clt(values).ols) for values in (Y, Z))


def levels(*arrays, names=None):
    return pd.MultiIndex.from_arrays(arrays, names=names)


@pytest.mark.parametrize(
    ("index", "unit"),
    [
        (HOURS.normalize(), "period"),
        (MONTHS.to_period("Y"), "period"),
        (pd.Index(MONTHS.year, name="year"), "period"),
        (HOURS[0] + pd.to_timedelta(np.arange(240) // 4, "s"), "period"),
        (MONTHS[[0] * 240], "period"),
        (levels(HOURS.date, HOURS.hour), "period"),
        (MONTHS[np.r_[0, :239]], "month"),
    ],
)
def test_one_series_under_dates_that_repeat_gets_a_warning(index, unit):
    y = pd.Series(Y, index, name="y")
    with pytest.warns(nu.DataWarning, match="read as one series"):
        assert (clt(y).ols, clt(y).unit, slopes(y)) == (OF_Y, unit, {"y": OF_Y})


@pytest.mark.parametrize("common", [0, 1, 30])
@pytest.mark.parametrize("count", [2, 4, 12])
def test_series_that_take_turns_are_not_taken_for_one(count, common):
    """Of 100 panels with a common part of any size, at most two escape the error."""
    shocks = np.random.default_rng(count).normal(size=(100, 60, count + 1)).cumsum(axis=1)
    panels = shocks[..., 1:] + common * shocks[..., :1]
    assert sum(runs_on(panel.ravel(), np.arange(60).repeat(count)) for panel in panels) <= 2


@pytest.mark.parametrize(
    ("index", "unit"),
    [
        (pd.Timestamp("2020") + pd.to_timedelta(100 * np.arange(240), "ns"), "period"),
        (100 * MONTHS.year + MONTHS.month, "month"),
        (1995 + np.arange(240) / 12, "month"),
        (MONTHS.map(pd.Timestamp.ctime), "month"),
        (levels(MONTHS.year, MONTHS.strftime("%b")), "month"),
        (levels(HOURS.date, HOURS.time), "period"),
        (pd.date_range("2020", periods=240, freq="min").time, "period"),
        (pd.period_range("2020", periods=240, freq="W").astype(str), "period"),
        (pd.Index(np.arange(240), name="t"), "period"),
    ],
)
def test_more_kinds_of_label_pass_in_order_and_are_refused_out_of_it(index, unit):
    y = pd.Series(Y, index)
    assert (clt(y).ols, clt(y).unit) == (OF_Y, unit)
    for wrong in (y.iloc[::-1], y.iloc[SHUFFLE]):
        with pytest.raises(nu.InputError, match="not in increasing order") as caught:
            clt(wrong)
        mended = wrong.sort_index() if "sort_index" in str(caught.value) else nu.read_series(wrong)
        assert mended.tolist() == Y.tolist()


def test_days_without_a_year_are_not_taken_for_months():
    y = pd.Series(Y, pd.date_range("2020-11-01", periods=240).strftime("%b %d"))
    with pytest.warns(nu.DataWarning, match="used as they stand"):
        assert clt(y).ols == OF_Y


def test_quotes_of_two_stocks_need_not_share_a_time():
    times = pd.date_range("2021", periods=480, freq="min")
    both = {"a": pd.Series(Y, times[::2]), "b": pd.Series(Z, times[1::2])}
    stacked = pd.concat(both, names=["stock"])
    assert slopes(stacked) == {"a": OF_Y, "b": OF_Z}
    with pytest.warns(nu.DataWarning, match="takes turns among 'a', 'b'"):
        clt(stacked.sort_index(level=1))
    assert slopes(stacked.sort_index(level=1), by="stock") == {"a": OF_Y, "b": OF_Z}
    contracts = {"March": pd.Series(Y, HOURS)[:100], "June": pd.Series(Y, HOURS)[100:]}
    assert clt(pd.concat(contracts)).ols == OF_Y


def test_unnamed_years_beside_countries_are_the_time():
    wide = pd.DataFrame({"Chile": Y, "Peru": Z}, np.arange(1780, 2020))
    assert slopes(wide.melt(ignore_index=False).set_index("variable", append=True)) == {
        "Chile": OF_Y,
        "Peru": OF_Z,
    }


@pytest.mark.parametrize("name", ["t", "time"])
def test_a_column_that_counts_the_periods_is_no_series(name):
    frame = pd.DataFrame({name: np.arange(240), "y": Y})
    assert slopes(frame) == {"y": OF_Y}
    with pytest.raises(nu.InputError, match=rf"sort_values\('{name}'\)"):
        slopes(frame[::-1])
    long = pd.concat([frame.assign(id="a"), frame.assign(id="b", y=Z)]).iloc[::-1]
    assert slopes(long, by="id") == slopes(long.set_index(["id", name])) == {"a": OF_Y, "b": OF_Z}
    assert slopes(frame.assign(**{name: Z})) == {name: OF_Z, "y": OF_Y}


def test_a_day_and_its_time_may_be_two_columns():
    frame = pd.DataFrame({"day": HOURS.strftime("%F"), "at": HOURS.strftime("%H:%M"), "y": Y})
    assert slopes(frame) == {"y": OF_Y}
    with pytest.raises(nu.InputError, match=r"not in increasing order.*read_table"):
        slopes(frame[::-1])
    assert slopes(nu.read_table(frame[::-1])) == {"y": OF_Y}


def test_codes_are_no_years():
    codes = np.random.default_rng(0).integers(1000, 2100, 240).astype(str)
    assert slopes(pd.DataFrame({"code": codes, "y": Y}))["y"] == OF_Y


def test_each_container_has_a_remedy_that_works_on_it():
    columns = {"date": MONTHS.to_numpy()[::-1], "y": Y[::-1]}
    with pytest.raises(nu.InputError, match=r"pd.DataFrame\(data\).sort_values\('date'\)"):
        slopes(columns)
    text = pl.DataFrame(columns | {"date": list(MONTHS.strftime("%d %b %Y")[::-1])})
    with pytest.raises(nu.InputError, match="read_table"):
        slopes(text)
    assert slopes(nu.read_table(text)) == {"y": OF_Y}
    with pytest.raises(nu.InputTypeError, match="collect"):
        slopes(text.lazy())


def test_an_xarray_may_keep_its_dates_along_another_dimension():
    array = xr.DataArray([Y, Z], {"time": ("k", MONTHS)}, ["site", "k"])
    assert slopes(array) == {0: OF_Y, 1: OF_Z}
    with pytest.raises(nu.InputError, match=r"sortby\('time'\)"):
        slopes(array[:, ::-1])


def test_dates_over_the_columns_are_doubted_unless_they_are_few():
    assert list(slopes(pd.DataFrame({MONTHS[0]: Y, MONTHS[1]: Z})).values()) == [OF_Y, OF_Z]
    turned = pd.DataFrame(np.tile(Y, (20, 1)).T, columns=[str(y) for y in range(2000, 2020)])
    with pytest.warns(nu.DataWarning, match=r"named like dates.*\.T"):
        slopes(turned)


def test_a_midnight_with_a_zone_keeps_its_clock_time():
    hours = pd.date_range("2020-01-01", periods=200, freq="h", tz="-05:00")
    y = pd.Series(nu.simulate(nu.AR(0.8), 200, seed=1), hours)
    with pytest.raises(nu.InputError, match="runs from 2020-01-01 00:00:00-05:00 to"):
        nu.interval(y, breaks=["2031-01-01"])
    assert "2020-01-01 00:00:00-05:00" in nu.interval(y, seed=1).summary()
