"""Noisy quotes and cointegrated prices follow their equations."""

import numpy as np
import pytest

import nearunity as nu


def test_the_legs_follow_their_equation():
    n, spread = 40_000, nu.AR(0.8, 0.3, mean=5)
    process = nu.Cointegrated(
        spread, legs=2, ratio=1.5, correlation=0.6, drift=0.1, momentum=0.4, correction=0.9
    )
    y, *legs = nu.simulate(process, n, seed=1).T
    u = nu.simulate(spread, n, seed=1) - 5
    assert y - 1.5 * sum(legs) - 5 == pytest.approx(u, abs=1e-9)
    shocks = u[2:] - 0.8 * u[1:-1] - 0.3 * np.diff(u)[:-1]
    for changes in np.diff(legs):
        design = np.c_[np.ones(n - 2), changes[:-1], u[1:-1], shocks]
        found, squares = np.linalg.lstsq(design, changes[1:], rcond=None)[:2]
        assert [*found, *squares / n] == pytest.approx([0.1, 0.4, 0.06, 0.6, 0.64], abs=4 / n**0.5)


@pytest.mark.parametrize("process", [nu.NoisyQuotes(nu.OU(0.1), 1), nu.Cointegrated(nu.AR(1))])
def test_a_path_does_not_depend_on_how_many_there_are(process):
    many = nu.simulate(process, 50, paths=3, seed=1)
    assert np.array_equal(many[..., 0], nu.simulate(process, 50, seed=1))
    assert not np.array_equal(many[..., 0], many[..., 1])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: nu.NoisyQuotes(0.9, 1), "OU"),
        (lambda: nu.NoisyQuotes(nu.AR(1), -1), "at least 0"),
        (lambda: nu.Cointegrated(nu.OU(1)), "AR"),
        (lambda: nu.Cointegrated(nu.AR(1), ratio=0), "no hedge"),
        (lambda: nu.Cointegrated(nu.AR(1), correlation=1), "below 1"),
        (lambda: nu.Cointegrated(nu.AR(1), legs=99), "limit"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(nu.NearUnityError, match=message):
        make()
