"""What must hold for every method."""

import json
import pickle
import re
import warnings
from functools import cache

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import nearunity as nu
from nearunity._base.types import TAILS
from nearunity.persistence.names import METHODS, method_label
from oracles.simulation import sample

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")

VARIANTS = [
    nu.GridBootstrap(initial="any", draws=199),
    nu.GridBootstrap(resample="iid", statistic="alpha", draws=199),
    nu.CHR(initial="any"),
    nu.Subsampling("calibration", draws=50),
]
DATA = sample(90, 0.9, [0.3], seed=2, columns=11)
Y = DATA[:, 0]


def quick(cls):
    return cls(draws=399) if cls in (nu.GridBootstrap, nu.Andrews) else cls()


@pytest.fixture(params=[*map(quick, METHODS.values()), *VARIANTS], ids=method_label)
def method(request):
    return request.param


def numbers(y, method, **options):
    result = nu.interval(y, method, seed=1, **options)
    return np.array([result.low, result.high, result.estimate, result.ols, result.order])


def if_offered(call, option):
    """The call's result, or None if the method says that it does not offer the option."""
    try:
        return call()
    except nu.InputError as error:
        if option not in str(error):
            raise
        return None


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_units_sign_level_and_slope(method, trend):
    expected = if_offered(lambda: numbers(Y, method, trend=trend), "trend")
    if expected is None:
        assert trend != "c"
        return
    assert np.isfinite(expected).all()
    for factor in (1e100, 1e-100):
        assert_allclose(numbers(Y * factor, method, trend=trend), expected, atol=1e-8)
    # A new sign pairs the same random starts with other shocks: a Monte Carlo error.
    noise = 0.03 if method.is_random else 1e-8
    assert_allclose(numbers(-Y, method, trend=trend), expected, atol=noise)
    if trend != "n":
        assert_allclose(numbers(Y + 1e8, method, trend=trend), expected, atol=1e-5)
    if trend == "ct":
        assert_allclose(numbers(Y - 7 * np.arange(90), method, trend=trend), expected, atol=1e-8)


def test_intervals_are_nested(method):
    if isinstance(method, nu.Subsampling):
        method = nu.Subsampling(15)  # a block size that is chosen changes with the level
    for y in DATA.T[:3]:
        low, high, *_ = np.array([numbers(y, method, level=q) for q in (0.5, 0.8, 0.9, 0.99)]).T
        assert (np.diff(low) <= 0).all()
        assert (np.diff(high) >= 0).all()
        assert high[-1] - low[-1] > high[0] - low[0]


@pytest.mark.parametrize("tails", TAILS)
def test_pvalues_agree_with_the_interval(method, tails):
    for y, order in zip(DATA.T, (1, 2), strict=False):
        options = {"order": order, "level": 0.9, "tails": tails, "seed": 1}
        result = if_offered(lambda: nu.interval(y, method, **options), "tails")  # noqa: B023
        if result is None:
            assert tails == "symmetric"
            return
        ends = np.ravel(result.pieces)
        near = (ends[np.isfinite(ends)] + [[-2e-3], [2e-3]]).ravel()
        alphas = np.concatenate([np.linspace(0.503, 1.103, 13), near])
        pvalues = result.pvalue(alphas)
        assert ((pvalues >= 0) & (pvalues <= 1)).all()
        inside = np.array([alpha in result for alpha in alphas])
        # Just under 1 the p-value can be flat, and a simulated one wiggles by its standard error.
        simulated = isinstance(method, nu.GridBootstrap | nu.Andrews)
        slack = np.sqrt(0.1 * 0.9 / method.draws) if simulated else 1e-12
        assert (pvalues[inside] >= 0.1 - slack).all()
        assert (pvalues[~inside] <= 0.1 + slack).all()


def test_a_batch_equals_one_at_a_time_on_any_threads(method):
    data = DATA.copy()
    data[:7, 1], data[-3:, 2], data[40, 3], data[:, 4] = np.nan, np.nan, np.nan, 1.0
    data[:, 5] = sample(90, 0.8, [0.3, -0.5])
    table = nu.intervals(data, method, seed=1, threads=2)
    assert [j for j, row in enumerate(table) if row.error] == [3, 4]
    assert np.isnan(table.low[[3, 4]]).all()
    for j in (0, 1, 2, 5, 10):
        alone = nu.interval(data[:, j], method, seed=1, threads=1)
        assert table[j].to_dict() | {"name": None} == alone.to_dict()
        assert (table.low[j], table.high[j]) == (alone.low, alone.high)


def test_rolling_windows_and_comparisons_equal_single_calls(method):
    table = nu.rolling_interval(Y, 60, method, step=15, seed=1)
    assert list(table.names) == [59, 74, 89]
    assert table[1].pieces == nu.interval(Y[15:75], method, seed=1).pieces
    assert nu.compare(Y[15:75], [method], seed=1)[0].pieces == table[1].pieces


