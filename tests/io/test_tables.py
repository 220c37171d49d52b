"""Several tables in a file, tables of years, and the options that say where a table is."""

import re
from io import StringIO

import pandas as pd
import pytest

from nearunity import InputError, read_series, read_table

MONTHS = pd.period_range("2020-01", periods=6, freq="M")
NAMES = [f"{month:%b}" for month in pd.date_range("2020", periods=12, freq="MS")]
TITLES = ["By size", "Equal weights", "Number of all firms"]


def rows(level, dates=MONTHS):
    return "".join(f"{date},{level}.{i},9\n" for i, date in enumerate(dates))


def values(level):
    return [float(f"{level}.{i}") for i in range(6)]


def across(level, dates):
    return (
        f",{','.join(map(str, dates))}\nLow,{','.join(map(str, values(level)))}\nHigh{',9' * 6}\n"
    )


FORMS = {
    "headers repeated": lambda k: ",Low,High\n" + rows(k),
    "one header": lambda k: "date,Low,High\n" * (k == 1) + rows(k),
    "no dates": lambda k: "Low,High\n" + "".join(f"{x},9\n" for x in values(k)),
    "spaces": lambda k: "   Low  High\n" + rows(k).replace(",", "  "),
    "dates across": lambda k: across(k, range(2000 + k, 2006 + k)),
}


@pytest.mark.parametrize("form", FORMS)
def test_titled_tables_are_chosen_by_title_or_position(form):
    text = "\n".join(f"{title}\n{FORMS[form](k)}" for k, title in enumerate(TITLES, 1))
    with pytest.raises(
        InputError, match=r"'By size', 'Equal weights', 'Number of all firms'.*--table"
    ):
        read_series(StringIO(text), "Low")
    for table, level in (("equal weights", 2), (3, 3), ("Number of all firms", 3), ("1", 1)):
        assert read_series(StringIO(text), "Low", table=table).tolist() == values(level)


def test_the_column_or_the_frequency_may_tell_the_table():
    text = (
        f"date,a,b\n{rows(1)}\ndate,c,b\n{rows(2)}\nAnnual\ndate,a,b\n{rows(3, range(2000, 2006))}"
    )
    assert read_series(StringIO(text), "c").tolist() == values(2)
    assert read_series(StringIO(text), "a", frequency="annual").tolist() == values(3)


def test_a_table_that_goes_on_under_a_title_is_one():
    text = f"Page 1\ndate,a,b\n{rows(1)}\nPage 2\ndate,a,b\n{rows(2, MONTHS + 6)}"
    assert read_series(StringIO(text), "a").tolist() == values(1) + values(2)
    assert read_series(StringIO(text), "a", table="Page 2").tolist() == values(2)


def test_the_header_and_the_rows_can_be_named():
    text = f"x,p,q\n,7,8\ndate,a,b\n{rows(1)}{rows(2)}"
    assert list(read_table(StringIO(text), header_row=1, rows="4-9")) == ["p", "q"]
    assert list(read_table(StringIO(text), header_row=2, rows="4-9")) == ["7", "8"]
    assert list(read_table(StringIO(text), header_row="none", rows="4-9")) == [
        "column 2",
        "column 3",
    ]
    assert read_series(StringIO(text), "p a", header_row="1,3", rows="10-").tolist() == values(2)
    for lines, level in (("10-", 2), (range(10, 16), 2), ("3-9", 1), ("4-6,7-9", 1)):
        assert read_series(StringIO(text), "a", rows=lines).tolist() == values(level)


def test_rows_find_their_own_header_among_several():
    text = f"date,a,b\n{rows(1)}\ndate,b,a\n{rows(2)}"
    assert read_series(StringIO(text), "b", rows="12-").tolist() == values(2)[2:]


def test_numbers_as_the_names_of_undated_columns():
    table = read_table(StringIO("2,10\n1.5,2.5\n1.6,2.6\n"), header_row=1)
    assert table.to_dict("list") == {"2": [1.5, 1.6], "10": [2.5, 2.6]}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rows": "0-4"}, "counted from 1"),
        ({"rows": "50-"}, "lines 1 to 7"),
        ({"header_row": "top"}, "--header-row"),
        ({"table": 2}, "only one table"),
        ({"na_values": "-", "zero_values": "-"}, "in both"),
    ],
)
def test_bad_steering(options, words):
    with pytest.raises(InputError, match=words):
        read_table(StringIO("date,a,b\n" + rows(1)), **options)


def years(names, extra=""):
    lines = (
        f"{2000 + k}," + ",".join(str(len(names) * k + j) for j in range(len(names)))
        for k in range(3)
    )
    return f"Year,{','.join(names)}{',Annual' * bool(extra)}\n" + "".join(
        f"{r}{extra}\n" for r in lines
    )


