"""Makes unitroot/quantiles.npz: the limiting distributions of ADF, DF-GLS and their union.

    python bench/generate/make_unit_root_tables.py

Random walks of two lengths are tested at order 1. A quantile's error is of order 1/n, and is
extrapolated away. The steps are normal: with steps of ±1 the statistics have atoms near 0, which
move a p-value by 0.007. Each set of their absolute values is used with many sets of signs. It takes
a minute.
"""

from pathlib import Path

import numpy as np
from scipy.special import ndtr

from nearunity._base.arguments import seed_key
from nearunity._core import kernels
from nearunity.model.mean_terms import MeanTerms
from nearunity.unitroot.statistics import UNION_SIZE, gls_root, union_of

TARGET = Path(__file__).parents[2] / "python/nearunity/unitroot/quantiles.npz"
SEED, SIZES, SIGNS, SHORT, LONG = 1996, 5000, 400, 250, 1250
SCORES = np.linspace(-4, 4, 161)


def draw(trend: str, length: int) -> dict[str, np.ndarray]:
    mean, none = MeanTerms(trend), np.empty((0, 0))
    steps = np.random.default_rng([SEED, length]).normal(size=(SIZES, length - 1)).T
    drawn = kernels.unit_root_draws(
        first_values=np.zeros((1, SIZES)), psi=np.zeros((0, SIZES)), resid=steps,
        streams=length * SIZES + np.arange(SIZES), legs=none, dates=np.empty(0, int), shifts=none,
        mean=mean, gls_root=gls_root(mean, length), largest=0, penalty=0, modified=False,
        with_terms=True, extra=0, draws=SIGNS, key=seed_key(SEED), threads=1,
    )  # fmt: skip
    adf, dfgls = (statistics_of.ravel() for statistics_of in drawn)
    points = np.quantile(adf, UNION_SIZE), np.quantile(dfgls, UNION_SIZE)
    return {"adf": adf, "dfgls": dfgls, "union": union_of(adf, dfgls, points, trend)}


def limit(short: np.ndarray, long: np.ndarray) -> np.ndarray:
    at_short, at_long = (
        np.quantile(statistics_of, ndtr(SCORES)) for statistics_of in (short, long)
    )
    return np.sort((LONG * at_long - SHORT * at_short) / (LONG - SHORT))


def main() -> None:
    tables = {"scores": SCORES}
    for trend in ("n", "c", "ct"):
        short, long = draw(trend, SHORT), draw(trend, LONG)
        tables |= {f"{test}/{trend}": limit(short[test], long[test]) for test in long}
    np.savez_compressed(TARGET, **tables)


if __name__ == "__main__":
    main()
