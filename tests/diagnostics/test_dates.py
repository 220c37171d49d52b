"""Every call and command tells of faulty dates until they are mended."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import nearunity as nu
from diagnostics.cases import (
    LEG,
    T,
    codes,
    draw,
    follow,
    issued,
)

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")


def dated(labels):
    return pd.Series(draw(0.5, len(labels)), labels)


MONTHS = pd.date_range("2000-01-01", periods=100, freq="MS")
HOURS = [
    day + pd.Timedelta(hours=h) for day in pd.bdate_range("2024", periods=20) for h in range(8)
]


SLIPPED = MONTHS.strftime("%Y-%m").where(np.arange(100) != 50, "2001-01")
YEARS = dated(pd.Index(range(2020, 1920, -1)))
UNNAMED_LEVELS = dated(pd.MultiIndex.from_arrays([MONTHS.year, MONTHS.month], names=["a", "b"]))
ONE_SERIES = {
    "interval": lambda y: nu.interval(y, "chr"),
    "compare": lambda y: nu.compare(y, ["chr"])[0],
    "rolling_interval": lambda y: nu.rolling_interval(y, len(y), method="chr"),
    "unit_root": lambda y: nu.unit_root(y, bootstrap=False),
    "fit_ou": lambda y: nu.fit_ou(y, method="chr"),
    "explosive_episodes": lambda y: nu.explosive_episodes(y, draws=39, seed=1),
    "persistence_change": lambda y: nu.persistence_change(y, "search", order=1, seed=1),
    "forecast": lambda y: nu.interval(y, "chr").forecast(2),
    "pooled_interval": lambda y: nu.pooled_interval(y.to_frame(), draws=39, seed=1),
    "pairs": lambda y: nu.pairs(y.to_frame().assign(x=LEG[: len(y)].cumsum()), seed=1),
    "predictive_regression": lambda y: nu.predictive_regression(y, LEG[: len(y)], draws=39),
    "fit_ar": nu.fit_ar,
    "rolling_ar": lambda y: nu.rolling_ar(y, 50),
    "jackknife": nu.jackknife,
    "subsample_ar": lambda y: nu.subsample_ar(y, "mean"),
}
SEVERAL_SERIES = {
    "intervals": lambda table: nu.intervals(table, "chr"),
    "unit_roots": lambda table: nu.unit_roots(table, bootstrap=False),
}


@pytest.mark.parametrize("name", [*ONE_SERIES, *SEVERAL_SERIES])
@pytest.mark.parametrize(
    ("code", "series", "remedied"),
    [
        ("gaps", dated(MONTHS.delete([40, 41])), lambda y: y.reset_index(drop=True)),
        ("overnight-gaps", dated(pd.DatetimeIndex(HOURS)), lambda y: y.reset_index(drop=True)),
        ("repeated-dates", dated(MONTHS.insert(5, MONTHS[5])), lambda y: y[~y.index.duplicated()]),
        ("missing-date", dated(MONTHS.insert(5, pd.NaT)), lambda y: y[y.index.notna()]),
        ("date-order", dated(SLIPPED), lambda y: y.set_axis(MONTHS)),
        ("date-order", YEARS, lambda y: y.sort_index()),
        ("index-levels", UNNAMED_LEVELS, lambda y: y.rename_axis(["year", "month"])),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_every_call_tells_of_faulty_dates_until_they_are_mended(name, code, series, remedied):
    worded = ONE_SERIES[name](series) if name == "fit_ou" else nu.interval(series, "chr")
    (found,) = (each for each in worded.diagnostics if each.code == code)
    call = ONE_SERIES.get(name) or (lambda y: SEVERAL_SERIES[name](y.to_frame())[0])
    if name == "predictive_regression" and code in ("repeated-dates", "date-order"):
        with pytest.raises(nu.InputError, match="repeated or out of order"):
            call(series)
    else:
        result, told = issued(call, series)
        assert found.message in told
        if hasattr(result, "diagnostics") and hasattr(result, "to_dict"):
            assert code in [each["code"] for each in result.to_dict()["diagnostics"]]
    assert found.message not in issued(call, remedied(series))[1]


DAYS = pd.Timestamp("2000") + pd.to_timedelta(
    np.random.default_rng(1).integers(1, 30, 100).cumsum(), "D"
)


@pytest.mark.parametrize(
    "line",
    [
        "interval -c y -m chr", "compare -c y -m chr", "rolling -c y -m chr --window 98",
        "change -c y --at search --order 1", "forecast -c y -m chr --horizon 2",
        "predict -c y --on x --draws 39", "ou -c y", "pairs", "test -c y --draws 39",
        "explosive -c y --draws 39", "interval --all --pool --draws 39",
    ],
)  # fmt: skip
@pytest.mark.parametrize(
    ("code", "dates"),
    [("gaps", MONTHS.delete([40, 41])), ("overnight-gaps", HOURS), ("uneven-dates", DAYS)],
    ids=["gaps", "overnight-gaps", "uneven-dates"],
)
def test_every_command_tells_of_uneven_dates_unless_they_are_left_out(on_file, line, code, dates):
    """The reader itself sorts, or refuses, what gives the other codes of dates."""
    frame = dated(pd.DatetimeIndex(dates, name="date")).to_frame("y")
    frame["x"] = LEG[: len(frame)].cumsum()
    assert code in on_file(frame, f"{line} --missing drop")
    assert code not in on_file(frame, f"{line} --date-column none")


TWENTY = nu.simulate(nu.AR(0.5), 60, paths=20, seed=1)


@pytest.mark.parametrize("name", SEVERAL_SERIES)
@pytest.mark.parametrize(
    ("code", "table", "remedied"),
    [
        ("time-axis", pd.DataFrame(TWENTY, columns=MONTHS[:20].strftime("%Y-%m")), lambda x: x.T),
        ("time-axis", xr.DataArray(TWENTY, dims=["k", "site"]), lambda x: x.rename(k="time")),
        (
            "time-column",
            pd.DataFrame({"year": (300 + 9 * TWENTY[:, 0]).round(), "y": TWENTY[:, 1]}),
            lambda x: x.rename(columns={"year": "crop"}),
        ),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)
def test_doubt_about_a_tables_time_ends_with_its_remedy(name, code, table, remedied):
    assert code in codes(SEVERAL_SERIES[name](table)[0])
    assert code not in codes(SEVERAL_SERIES[name](remedied(table))[0])


def test_uneven_dates_lead_to_a_fit_at_their_times():
    series = dated(DAYS)
    assert follow("uneven-dates", nu.fit_ou, series, {"seed": 1}).remedy == {"times": "index"}
    assert follow("uneven-dates", nu.interval, series, {"seed": 1}).remedy == {}


def test_a_wrong_clock_goes_with_the_times(on_file):
    frame = pd.DataFrame({"y": draw(0.99), "clock": T + 50.0 * (T // 10)})
    assert "wrong-clock" in on_file(frame, "ou -c y --date-column none --times clock")
    assert "wrong-clock" not in on_file(frame, "ou -c y --date-column none")
