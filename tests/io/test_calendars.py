"""Dates of other calendars and languages, and dates that are not evenly spaced."""

from io import StringIO

import pandas as pd
import pytest

from nearunity import InputError, read_series

DAYS = pd.date_range("2019-12-20", periods=80)
MONTHS = pd.period_range("2018-11", periods=16, freq="M")


def read(dates, header="date", **options):
    rows = "".join(f"{date};{i}.5\n" for i, date in enumerate(dates))
    series = read_series(StringIO(f"{header};x\n" * bool(header) + rows), **options)
    return series.index, series.tolist() == [i + 0.5 for i in range(len(dates))]


@pytest.mark.parametrize(
    ("header", "form"),
    [("Year;day", "%Y;%j"), ("year;DOY", "%Y;%j"), ("", "%Y;%j"), ("date", "%Y-%j"),
     ("date", "%Y%j"), ("", "%Y;%m;%d")],
)  # fmt: skip
def test_year_and_day(header, form):
    index, in_order = read(DAYS.strftime(form), header)
    assert (list(index), in_order) == (list(DAYS), True)


def test_year_month_day_and_hour():
    hours = pd.date_range("2019-12-31", periods=60, freq="h")
    assert list(read(hours.strftime("%Y;%m;%d;%H"), "year;month;day;hour")[0]) == list(hours)


@pytest.mark.parametrize(
    "seasons", ["DJF MAM JJA SON", "Winter Spring Summer Fall", "spring summer autumn winter"]
)
@pytest.mark.parametrize(("header", "form"), [("year;season", "{0};{1}"), ("date", "{1} {0}")])
def test_seasons_keep_the_order_that_the_file_gives_them(seasons, header, form):
    dates = [form.format(year, name) for year in range(2000, 2004) for name in seasons.split()]
    quarters = list(pd.period_range("2000Q1", periods=16, freq="Q"))
    index, in_order = read(dates, header)
    assert (list(index), in_order) == (quarters, True)
    assert list(read(dates[::-1], header)[0]) == quarters


def test_runs_of_three_months():
    letters = "DJFMAMJJASONDJ"
    dates = [f"{letters[m.month - 1 : m.month + 2]};{m.year}" for m in MONTHS]
    assert list(read(dates, "SEAS;YR")[0]) == list(MONTHS)


@pytest.mark.parametrize(
    ("header", "years"),
    [("Year", range(622, 700)), ("year AD", range(1, 40)), ("", range(980, 1020)),
     ("Year (CE)", range(-20, 20))],
)  # fmt: skip
def test_years_before_1000(header, years):
    index, in_order = read(years[::-1], header)
    assert (list(index.year), in_order) == (list(years), False)
    assert read(years, header, start=years[5])[0][0].year == years[5]


def test_months_before_1000():
    index, _ = read([f"0850-{month:02}-15" for month in range(1, 13)])
    assert (index.year[0], list(index.month)) == (850, list(range(1, 13)))


@pytest.mark.parametrize("years", [[98, 99, 0, 1], ["1,998", "1,999", "2,000", "2,001"]])
def test_years_that_lost_their_century_or_gained_a_comma(years):
    assert list(read(years, "year")[0].year) == [1998, 1999, 2000, 2001]


@pytest.mark.parametrize(
    ("dates", "first", "last"),
    [
        (["H31.4.25", "H31.4.26", "R1.5.7", "R1.5.8"], "2019-04-25", "2019-05-08"),
        (["昭和63年12月", "平成元年1月", "平成元年2月"], "1988-12", "1989-02"),
        (["平成30年", "令和元年", "令和２年"], "2018", "2020"),
    ],
)
def test_japanese_eras(dates, first, last):
    index, _ = read(dates)
    assert (str(index[0])[:10], str(index[-1])[:10]) == (first, last)


@pytest.mark.parametrize(
    "names",
    [
        "январь февраль март апрель май июнь",
        "styczeń luty marzec kwiecień maj czerwiec",
        "Ocak Şubat Mart Nisan Mayıs Haziran",
        "tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu",
        "Ιαν Φεβ Μαρ Απρ Μαΐ Ιουν",
        "يناير فبراير مارس أبريل مايو يونيو",
        "जनवरी फ़रवरी मार्च अप्रैल मई जून",
    ],
)
@pytest.mark.parametrize(("header", "form"), [("date", "{} 2020"), ("year;month", "2020;{}")])
def test_month_names(names, header, form):
    index, _ = read([form.format(name) for name in names.split()], header)
    assert list(index) == list(pd.period_range("2020-01", periods=6, freq="M"))


def test_dates_of_change_are_uneven_days():
    steps = [0, 21, 70, 35, 91, 42, 63, 120, 14, 49, 77]
    days = pd.Timestamp("2005-01-03") + pd.to_timedelta(pd.Series(steps).cumsum(), "D")
    series = read_series(StringIO("".join(f"{day:%F},1.5\n" for day in days)))
    assert (list(series.index), series.attrs["unit"]) == (list(days), "period")
    assert "unevenly spaced" in series.attrs["notes"][-1]


def test_a_survey_on_any_day_of_each_month_is_monthly():
    dates = [f"{month}-{5 + 7 * i % 20:02}" for i, month in enumerate(MONTHS)]
    assert list(read(dates)[0]) == list(MONTHS)


@pytest.mark.parametrize("quote", ["15:45", "3:45 PM", "15:45:10 ET"])
def test_a_live_quote_on_top_is_left_out(quote):
    index, _ = read([quote, *DAYS[::-1].strftime("%Y/%m/%d")])
    assert list(index) == list(DAYS)


@pytest.mark.parametrize("year", ["n/a", "#REF!", ""])
def test_a_first_row_that_lost_its_year_is_refused(year):
    with pytest.raises(InputError, match="line 2"):
        read([f"{year};October", *MONTHS.strftime("%Y;%B")], "year;month")


def test_unnamed_dates_in_the_last_column():
    text = "price,\n" + "".join(f"{i}.5,{m.strftime('%Y%m')}\n" for i, m in enumerate(MONTHS[::-1]))
    assert read_series(StringIO(text)).iloc[0] == 15.5
