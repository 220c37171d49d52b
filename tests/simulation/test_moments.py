"""Simulated moments against theory, within 4.5 Monte Carlo standard errors."""

import numpy as np
import pytest
from scipy import stats

import nearunity as nu
from oracles.dynamics import levels, responses

PATHS = 40_000


def assert_mean(draws, expected):
    assert abs(draws.mean() - expected) < 4.5 * draws.std() / np.sqrt(draws.size)


def assert_autocovariances(x, weights, variance=1.0):
    """Of a moving average, at the very start and at the end."""
    for lag in range(4):
        expected = variance * weights[lag:] @ weights[: len(weights) - lag]
        assert_mean(x[0] * x[lag], expected)
        assert_mean(x[-1] * x[-1 - lag], expected)


@pytest.mark.parametrize(
    ("innovations", "law"),
    [(nu.Gaussian(), stats.norm()), (nu.StudentT(4), stats.t(4, scale=0.5**0.5))],
)
def test_the_law_of_the_shocks(innovations, law):
    draws = nu.simulate(nu.AR(0, innovations=innovations), 100, paths=500, seed=1)
    assert stats.kstest(draws.ravel(), law.cdf).pvalue > 1e-4


@pytest.mark.parametrize(("alpha", "psi"), [(0.99, ()), (-0.6, ()), (0.9, (0.5, -0.3))])
@pytest.mark.parametrize(
    ("innovations", "variance"),
    [
        (nu.Gaussian(), 1),
        (nu.StudentT(7), 1),
        (nu.GaussianProduct(), 1),
        (nu.Garch(0.1, 0.8, 3), 30),
    ],
)
def test_a_stationary_start(alpha, psi, innovations, variance):
    y = nu.simulate(nu.AR(alpha, psi, innovations, mean=-40, slope=2), 12, paths=PATHS, seed=2)
    x = y + 40 - 2 * np.arange(12)[:, None]
    assert_mean(x[0], 0)
    assert_autocovariances(x, responses(levels(alpha, psi), 3000), variance)


@pytest.mark.parametrize(
    ("driver", "variance"), [(nu.Gaussian(), 1), (nu.StudentT(7), 1), (nu.Garch(0.1, 0.8, 3), 30)]
)
def test_a_stationary_start_with_arma_shocks(driver, variance):
    x = nu.simulate(nu.AR(0.8, 0.3, nu.Arma(0.5, (0.7, -0.4), driver)), 12, paths=PATHS, seed=3)
    shocks = responses(np.array([0.5]), 500, (0.7, -0.4))
    assert_autocovariances(x, np.convolve(shocks, responses(levels(0.8, [0.3]), 500)), variance)


@pytest.mark.parametrize(
    ("psi", "innovations", "ar", "ma"),
    [
        ((), nu.Gaussian(), [0.0], ()),
        ((0.6, 0.2), nu.StudentT(9), [0.6, 0.2], ()),
        ((0.6,), nu.Arma(0.5, -0.8), [1.1, -0.3], (-0.8,)),
    ],
)
def test_a_unit_root_starts_at_its_mean_with_stationary_changes(psi, innovations, ar, ma):
    y = nu.simulate(nu.AR(1, psi, innovations, mean=3), 12, paths=PATHS, seed=4)
    assert (y[0] == 3).all()
    assert_autocovariances(np.diff(y, axis=0), responses(np.array(ar), 500, ma))


def test_dependence_in_the_squares():
    e = nu.simulate(nu.AR(0, innovations=nu.GaussianProduct()), 2, paths=PATHS, seed=5)
    assert_mean((e[0] * e[1]) ** 2, 3)
    a, b = 0.15, 0.5
    e = nu.simulate(nu.AR(0, innovations=nu.Garch(a, b, 1 - a - b)), 2, paths=10 * PATHS, seed=5)
    assert_mean(e[0] ** 4, 3 * (1 - (a + b) ** 2) / (1 - (a + b) ** 2 - 2 * a * a))


def test_a_variance_break():
    e = nu.simulate(nu.AR(0, innovations=nu.VarianceBreak(0.3, 9)), 10, paths=PATHS, seed=6)
    for t, row in enumerate(e):
        assert_mean(row**2, 1 if t < 3 else 9)


@pytest.mark.parametrize(("kappa", "sigma", "dt"), [(2, 0.01, 1 / 252), (0.01, 300, 50), (9, 5, 3)])
def test_ornstein_uhlenbeck(kappa, sigma, dt):
    variance, decay = sigma**2 / (2 * kappa), np.exp(-kappa * dt * np.arange(10))
    x = nu.simulate(nu.OU(kappa, 7, sigma, dt), 10, paths=PATHS, seed=7) - 7
    for t in (0, 1, 9):
        assert_mean(x[0] * x[t], variance * decay[t])
        assert_mean(x[t] ** 2, variance)
    x = nu.simulate(nu.OU(kappa, 7, sigma, dt, initial=10), 10, paths=PATHS, seed=8) - 7
    assert x[0] == pytest.approx(3)
    assert_mean(x[9], 3 * decay[9])
    assert_mean((x[9] - 3 * decay[9]) ** 2, variance * (1 - decay[9] ** 2))


def test_brownian_motion():
    x = nu.simulate(nu.OU(0, 2, sigma=30, dt=0.01), 11, paths=PATHS, seed=9) - 2
    assert (x[0] == 0).all()
    assert_mean(x[10] ** 2, 30**2 * 0.1)
