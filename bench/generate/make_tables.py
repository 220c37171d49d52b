"""Make the shipped quantiles of the limiting distributions, and print their Monte Carlo error.

python bench/generate/make_tables.py
"""

from pathlib import Path

import numpy as np
from scipy.special import ndtr

import nearunity as nu
from nearunity._base.types import INITIALS, TRENDS, Floats
from nearunity.asymptotics.simulation import STATISTICS, start_for
from nearunity.asymptotics.tables import LOWEST_H, stabilize

SEED = 20140501
PATHS = 1_500_000
STEPS = 2048
SCORES = np.linspace(-3.6, 3.6, 73)
STATIONARY_H = np.expm1(np.linspace(0, np.log(257), 44))
TARGET = Path(__file__).parents[2] / "python/nearunity/asymptotics/quantiles.npz"


def standard_error(quantiles: Floats) -> float:
    """The largest, over h and over probabilities from 0.023 to 0.977."""
    probability = ndtr(SCORES)[:, None]
    spacing = np.gradient(quantiles, SCORES, axis=0) / np.exp(-(SCORES[:, None] ** 2) / 2)
    errors = spacing * np.sqrt(2 * np.pi * probability * (1 - probability) / PATHS)
    return float(errors[np.abs(SCORES) < 2.01].max())


def main() -> None:
    tables = {"version": np.array(1), "scores": SCORES}
    for statistic in STATISTICS:
        explosive = np.linspace(LOWEST_H, 0, 20, endpoint=False) if statistic != "t" else []
        h = tables[f"h/{statistic}"] = np.concatenate([explosive, STATIONARY_H])
        for trend in TRENDS:
            for initial in sorted({start_for(statistic, trend, start) for start in INITIALS}):
                draws = nu.simulate_limit(
                    h,
                    paths=PATHS,
                    steps=STEPS,
                    statistic=statistic,
                    trend=trend,
                    initial=initial,
                    seed=SEED,
                )
                draws.sort(axis=0)
                ranks = np.round(ndtr(SCORES) * (PATHS + 1)).astype(int) - 1
                quantiles = stabilize(statistic, draws[ranks], h)
                name = f"{statistic}/{trend}/{initial}"
                tables[name] = quantiles.astype(np.float32)
                print(
                    f"{name}: standard error at h >= 0 {standard_error(quantiles[:, h >= 0]):.4f}"
                )
    np.savez_compressed(TARGET, allow_pickle=False, **tables)


if __name__ == "__main__":
    main()