def test_a_table_of_years_may_repeat_its_header():
    header, *lines = years(NAMES).splitlines()
    text = "\n".join([header, *lines[:2], "", header, lines[2], header])
    assert read_series(StringIO(text)).tolist() == list(range(36))


def test_an_annual_column_beside_the_months():
    text = years(NAMES, ",0.5")
    assert read_series(StringIO(text)).tolist() == list(range(36))
    annual = read_series(StringIO(text), "annual")
    assert (annual.tolist(), annual.attrs["unit"]) == ([0.5] * 3, "year")
    assert read_series(StringIO(text), "Feb").tolist() == [1, 13, 25]
    assert read_series(StringIO(text), "column 14").tolist() == [0.5] * 3


@pytest.mark.parametrize(
    ("names", "first"),
    [(NAMES[6:] + NAMES[:6], "2000-07"), (["DJF", "MAM", "JJA", "SON"], "2000Q1")],
)
def test_a_year_that_starts_in_july_or_has_seasons(names, first):
    series = read_series(StringIO(years(names)))
    assert (series.tolist(), str(series.index[0])) == (list(range(3 * len(names))), first)


def test_months_down_with_a_row_for_the_whole_year():
    lines = [f"{name},{j},{12 + j},{24 + j}" for j, name in enumerate(NAMES)]
    text = "\n".join([",2000,2001,2002", *lines, "Year on year,,,", "Dec,0.5,0.6,0.7"])
    assert read_series(StringIO(text)).tolist() == list(range(36))
    assert read_series(StringIO(text), "Year on year Dec").tolist() == [0.5, 0.6, 0.7]
    twice = "\n".join([",2000,2001,2002", "Prices,,,", *lines, "Wages,,,", *lines[::-1]])
    with pytest.raises(InputError, match="2 columns of numbers"):
        read_series(StringIO(twice))
    assert read_table(StringIO(twice)).to_dict("list") == {
        "Prices": [*range(36)],
        "Wages": [*range(36)],
    }


@pytest.mark.parametrize(
    ("row", "last"), [("2002   11   12**********", 12), ("2002   11   12-99.9-99.9", 12)]
)
def test_a_marker_that_touches_its_number(row, last):
    text = f"Year   Q1   Q2   Q3   Q4\n2000    3    4    5    6\n2001    7    8    9   10\n{row}\n"
    assert read_series(StringIO(text), na_values=-99.9).tolist() == list(range(3, last + 1))


def flags(error):
    return dict(re.findall(r"--(rows|date-column) ([\w,-]*\w)", str(error.value)))


def test_the_remedy_for_a_broken_date_keeps_time_in_order():
    text = "date,a,b\n" + rows(1, MONTHS[::-1]).replace("2020-06", "2020-16")
    with pytest.raises(InputError, match="line 2") as error:
        read_series(StringIO(text), "a")
    assert list(flags(error)) == ["rows"]
    assert read_series(StringIO(text), "a", **flags(error)).tolist() == values(1)[:0:-1]


def test_the_remedy_for_falling_counts_reads_upwards():
    text = "time,a,b\n" + rows(1, [60, 50, 40, 30, 20, 10])
    with pytest.raises(InputError, match="newest row comes first") as error:
        read_series(StringIO(text), "a")
    assert "oldest" not in str(error.value)
    series = read_series(StringIO(text), "a", date_column="none", rows=flags(error)["rows"])
    assert series.tolist() == values(1)[::-1]


def test_a_dash_is_not_dropped_on_advice():
    text = "date,a,b\n" + rows(1).replace("1.2", "-").replace("1.5", "...")
    with pytest.raises(InputError, match=r"'-'.*--zero-values=-") as error:
        read_series(StringIO(text), "a")
    assert "--missing drop" not in str(error.value)
    assert read_series(StringIO(text), "a", zero_values="-").tolist() == [1.0, 1.1, 0, 1.3, 1.4]
    with pytest.raises(InputError, match="--missing drop"):
        read_series(StringIO(text), "a", na_values="-")


def test_an_error_keeps_the_notes_that_led_to_it():
    with pytest.raises(InputError) as caught:
        read_series(StringIO(rows(1)), "price")
    assert caught.value.__notes__ == [
        "Found no header that fits, so the columns are named by position."
    ]


def test_a_long_file_is_checked_in_every_row():
    days = pd.date_range("1990", periods=9000).strftime("%Y-%m-%d")
    lines = [f"{day},{i}.5," for i, day in enumerate(days)]
    lines[4001:4003] = [line + "7" for line in lines[4001:4003]]
    assert read_table(StringIO("\n".join(["date,a,rare", *lines])))["rare"].count() == 2
    for odd in ("2000-13-01,1.5,", f"{days[4500]},1,5,5", f"{days[4500]},1.5.5,"):
        with pytest.raises(InputError, match="line 4502"):
            read_series(
                StringIO("\n".join(["date,a,rare", *lines[:4500], odd, *lines[4501:]])), "a"
            )
