"""Each diagnostic of a series is triggered in each command, and its flags are followed."""

import re

import numpy as np
import pandas as pd
import pytest

from diagnostics.cases import (
    BUILT_ON,
    BUILT_ON_CASES,
    CASES,
    LEG,
    NOISY,
    SPREAD_OUT,
    draw,
    messages,
    then_calm,
)
from nearunity.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")


@pytest.fixture
def command(tmp_path, capsys):
    def run(series, *words):
        path = tmp_path / "data.csv"
        columns = {"year": 1700 + np.arange(len(series)), "y": series}
        if "--against" in words:
            columns |= {"y": series + LEG[: len(series)], "x": LEG[: len(series)]}
        pd.DataFrame(columns).to_csv(path, index=False)
        status = main([words[0], str(path), "-c", "y", "--json", "--seed", "1", *words[1:]])
        out, err = capsys.readouterr()
        assert status == 0, err
        return messages(out)

    return run


def follow_flags(code, command, series, words):
    message = command(series, *words)[code]
    assert not re.search(r"\w=", message)
    advised = re.search(r"(--(?!outliers[;,.])[a-z-]+( (?!to |is |if )\w+)? ?)+", message)
    if advised and "take logs and" not in message:
        after = command(series, *words, *advised[0].split())
        assert code not in after or ("made of quotes" in message and series is not NOISY)


@pytest.mark.parametrize("name", ["interval", "rolling", "compare", "against"])
def test_the_commands_advise_flags_that_work(command, name):
    for code, series, options in CASES:
        words = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
        words += ["--draws", "39"] * ("method" not in options or "block_size" in options)
        if name == "against" and ("method" in options or code in SPREAD_OUT):
            continue
        start = {
            "rolling": ["rolling", "--window", str(len(series))],
            "against": ["interval", "--against", "x"],
            "compare": ["compare", *["--method=grid-bootstrap"] * ("method" not in options)],
        }.get(name, [name])
        follow_flags(code, command, series, [*start, *words])


@pytest.mark.parametrize(
    ("code", "series", "line"),
    [
        ("noise", NOISY, "ou --method chr"),
        ("autocorrelation", NOISY, "ou --no-noise"),
        ("negative-alpha", draw(-0.5), "ou --no-noise"),
        ("white-noise", draw(0, 1000), "ou --noise"),
        ("variance-break", NOISY * np.repeat([1, 4], 500), "ou --noise"),
        ("short-sample", draw(1, 30), "test --no-bootstrap"),
        ("order-capped", draw(1), "test --draws 99 --breaks 1800 --breaks 1803"),
        ("autocorrelation", draw(1, psi=0.6), "explosive --draws 99"),
        ("trend", draw(1, slope=0.6), "explosive --draws 99"),
        ("skipped-windows", np.append(np.zeros(60), draw(1)), "explosive --draws 99"),
    ],
)
def test_the_other_commands_do_too(command, code, series, line):
    follow_flags(code, command, series, line.split())


@pytest.mark.parametrize(
    ("name", "code", "series", "options"),
    [case for case in BUILT_ON_CASES if case.values[:2] != ("ou", "calibration")],
)
def test_and_so_do_their_commands(command, name, code, series, options):
    if name == "ou":  # which has no order, and no tuning
        options = {key: value for key, value in options.items() if key == "method"}
    words = [f"--{key.replace('_', '-')}={value}" for key, value in options.items()]
    words += ["--draws", "39"] * (name == "forecast" and options.get("block_size") is not None)
    series = then_calm(series) if name == "change" else series
    follow_flags(code, command, series, [*BUILT_ON[name][1].split(), *words])
