"""Measure the coverage of `interval(against=)`, and write it into docs/evidence/pairs.md.

python bench/hedge_coverage.py [grid] [others] [long] [coint] [noisy]
"""

import math
import sys
import warnings
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from statsmodels.tsa.stattools import coint as engle_granger

import nearunity as nu
from pages import markdown_table, publish

PAGE = "evidence/pairs.md"
ALPHAS = (1, 0.98, 0.95, 0.8)
CASES: dict[str, dict[str, Any]] = {
    "correlation 0": {},
    "correlation .5": {"correlation": 0.5},
    "correlation .8": {"correlation": 0.8},
    "GARCH(.25, .7)": {"correlation": 0.5, "shocks": nu.Garch(0.25, 0.7, 0.05)},
    "drift .2": {"correlation": 0.5, "drift": 0.2},
    "momentum .5": {"correlation": 0.5, "momentum": 0.5},
    "the legs correct the error": {"correlation": 0.5, "correction": 1.0},
    "the legs correct it, correlation −.5": {"correlation": -0.5, "correction": 1.0},
}
REPLICATIONS = {250: 2000, 1000: 1000}
# Only the one with ψ = .4 had a part in the design of the draws. By default k = 3 and n = 250.
OTHERS: dict[str, dict[str, Any]] = {
    "k = 5, correlation .7": {"legs": 5, "correlation": 0.7},
    "k = 2, correlation −.95": {"legs": 2, "correlation": -0.95},
    "n = 100, correlation .6, the legs correct half": {
        "n": 100,
        "correlation": 0.6,
        "correction": 0.5,
    },
    "k = 1, correlation −.7, the leg corrects it twice over": {
        "legs": 1,
        "correlation": -0.7,
        "correction": 2.0,
    },
    "k = 2, correlation −.7, momentum .5, the legs correct it": {
        "legs": 2,
        "correlation": -0.7,
        "momentum": 0.5,
        "correction": 1.0,
    },
    "ψ = .4, correlation −.6, the legs correct it": {
        "psi": 0.4,
        "correlation": -0.6,
        "correction": 1.0,
    },
    "k = 2, ψ = (−.3, .2), correlation .7, the legs correct half": {
        "legs": 2,
        "psi": (-0.3, 0.2),
        "correlation": 0.7,
        "correction": 0.5,
    },
    "k = 1, ψ = .6, correlation −.8, the leg corrects it": {
        "legs": 1,
        "psi": 0.6,
        "correlation": -0.8,
        "correction": 1.0,
    },
    "trend `ct`, drift .1, correlation .7": {"trend": "ct", "drift": 0.1, "correlation": 0.7},
    "k = 1, drift .1, correlation .9": {"legs": 1, "drift": 0.1, "correlation": 0.9},
    "variance falls to 1/9 at 20%, correlation .7": {
        "shocks": nu.VarianceBreak(0.2, 1 / 9),
        "correlation": 0.7,
    },
}


def coverage(alpha: float, n: int, seed: int, reps: int, **options: Any) -> float:
    spread = nu.AR(alpha, options.pop("psi", ()), options.pop("shocks", nu.Gaussian()))
    trend = options.pop("trend", "c")
    method = nu.GridBootstrap(draws=199, law=options.pop("law", "auto"))
    study = nu.monte_carlo(
        nu.Cointegrated(spread, **options), method, n=n, reps=reps,
        trend=trend, coverage_only=True, seed=seed, threads=1,
    )  # fmt: skip
    row = study.to_pandas().iloc[0]
    assert row["failures"] == 0
    return 100 * float(row["coverage"])


