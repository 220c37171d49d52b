"""Look for cliffs in an interval's time, over lengths, orders, options and kinds of series.

    python bench/sweep.py [FILE ...]

It takes about two minutes, and writes docs/evidence/performance.md. Each FILE is a real series,
in its first column, which is timed beside a Gaussian series of its length.
"""

import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import nearunity as nu
from pages import markdown_table, publish
from speed.timing import Floats, duration, timed

PAGE = "evidence/performance.md"
LENGTHS = (240, 500, 1000, 2000, 4000, 8000, 16_000, 100_000)
PLAIN = nu.AR(0.95, 0.3)


def _of(process: Any) -> Callable[[int], Floats]:
    return partial(nu.simulate, process, seed=1)


def _with_tick(size: float, n: int) -> Floats:
    return _of(PLAIN)(n) + size * (np.arange(n) == n // 3)


def _mostly_still(n: int) -> Floats:
    random = np.random.default_rng(1)
    return np.cumsum(random.choice([-1, 0, 1], n, p=[0.025, 0.95, 0.025])) / 4


KINDS = {
    "white noise": _of(nu.AR(0)),
    "a random walk": _of(nu.AR(1)),
    "GARCH(.25, .7)": _of(nu.AR(0.98, 0.1, nu.Garch(0.25, 0.7))),
    "t(2.2) shocks": _of(nu.AR(0.95, 0.3, nu.StudentT(2.2))),
    "θ = −.8": _of(nu.AR(0.99, (), nu.Arma(ma=-0.8))),
    "nearly I(2)": _of(nu.AR(1, 0.99)),
    "mostly still": _mostly_still,
    "a tick of 1,000": partial(_with_tick, 1000),
    "a tick of 100,000": partial(_with_tick, 100_000),
}


def options(n: int) -> dict[str, dict[str, Any]]:
    return {
        "the default": {},
        "order 2": {"order": 2},
        "order 12": {"order": 12},
        "order 25": {"order": 25},
        '`trend="ct"`': {"trend": "ct"},
        "twelve seasons": {"seasonal": 12},
        "a known break": {"breaks": [n // 2]},
        '`breaks="search"`': {"breaks": "search"},
        '`outliers="search"`': {"outliers": "search"},
        '`weights="garch"`': {"method": nu.GridBootstrap(weights="garch")},
        '`initial="any"`': {"method": nu.GridBootstrap(initial="any")},
        "a hedge": {"against": nu.simulate(nu.AR(1), n, seed=2)},
    }


def time_of(y: Floats, **chosen: Any) -> str:
    y = y + chosen.get("against", 0)
    taken, result = timed(partial(nu.interval, y, seed=1, threads=1, **chosen))
    assert result.low <= result.estimate <= result.high
    return duration(taken)


def main() -> None:
    warnings.simplefilter("ignore")
    rows = [
        [name, *(time_of(_of(PLAIN)(n), **options(n)[name]) for n in LENGTHS)]
        for name in options(10)
    ]
    rows += [[name, *(time_of(make(n)) for n in LENGTHS)] for name, make in KINDS.items()]
    for name in ("a known break", '`weights="garch"`', '`initial="any"`', "a hedge"):
        times = (time_of(_with_tick(100, n), **options(n)[name]) for n in LENGTHS)
        rows.append([f"a tick of 100, {name}", *times])
    tests = (partial(nu.unit_root, _of(PLAIN)(n), seed=1, threads=1) for n in LENGTHS)
    rows.append(["`unit_root`", *(duration(timed(test)[0]) for test in tests)])
    publish(PAGE, "sweep", markdown_table(["n", *(f"{n:,}" for n in LENGTHS)], rows))
    real = []
    for path in map(Path, sys.argv[1:]):
        y = np.log(nu.read_table(path, missing="drop").iloc[:, 0].to_numpy())
        real.append([path.stem, f"{len(y):,}", time_of(y), time_of(_of(PLAIN)(len(y)))])
    if real:
        publish(PAGE, "real", markdown_table(["log of", "n", "time", "a Gaussian series"], real))


if __name__ == "__main__":
    main()
