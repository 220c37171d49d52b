from io import StringIO

import numpy as np
import pytest

from nearunity._base.errors import InputError
from nearunity.io import read_series


def read(cells, separator="\t", **options):
    rows = "".join(f'{2000 + i}{separator}"{cell}"\n' for i, cell in enumerate(cells))
    return read_series(StringIO(f"year{separator}x\n{rows}"), **options)


@pytest.mark.parametrize(
    "cells",
    [
        ["1234.5", "-0.25", "+7"],
        ["1.2345E+03", "-2.5e-1", "7."],
        ["1,234.5", "-.25", "7"],
        ["1234,5", "-0,25", "7"],
        ["1.234,5", "−0,25", "7,0"],
        ["1\u00a0234,5", "-0,25", "7"],
        ["1'234.5", "(0.25)", "７"],
        ["$1,234.50", "-$0.25", "$7"],
        ["1.234,5 €", "0,25- €", "7 €"],
        ["1234.5%", "-0.25%", "7 %"],
        ["1234.5 kg", "-0.25 kg", "7 kg"],
        ["1234.5*", "-0.25 p", "7 (r)"],
    ],
    ids=" ".join,
)
def test_spelling(cells):
    assert read(cells).tolist() == [1234.5, -0.25, 7]


def test_every_bit_is_kept():
    values = np.random.default_rng(0).normal(size=100) * 10.0 ** np.arange(-50, 50)
    assert read(values.tolist()).tolist() == values.tolist()


@pytest.mark.parametrize(
    "code", ["", ".", "..", "NA", "n/a", "NaN", "#N/A", "#DIV/0!", "null", "ND", ":", ": c", "–"]
)
def test_missing_value_code(code):
    assert read([code, "1.5", code, "2.5"], missing="drop").tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    "cell", ["inf", "1e999", "about 3", "1.2.3", "4,5", "1.5k", "2.5²", "<0.1"]
)
def test_a_cell_that_is_no_number_is_named(cell):
    with pytest.raises(InputError, match=f"line 3: '{cell}'"):
        read(["1.5", cell, "2.5", "3.5"])
    assert read(["1.5", cell, "2.5", "3.5"], start=2002).tolist() == [2.5, 3.5]
    assert len(read(["1.5", cell, "2.5", "3.5"], na_values=cell, missing="drop")) == 3


def test_a_numeric_code_is_not_taken_for_a_value():
    cells = ["-99.990", "1.5", "2.5"]
    with pytest.raises(InputError, match=r"line 2.*--na-values"):
        read(cells)
    assert read(cells, na_values=[-99.99]).tolist() == [1.5, 2.5]
    assert read(cells, na_values="none").iloc[0] == -99.99
    assert read(["-99", "-140", "20"]).iloc[0] == -99


@pytest.mark.parametrize(
    ("cells", "separator"),
    [(["1,234", "2,345"], "\t"), (["1.234", "2.345"], ";"), (["987", "1.023"], ",")],
)
def test_decimal_or_thousands_mark_that_cannot_be_told(cells, separator):
    with pytest.raises(InputError, match="--decimal"):
        read(cells, separator)
    last = sorted(read(cells, separator, decimal=mark).iloc[-1] for mark in ".,")
    assert last[1] == pytest.approx(1000 * last[0])


@pytest.mark.parametrize(
    ("cells", "separator", "first"),
    [
        (["1.234", "2.345"], ",", 1.234),
        (["1,234", "987"], ",", 1234),
        (["1,234", "2,345"], ";", 1.234),
        (["1,234", "0,987"], "\t", 1.234),
        (["1.234", "1.234.567"], ";", 1234),
        (["12,34,567", "1,234"], ",", 1234567),
    ],
)
def test_the_column_or_the_separator_settles_the_mark(cells, separator, first):
    assert read(cells, separator).iloc[0] == first


def test_another_column_settles_the_mark():
    text = "year;a;b\n2000;1.234;0,5\n2001;2.345;1,5\n"
    assert read_series(StringIO(text), "a").tolist() == [1234, 2345]