def grid() -> None:
    rows, worst, seeds = [], (math.inf, ""), iter(range(10**6))
    columns = list(product((1, 3), (250, 1000)))
    for name, options in CASES.items():
        cells = []
        for legs, n in columns:
            shares = [
                coverage(a, n, next(seeds), REPLICATIONS[n], legs=legs, **options) for a in ALPHAS
            ]
            cells.append(f"{min(shares):.1f} to {max(shares):.1f}")
            for alpha, share in zip(ALPHAS, shares, strict=True):
                worst = min(worst, (share, f"{name}, k = {legs}, n = {n:,}, α = {alpha}"))
        rows.append([name, *cells])
    table = markdown_table(["", *(f"k = {legs}, n = {n:,}" for legs, n in columns)], rows)
    publish(PAGE, "hedge", f"{table}\n\nThe worst cell covers {worst[0]:.1f}: {worst[1]}.")


def others() -> None:
    rows, alphas, seeds = [], (1, 0.97, 0.9, 0.6), iter(range(1000, 10**6))
    for name, variant in OTHERS.items():
        options = {"n": 250, "legs": 3} | variant
        shares = [coverage(a, seed=next(seeds), reps=1500, **options) for a in alphas]
        rows.append([name, *(f"{share:.1f}" for share in shares)])
    publish(PAGE, "others", markdown_table(["", *(f"α = {a}" for a in alphas)], rows))


def long() -> None:
    n, rows, seeds = 12_000, [], iter(range(2000, 10**6))
    gaps = 0, 10, 50, 1200
    for name in (name for name in OTHERS if "ψ" in name or "variance" in name):
        options = {"legs": 3} | OTHERS[name]
        cells = [partial(coverage, 1 - gap / n, n, next(seeds), 700, **options) for gap in gaps]
        rows.append([name, *(f"{cell():.1f} ({cell(law='full'):.1f})" for cell in cells)])
    header = ["", "α = 1", "α = 1 − 10/n", "α = 1 − 50/n", "α = .9"]
    publish(PAGE, "long", markdown_table(header, rows))


def coint() -> None:
    rows = []
    for legs, n in product((1, 3), (250, 1000, 4000)):
        process, found = nu.Cointegrated(nu.AR(1), legs=legs, correlation=0.5), []
        for seed in range(50):
            prices = nu.simulate(process, n, seed=seed)
            y, x = prices[:, 0], prices[:, 1:]
            statistic, pvalue, _ = engle_granger(y, x, maxlag=1, autolag=None)
            test = partial(nu.unit_root, y, against=x, order=2, threads=1)
            drawn, tabled = test(draws=9999, seed=seed), test(bootstrap=False)
            assert math.isclose(drawn.statistic, statistic, rel_tol=1e-8)
            found.append((drawn.pvalue - pvalue, tabled.pvalue - pvalue))
        gaps, of_tables = np.transpose(found)
        figures = abs(of_tables).max(), gaps.mean(), abs(gaps).mean(), abs(gaps).max()
        rows.append([legs, f"{n:,}", *(f"{figure:.3f}" for figure in figures)])
    header = ["tables: largest gap", "bootstrap: mean difference", "mean gap", "largest gap"]
    publish(PAGE, "coint", markdown_table(["legs", "n", *header], rows))


def noisy() -> None:
    rows = []
    for noise in (0, 0.5, 1):
        shares = []
        for alpha in (1, 0.98, 0.9):
            prices = nu.simulate(nu.Cointegrated(nu.AR(alpha)), 1000, paths=300, seed=500)
            prices += noise / 2**0.5 * np.random.default_rng(501).standard_normal(prices.shape)
            fits = (nu.fit_ou(y, against=x, seed=i, threads=1) for i, (y, x) in enumerate(prices.T))
            shares.append(f"{100 * np.mean([-math.log(alpha) in f.kappa for f in fits]):.1f}")
        rows.append([noise, *shares])
    table = markdown_table(["noise", "α = 1", "α = .98", "α = .9"], rows)
    publish("evidence/quotes.md", "hedged", table)


if __name__ == "__main__":
    warnings.simplefilter("ignore", nu.NearUnityWarning)
    for part in (grid, others, long, coint, noisy):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
