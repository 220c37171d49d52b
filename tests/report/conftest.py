"""Results by the textbook method, whose printed digits are the same on every instruction set."""

from dataclasses import replace

import pandas as pd
import pytest

import nearunity as nu


@pytest.fixture(scope="session")
def macro():
    return nu.datasets.us_macro()


@pytest.fixture(scope="session")
def with_set(macro):
    """An AR(1) result for the unemployment rate, with a confidence set of the test's choice."""
    base = nu.interval(macro["unemp"], "subsampling", order=1)

    def build(*pieces, **fields):
        low, high = (pieces[0][0], pieces[-1][1]) if pieces else (float("nan"),) * 2
        fields = {"estimate": 0.95, "tails": "equal", **fields}
        return replace(base, pieces=pieces, low=low, high=high, **fields)

    return build


@pytest.fixture(scope="session")
def hostile():
    """A table whose names mean something to a spreadsheet, a browser, a terminal or TeX."""
    names = ["=1+1", "<b>x</b>", "[red]x", "a_b%$", r"$\frac$", "x\x1b[31m\ny"]
    values = nu.simulate(nu.AR(0.3), 80, paths=len(names), seed=1)
    return nu.intervals(pd.DataFrame(values, columns=names), "clt", order=1)
