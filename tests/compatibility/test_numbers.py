"""A seed's series, and every method's numbers on the example data, are those of each release."""

from functools import cache

import pytest
from numpy.testing import assert_allclose

import nearunity as nu
from compatibility.cases import Defaults, numbers, result_cases, series_cases
from compatibility.freeze import frozen

# How today's API asks for what was the default in each release.
DEFAULTS = {"0.1.0": Defaults(order="auto", grid=nu.GridBootstrap)}

RESULTS = frozen("numbers", "results")


@cache
def cases_of(release):
    return result_cases(DEFAULTS[release])


def test_a_seed_gives_the_same_series(simd):
    cases = series_cases()
    for release, name, expected in frozen("numbers", "series"):
        size = max(map(abs, expected))
        assert_allclose(
            numbers(cases[name]), expected, 0, 1e-12 * size, err_msg=f"{release} {name}"
        )


@pytest.mark.parametrize(
    ("release", "name", "expected"), RESULTS, ids=[f"{r} {name}" for r, name, _ in RESULTS]
)
def test_the_example_data_give_the_same_numbers(release, name, expected):
    assert_allclose(numbers(cases_of(release)[name]), expected, rtol=1e-7, atol=1e-10)
