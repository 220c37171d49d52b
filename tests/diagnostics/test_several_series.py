"""The diagnostics of tables, panels, pairs and predictors go once their advice is followed."""

import re

import numpy as np
import pandas as pd
import pytest

import nearunity as nu
from diagnostics.cases import (
    LEG,
    N,
    codes,
    draw,
    follow,
    issued,
)

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")


def test_too_few_draws_for_many_tests_are_remedied():
    walks = np.column_stack([nu.simulate(nu.AR(1), 60, paths=20, seed=1), draw(0, 60)])
    follow("few-draws", nu.unit_roots, walks, {"draws": 19, "order": 1, "seed": 1})


def table(**columns):
    return pd.DataFrame(columns).rename_axis("year").rename(lambda row: 1700 + row)


WALKS = table(**dict(zip("abc", nu.simulate(nu.AR(1), N, paths=3, seed=1).T, strict=True)))
UNLIKE = table(**{f"y{j}": draw(0.95 if j % 2 else 0.3, seed=j) for j in range(6)})
LAGGED = table(y=draw(0.5, seed=2), x=draw(0.9))
SPIKED = table(y=draw(0, seed=2), x=draw(0.9, outliers={50: 1e3}))
MANY = table(**{f"y{j}": draw(1 if j else 0, 60, seed=j + 1) for j in range(21)})


def _pooled(frame):
    return nu.pooled_interval(frame, order=1, draws=99, seed=0)


def _screened(frame):
    return nu.pairs(frame, seed=0)


def _hedged_on_the_rest(frame):
    return nu.interval(frame["a"], against=frame.drop(columns="a"), order=1, seed=0)


def _predicted(frame):
    return nu.predictive_regression(frame["y"], frame.drop(columns="y"), draws=99, seed=0)


def _ahead(frame):
    return nu.interval(frame["a"], "chr").forecast(40)


POOL, PREDICT = "interval --all --pool --order 1 --draws 99", "predict -c y --draws 99"


@pytest.mark.parametrize(
    ("code", "call", "line", "faulty", "mended"),
    [
        ("left-out", _screened, "pairs", WALKS.assign(flat=1.0), WALKS),
        ("left-out", _pooled, POOL, WALKS.assign(flat=1.0), WALKS),
        ("heterogeneous", _pooled, POOL, UNLIKE, UNLIKE.iloc[:, ::2]),
        ("stationary-leg", _screened, "pairs", WALKS.assign(noise=LEG), WALKS),
        (
            "stationary-leg", _hedged_on_the_rest, "interval -c a --order 1 {--against}",
            WALKS.assign(noise=LEG), WALKS,
        ),
        (
            "autocorrelation", _predicted, f"{PREDICT} {{--on}}",
            LAGGED, LAGGED.assign(own=LAGGED["y"]),
        ),
        ("dominant-shock", _predicted, f"{PREDICT} {{--on}}", SPIKED, SPIKED[60:]),
        ("long-horizon", _ahead, "forecast -c a -m chr --horizon 40", WALKS[:100], WALKS),
    ],
    ids=lambda x: x if isinstance(x, str) else "",
)  # fmt: skip
def test_advice_to_change_the_data_works_in_call_and_command(
    on_file, code, call, line, faulty, mended
):
    """A flag in braces names every column but the first."""
    for frame in (faulty, mended):
        others = " ".join(rf"\1 {name}" for name in frame.columns[1:])
        assert (code in codes(call(frame))) == (frame is faulty)
        assert (code in on_file(frame, re.sub(r"\{(.*)\}", others, line))) == (frame is faulty)


def test_the_command_advises_enough_draws_for_many_tests(on_file):
    line = "test --all --order 1 --draws 19"
    advised = re.search(r"--draws \d+", on_file(MANY, line)["few-draws"])[0]
    assert "few-draws" not in on_file(MANY, f"{line} {advised}")


@pytest.mark.parametrize("call", [nu.intervals, nu.unit_roots, nu.pooled_interval, nu.pairs])
def test_a_long_panel_tells_of_a_column_of_words_until_it_is_dropped(call):
    long = (
        WALKS.reset_index().melt("year", var_name="name").assign(remark=list("pq") * (3 * N // 2))
    )
    told = [issued(lambda x: call(x, by="name", order=1), x)[1] for x in (long, long.iloc[:, :3])]
    assert ["hold no numbers were left out" in text for text in told] == [True, False]


def test_a_pair_that_was_not_selected_is_confirmed_on_later_data():
    prices = nu.simulate(nu.AR(1), 600, paths=30, seed=1)
    screen = nu.pairs(prices[:300], seed=1)
    place, row = next((i, row) for i, row in enumerate(screen) if row.high < 1)
    assert "not-selected" in codes(row)
    y, x = prices[300:, screen.names[place]].T
    assert "not-selected" not in codes(nu.interval(y, against=x, seed=1))
