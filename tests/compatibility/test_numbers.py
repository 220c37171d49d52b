"""A seed's series, and every method's numbers on the example data, are those of each release."""

from functools import cache, partial

import pytest
from numpy.testing import assert_allclose

import nearunity as nu
from compatibility.cases import Defaults, numbers, result_cases, series_cases
from compatibility.freeze import frozen

# How today's API asks for what was the default in each release.
DEFAULTS = {
    "0.1.0": Defaults(order="bic+1", grid=partial(nu.GridBootstrap, law="exact")),
    "0.2.0": Defaults(order="adaptive", grid=nu.GridBootstrap),
}

# Corrected since: the lower end of a half-life under one period left out the error in γ₁.
WIDER_HALF_LIFE = {("0.1.0", "chr, symmetric"), ("0.1.0", "chr, lower")}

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
    found = list(numbers(cases_of(release)[name]))
    if (release, name) in WIDER_HALF_LIFE:
        assert found[6] < expected[6]
        found[6] = expected[6]
    assert_allclose(found, expected, rtol=1e-7, atol=1e-10)
