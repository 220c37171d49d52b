"""Long series, far starts and signals under noise, for docs/evidence."""

import math
from itertools import product

import numpy as np
import pandas as pd

import nearunity as nu
from evidence.cells import DRAWS, GARCH, SCREEN, coverage, tally
from pages import markdown_table, publish

PAGE = "evidence/coverage.md"


def long_series() -> None:
    shocks = {
        "GARCH(.25, .7)": GARCH,
        "t(3)": nu.StudentT(3),
        "variance ×9 for the last fifth": nu.VarianceBreak(0.8, 9),
        "θ = −.5": nu.Arma(ma=-0.5),
        "θ = −.8, GARCH": nu.Arma(ma=-0.8, shocks=GARCH),
        "θ = .5": nu.Arma(ma=0.5),
        "t(2.2)": nu.StudentT(2.2),
    }
    sizes = {700: 2000, 2100: 2000, 5000: 1200, 16_000: 1000, 100_000: 700}
    shares, rows = [], []
    for name, (n, reps) in product(shocks, sizes.items()):
        processes = [nu.AR(rho, innovations=shocks[name]) for rho in (1, 1 - 20 / n, 0.9)]
        selected = [
            coverage(p, n=n, reps=reps, seed=4000 + len(shares) + i)
            for i, p in enumerate(processes)
        ]
        shares += selected
        rows.append((name, f"{n:,}", *(f"{share:.1f}" for share in selected)))
    table = markdown_table(["shocks", "n", "ρ = 1", "ρ = 1 − 20/n", "ρ = .9"], rows)
    publish(PAGE, "long", f"{tally(pd.Series(shares), (93, 97))}\n\n{table}")


def long_options() -> None:
    shocks = {
        "GARCH(.25, .7)": GARCH,
        "t(3)": nu.StudentT(3),
        "variance ×9 for the last fifth": nu.VarianceBreak(0.8, 9),
    }
    shares, rows = [], []
    for (option, value), name, n in product(
        [("weights", "garch"), ("initial", "any")], shocks, (1000, 16_000)
    ):
        method, first = nu.GridBootstrap(draws=DRAWS, **{option: value}), len(shares)
        for rho in (1, 1 - 20 / n, 0.9):
            process = nu.AR(rho, innovations=shocks[name])
            shares.append(coverage(process, method, n=n, reps=1200, seed=5000 + len(shares)))
        rows.append(
            (f'`{option}="{value}"`', name, f"{n:,}", *(f"{x:.1f}" for x in shares[first:]))
        )
    table = markdown_table(["option", "shocks", "n", "ρ = 1", "ρ = 1 − 20/n", "ρ = .9"], rows)
    publish(PAGE, "long options", f"{tally(pd.Series(shares), (93, 97))}\n\n{table}")


def any_start() -> None:
    alphas, rows = (0.99, 0.95, 0.9, 0.5, 0), []
    methods = {
        "default": SCREEN,
        '`GridBootstrap(initial="any")`': nu.GridBootstrap(draws=DRAWS, initial="any"),
        '`CHR(initial="any")`': nu.CHR(initial="any"),
    }
    for (label, method), trend in product(methods.items(), ("c", "ct")):
        processes = [nu.AR(alpha, initial=50 / math.sqrt(1 - alpha**2)) for alpha in alphas]
        shares = [
            coverage(p, method, n=131, reps=4000, order=1, trend=trend, seed=2) for p in processes
        ]
        rows.append((label, trend, *(f"{share:.1f}" for share in shares)))
    publish(
        PAGE, "any start", markdown_table(["method", "trend", *(f"α = {a}" for a in alphas)], rows)
    )


def slow_half_life() -> None:
    rhos, rows = (0.998, 0.99, 0.95, 0.9, 0.8), []
    for noise in (1, 2.5):
        errors, cells = noise * nu.simulate(nu.AR(0), 1000, paths=400, seed=6), []
        for rho in rhos:
            series = nu.simulate(nu.AR(rho), 1000, paths=400, seed=7) + errors
            # A seed for each fifty series, so that no one set of draws decides the result.
            lives = [
                row.slow_half_life
                for seed, part in enumerate(np.hsplit(series, 8))
                for row in nu.intervals(part, SCREEN, checks=False, seed=seed)
            ]
            truth = math.log(0.5) / math.log(rho)
            covered, shown = np.mean([(truth in life, life.low > 0) for life in lives], axis=0)
            cells.append(f"{100 * covered:.1f} ({100 * shown:.0f})")
        rows.append((noise, *cells))
    table = markdown_table(["noise", *(f"ρ = {rho}" for rho in rhos)], rows)
    publish("evidence/half-lives.md", "slow half-life", table)
