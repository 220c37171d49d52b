import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.signal import lfilter
from scipy.special import ndtri

import nearunity as nu
from nearunity._core import kernels
from oracles.regression import design, ols
from oracles.subsampling import quantile


def test_garch_weights_come_close_to_the_best_likelihood(simd):
    e = nu.simulate(nu.AR(0, innovations=nu.Garch(0.2, 0.7)), 400, paths=3, seed=1)
    weights = kernels.garch_weights(e, threads=1)
    for squares, weight in zip((e**2 / (e**2).mean(axis=0)).T, weights.T, strict=True):

        def deviance(variance, squares=squares):
            return np.sum(np.log(variance) + squares / variance)

        def variances(point, squares=squares):
            persistence, arch = point[0], point[0] * point[1]
            news = np.append(1, 1 - persistence + arch * squares[:-1])
            return lfilter([1], [1, arch - persistence], news)

        best = minimize(lambda p: deviance(variances(p)), [0.9, 0.2], bounds=[(0, 0.999), (0, 1)])
        # A deviance of 0.1 is a third of a standard error.
        assert deviance(weight**-2) == pytest.approx(best.fun, abs=0.1)


@pytest.mark.parametrize("order", [1, 2])
def test_each_critical_value_is_the_more_extreme_of_two(simd, order):
    y = nu.simulate(nu.AR(0.9, innovations=nu.Garch(0.2, 0.7)), 90, seed=2)
    x, response = design(y, order, "c")
    weight = kernels.garch_weights(ols(x, response).resid[:, None], threads=1)
    x, response, rows = x * weight, response * weight[:, 0], 14 - order
    whole = ols(x, response, "hc0")
    fits = [ols(x[t : t + rows], response[t : t + rows], "hc0") for t in range(90 - 14 + 1)]
    blocks = np.array([(fit.params[1] - whole.params[1]) / fit.se[1] for fit in fits])
    upper = max(quantile(blocks, 0.975), ndtri(0.975))
    lower = min(quantile(blocks, 0.025), ndtri(0.025))
    result = nu.interval(y, nu.Hybrid(block_size=14), order=order)
    expected = whole.params[1] - whole.se[1] * np.array([upper, lower])
    assert_allclose([result.low, result.high], expected, rtol=1e-8)
