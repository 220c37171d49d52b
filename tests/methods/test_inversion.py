"""The inversion routine against every point of a fine grid."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import ndtr, ndtri

import nearunity as nu
from nearunity._base.types import INITIALS, TRENDS
from oracles.inversion import pieces
from oracles.regression import TERMS, alpha_and_se, design, ols
from oracles.simulation import sample

Y = sample(100, 0.5)
OLS, SE = alpha_and_se(Y, 1, "c")


@dataclass(frozen=True)
class Curve(nu.InvertedTest):
    """A made-up test, whose score is a function of the distance from OLS in standard errors."""

    name = "curve"

    shape: Any
    ceiling: float = np.inf

    def prepare(self, batch):
        def score(columns, alpha, symmetric):
            return self.shape((alpha - OLS) / SE)

        return nu.ScoreFunction(score, batch.fits.se, ceiling=self.ceiling)


@pytest.mark.parametrize("tails", ["equal", "lower", "upper"])
@pytest.mark.parametrize(
    "shape",
    [
        lambda z: -z,
        lambda z: 40 - z / 9,
        lambda z: -(z**3) - 500,
        lambda z: -z + 2.5 * np.sin(1.6 * z),
    ],
    ids=["line", "far and wide", "steep", "split"],
)
@pytest.mark.filterwarnings("ignore::nearunity.ExplosiveWarning")
def test_made_up_scores(shape, tails):
    result = nu.interval(Y, Curve(shape), order=1, level=0.8, tails=tails)
    z = np.linspace(-20, 400, 420_001)
    least, most = {"equal": (0.1, 0.9), "lower": (0, 0.8), "upper": (0.2, 1)}[tails]
    u = ndtr(shape(z))
    found = np.clip((np.array(result.pieces) - OLS) / SE, z[0], z[-1])
    assert_allclose(found, pieces(z, (u >= least) & (u <= most)), atol=1.1e-3)
    assert (result.low, result.high) == (result.pieces[0][0], result.pieces[-1][1])
    assert shape((result.estimate - OLS) / SE) == pytest.approx(0, abs=1e-5)
    for (_, end), (start, _) in zip(result.pieces, result.pieces[1:], strict=False):
        assert (end + start) / 2 not in result


def test_a_score_that_rejects_nothing_gives_the_whole_line():
    result = nu.interval(Y, Curve(lambda z: -np.tanh(z)), order=1)
    assert result.pieces == ((-np.inf, np.inf),)


def test_an_empty_set_says_that_the_series_looks_explosive():
    with pytest.warns(nu.ExplosiveWarning, match="empty"):
        result = nu.interval(sample(100, 1.06), "chr", order=1)
    assert (result.pieces, result.estimate) == ((), 1)
    assert np.isnan([result.low, result.high, result.half_life.low]).all()
    assert 1.0 not in result


@pytest.mark.filterwarnings("ignore::nearunity.ExplosiveWarning")
@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize(("order", "scale_h"), [(1, True), (2, True), (2, False)])
def test_chr_is_equation_8(order, scale_h, trend):
    values = sample(130, 0.97, [0.5] * (order - 1), columns=40)
    results = nu.intervals(values, nu.CHR(scale_h=scale_h), order=order, trend=trend)
    grid = np.linspace(0.4, 1, 3001)
    for y, result in zip(values.T, results, strict=True):
        fit = ols(*design(y, order, trend), "hc5")
        at = TERMS[trend]
        h = (130 - order) * (1 - grid) / (1 - scale_h * fit.params[at + 1 :].sum())
        t = (fit.params[at] - grid) / fit.se[at]
        low, high = nu.critical_value([[0.025], [0.975]], h, trend=trend)
        expected = pieces(grid, (low <= t) & (t <= high))
        assert_allclose(np.reshape(result.pieces, (-1, 2)), expected, atol=2.1e-4)


@pytest.mark.filterwarnings("ignore::nearunity.ExplosiveWarning")
def test_chr_finds_the_split_sets_of_footnote_13():
    table = nu.intervals(sample(130, 0.95, columns=3000), "chr", order=1)
    split = [row for row in table if len(row.pieces) > 1]
    assert split
    grid = np.linspace(0.5, 1, 5001)
    for row in split[:10]:
        assert row.high == 1
        assert_allclose(row.pieces, pieces(grid, row.pvalue(grid) > 0.05), atol=1.1e-4)


@pytest.mark.parametrize("initial", INITIALS)
def test_symmetric_chr_uses_the_quantile_of_the_size(initial):
    y = sample(100, 0.6)
    result = nu.interval(y, nu.CHR(initial=initial), order=1, tails="symmetric")
    q = ndtr(np.linspace(-3.5, 3.5, 701))
    for end in (result.low, result.high):
        estimate, se = alpha_and_se(y, 1, "c", "hc5", end if initial == "any" else None)
        t = abs(estimate - end) / se
        law = nu.critical_value(q, 99 * (1 - end), initial=initial)
        assert np.diff(np.interp([-t, t], law, q))[0] == pytest.approx(0.95, abs=5e-4)


def test_clt_is_the_textbook_interval():
    result = nu.interval(Y, "clt", order=1, level=0.9)
    assert_allclose([result.low, result.high], OLS + SE * ndtri([0.05, 0.95]), rtol=1e-10)
