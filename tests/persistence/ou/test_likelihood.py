"""The restricted likelihood and its search, against the dense covariance matrix."""

import math

import numpy as np
import pytest

import nearunity as nu
from nearunity._core import kernels
from nearunity.persistence.ou.likelihood import EVEN
from oracles import spreads

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")


def quotes(n, noise, seed=1, kappa=0.1):
    return nu.simulate(nu.NoisyQuotes(nu.OU(kappa, mean=50), noise), n, seed=seed)


@pytest.mark.parametrize("uneven", [False, True])
def test_the_deviance_is_the_dense_one(simd, uneven):
    y = quotes(150, 0.7)
    gaps = np.random.default_rng(1).integers(1, 400, 149) / 64 if uneven else EVEN
    times = np.append(0, np.cumsum(gaps)) if uneven else np.arange(150.0)
    for speed in (0, 1e-7, 0.01, 0.3, 5):
        for ratio in (0, 0.01, 1, 300):
            found = kernels.ou_deviance(y, gaps=gaps, speed=speed, ratio=ratio)
            expected = spreads.ou_deviance(y, times, speed, ratio)
            assert found == pytest.approx(expected, abs=1e-8, rel=1e-11), (speed, ratio)


@pytest.mark.parametrize(("noise", "uneven"), [(0, False), (1, False), (0.5, True)])
def test_the_estimate_is_the_peak_and_the_ends_are_at_the_critical_value(simd, noise, uneven):
    y, times = quotes(400, noise, kappa=0.15), np.arange(400.0)
    rows = np.sort(np.random.default_rng(2).choice(400, 120, False)) if uneven else slice(120)
    fit = nu.fit_ou(y[rows], times=times[rows], noise=True)

    def profile(kappa):
        return spreads.ou_profile(y[rows], times[rows] / fit.dt, kappa * fit.dt)

    least = profile(fit.kappa.estimate)
    assert least < min(profile(fit.kappa.estimate * factor) for factor in (0.99, 1.01))
    for end in (fit.kappa.low, fit.kappa.high):
        excess = (profile(end) - least) / fit.interval.details["inflation"]
        assert excess == pytest.approx(3.8415, abs=1e-3) or (end == 0 and excess < 3.8415)


def test_pvalues_agree_with_the_ends():
    result = nu.fit_ou(quotes(1000, 1)).interval
    pvalues = result.pvalue([result.low, result.estimate, result.high, 1.01, -0.1])
    assert pvalues == pytest.approx([0.05, 1, 0.05, 0, 0], abs=1e-4)


@pytest.mark.parametrize("factor", [1e-200, -3.0, 1e200])
def test_units_and_level_do_not_matter(factor):
    y = quotes(500, 1)
    one, other = nu.fit_ou(y), nu.fit_ou(factor * (y + 1e4))
    assert (other.kappa.low, other.kappa.high) == pytest.approx((one.kappa.low, one.kappa.high))
    assert other.noise / abs(factor) == pytest.approx(one.noise, rel=1e-5)
    assert other.mean / factor == pytest.approx(one.mean + 1e4)


def test_a_long_series_gives_back_its_parameters():
    n = 200_000
    fit = nu.fit_ou(quotes(n, 0.8, kappa=0.02))
    assert fit.kappa.estimate == pytest.approx(0.02, abs=5 * math.sqrt(2 * 0.02 / n))
    assert fit.mean == pytest.approx(50, abs=4 / (0.02 * math.sqrt(n)))
    assert (fit.sigma, fit.noise) == pytest.approx((1, 0.8), abs=10 / math.sqrt(n))


@pytest.mark.parametrize("shocks", [nu.Gaussian(), nu.Garch(0.15, 0.8, 0.05)])
def test_the_default_covers_under_noise(shocks):
    # At a level of a half, a few series tell a set that is too wide from one that is too narrow.
    process = nu.NoisyQuotes(nu.AR(0.95, innovations=shocks), 1)
    fits = nu.fit_ou(nu.simulate(process, 300, paths=250, seed=3), level=0.5)
    share = np.mean([0.95 in fit.interval for fit in fits])
    assert share == pytest.approx(0.5, abs=4 * 0.5 / math.sqrt(250))
