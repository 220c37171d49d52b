"""The C++ library's own `interval` gives the numbers of Python's."""

import numpy as np
import pytest

import nearunity as nu
from nearunity._base.arguments import seed_key
from nearunity._core import kernels
from oracles.simulation import sample

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")

DEFAULTS = {"order": None, "max_order": None, "trend": "c", "level": 0.95, "draws": 1999}


def cpp_interval(y, **options):
    return kernels.interval(y, **DEFAULTS | options, key=seed_key(7), threads=2)


def assert_agree(y, tolerance=0, **options):
    """Gives the pieces."""
    estimate, ols, pieces, low, high, order = cpp_interval(y, **options)
    method = nu.GridBootstrap(draws=options.pop("draws")) if "draws" in options else "auto"
    expected = nu.interval(y, method, seed=7, threads=1, **options)
    assert (order, ols) == (expected.order, expected.ols)
    np.testing.assert_allclose(pieces, expected.pieces, rtol=tolerance)
    np.testing.assert_allclose(
        [estimate, low, high], [expected.estimate, expected.low, expected.high], rtol=tolerance
    )
    return pieces


@pytest.mark.parametrize("order", [{}, {"order": 1}, {"order": 3}, {"max_order": 4}], ids=str)
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("length", [14, 40, 100, 240, 600])
def test_the_interval_is_pythons_to_the_bit(length, trend, order):
    assert_agree(3 + 50 * sample(length, 0.95, [0.3], seed=length), trend=trend, **order)


def test_the_automatic_order_is_pythons_at_every_length():
    noisy = sample(330, 1.0) + 2 * sample(330, 0.0, seed=1)
    for length in range(8, 330, 3):
        assert_agree(noisy[:length], draws=39)


@pytest.mark.parametrize(("level", "draws"), [(0.9, 19), (0.95, 39), (0.5, 200), (0.99, 999)])
def test_other_levels_and_draws(level, draws):
    assert_agree(sample(120), level=level, draws=draws)


# The coarse distribution starts at 4096 rows, or at 400 for each lag. Its normal scores are not
# SciPy's to the bit.
@pytest.mark.parametrize("alpha", [0.5, 1.0])
@pytest.mark.parametrize(
    ("length", "options"),
    [
        (4097, {"order": 2}),
        (4098, {"order": 2}),
        (4811, {"order": 12}),
        (4812, {"order": 12, "trend": "ct"}),
        (12_000, {"trend": "n"}),
    ],
)
def test_long_series(length, options, alpha):
    assert_agree(sample(length, alpha), tolerance=1e-12, draws=200, **options)


def test_a_set_in_several_pieces():
    y = sample(30, 1.0, columns=300)
    assert max(len(assert_agree(column, order=1, draws=39)) for column in y.T) > 1


@pytest.mark.parametrize(
    ("y", "options", "cause"),
    [
        (np.ones(100), {}, "constant"),
        (np.append(sample(99), np.nan), {}, "NaN"),
        (np.append(sample(99), np.inf), {}, "infinite"),
        (np.arange(100.0), {"order": 3}, "collinear"),
        (np.arange(100.0), {"order": 1}, "exactly"),
        (np.empty(0), {}, "too short"),
        (sample(3), {}, "too short"),
        (sample(21), {"order": 10}, "too short for order 10"),
        (sample(21), {"max_order": 2**63 - 1}, "too short"),
        (sample(100), {"draws": 38}, "too few draws"),
        (sample(100), {"level": 95}, "level"),
        (sample(100), {"order": 0}, "at least 1"),
    ],
)
def test_bad_input_is_refused_with_its_cause(y, options, cause):
    with pytest.raises(ValueError, match=cause):
        cpp_interval(y, **options)
