"""Rolling regressions as a fresh fit of each window."""

import numpy as np

from oracles.regression import alpha_and_se, ols


def rolling_ols(y, x, window, ends, cov="classical"):
    """Coefficients and standard errors of the windows that end at `ends`."""
    fits = [ols(x[t + 1 - window : t + 1], y[t + 1 - window : t + 1], cov) for t in ends]
    return np.array([fit.params for fit in fits]), np.array([fit.se for fit in fits])


def rolling_ar(y, window, ends, order, trend, cov="classical"):
    """α̂ and its standard error, likewise."""
    return np.array([alpha_and_se(y[t + 1 - window : t + 1], order, trend, cov) for t in ends]).T
