from functools import cache

import numpy as np
import pytest
from statsmodels.tsa.stattools import adfuller

import nearunity as nu
from nearunity._base.types import TRENDS
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.order import select_orders
from oracles.regression import chosen_order
from oracles.simulation import sample

SERIES = 2 + sample(120, 0.93, [0.25, -0.15, 0.15], columns=19)


@cache
def refitted_orders(criterion, trend):
    return [chosen_order(y, criterion, 8, trend) for y in SERIES.T]


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("criterion", ["aic", "bic", "maic"])
def test_one_factorisation_chooses_as_refits_do(simd, criterion, trend):
    expected = refitted_orders(criterion, trend)
    assert len(set(expected)) > 2
    assert (
        select_orders(SERIES, criterion, 8, MeanTerms(trend), threads=2).orders.tolist() == expected
    )


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_the_order_is_one_more_than_the_lags_of_statsmodels(criterion, trend):
    for y in SERIES.T[:5]:
        t, _, lags, rows, *_ = adfuller(y, 7, trend, criterion)
        fit = nu.fit_ar(y, order=criterion, trend=trend, max_order=8)
        assert (fit.order, fit.nobs) == (lags + 1, rows)
        assert (fit.alpha - 1) / fit.se == pytest.approx(t, rel=1e-9)


def test_bic_plus_1_is_one_more_than_bic_within_the_cap():
    for cap in (1, 2, 8):
        bic, auto = (
            select_orders(SERIES, name, cap, MeanTerms("c")).orders for name in ("bic", "bic+1")
        )
        assert auto.tolist() == np.minimum(bic + 1, cap).tolist()


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("criterion", ["auto", "aic", "maic"])
def test_the_default_cap_suits_every_short_series(criterion, trend):
    for n in range(3 + TRENDS.index(trend), 26):
        fit = nu.fit_ar(sample(n), order=criterion, trend=trend)
        assert fit.nobs > len(fit.coefficients)
