"""Makes python/nearunity/unitroot/quantiles.npz: the limit laws of ADF, DF-GLS and their union.

    python bench/generate/make_unit_root_tables.py

Random walks of two lengths are tested at order 1. A quantile's error is of order 1/n, and is
extrapolated away. The steps are ±1, which have the same limit as normal ones. It takes a minute.
"""

from pathlib import Path

import numpy as np
from scipy.special import ndtr

from nearunity._base.arguments import seed_key
from nearunity._core import kernels
from nearunity.model.mean_terms import MeanTerms
from nearunity.unitroot.sieve import detrending
from nearunity.unitroot.statistics import UNION_SIZE, union_of

TARGET = Path(__file__).parents[2] / "python/nearunity/unitroot/quantiles.npz"
SEED, DRAWS, SHORT, LONG = 1996, 2_000_000, 250, 1250
SCORES = np.linspace(-4, 4, 161)


def draw(trend: str, length: int) -> dict[str, np.ndarray]:
    adf, dfgls = kernels.unit_root_draws(
        first_values=np.zeros((1, 1)), psi=np.zeros((0, 1)), resid=np.ones((length - 1, 1)),
        streams=np.array([length]), **detrending(MeanTerms(trend), length), largest=0, penalty=0,
        modified=False, with_terms=True, extra=0, draws=DRAWS, key=seed_key(SEED), threads=1,
    )  # fmt: skip
    adf, dfgls = adf[:, 0], dfgls[:, 0]
    points = np.quantile(adf, UNION_SIZE), np.quantile(dfgls, UNION_SIZE)
    return {"adf": adf, "dfgls": dfgls, "union": union_of(adf, dfgls, points)}


def limit(short: np.ndarray, long: np.ndarray) -> np.ndarray:
    at_short, at_long = (np.quantile(own, ndtr(SCORES)) for own in (short, long))
    return np.sort((LONG * at_long - SHORT * at_short) / (LONG - SHORT))


def main() -> None:
    tables = {"scores": SCORES}
    for trend in ("n", "c", "ct"):
        short, long = draw(trend, SHORT), draw(trend, LONG)
        tables |= {f"{test}/{trend}": limit(short[test], long[test]) for test in long}
    np.savez_compressed(TARGET, **tables)


if __name__ == "__main__":
    main()
