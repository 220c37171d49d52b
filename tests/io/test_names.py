"""A name leads to one column, or is refused with names that do."""

import ast
import re
from io import StringIO

import pytest

from nearunity import InputError, read_series, read_table

BODY = "".join(f"2020-0{month},1.{month},2.{month},3.{month}\n" for month in range(1, 7))


def level(text, name, **options):
    """Which of the three columns a name leads to."""
    return int(read_series(StringIO(text), name, **options).iloc[0])


def offered(text, name):
    with pytest.raises(InputError) as caught:
        read_series(StringIO(text), name)
    listing = re.search(r"(?:one of|Nearest:|numbers:) (.*?)\.(?: Choose.*)?$", str(caught.value))
    return ast.literal_eval(listing[1] + ",")


LEGEND = "id,label,note\nFXA,AUD/CAD,Australia\nFXE,EUR/CAD,Europe\nFXU,USD/CAD,America\n"


@pytest.mark.parametrize("between", ["", "\n", "\nOBSERVATIONS\n", ",,,\nOBSERVATIONS,,,\n"])
@pytest.mark.parametrize("padding", ["", ","])
@pytest.mark.parametrize("corner", ["date", ""])
def test_a_legend_names_the_column_of_its_code(between, padding, corner):
    text = LEGEND.replace("\n", padding + "\n") + between + f"{corner},FXA,FXE,FXU\n" + BODY
    assert [level(text, name) for name in ("USD/CAD", "Australia", "FXE")] == [3, 1, 2]
    assert offered(text, "label") == ("FXA", "FXE", "FXU")


@pytest.mark.parametrize("between", ["", "\n", "\nData\n"])
def test_cells_that_merely_lie_above_a_column_are_no_names(between):
    text = "1,dollar,America\n2,euro,Europe\nSource,Bank\n" + between + "date,a,b,c\n" + BODY
    for name in ("dollar", "Europe", "Bank"):
        with pytest.raises(InputError, match="There is no column"):
            level(text, name)


def test_rows_that_describe_each_column_still_name_it():
    text = "F1 RATES\nTitle,Cash,Bills,Bonds\nUnits,%,%,%\n\n\nSeries ID,F1,F2,F3\n" + BODY
    assert (level(text, "Bills"), level(text, "F3")) == (2, 3)


def test_stacked_words_join_and_a_shared_word_is_refused():
    text = ",Nominal,,Real\n,Dividend,Long,\ndate,D,Rate,Dividend\n" + BODY
    assert offered(text, "Dividend") == ("D", "Real Dividend")
    assert [level(text, name) for name in ("nominal dividend", "Long Rate", "Real Dividend")] == [
        1,
        2,
        3,
    ]


@pytest.mark.parametrize(
    "header", [",Prices,,Volume\ndate,Bid,Ask,Lots\n", "date,Prices,,Volume\n,Bid,Ask,Lots\n"]
)
def test_a_group_written_over_its_first_column_stands_over_all(header):
    assert [level(header + BODY, name) for name in offered(header + BODY, "Prices")] == [1, 2]
    assert level(header + BODY, "Prices Ask") == 2


def test_a_unique_part_of_a_long_name_is_enough():
    stem = "Yield on the bonds of a state that has a very long name and matures in"
    text = f"date,{stem} 2.5 years,{stem} 5 years,South Sudan\n" + BODY
    assert level(text, "5 years") == 2
    assert f"Took '{stem} 5 years'" in read_series(StringIO(text), "5 years").attrs["notes"][0]
    assert len(offered(text, "bonds")) == 2
    assert offered(text, "Sudan") == ("South Sudan",)


@pytest.mark.parametrize(
    "header",
    [
        f"date,{'x' * 80} a,{'x' * 80} b,{'x' * 80} c",
        'date,"it\'s ""a""",back\\slash,no\u00a0break',
        "date,a,a,",
        "date,a,A,column 2",
        "date,2Y,10年,3M",
    ],
)
def test_every_name_on_offer_can_be_pasted_back(header):
    text = f"{header}\n{BODY}"
    names = offered(text, None)
    assert [level(text, name) for name in names] == [1, 2, 3]
    assert [level(text, repr(name)[1:-1]) for name in names] == [1, 2, 3]


@pytest.mark.parametrize(
    "header", ["", "date,a,b,c\n", "date,a,a,a\n", LEGEND + "date,FXA,FXE,FXU\n"]
)
def test_a_position_always_works(header):
    assert level(header + BODY, "column 3") == level(header + BODY, "Column 3") == 2


@pytest.mark.parametrize("body", [BODY.replace(",", " "), "1.5 2.5 3.5 4.5\n" * 6])
def test_the_words_of_a_comment_are_never_names(body):
    table = read_table(StringIO("# Thanks for citing us\n" + body))
    assert all(name.startswith("column ") for name in table)


def test_a_comment_does_not_keep_a_month_from_its_year():
    rows = "".join(f"{2000 + i // 12} {i % 12 + 1} {i}.5\n" for i in range(30))
    assert read_series(StringIO("# monthly mean values\n" + rows)).attrs["unit"] == "month"


def test_a_header_behind_a_comment_mark_is_one():
    body = BODY.replace(",", " ")
    assert level("# date a b (ppm) c\n# Thanks for citing us\n" + body, "b (ppm)") == 2
    assert level("# x y\n1.5 2.5\n1.6 2.6\n", "y") == 2


def test_a_row_that_is_commented_out_is_no_data():
    text = "year x\n2000 1.5\n# 2001 9.5\n2001 2.5\n2002 3.5\n"
    assert read_series(StringIO(text)).tolist() == [1.5, 2.5, 3.5]


@pytest.mark.parametrize("header", ["2Y,5Y,10Y", "3 mo,6M,1 yr"])
def test_a_tenor_is_a_name_even_without_dates(header):
    table = read_table(StringIO(header + "\n" + "1.5,2.5,3.5\n" * 4))
    assert (list(table), len(table)) == (header.split(","), 4)
