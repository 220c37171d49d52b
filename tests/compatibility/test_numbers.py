"""A seed's series, and every method's numbers on the example data, are those of each release."""

from functools import cache, partial

import numpy as np
import pytest
from numpy.testing import assert_allclose

import nearunity as nu
from compatibility.cases import Defaults, numbers, result_cases, series_cases
from compatibility.freeze import frozen
from nearunity.persistence.names import METHODS


def second_grid(**tuning):
    return nu.GridBootstrap(law="exact" if tuning.get("initial") == "any" else "auto", **tuning)


# How today's API asks for what was the default in each release.
DEFAULTS = {
    "0.1.0": Defaults(order="bic+1", grid=partial(nu.GridBootstrap, law="exact")),
    "0.2.0": Defaults(order="adaptive", grid=second_grid),
}

# Where an interval's case has the ends of the half-life and of the largest root. Above order 1 both
# releases' covered too little, and they have been corrected.
CORRECTED = [6, 7, 9, 10]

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
    found, expected = np.array(numbers(cases_of(release)[name])), np.array(expected)
    if len(expected) == 19 and name.split(":")[0].split(",")[0] in METHODS and expected[0] > 1:
        found, expected = np.delete(found, CORRECTED), np.delete(expected, CORRECTED)
    # Andrews' draws and the interpolated bootstrap's are in single precision, which instruction
    # sets round differently.
    interpolates = release != "0.1.0" and name.startswith(("grid-bootstrap", "fit_ou", "monte"))
    single = interpolates or name.startswith("andrews")
    atol = 4e-4 if interpolates and name == "fit_ou" else 1e-10  # kappa is −4 ln α
    assert_allclose(found, expected, rtol=1e-4 if single else 1e-7, atol=atol)
