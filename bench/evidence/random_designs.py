"""The coarse draws' ends against the full draws', on designs drawn at random."""

from collections import defaultdict
from typing import Any

import numpy as np
from scipy.signal import lfilter

import nearunity as nu
from pages import markdown_table, publish

DESIGNS, DRAWS, SEED = 500, 7999, 31
SHOCKS = (nu.Gaussian(), nu.VarianceBreak(0.8, 9), nu.VarianceBreak(0.2, 1 / 9), nu.StudentT(4),
          nu.Garch(0.12, 0.86))  # fmt: skip
KINDS = ("no large shock", "t(2.2) shocks", "jumps", "bad ticks")


def design(number: int) -> tuple[str, Any, dict[str, Any], dict[str, Any]]:
    """The kind of series, the series, the options of `interval` and those of its method."""
    random = np.random.default_rng([SEED, number])

    def one_of(*choices: Any) -> Any:
        return choices[random.integers(len(choices))]

    kind, n = KINDS[number % len(KINDS)], one_of(700, 1500, 3000, 6000, 11_000, 20_000)
    process = nu.AR(0, (), nu.StudentT(2.2) if kind == "t(2.2) shocks" else one_of(*SHOCKS))
    shocks = nu.simulate(process, n + 500, seed=random)
    count, share = one_of(1, 1, 2, 5), one_of(0.1, 0.3, 0.5, 0.7, 0.9, 0.97)
    large = np.zeros(n + 500)
    large[500 + random.choice(n, count, replace=False)] = random.choice([-1, 1], count)
    large *= np.sqrt(shocks @ shocks * share / (1 - share) / count)
    roots = one_of(0, 0.5, 0.9, 0.97, 0.99, 0.997, 1), one_of(0, 0, 0.4, -0.5, 0.8)
    y = lfilter([1], np.poly(roots), shocks + large * (kind == "jumps"))
    y = (y + large * (kind == "bad ticks"))[500:]
    options = one_of(
        {}, {}, {"trend": "ct"}, {"trend": "ct"}, {"trend": "n"}, {"seasonal": 12},
        {"breaks": [int(n * random.uniform(0.15, 0.85))]}, {"breaks": "search"},
        {"against": random.standard_normal(n).cumsum()}, {"weights": "garch"},
    )  # fmt: skip
    tuning = {"weights": options.pop("weights", None), "draws": DRAWS}
    options |= {"order": one_of("adaptive", "adaptive", 1, 3, 12), "checks": False}
    return kind, y + options.get("against", 0), options, tuning


def random_designs() -> None:
    gaps = defaultdict(list)
    for number in range(DESIGNS):
        kind, y, options, tuning = design(number)
        ours = nu.interval(y, nu.GridBootstrap(**tuning), seed=1, **options)
        if ours.details["law"] == "full":
            continue
        method = nu.GridBootstrap(law="full", **tuning)
        full, again = (nu.interval(y, method, seed=seed, **options) for seed in (2, 3))
        unit = (full.high - full.low) / 3.92
        gaps[kind].append(
            [max(abs(x.low - full.low), abs(x.high - full.high)) / unit for x in (ours, again)]
        )

    def both(pair: Any) -> str:
        return f"{pair[0]:.2f} / {pair[1]:.2f}"

    rows = [
        (kind, len(gaps[kind]), *map(both, np.quantile(gaps[kind], [0.5, 0.95, 1], axis=0)))
        for kind in KINDS
    ]
    header = ["series", "designs", "median gap", "95% point", "largest"]
    publish("evidence/methods.md", "random designs", markdown_table(header, rows))
