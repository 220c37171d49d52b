import numpy as np
import pytest
from numpy.testing import assert_allclose

from nearunity._core import kernels
from nearunity.model.dynamics import largest_roots, level_coefficients
from oracles import dynamics as oracle


@pytest.mark.parametrize("order", [1, 2, 3, 4, 8])
def test_random_models_against_brute_force(order):
    rng = np.random.default_rng(order)
    alpha = 1.02 - rng.uniform(0, 1.3, 80) ** 3
    psi = rng.uniform(-0.9, 0.9, (order - 1, 80)) / np.sqrt(order - 0.999)
    models = [oracle.levels(*model) for model in zip(alpha, psi.T, strict=True)]
    ar = level_coefficients(alpha, psi)
    assert_allclose(ar.T, models, atol=1e-14)
    assert_allclose(largest_roots(ar), [oracle.largest_root(m) for m in models], rtol=1e-10)
    responses = [oracle.responses(m, 30) for m in models]
    assert_allclose(kernels.impulse_responses(ar, horizon=30).T, responses, rtol=1e-9, atol=1e-12)
    assert_allclose(
        kernels.half_lives(ar, threads=2), [oracle.half_life(m) for m in models], rtol=1e-7
    )


def test_half_lives_of_responses_that_come_back_late(simd):
    # Two cycles of nearly one length beat: the response dies down, and then swells again.
    gaps = np.random.default_rng(1).uniform(0.03, 0.2, 24)
    cycles = [0.995 * np.exp(1j * np.array([2, -2, 2 + gap, -2 - gap])) for gap in gaps]
    ar = np.transpose([-np.poly(roots).real[1:] for roots in cycles])
    expected = [oracle.half_life(model) for model in ar.T]
    assert_allclose(kernels.half_lives(ar, threads=1), expected, rtol=1e-7)


@pytest.mark.parametrize(
    "ar",
    [[0.0], [0.5], [0.9, 0], [0, 0.9], [1.55, -0.6], [1.8, -0.81], [1.7, -0.98], [0, 0, 0, 0.95]],
    ids=str,
)
def test_half_lives_of_humps_cycles_and_seasons(ar):
    ar = np.array(ar)
    assert kernels.half_lives(ar[:, None], threads=1)[0] == pytest.approx(
        oracle.half_life(ar), rel=1e-9
    )


def test_a_half_life_of_many_millions_of_periods():
    root, other = 1 - 1e-8, 0.5
    ar = np.array([[root + other], [-root * other]])
    # In the long run the response is root^(t + 1) / (root − other).
    expected = np.log(0.5 * (root - other)) / np.log(root) - 1
    assert kernels.half_lives(ar, threads=1)[0] == pytest.approx(expected, rel=1e-5)
