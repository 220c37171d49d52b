"""Removing a constant or a line from each column, by OLS or GLS."""

import numpy as np

from nearunity._base.types import TRENDS, Floats

# c̄ of Elliott, Rothenberg and Stock (1996).
GLS_C = {"n": -7.0, "c": -7.0, "ct": -13.5}


def detrend(values: Floats, trend: str, root: float = 0.0) -> Floats:
    """Residuals from a fit to the data quasi-differenced by `root`; 0 is OLS."""
    terms = TRENDS.index(trend)
    if not terms:
        return values
    regressors = np.vander(np.linspace(0, 1, len(values)), terms, increasing=True)
    differenced = np.vstack([regressors[:1], regressors[1:] - root * regressors[:-1]])
    weights = np.linalg.pinv(differenced)
    weights[:, :-1] -= root * weights[:, 1:]
    rest: Floats = np.asfortranarray(values - values[0])
    # Sums down contiguous columns give a series the same bits in a batch of any size.
    coefficients = [(weight[:, None] * rest).sum(axis=0) for weight in weights]
    for regressor, coefficient in zip(regressors.T, coefficients, strict=True):
        rest -= regressor[:, None] * coefficient
    return rest


def gls_detrend(values: Floats, trend: str) -> Floats:
    """Detrend at the local alternative 1 + c̄/n, where n counts the steps between observations."""
    return detrend(values, trend, 1 + GLS_C[trend] / (len(values) - 1))
