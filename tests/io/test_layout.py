from io import StringIO

import pandas as pd
import pytest

from nearunity._base.errors import InputError
from nearunity.io import read_series, read_table

BODY = "2020-01,1.5,10\n2020-02,2.5,20\n2020-03,3.5,30\n2020-04,4.5,40\n"
PLAIN = "date,a,b\n" + BODY
VALUES = {"a": [1.5, 2.5, 3.5, 4.5], "b": [10, 20, 30, 40]}
LAYOUTS = {
    "semicolons": PLAIN.replace(",", ";"),
    "decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "tabs": PLAIN.replace(",", "\t"),
    "spaces": PLAIN.replace(",", "   "),
    "spaces and decimal commas": PLAIN.replace(",", " ").replace(".", ","),
    "spaces inside dates": PLAIN.replace(",", " ").replace("2020-0", "2020 M"),
    "spaces and month names": "date a b\nJan 2020 1.5 10\nFeb 2020 2.5 20\nMar 2020 3.5 30\n"
    "Apr 2020 4.5 40",
    "space after separator": PLAIN.replace(",", ", "),
    "declared separator": "sep=~\n" + PLAIN.replace(",", "~"),
    "trailing separator": PLAIN.replace("\n", ",\n") + ",,,\n,,,\n",
    "markdown": "|date|a|b|\n|---|--:|--:|\n|" + BODY.replace(",", "|").replace("\n", "|\n|"),
    "code fence": f"```csv\n{PLAIN}```\n",
    "remarks after spaces": PLAIN.replace(",", " ").replace("40", "40# Provisional"),
    "comment header": "# made in 2024\n# " + PLAIN.replace(",", " "),
    "title": "Prices, 2020 to 2021\n\n" + PLAIN,
    "metadata": "Date,2024-05-01\nRows,4\nSource,somewhere\n" + PLAIN,
    "dated title": "2024-05-01\n" + PLAIN,
    "units row": "date,a,b\n,USD,tonnes\n" + BODY,
    "numbers under the header": "stamp,a,b\nTransform:,5,2\n" + BODY,
    "three header rows": "Price,a,b\nTicker,X,X\nDate,,\n" + BODY,
    "group names": ",Prices,\n" + PLAIN,
    "header over several lines": "Title,,Long\n,Short,rate\n" + PLAIN,
    "footer": PLAIN + "\nSource: somewhere, 2024\n1) provisional\n",
    "totals": PLAIN + "Total,12,100\n",
    "blank and repeated rows": PLAIN.replace("2020-03", "  \ndate,a,b\n2020-03"),
    "flags column": "date,a,b,flag\n" + BODY.replace("20\n", "20,revised\n"),
    "row labels of R": '"a" "b"\n' + BODY.replace(",", " "),
    "row numbers": ",date,a,b\n" + "".join(f"{i},{r}\n" for i, r in enumerate(BODY.split())),
    "dates last": "\n".join(",".join(row.split(",")[::-1]) for row in PLAIN.split()),
    "dates across": "name,2020-01,2020-02,2020-03,2020-04\na,1.5,2.5,3.5,4.5\nb,10,20,30,40\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layout(layout):
    table = read_table(StringIO(LAYOUTS[layout]))
    assert table.to_dict("list") == VALUES
    assert list(table.index) == list(pd.period_range("2020-01", periods=4, freq="M"))


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n2.5\n3.5",
        "real GDP\n1.5\n2.5\n3.5\n\n",
        "x\n1,5\n2,5\n3,5",
        ",0\n0,1.5\n1,2.5\n2,3.5",
        '"x"\n"1" 1.5\n"2" 2.5\n"3" 3.5',
        "x\n1.5\n2.5\n3.5\n\nSource: office\n",
        "Prices\n,x\n0,1.5\n1,2.5\n2,3.5\n\nSource: office,2024",
        "Run 7\n\nname,x\nA,1.5\nB,2.5\nC,3.5\nTotal,7.5",
    ],
)
def test_no_dates(text):
    series = read_series(StringIO(text))
    assert series.tolist() == [1.5, 2.5, 3.5]
    assert series.index.equals(pd.RangeIndex(3))
    assert series.attrs["unit"] == "period"


