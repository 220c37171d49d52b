"""Measure the default interval's coverage, and write docs/coverage.md.

python bench/default_coverage.py [grid] [lengths] [any_start] [ou] [half_life]
"""

import math
import sys
import warnings
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import nearunity as nu
from pages import markdown_table, publish

PAGE = "coverage.md"
ALPHAS = (1, 0.99, 0.95, 0.9, 0.5, 0)
LENGTHS = (100, 250)
SHOCKS = {
    "Gaussian": nu.Gaussian(),
    "GARCH(.25, .7)": nu.Garch(0.25, 0.7, 0.2),
    "Z_t Z_{t−1}": nu.GaussianProduct(),
    "t(4)": nu.StudentT(4),
    "variance break": nu.VarianceBreak(0.5, 9),
}


def coverage(process: nu.AR | nu.OU, method: Any = "auto", **options: Any) -> float:
    """In percent."""
    row = nu.monte_carlo(process, method, coverage_only=True, **options).to_pandas().iloc[0]
    assert row["failures"] == 0
    return 100 * float(row["coverage"])


def grid() -> None:
    def cell(n: int, alpha: float, psi: float, trend: str, shocks: str, **options: Any) -> float:
        return coverage(nu.AR(alpha, psi, SHOCKS[shocks]), n=n, trend=trend, **options)

    cells = list(product(LENGTHS, ALPHAS, (0, 0.2, -0.2, 0.6), ("c", "ct"), SHOCKS))
    screen = nu.GridBootstrap(draws=199)
    found = [cell(*key, method=screen, reps=8000, seed=i) for i, key in enumerate(cells)]
    table = pd.Series(found, pd.MultiIndex.from_tuples(cells))
    ranges = table.groupby(level=[0, 1], sort=False).apply(
        lambda part: [
            f"{own.min():.1f} to {own.max():.1f}" for _, own in part.groupby(level=4, sort=False)
        ]
    )
    summary = (
        f"Of {len(table)} cells, {table.between(93, 97).sum()} cover 93% to 97% and "
        f"{table.between(94, 96).sum()} cover 94% to 96%. The mean is {table.mean():.1f}%, the "
        f"lowest {table.min():.1f}% and the highest {table.max():.1f}%."
    )
    rows = [(n, f"{alpha:g}", *spans) for (n, alpha), spans in ranges.items()]
    publish(PAGE, "grid", f"{summary}\n\n{markdown_table(['n', 'α', *SHOCKS], rows)}")
    worst = [
        (*key, f"{share:.1f}", f"{cell(*key, reps=20_000, seed=len(cells) + i):.1f}")
        for i, (key, share) in enumerate([*table.nsmallest(6).items(), *table.nlargest(1).items()])
    ]
    header = ["n", "α", "ψ", "trend", "shocks", "in the grid", "again, 1,999 draws"]
    publish(PAGE, "worst", markdown_table(header, worst))


def lengths() -> None:
    rows = []
    for n, trend in product(LENGTHS, ("c", "ct")):
        study = nu.monte_carlo(
            [nu.AR(alpha) for alpha in ALPHAS], n=n, reps=200, trend=trend, seed=1
        )
        rows.append((n, trend, *(f"{length:.2f}" for length in study.to_pandas()["median_length"])))
    publish(PAGE, "lengths", markdown_table(["n", "trend", *(f"α = {a}" for a in ALPHAS)], rows))


def any_start() -> None:
    alphas, rows = (0.99, 0.95, 0.9, 0.5, 0), []
    methods = {
        "default": nu.GridBootstrap(draws=199),
        '`GridBootstrap(initial="any")`': nu.GridBootstrap(draws=199, initial="any"),
        '`CHR(initial="any")`': nu.CHR(initial="any"),
    }
    for (label, method), trend in product(methods.items(), ("c", "ct")):
        processes = [nu.AR(alpha, initial=50 / math.sqrt(1 - alpha**2)) for alpha in alphas]
        shares = [
            coverage(p, method, n=131, reps=10_000, order=1, trend=trend, seed=2) for p in processes
        ]
        rows.append((label, trend, *(f"{share:.1f}" for share in shares)))
    publish(
        PAGE, "any start", markdown_table(["method", "trend", *(f"α = {a}" for a in alphas)], rows)
    )


def ou() -> None:
    # The half-life is monotone in α, so its interval covers just when α's does.
    speeds = (5, 2, 0.5, 0.1)
    shares = [
        coverage(nu.OU(k, dt=1 / 252), n=1260, reps=5000, order=1, seed=3 + i)
        for i, k in enumerate(speeds)
    ]
    row = ["coverage", *(f"{share:.1f}" for share in shares)]
    publish(PAGE, "ou", markdown_table(["κ", *map(str, speeds)], [row]))


def true_half_life(alpha: float, psi: float) -> float:
    response = [0.0, 1.0]
    for _ in range(500):
        response.append((alpha + psi) * response[-1] - psi * response[-2])
    size = np.abs(response[1:])
    last = np.flatnonzero(size >= 0.5)[-1]
    return float(last + math.log(0.5 / size[last]) / math.log(size[last + 1] / size[last]))


def half_life() -> None:
    psis, rows = (-0.4, -0.2, 0.2, 0.6), []
    for n, alpha in product(LENGTHS, (0.95, 0.8)):
        shares = []
        for psi in psis:
            series = nu.simulate(nu.AR(alpha, psi), n, paths=1500, seed=4)
            truth, method = true_half_life(alpha, psi), nu.GridBootstrap(draws=199)
            # A seed for each hundred series, so that no one set of draws decides the result.
            tables = [
                nu.intervals(part, method, order=2, seed=i)
                for i, part in enumerate(np.hsplit(series, 15))
            ]
            shares.append(np.mean([truth in row.half_life for table in tables for row in table]))
        rows.append((n, alpha, *(f"{100 * share:.1f}" for share in shares)))
    publish(PAGE, "half-life", markdown_table(["n", "α", *(f"ψ = {psi}" for psi in psis)], rows))


if __name__ == "__main__":
    warnings.simplefilter("ignore", nu.NearUnityWarning)
    parts = {part.__name__: part for part in (grid, lengths, any_start, ou, half_life)}
    for name in sys.argv[1:] or parts:
        parts[name]()
