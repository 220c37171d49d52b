"""The statistics, the tables and the bootstrap, each against another implementation."""

from functools import cache

import numpy as np
import pytest
from arch.unitroot import ADF, DFGLS
from arch.unitroot.unitroot import mackinnonp as arch_pvalue
from scipy.stats import chi2
from statsmodels.tsa.adfvalues import mackinnoncrit, mackinnonp

import nearunity as nu
from nearunity._core import kernels
from nearunity.data.series import Series
from nearunity.methods.batch import Settings
from nearunity.methods.engine import evaluate
from nearunity.model.mean_options import MeanOptions
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.sample import Sample
from nearunity.unitroot.sieve import SieveBootstrap
from nearunity.unitroot.statistics import adf_statistics, dfgls_statistics
from nearunity.unitroot.tables import tabulated_points, tabulated_pvalues
from oracles import unitroot as oracle
from oracles.random import key_of

UNEMP = nu.datasets.us_macro()["unemp"].to_numpy()
NOISY = nu.simulate(nu.AR(0.97, psi=0.3, innovations=nu.Arma(ma=-0.6), mean=3), 75, seed=4)


@pytest.mark.parametrize(
    ("test", "theirs", "trend"),
    [("adf", ADF, t) for t in ("n", "c", "ct")] + [("dfgls", DFGLS, t) for t in ("c", "ct")],
)
@pytest.mark.parametrize("order", [1, 5, "aic", "bic"])
def test_statistics_equal_those_of_arch(test, theirs, trend, order):
    lags = {"lags": order - 1} if isinstance(order, int) else {"method": order, "max_lags": 11}
    for y in (UNEMP, NOISY):
        expected = theirs(y, trend=trend, **lags)
        found = nu.unit_root(y, test, order=order, max_order=12, trend=trend, bootstrap=False)
        assert found.statistic == pytest.approx(expected.stat, abs=1e-8)
        assert found.order == expected.lags + 1


@pytest.mark.parametrize(
    ("test", "trend", "law"), [("adf", t, t) for t in ("n", "c", "ct")] + [("dfgls", "c", "n")]
)
def test_tables_agree_with_mackinnon(test, trend, law):
    grid = np.linspace(-8, 4, 241)
    expected = [mackinnonp(t, law) for t in grid]
    assert tabulated_pvalues(test, trend, grid) == pytest.approx(expected, abs=0.01)
    points = tabulated_points(test, trend, [0.01, 0.05, 0.1])
    assert points == pytest.approx(mackinnoncrit(1, law), abs=0.01)


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_tabulated_pvalues_of_long_walks_are_uniform(trend):
    walks = nu.simulate(nu.AR(1.0), 1000, paths=2000, seed=2)
    for test in ("dfgls", "union"):
        pvalues = nu.unit_roots(walks, test, order=1, trend=trend, bootstrap=False).pvalue
        for size in (0.05, 0.25, 0.5, 0.9):
            assert abs((pvalues <= size).mean() - size) < 4 * np.sqrt(size * (1 - size) / 2000)


def test_dfgls_tables_agree_with_arch():
    grid = np.linspace(-6, 3, 181)
    for trend in ("c", "ct"):
        expected = [arch_pvalue(t, trend, dist_type="dfgls") for t in grid]
        assert tabulated_pvalues("dfgls", trend, grid) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("test", "trend"), [("adf", "n"), ("dfgls", "c")])
def test_tables_have_the_exact_chance_of_a_negative_statistic(test, trend):
    """Its sign is that of W(1)² − 1. The table's standard error there is 0.0005."""
    assert tabulated_pvalues(test, trend, np.zeros(1)) == pytest.approx(chi2.cdf(1, 1), abs=0.002)


def test_tabulated_pvalues_keep_their_order_far_into_the_tail():
    pvalues = tabulated_pvalues("adf", "c", np.array([-20.0, -10.0, -6.0, -5.0]))
    assert pvalues[0] > 0
    assert (np.diff(pvalues) > 0).all()


class Recorded(nu.UnitRoot):
    """Keeps the data's two statistics, above those of 11 draws."""

    def pvalue(self, batch):
        draws = SieveBootstrap(batch, self._choice(batch._sample, batch.settings)).draw(
            slice(None), 11
        )
        data = np.r_[adf_statistics(batch), dfgls_statistics(batch)]
        vars(self)["found"] = np.vstack([data, np.hstack(draws)])
        return np.ones(1)


DESIGNS = [
    (1, "n", {}),
    (1, "c", {}),
    (10, "ct", {}),
    ("maic", "c", {}),
    ("maic", "ct", {}),
    ("aic", "ct", {}),
    ("bic+1", "c", {}),
    ("maic", "c", {"breaks": [3, 40]}),
    ("aic", "ct", {"breaks": [30], "break_in": "both", "seasonal": 4}),
    (3, "ct", {"breaks": [30], "break_in": "slope"}),
    ("maic", "c", {"seasonal": 12}),
    (4, "ct", {"outliers": [0, 20, 21, 24, 74], "breaks": [21]}),
    ("maic", "c", {"breaks": "search"}),
    (2, "ct", {"breaks": "search", "break_in": "slope"}),
    ("maic", "ct", {"breaks": "search", "break_in": "both", "seasonal": 4, "outliers": [33]}),
]


@cache
def plain_statistics(number):
    order, trend, mean = DESIGNS[number]
    data = oracle.statistics(NOISY, order, trend, 9, **mean)[:2]
    return np.vstack([data, oracle.sieve_draws(NOISY, order, trend, 9, key_of(3), 0, 11, **mean)])


