"""Autoregressions of order 1 and 2, where no order is too short: docs/evidence/coverage.md."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

import nearunity as nu
from evidence.cells import DRAWS, GARCH, SCREEN, cell, coverage, refined_coverage, span, tally
from pages import markdown_table, publish

PAGE = "evidence/coverage.md"
ALPHAS = (1, 0.99, 0.95, 0.9, 0.5, 0)
SHOCKS = {
    "Gaussian": nu.Gaussian(),
    "GARCH(.25, .7)": GARCH,
    "Z_t Z_{t−1}": nu.GaussianProduct(),
    "t(4)": nu.StudentT(4),
    "variance break": nu.VarianceBreak(0.5, 9),
}
CELLS = list(product((100, 250), ALPHAS, (0, 0.2, -0.2, 0.6), ("c", "ct"), SHOCKS))


def _cell(n: int, alpha: float, psi: float, trend: str, shocks: str) -> dict[str, Any]:
    return {"process": nu.AR(alpha, psi, SHOCKS[shocks]), "n": n, "trend": trend}


def _grid(section: str, method: nu.GridBootstrap, reps: int) -> None:
    found = [
        refined_coverage(**_cell(*key), within=(93.5, 96.5), method=method, reps=reps, seed=i)
        for i, key in enumerate(CELLS)
    ]
    table = pd.Series(found, pd.MultiIndex.from_tuples(CELLS))
    rows = [
        (n, f"{alpha:g}", *(span(group) for _, group in part.groupby(level=4, sort=False)))
        for (n, alpha), part in table.groupby(level=[0, 1], sort=False)
    ]
    summary = tally(table, (93, 97), (94, 96))
    publish(PAGE, section, f"{summary}\n\n{markdown_table(['n', 'α', *SHOCKS], rows)}")
    default = nu.GridBootstrap(weights=method.weights)
    worst = [
        (
            *key,
            f"{share:.1f}",
            f"{coverage(**_cell(*key), method=default, reps=6000, seed=500 + i):.1f}",
        )
        for i, (key, share) in enumerate(table.nsmallest(3).items())
    ]
    header = ["n", "α", "ψ", "trend", "shocks", "in the grid", "again"]
    publish(PAGE, f"{section}, worst", markdown_table(header, worst))


def grid() -> None:
    _grid("grid", SCREEN, 4000)


def weights() -> None:
    _grid("weights", nu.GridBootstrap(draws=DRAWS, weights="garch"), 2000)


def weighted_lengths() -> None:
    methods = [nu.GridBootstrap(draws=199, weights=weighting) for weighting in (None, "garch")]
    alphas, rows = (1, 0.9, 0.5), []
    for n, name in product((100, 250, 1000), ("Gaussian", "GARCH(.25, .7)", "variance break")):
        processes = [nu.AR(alpha, innovations=SHOCKS[name]) for alpha in alphas]
        study = nu.monte_carlo(processes, methods, n=n, reps=60_000 // n + 140, seed=5)
        plain, weighted = study.to_pandas()["mean_length"].to_numpy().reshape(-1, 2).T
        rows.append((n, name, *(f"{ratio:.2f}" for ratio in weighted / plain)))
    header = ["n", "shocks", *(f"α = {alpha}" for alpha in alphas)]
    publish(PAGE, "weighted lengths", markdown_table(header, rows))


def ideal_weights() -> None:
    """What no estimate of the variances could better: weighting by the true ones."""
    rng, reps, rows = np.random.default_rng(6), 3000, []
    for n in (100, 250):
        ratios = []
        for alpha in (1, 0.9, 0.5):
            y, shock, variance = np.zeros((n + 300, reps)), np.zeros(reps), np.ones((n + 300, reps))
            for t in range(1, len(y)):
                variance[t] = 0.05 + 0.25 * shock**2 + 0.7 * variance[t - 1]
                shock = rng.standard_normal(reps) * np.sqrt(variance[t])
                y[t] = alpha * y[t - 1] + shock
            plain, weighted = (
                _robust_errors(y[-n:].T, weights).mean()
                for weights in (np.ones((reps, n - 1)), variance[1 - n :].T ** -0.5)
            )
            ratios.append(f"{weighted / plain:.2f}")
        rows.append((n, *ratios))
    publish(PAGE, "ideal weights", markdown_table(["n", "α = 1", "α = 0.9", "α = 0.5"], rows))


def _robust_errors(y: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """HC3 errors of the weighted AR(1) of each row."""
    q, r = np.linalg.qr(np.stack([weights, weights * y[:, :-1]], axis=-1))
    target = weights * y[:, 1:]
    resid = target - np.einsum("sij,skj,sk->si", q, q, target, optimize=True)
    scores = q[..., 1] * resid / (1 - (q * q).sum(axis=-1))
    return np.linalg.norm(scores, axis=1) / np.abs(r[:, 1, 1])


def lengths() -> None:
    rows, method = [], nu.GridBootstrap(draws=399)
    for n, trend in product((100, 250), ("c", "ct")):
        found = [cell(nu.AR(a), method, n=n, reps=300, trend=trend, seed=1) for a in ALPHAS]
        rows.append((n, trend, *(f"{outcome['median_length']:.2f}" for outcome in found)))
    publish(PAGE, "lengths", markdown_table(["n", "trend", *(f"α = {a}" for a in ALPHAS)], rows))
