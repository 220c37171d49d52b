import io

import numpy as np
import pandas as pd
import pytest

import nearunity as nu
from nearunity._base.spelling import as_flags

MACRO = nu.datasets.us_macro()
BUBBLE = 50 + nu.simulate(nu.AR(1.0), 120, seed=3) + np.r_[np.zeros(95), 1.2 ** np.arange(25)]


def test_a_test_gives_the_librarys_numbers_in_every_form(run):
    line = "test example:us_macro -c unemp --test dfgls --order 3 --trend ct --draws 99 --seed 4"
    expected = nu.unit_root(MACRO["unemp"], "dfgls", order=3, trend="ct", draws=99, seed=4)
    with as_flags():
        assert run(line).out.strip() == expected.summary()
    assert run(line, "--json").records == [
        expected.to_dict() | {"adjusted_pvalue": expected.pvalue}
    ]
    row = pd.read_csv(io.StringIO(run(line, "--csv").out)).iloc[0]
    assert (row["name"], row["pvalue"], row["start"]) == ("unemp", expected.pvalue, "1959Q1")
    assert "\\begin{tabular}" in run(line, "--latex").out


@pytest.mark.parametrize(
    ("flags", "terms"),
    [
        ("--breaks search --seasonal", {"breaks": "search", "seasonal": True}),
        (
            "--trend ct --breaks 1984 --break-in both --period 2 --outliers 1975Q1",
            {
                "trend": "ct",
                "breaks": 1984,
                "break_in": "both",
                "seasonal": 2,
                "outliers": "1975Q1",
            },
        ),
        ("--against tbilrate", {"against": MACRO["tbilrate"]}),
    ],
)
def test_each_mean_term_is_a_flag(run, flags, terms):
    (record,) = run(f"test example:us_macro -c unemp --draws 99 {flags} --json").records
    expected = nu.unit_root(MACRO["unemp"], draws=99, seed=0, **terms)
    assert record == expected.to_dict() | {"adjusted_pvalue": expected.pvalue}


def test_a_bad_column_keeps_its_row_and_its_reason(run, write):
    write({"=a": BUBBLE[:90], "flat": 1.0, "negative": -BUBBLE[:90]})
    outcome = run("test data.csv --all --log --no-bootstrap --json")
    good, flat, negative = outcome.records
    assert good["pvalue"] == nu.unit_root(np.log(BUBBLE[:90]), bootstrap=False).pvalue
    assert "constant" in flat["error"]
    assert negative["error"] in outcome.err
    assert "log" in negative["error"]
    assert "\n'=a," in run("test data.csv --all --no-bootstrap --csv").out
    assert "constant" in run("test data.csv -c flat").refusal


def test_episodes_are_printed_and_drawn(run, write, tmp_path):
    write({"price": BUBBLE, "flat": 1.0})
    line = "explosive data.csv --all --draws 99 --min-window 20 --seed 2"
    expected = nu.explosive_episodes(BUBBLE, draws=99, min_window=20, seed=2)
    outcome = run(line, "--json", "--plot", "out.png")
    (record,) = outcome.records
    assert "left out flat" in outcome.err
    assert record["gsadf"] == pytest.approx(expected.gsadf)
    assert int(record["episodes"][0]["start"]) == 1800 + expected.episodes[0].start
    assert (tmp_path / "out.png").stat().st_size > 1000
    table = pd.read_csv(io.StringIO(run(line, "--csv").out))
    assert list(table["episode"]) == list(expected.to_pandas()["episode"])
    assert "still going on" in run(line).out


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("test example:us_macro -c unemp --plot a.png", "no figure"),
        ("test example:us_macro -c unemp --test kpss", "'dfgls'"),
        ("test example:us_macro -c unemp --json --csv", "only one"),
        ("test example:us_macro -c unemp --test dfgls --against m1", "--test adf"),
        (
            "test example:us_macro -c unemp --breaks 1984 --no-bootstrap",
            "--no-bootstrap do not support breaks",
        ),
        ("explosive example:us_macro -c m1 --min-window 300", "--min-window 202"),
    ],
)
def test_refusals(run, line, words):
    assert words in run(line).refusal
