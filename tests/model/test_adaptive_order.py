from functools import cache

import numpy as np
import pytest

import nearunity as nu
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.order import REASONS, select_orders
from oracles.order_rule import raised_order

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.ExplosiveWarning")

GARCH = nu.Garch(0.25, 0.7)
PROCESSES = [
    nu.AR(1, (), nu.Arma(ma=-0.8, shocks=GARCH)),
    nu.AR(1, (), nu.Arma(ma=(-0.3, -0.3))),
    nu.AR(0.95, 0.5),
    nu.AR(0.5, 0.4),
    nu.AR(0.5),
]
SERIES = np.hstack([nu.simulate(process, 90, paths=4, seed=1) for process in PROCESSES])


@cache
def plainly_raised(trend):
    least = select_orders(SERIES, "bic+1", 12, MeanTerms(trend)).orders
    return [raised_order(y, trend, order, 12) for y, order in zip(SERIES.T, least, strict=True)]


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_the_rule_is_the_plain_one(simd, trend):
    found = select_orders(SERIES, "adaptive", 12, MeanTerms(trend), threads=2)
    assert found.orders.tolist() == plainly_raised(trend)
    assert {0, 1, 2} <= set(found.reasons.tolist())


def test_a_far_lag_that_adds_to_alpha_is_found():
    series = nu.simulate(nu.AR(0.6, (-0.2, -0.2, -0.2)), 250, paths=8, seed=1)
    least, found = (
        select_orders(series, rule, 12, MeanTerms("c")) for rule in ("bic+1", "adaptive")
    )
    plain = [raised_order(y, "c", p, 12) for y, p in zip(series.T, least.orders, strict=True)]
    assert found.orders.tolist() == plain
    assert any("further lags" in REASONS[reason] for reason in found.reasons)


@pytest.mark.parametrize(
    ("process", "before"),
    [(nu.AR(0.95, (), nu.Arma(ma=-0.8)), 0.5), (nu.AR(0.9, (-0.3, -0.2, -0.2)), 0.9)],
)
def test_it_covers_where_bic_plus_1_does_not(process, before):
    def coverage(order):
        options = {"n": 150, "reps": 1500, "order": order, "coverage_only": True, "seed": 1}
        return nu.monte_carlo(process, nu.GridBootstrap(draws=39), **options).to_pandas()[
            "coverage"
        ][0]

    # 93% is measured on the hard grid, and 0.02 is three Monte Carlo errors.
    assert 0.93 - 0.02 < coverage("adaptive") < 0.95 + 0.02
    assert coverage("bic+1") < before


def test_a_long_series_takes_all_the_lags_that_its_noise_needs():
    y = nu.simulate(nu.AR(0.9, (), nu.Arma(ma=-0.5)), 510, paths=1, seed=1)
    least, found = (
        select_orders(y, rule, 12, MeanTerms("c")).orders[0] for rule in ("bic+1", "adaptive")
    )
    assert least < found == raised_order(y[:, 0], "c", least, 12)


@pytest.mark.parametrize("method", ["stock", "elliott-stock", "conditional"])
@pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")
def test_statistics_built_for_a_unit_root_keep_the_low_order(method):
    found, low = (
        nu.intervals(SERIES, method, order=rule).to_pandas() for rule in ("auto", "bic+1")
    )
    assert found["order"].equals(low["order"])


def test_the_result_says_why():
    noisy = nu.simulate(nu.AR(0.95, (), nu.Arma(ma=-0.8)), 200, seed=1)
    assert "may hold noise" in nu.interval(noisy, "chr", order="adaptive").order_reason
    assert "may hold noise" in nu.interval(noisy, "chr", order="adaptive").summary()
    assert nu.interval(noisy, "chr", order="aic").order_reason == "AIC's choice"
    assert nu.interval(noisy, "chr", order=3).order_reason == "as given"
    assert nu.interval(noisy, "chr", max_order=2).order == 2


@pytest.mark.parametrize("method", [nu.Subsampling(10), nu.Hybrid(10)])
def test_it_is_not_raised_past_what_fixed_blocks_can_fit(method):
    y = nu.simulate(nu.AR(0.95), 200, seed=1)
    assert nu.interval(y, method).order == nu.interval(y, method, order="bic+1").order
    assert nu.interval(y, "chr").order >= 4
