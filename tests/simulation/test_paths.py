"""Simulated paths against the same random numbers put through plain loops."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import nearunity as nu
from oracles import random
from oracles import simulation as oracle
from oracles.dynamics import levels

KEY = random.key_of(7)
INNOVATIONS = [
    nu.Gaussian(),
    nu.StudentT(4),
    nu.GaussianProduct(),
    nu.Garch(0.25, 0.7, 0.2),
    nu.Garch((0.3, 0.2, 0.2, 0.2), (), 0.2),
    nu.VarianceBreak(0.5, 9),
    nu.Arma(0.5, (0.4, -0.2)),
]


def shocks(innovations, n, paths):
    """At α = 0 a path is its shocks."""
    return nu.simulate(nu.AR(0, innovations=innovations, initial=0), n + 1, paths=paths, seed=7)[1:]


def burn_in(innovations):
    steps = innovations._recipe(1)["burn_in"]
    return steps + steps % 2


@pytest.mark.parametrize(
    ("counter", "key", "expected"),
    [
        ((0, 0), (0, 0), (0xF167B032C3B480BD, 0xE91F9FEE4B7A6FB5)),
        ((2**64 - 1,) * 2, (2**64 - 1,) * 2, (0xCCDEC5C917A874B1, 0x4DF53ABCA26CEB01)),
        (
            (0x243F6A8885A308D3, 0x13198A2E03707344),
            (0xA4093822299F31D0, 0x082EFA98EC4E6C89),
            (0xC3AAC71561042993, 0x3FE7AE8801AFF316),
        ),
    ],
)
def test_the_oracle_gives_the_known_answers_of_random123(counter, key, expected):
    assert tuple(int(word[0]) for word in random.threefry(counter, key)) == expected


@pytest.mark.parametrize(("n", "paths"), [(1, 1), (5000, 1), (129, 3), (300, 11)])
def test_normals(simd, n, paths):
    expected = [oracle.gaussian_shocks(KEY, j, n) for j in range(paths)]
    assert_allclose(shocks(nu.Gaussian(), n, paths).T, expected, atol=1e-13)


@pytest.mark.parametrize("df", [2.1, 4, 300])
def test_student_shocks(simd, df):
    skip = burn_in(nu.StudentT(df))
    expected = [oracle.student_shocks(KEY, j, skip + 300, df)[skip:] for j in range(3)]
    assert_allclose(shocks(nu.StudentT(df), 300, 3).T, expected, rtol=1e-9, atol=1e-12)


def test_products_and_breaks(simd):
    skip = burn_in(nu.GaussianProduct())
    z = oracle.gaussian_shocks(KEY, 0, skip + 299)
    assert_allclose(
        shocks(nu.GaussianProduct(), 299, 1)[:, 0], z[skip:] * z[skip - 1 : -1], atol=1e-13
    )
    sd = np.where(np.arange(1, 300) < 180, 1, 3)
    assert_allclose(shocks(nu.VarianceBreak(0.6, 9), 299, 1)[:, 0], sd * z[:299], atol=1e-13)


@pytest.mark.parametrize(
    ("arch", "garch"),
    [((0.25,), (0.7,)), ((0.3, 0.2, 0.2, 0.2), ()), ((0.1, 0.2), (0.3, 0.1, 0.2))],
)
def test_garch_shocks(simd, arch, garch):
    model = nu.Garch(arch, garch, 0.2)
    z = oracle.gaussian_shocks(KEY, 2, burn_in(model) + 300)
    expected = oracle.garch_shocks(z, arch, garch, 0.2)[-300:]
    assert_allclose(shocks(model, 300, 3)[:, 2], expected, atol=1e-11)


def test_arma_shocks(simd):
    moving = np.convolve(oracle.gaussian_shocks(KEY, 0, 300), [1, 0.4, -0.2])[:300]
    expected = oracle.recurse([0.5, 0.2], [0, 0], moving)[2:]
    assert_allclose(shocks(nu.Arma((0.5, 0.2), (0.4, -0.2)), 300, 1)[:, 0], expected, atol=1e-12)


@pytest.mark.parametrize("psi", [(), (0.4,), (0.3, -0.2, 0.1)])
@pytest.mark.parametrize("alpha", [0.5, 1, 1.01])
def test_the_recursion_from_a_given_start(simd, alpha, psi):
    y = nu.simulate(nu.AR(alpha, psi, initial=12, mean=5, slope=0.1), 300, seed=7)
    x = oracle.recurse(levels(alpha, psi), [7] * 4, oracle.gaussian_shocks(KEY, 0, 299))[3:]
    assert_allclose(y, 5 + 0.1 * np.arange(300) + x, rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("innovations", INNOVATIONS, ids=repr)
def test_a_path_has_the_same_bits_in_any_company(simd, innovations):
    process = nu.AR(0.9, 0.2, innovations)
    many = nu.simulate(process, 300, paths=403, seed=1, threads=1)
    copy = pickle.loads(pickle.dumps(process))
    assert_array_equal(nu.simulate(copy, 300, paths=403, seed=1, threads=2), many)
    for paths in (1, 2, 5, 9):
        assert_array_equal(nu.simulate(process, 300, paths=paths, seed=1), many[:, :paths])


def test_every_kind_of_seed():
    def draw(seed):
        return nu.simulate(nu.AR(0.5), 5, seed=seed).tolist()

    for make in (np.int32, lambda i: 10**30 + i, np.random.SeedSequence, np.random.default_rng):
        assert draw(make(1)) == draw(make(1)) != draw(make(2))
    generator = np.random.default_rng(0)
    assert draw(generator) != draw(generator)
    assert draw(None) != draw(None)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: nu.AR(float("nan")), "alpha is nan"),
        (lambda: nu.AR(-1), "no stationary start"),
        (lambda: nu.AR(1, 1.2), "no stationary start"),
        (lambda: nu.AR(0.5, initial="zero"), "initial is 'zero'"),
        (lambda: nu.AR(0.5, innovations="garch"), "innovations is 'garch'"),
        (lambda: nu.OU(-1), "kappa is -1"),
        (lambda: nu.OU(1, dt=0), "dt is 0"),
        (lambda: nu.OU(1, sigma=float("inf")), "sigma is inf; it must be finite"),
        (lambda: nu.simulate(nu.OU(1e308, sigma=1e-300, initial=1), 5), "range of floats"),
        (lambda: nu.AR(0.5, (1e308, -1e308)), "size of psi"),
        (lambda: nu.Garch((1e308, 1e308)), "less than 1"),
        (lambda: nu.StudentT(2), "df is 2"),
        (lambda: nu.Garch(0.3, 0.7), "less than 1"),
        (lambda: nu.VarianceBreak(50, 2), "share of the sample"),
        (lambda: nu.Arma(1.0), "not stationary"),
        (lambda: nu.simulate(0.9, 10), "process is 0.9"),
        (lambda: nu.simulate(nu.AR(0.9), 0), "n is 0"),
        (lambda: nu.simulate(nu.AR(0.9), 10, seed=-1), "seed is -1"),
        (lambda: nu.simulate(nu.AR(2), 2000), "largest float"),
        (lambda: nu.simulate(nu.AR(2, initial=1e200), 500), "largest float"),
        (lambda: nu.simulate(nu.AR(0.5, slope=1e307), 500), "largest float"),
    ],
)
def test_bad_processes_are_named(call, message):
    with pytest.raises(nu.NearUnityError, match=message):
        call()
