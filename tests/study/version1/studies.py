"""The studies in checkpoints.zip, which nearunity 0.1.0 made by running this file.

The archive must stay readable: never regenerate it. It holds a folder for each study, and 0.1.0's
table for the stored replications and for half as many again. Version 1 knows a function by its
source text, so the functions must not be edited either.
"""

import shutil
import tempfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import nearunity as nu


def autocorrelation(y, lag=1):
    return np.corrcoef(y[lag:], y[:-lag])[0, 1]


def automatic_interval(y):
    return nu.interval(y, "chr")


def noisy(y):
    return autocorrelation(y) + np.random.default_rng().normal(scale=0.01)


@dataclass(frozen=True)
class Band:
    reach: float

    def __call__(self, y):
        return autocorrelation(y) - self.reach, autocorrelation(y) + self.reach


EVERY_METHOD = [
    nu.GridBootstrap(draws=39), "chr", "subsampling", nu.Andrews(39), "stock", "elliott-stock",
    "hybrid", "conditional", "clt", "ols", "jackknife", autocorrelation,
]  # fmt: skip
TUNED = [
    nu.GridBootstrap("iid", "alpha", 39, "zero"), nu.Subsampling("calibration", (12, 20), draws=20),
    nu.CHR("hc3"), nu.CLT(), nu.Jackknife("optimal", 3), partial(autocorrelation, lag=2), Band(0.1),
]  # fmt: skip
ARMA = [nu.AR(0.5, innovations=nu.Arma(ar=0.5)), nu.AR(0.9, innovations=nu.Arma(ma=-0.5))]
GARCH = nu.AR(0.95, 0.2, nu.Garch(0.1, 0.8))

STUDIES = {
    "every-method": {
        "processes": [ARMA[1], GARCH], "methods": EVERY_METHOD, "n": 120, "reps": 36, "seed": 1,
    },
    "order-1": {
        "processes": nu.AR(1.0), "methods": EVERY_METHOD, "n": 50, "reps": 12, "seed": 2,
        "order": 1, "chunk_size": 8, "keep": True,
    },
    "tuned": {
        "processes": {"arma": ARMA[0], "ou": nu.OU(0.1)}, "methods": TUNED, "n": 60, "reps": 12,
        "seed": 3, "order": 2, "level": 0.9, "chunk_size": 8, "keep": True,
        "corrected_length": True, "length_within": (-1, 1),
    },
    "coverage-only": {
        "processes": ARMA[0], "methods": ["auto", "chr"], "n": [80, 200], "reps": 40, "seed": 4,
        "trend": "ct", "max_order": 4, "coverage_only": True,
    },
    "calls-interval": {
        "processes": ARMA[1], "methods": automatic_interval, "n": 100, "reps": 12, "seed": 5,
        "chunk_size": 8,
    },
    "random-function": {
        "processes": nu.AR(0.9), "methods": ["ols", noisy], "n": 40, "reps": 12, "seed": 6,
        "chunk_size": 8,
    },
}  # fmt: skip

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as root:
        for name, study in STUDIES.items():
            stored = nu.monte_carlo(**study, threads=1, checkpoint=Path(root, name))
            stored.to_pandas().to_csv(Path(root, f"{name}.csv"), index=False)
            longer = nu.monte_carlo(**study | {"reps": study["reps"] * 3 // 2}, threads=1)
            longer.to_pandas().to_csv(Path(root, f"{name}-longer.csv"), index=False)
        shutil.make_archive(str(Path(__file__).with_name("checkpoints")), "zip", root)