@pytest.mark.parametrize("number", range(len(DESIGNS)), ids=map(str, DESIGNS))
def test_the_data_and_each_draw_have_the_plain_statistics(simd, number):
    (order, trend, mean), method = DESIGNS[number], Recorded()
    terms = MeanOptions.checked(trend, **mean).at(Series(NOISY))
    evaluate(Sample(NOISY[:, None]), method, Settings(order, 9, terms, 0.95, "equal", key_of(3), 1))
    assert method.found == pytest.approx(plain_statistics(number))


def test_the_union_and_its_pvalue_follow_from_the_draws():
    y = nu.simulate(nu.AR(0.9), 300, seed=1)  # longer than a tile of rows
    draws = oracle.sieve_draws(y, 2, "c", None, key_of(1), 0, 59)
    observed = np.array(oracle.statistics(y, 2, "c")[:2])
    points = np.sort(draws, axis=0)[2]
    scales = -np.array([1.035, 1]) / points
    union, drawn = (scales * observed).min(), (scales * draws).min(axis=1)
    result = nu.unit_root(y, order=2, draws=59, seed=1)
    assert result.statistic == pytest.approx(union)
    assert result.pvalue == (1 + (drawn <= union).sum()) / 60
    assert result.critical_values["10%"] == pytest.approx(np.sort(drawn)[5])
    assert np.isnan(result.critical_values["1%"])
    for test, statistic, point in zip(("adf", "dfgls"), observed, points, strict=True):
        alone = nu.unit_root(y, test, order=2, draws=59, seed=1)
        assert (alone.statistic, alone.critical_values["5%"]) == pytest.approx((statistic, point))
        assert result.parts[test]["pvalue"] == alone.pvalue


@pytest.mark.parametrize("n", [2000, 4400])
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_a_long_series_has_the_critical_values_of_its_full_draws(trend, n, monkeypatch):
    y = nu.simulate(nu.AR(1, 0.5, nu.VarianceBreak(0.2, 1 / 9), initial=40), n, seed=1)
    options = {"order": 2, "trend": trend, "draws": 3999, "seed": 1, "checks": False}
    coarse = nu.unit_root(y, "adf", **options)
    monkeypatch.setattr("nearunity.unitroot.sieve._COARSE_STEPS", 10**6)
    full = nu.unit_root(y, "adf", **options)
    assert coarse.critical_values != full.critical_values
    # A 5% point has an error of √(.05 × .95 / 3999) / .08, where .08 is the density there.
    assert coarse.critical_values["5%"] == pytest.approx(full.critical_values["5%"], abs=0.2)
    assert coarse.pvalue == pytest.approx(full.pvalue, abs=3.5 * np.sqrt(0.5 / 3999))


def test_each_long_series_of_a_table_gets_its_own_kind_of_draws():
    walk = nu.simulate(nu.AR(1), 4400, seed=1)
    data = np.column_stack([walk, walk + 500 * (np.arange(4400) > 99), walk[::-1]])
    table = nu.unit_roots(data, order=2, draws=99, seed=1, checks=False)
    alone = [nu.unit_root(y, order=2, draws=99, seed=1, checks=False) for y in data.T]
    assert [row.critical_values for row in table] == [each.critical_values for each in alone]


def test_an_explosive_sieve_is_shrunk_until_it_is_stationary():
    def draws(psi):
        return kernels.unit_root_draws(
            first_values=np.array([[0.0], [1.0]]), psi=np.array([[psi]]), resid=np.ones((58, 1)),
            streams=np.array([0]), legs=np.empty((0, 0)), dates=np.empty(0, int),
            shifts=np.empty((0, 0)), mean=MeanTerms(), gls_root=0.9, largest=0, penalty=0,
            modified=False, with_terms=True, extra=0, draws=9, key=(1, 2), threads=1,
        )[0]  # fmt: skip

    assert draws(1.05) == pytest.approx(draws(1.05 * 0.98**3))


@pytest.mark.parametrize(
    ("shocks", "tables_fail"),
    [(nu.Gaussian(), False), (nu.VarianceBreak(0.2, 1 / 9), True)],
    ids=["normal", "fall in variance"],
)
def test_the_bootstrap_keeps_its_size_where_the_tables_do_not(shocks, tables_fail):
    tests = [nu.UnitRoot(draws=59), nu.UnitRoot(bootstrap=False)]
    study = nu.monte_carlo(nu.AR(1.0, innovations=shocks), tests, n=100, reps=1500, seed=1)
    bootstrap, tables = study.rejection_rates().iloc[0]
    reach = 4 * np.sqrt(0.05 * 0.95 / 1500)
    assert abs(bootstrap - 0.05) < reach
    assert (tables > 0.05 + reach) == tables_fail


def test_the_union_has_power_from_either_start():
    starts = {"mean": nu.AR(0.9, initial=0), "far": nu.AR(0.9, initial=10)}
    tests = [nu.UnitRoot(test, draws=59) for test in ("union", "adf", "dfgls")]
    power = nu.monte_carlo(starts, tests, n=120, reps=500, order=1, seed=1).rejection_rates()
    union, adf, dfgls = power.to_numpy().T
    assert dfgls[0] > adf[0] + 0.2
    assert adf[1] > dfgls[1] + 0.2
    assert (union > (adf + dfgls) / 2).all()
