"""The studies in checkpoints.zip, which nearunity 0.2.0 made by running this file.

The archive must stay readable: never regenerate it. It holds a folder for each study and for
spec.toml, and 0.2.0's table for the stored replications and for half as many again. A function is
known by its source text, so those here must not be edited either.
"""

import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import nearunity as nu
from nearunity.study.spec import read_spec


def autocorrelation(y):
    return np.corrcoef(y[1:], y[:-1])[0, 1]


def automatic_interval(y):
    return nu.interval(y, "chr")


def laplace_walk(rng, n):
    return rng.laplace(size=n).cumsum()


@dataclass(frozen=True)
class Kendall(nu.PointEstimator):
    def estimate(self, batch):
        return batch.fits.alpha + (1 + 3 * batch.fits.alpha) / batch.rows


GRID = nu.GridBootstrap(draws=39)
EVERY_METHOD = [
    GRID, nu.GridBootstrap(draws=39, weights="garch"), "chr", "subsampling", nu.Andrews(39),
    "stock", "elliott-stock", "hybrid", "conditional", "clt", "ols", "jackknife",
    nu.UnitRoot(draws=39), autocorrelation, Kendall(),
]  # fmt: skip
HEDGED_TEST = nu.UnitRoot("adf", draws=39)
ARMA = nu.AR(0.9, innovations=nu.Arma(ma=-0.5))

STUDIES = {
    "every-method": {
        "processes": [ARMA, nu.CustomProcess(laplace_walk, 1.0)], "methods": EVERY_METHOD,
        "n": 120, "reps": 12, "seed": 1, "chunk_size": 8, "keep": True,
    },
    "mean-terms": {
        "processes": nu.AR(0.8, shifts={40: 3}, outliers={70: 20}), "methods": GRID, "n": 100,
        "reps": 12, "seed": 2, "breaks": [40], "outliers": [70], "seasonal": 4,
    },
    "hedged": {
        "processes": nu.Cointegrated(nu.AR(0.9), legs=2), "methods": [GRID, HEDGED_TEST],
        "n": [80, 150], "reps": 12, "seed": 3, "coverage_only": True,
    },
    "no-truth": {
        "processes": nu.CustomProcess(laplace_walk, None), "methods": nu.UnitRoot(draws=39),
        "n": 60, "reps": 12, "seed": 4, "order": 2,
    },
    "half-life": {
        "processes": [ARMA, nu.AR(0.7, 0.3)], "methods": [GRID, "chr", "ols"], "n": 100,
        "reps": 12, "seed": 5, "chunk_size": 8, "target": "half_life", "keep": True,
    },
    "calls-interval": {
        "processes": ARMA, "methods": automatic_interval, "n": 100, "reps": 12, "seed": 6,
        "chunk_size": 8,
    },
    "spec": read_spec(Path(__file__).with_name("spec.toml")),
}  # fmt: skip

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as root:
        for name, study in STUDIES.items():
            stored = nu.monte_carlo(**study, threads=1, checkpoint=Path(root, name))
            stored.to_pandas().to_csv(Path(root, f"{name}.csv"), index=False)
            longer = nu.monte_carlo(**study | {"reps": study["reps"] * 3 // 2}, threads=1)
            longer.to_pandas().to_csv(Path(root, f"{name}-longer.csv"), index=False)
        shutil.make_archive(str(Path(__file__).with_name("checkpoints")), "zip", root)