def test_no_header():
    table = read_table(StringIO(BODY))
    assert table.to_dict("list") == {"column 2": VALUES["a"], "column 3": VALUES["b"]}


@pytest.mark.parametrize(
    "text", ["Title\n2000,1\n2001,5\n2002,3", "year real gdp\n2000 1.0\n2001 5.0\n2002 3.0"]
)
def test_a_top_line_that_does_not_fit_the_columns(text):
    series = read_series(StringIO(text))
    assert (series.name, series.tolist()) == ("column 2", [1, 5, 3])


def test_numbers_as_names():
    assert list(read_table(StringIO("date,2,10\n" + BODY))) == ["2", "10"]


def test_repeated_names_take_their_group():
    text = "Price,Close,,Open,\nTicker,A,B,A,B\nDate,,,,\n" + BODY.replace("\n", ",7,8\n")
    assert list(read_table(StringIO(text))) == ["Close A", "Close B", "Open A", "Open B"]
    assert read_series(StringIO(text), "close b").tolist() == VALUES["b"]
    with pytest.raises(InputError, match="'Close A', 'Open A'"):
        read_series(StringIO(text), "a")


def test_years_across():
    text = (
        '"Source","Somewhere",\n\n"Updated","2025-03-24",\n\n'
        '"Country","Code","Indicator","1960","1961","1962","1963",\n'
        '"Korea, Rep.","KOR","Rate","","1.5","2.5","3.5",\n"Peru","PER","Rate","4","5","6","",\n'
    )
    assert read_series(StringIO(text), "korea, rep.").to_dict() == {
        pd.Period(str(year), "Y"): year - 1959.5 for year in (1961, 1962, 1963)
    }
    assert read_series(StringIO(text), "PER").tolist() == [4, 5, 6]
    assert list(read_table(StringIO(text), by="code")) == ["KOR", "PER"]


@pytest.mark.parametrize(
    "text",
    [
        "Year,Q1,Q2,Q3,Q4,Annual\n2020,1,2,3,4,9\n2021,5,6,7,8,9\n2022,9,,,,\n",
        ",2020,2021,2022\nQ1,1,5,9\nQ2,2,6,\nQ3,3,7,\nQ4,4,8,\n",
    ],
)
def test_years_against_quarters(text):
    series = read_series(StringIO(text))
    assert series.tolist() == list(range(1, 10))
    assert series.index[-1] == pd.Period("2022Q1")


def test_aligned_columns_with_blanks():
    text = "year     a     b\n2000          10\n2001   1.5    20\n2002  12.5   300\n2003   3.5\n"
    assert read_series(StringIO(text), "a").tolist() == [1.5, 12.5, 3.5]
    assert read_series(StringIO(text), "b").tolist() == [10, 20, 300]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "empty"),
        ("date,a\n", "no column of numbers"),
        ("date,a\n2020-01,1,5\n2020-02,2,5\n", "3 fields on line 2"),
        ("date,a\n2020-01,999.5\n2020-02,1,000.5\n2020-03,998.5\n", "3 fields on line 3"),
        ("year a b\n2000 1.5 10\n2001 20\n2002 12.5 30\n2003 1.25 4\n", "line 3"),
        (PLAIN.replace("2.5", '"2.5'), "line 3.*quote"),
        (PLAIN.replace("2020-02", ""), "line 3"),
        ("x\n1.5\noops\n2.5\n3.5", "line 3: 'oops'"),
        (PLAIN + "date,c,d\n2020-05,7,8\n", "several tables.*--table"),
        ("stamp,x\n3-Jan,1.5\n2-Jan,2.5\n1-Jan,3.5", "'3-Jan'.*--date-column none"),
        ("<!DOCTYPE html><p>404</p>", "web page"),
        ('{"a": [1, 2]}', "JSON"),
    ],
)
def test_refusal(text, words):
    with pytest.raises(InputError, match=words):
        read_table(StringIO(text))
