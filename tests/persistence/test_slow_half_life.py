import math

import numpy as np
import pytest

import nearunity as nu

QUICK = nu.GridBootstrap(draws=79)


def noisy(rho, noise, paths=None):
    signal, errors = (
        nu.simulate(nu.AR(a), 1000, paths=paths, seed=s) for a, s in ((rho, 1), (0, 2))
    )
    return signal + noise * errors


def test_it_is_the_half_life_of_an_ar_1():
    result = nu.interval(noisy(0.9, 0), order=1, seed=1)
    assert result.slow_half_life == result.half_life
    assert "slow" not in nu.interval(noisy(0.9, 0), seed=1).summary()


@pytest.mark.parametrize("noise", [1, 2.5])
def test_it_covers_the_half_life_of_a_signal_under_noise(noise):
    table, truth = (
        nu.intervals(noisy(0.97, noise, 120), QUICK, seed=1),
        math.log(0.5) / math.log(0.97),
    )
    assert np.mean([truth in row.slow_half_life for row in table]) > 0.95 - 3 * 0.02
    assert np.median([row.slow_half_life.estimate for row in table]) == pytest.approx(
        truth, rel=0.15
    )
    assert np.median([row.slow_half_life.low for row in table]) > truth / 4


def test_the_answer_and_the_plot_show_both():
    result = nu.interval(noisy(0.98, 2), QUICK, seed=1)
    assert result.half_life.estimate < 1 < 15 < result.slow_half_life.estimate
    assert "slow half-life (periods)" in result.summary()
    assert "The rest lingers" in " ".join(result.summary().split())
    from matplotlib.figure import Figure

    keys = result.plot("response", ax=Figure().add_subplot()).get_legend_handles_labels()[1]
    assert "the part that lingers" in keys


def test_the_half_life_of_white_noise_may_be_0():
    table = nu.intervals(nu.simulate(nu.AR(0), 200, paths=200, seed=3), QUICK, seed=1)
    assert np.mean([row.half_life.low == 0 for row in table]) == pytest.approx(0.95, abs=3 * 0.016)
    assert np.mean(["lingers" in row.summary() for row in table[:40]]) <= 0.05


@pytest.mark.parametrize(
    ("shocks", "suggested"), [(nu.VarianceBreak(0.8, 25), True), (nu.Gaussian(), False)]
)
def test_weights_are_suggested_where_they_would_help(shocks, suggested):
    y = nu.simulate(nu.AR(0.8, (), shocks), 600, seed=1)
    assert ("weights='garch'" in nu.interval(y, QUICK, seed=1).summary()) == suggested
    assert (
        "would shorten" not in nu.interval(y, nu.GridBootstrap(weights="garch"), seed=1).summary()
    )