def test_every_kind_of_array_gives_the_same_and_is_left_alone(method):
    whole = np.round(100 * Y)
    frozen = whole.copy()
    frozen.flags.writeable = False
    masked = np.ma.masked_greater(np.append(whole, 1e9), 1e8)
    strided = np.repeat(whole[::-1], 3)[::-3]
    casts = (whole.astype(dtype) for dtype in ("i2", "f4", ">f8"))
    expected = numbers(whole, method)
    for y in (frozen, masked, strided, *casts, pd.Series(whole, dtype="Int64")):
        before = y.copy()
        assert_array_equal(numbers(y, method), expected)
        assert_array_equal(y, before)
    assert_array_equal(whole, frozen)


def test_results_pickle_and_outlive_the_input(method):
    data = DATA[:, :2].copy()
    result, table = nu.interval(data[:, 0], method), nu.intervals(data, method, seed=1)
    data[:] = 0
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result == nu.interval(Y, method, seed=result.seed)
    assert copy.pvalue(0.9) == result.pvalue(0.9)
    assert json.loads(json.dumps(copy.to_dict(), allow_nan=False)) == result.to_dict()
    assert pickle.loads(pickle.dumps(table)).to_pandas().equals(table.to_pandas())
    assert table[0].half_life == nu.interval(Y, method, seed=1).half_life


@cache
def first_answer(method):
    return numbers(Y, method)


def test_instruction_sets_agree_up_to_rounding(simd, method):
    # The default bootstrap and Andrews' method draw in single precision.
    single = isinstance(method, nu.Andrews) or getattr(method, "law", "exact") != "exact"
    rounding = 100 * np.finfo(np.float32).eps if single else 1e-9
    assert_allclose(numbers(Y, method), first_answer(method), atol=rounding)


T = np.arange(120.0)
NOISE = sample(120, 0)
AWKWARD = {
    "constant": np.full(120, 0.1),
    "line": 0.1 * T + 3,
    "pulse": np.where((T >= 50) & (T < 53), 1.0, 0.0),
    "pulse at the start": 1.0 * (T == 0),
    "pulse at the end": 1.0 * (T == 118),
    "step": 1.0 * (T > 60),
    "99% zeros": np.where(np.arange(500) % 100 == 37, sample(500), 0),
    "quarter points": np.round(sample(120, 1.0) / 3) / 4,
    "outlier": np.where(T == 70, 1e12, sample(120)),
    "outlier at the end": np.where(T == 119, 1e12, sample(120)),
    "12 points": sample(12),
    "20 points": sample(20),
    "6 points": sample(6),
    "explosive": sample(120, 1.08),
    "strongly explosive": sample(60, 1.5),
    "explosive past rounding": sample(120, 2.0),
    "alternating": sample(120, -1.05),
    "seasonal": 100 * np.tile([3, -1, 0, -2], 30) + NOISE,
    "sine": np.sin(T / 5),
    "rounded sine": np.round(np.sin(T / 5), 3),
    "white noise": NOISE,
    "twice integrated": NOISE.cumsum().cumsum(),
    "huge": 1e308 * (NOISE / abs(NOISE).max()),
    "tiny": 1e-310 * NOISE,
}


# The series that may be refused, and why. The others must get an answer.
EXACT, STILL = "fits the series exactly|collinear", "too little variation|stands still"
REFUSED = {
    "constant": "is constant",
    **dict.fromkeys(["line", "pulse at the start", "explosive past rounding", "sine"], EXACT),
    "pulse at the end": "collinear",
    **dict.fromkeys(["step", "99% zeros", "outlier at the end"], STILL),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_series_get_an_answer_a_warning_or_an_error(method, name):
    for order, trend in (("auto", "c"), (1, "ct"), (2, "n")):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", nu.NearUnityWarning)
            try:
                result = nu.interval(AWKWARD[name], method, order=order, trend=trend, seed=1)
            except nu.InputError as error:
                reason = str(error)
            else:
                reason = None
        if reason is not None:
            assert "'conditional' has no theory" in reason or re.search(REFUSED[name], reason)
            continue
        assert name != "constant"
        assert result.warnings == tuple(str(warning.message) for warning in caught)
        assert caught or np.isfinite([result.low, result.high]).all()
        assert caught or "sine" not in name or order == 1
        assert np.isfinite([result.estimate, result.ols]).all()
        assert 0 <= result.pvalue(1.0) <= 1
        assert result.half_life.estimate >= 0
        assert not result.pieces or 0 <= result.half_life.low <= result.half_life.high
        json.dumps(result.to_dict(), allow_nan=False)
