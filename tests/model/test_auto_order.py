import math

import numpy as np
import pytest

import nearunity as nu
from nearunity._base.types import TRENDS
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.order import select_orders
from oracles.regression import automatic_order
from oracles.simulation import sample

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")

SERIES = 2 + sample(100, 0.9, [0.25, -0.15], columns=19)


@pytest.mark.parametrize("trend", TRENDS)
def test_it_is_the_modified_aic_among_the_high_orders(simd, trend):
    expected = [automatic_order(y, 8, 13, trend) for y in SERIES.T]
    assert len(set(expected)) > 2
    assert select_orders(SERIES, "auto", None, MeanTerms(trend)).orders.tolist() == expected


@pytest.mark.parametrize(
    ("n", "least", "most"), [(30, 4, 6), (100, 8, 13), (244, 12, 15), (730, 20, 20), (5000, 25, 25)]
)
def test_the_length_sets_its_range(n, least, most):
    series = np.hstack([nu.simulate(nu.AR(alpha), n, paths=40, seed=1) for alpha in (0, 1)])
    orders = select_orders(series, "auto", None, MeanTerms("c")).orders
    assert (orders.min(), orders.max()) == (least, most)


def test_it_stays_within_what_the_sample_can_fit():
    y = SERIES[:, 0]
    assert nu.interval(y, "chr", max_order=3).order == 3
    assert "max_order" in nu.interval(y, "chr", max_order=3).order_reason
    assert nu.interval(y, "chr", outliers=range(5, 100, 8)).order == 3  # drops half of the rows
    assert nu.interval(y, breaks=[40, 46], seed=0).order <= 4
    # Only its last few values move, so that the longer lags are all zero.
    assert nu.fit_ar(np.append(np.ones(94), y[:6]), trend="ct").order <= 6


@pytest.mark.parametrize("method", ["subsampling", "hybrid", "stock"])
def test_methods_that_suffer_at_high_orders_keep_the_adaptive_one(method):
    found, adaptive = (nu.intervals(SERIES, method, order=rule) for rule in ("auto", "adaptive"))
    assert [row.order for row in found] == [row.order for row in adaptive]
    assert min(row.order for row in found) < 8


def test_so_do_the_calls_that_fit_sub_samples():
    y = SERIES[:, 0]
    assert nu.jackknife(y, order="auto").order == nu.jackknife(y, order="adaptive").order < 8
    assert nu.subsample_ar(y, 1).low == nu.subsample_ar(y, 1, order="adaptive").low


@pytest.mark.parametrize(
    "process",
    [nu.AR(0.3, (0.2, 0.2, 0.2, 0.2, 0.2, 0.15, 0.1)), nu.AR(0.99, innovations=nu.Arma(ma=-0.85))],
    ids=["late lags that lower α", "a signal lost in noise"],
)
def test_it_covers_where_a_chosen_order_does_not(process):
    def coverage(order):
        options = {"n": 240, "reps": 2000, "order": order, "coverage_only": True, "seed": 1}
        study = nu.monte_carlo(process, nu.GridBootstrap(draws=39), **options)
        return study.to_pandas()["coverage"][0]

    assert coverage("auto") == pytest.approx(0.95, abs=4 * math.sqrt(0.95 * 0.05 / 2000))
    assert coverage("bic+1") < 0.9


def test_the_summary_gives_a_much_shorter_interval_at_bics_order():
    y = nu.simulate(nu.AR(0.3), 240, seed=1)
    bic = nu.interval(y, order="bic", seed=0)
    text = " ".join(nu.interval(y, seed=0).summary().split())
    assert f"BIC's order, 1, the interval for alpha is much shorter: [{bic.low:.2f}, " in text
    assert "BIC's order" in nu.interval(y, seed=0, tails="upper").summary()
    assert "BIC's order" not in nu.interval(y, order=12, seed=0).summary()
    assert "BIC's order" not in nu.interval(y.cumsum(), seed=0).summary()


def test_the_plot_has_the_interval_at_each_order():
    from matplotlib.figure import Figure

    y = SERIES[:, 0]
    ax = nu.interval(y, "chr").plot("order", ax=Figure().add_subplot())
    low, high = (line.get_xydata() for line in ax.lines[:2])
    assert low[:, 0].tolist() == list(range(1, 14))
    for order in (1, 13):
        alone = nu.interval(y, "chr", order=order)
        assert (low[order - 1, 1], high[order - 1, 1]) == (alone.low, alone.high)
    blocks = nu.interval(y, nu.Subsampling(12)).plot("order", ax=Figure().add_subplot())
    assert np.isnan(blocks.lines[0].get_ydata()[-1])
