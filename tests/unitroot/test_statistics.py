"""The statistics, the tables and the bootstrap, each against another implementation."""

import numpy as np
import pytest
from arch.unitroot import ADF, DFGLS
from statsmodels.tsa.adfvalues import mackinnoncrit, mackinnonp

import nearunity as nu
from nearunity._core import kernels
from nearunity.methods.engine import check_settings
from nearunity.model.mean_terms import MeanTerms
from nearunity.unitroot.sieve import SieveBootstrap, detrending
from nearunity.unitroot.tables import tabulated_points, tabulated_pvalues
from oracles import unitroot as oracle
from oracles.random import key_of

UNEMP = nu.datasets.us_macro()["unemp"].to_numpy()
NO_LEGS = np.empty((0, 0))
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


def test_tabulated_pvalues_keep_their_order_far_into_the_tail():
    pvalues = tabulated_pvalues("adf", "c", np.array([-20.0, -10.0, -6.0, -5.0]))
    assert pvalues[0] > 0
    assert (np.diff(pvalues) > 0).all()


@pytest.mark.parametrize(
    ("order", "trend"),
    [(1, "n"), (1, "c"), (10, "ct"), ("maic", "c"), ("maic", "ct"), ("aic", "ct"), ("bic+1", "c")],
)
def test_each_draw_is_the_plain_one(simd, order, trend):
    method = nu.UnitRoot()
    settings = check_settings(
        method, order=order, max_order=9, trend=trend, level=0.95, tails=None, key=key_of(3),
        threads=1,
    )  # fmt: skip
    fitted = int(method._orders(NOISY[:, None], settings).orders[0])
    bootstrap = SieveBootstrap(len(NOISY), method._choice(settings), settings, 11)
    found = np.hstack(bootstrap.draw(NOISY[:, None], fitted, np.array([5]), NO_LEGS))
    assert found == pytest.approx(oracle.sieve_draws(NOISY, order, trend, 9, key_of(3), 5, 11))


def test_the_kernel_removes_any_mean_terms_from_each_draw():
    time = np.arange(len(NOISY))
    z = np.column_stack([time >= 30, *(time % 4 == season for season in range(4))]).astype(float)

    class Shifted(MeanTerms):
        def regressors(self, length):
            return z

    shocks = np.diff(oracle.detrended(NOISY, z, 1))
    found = kernels.unit_root_draws(
        first_values=np.zeros((1, 1)), psi=np.zeros((0, 1)), resid=shocks[:, None] - shocks.mean(),
        streams=np.array([0]), **detrending(Shifted(), len(z)), largest=0, penalty=0,
        modified=False, with_terms=True, extra=0, draws=9, key=key_of(1), threads=1,
        legs=NO_LEGS,
    )  # fmt: skip
    assert np.hstack(found) == pytest.approx(
        oracle.sieve_draws(NOISY, 1, "c", 1, key_of(1), 0, 9, z)
    )


def test_the_union_and_its_pvalue_follow_from_the_draws():
    y = nu.simulate(nu.AR(0.9), 300, seed=1)  # longer than a tile of rows
    draws = oracle.sieve_draws(y, 2, "c", None, key_of(1), 0, 59)
    observed = np.array(oracle.statistics(y, 2, "c")[:2])
    points = np.sort(draws, axis=0)[2]
    union, drawn = (-observed / points).min(), (-draws / points).min(axis=1)
    result = nu.unit_root(y, order=2, draws=59, seed=1)
    assert result.statistic == pytest.approx(union)
    assert result.pvalue == (1 + (drawn <= union).sum()) / 60
    assert result.critical_values["10%"] == pytest.approx(np.sort(drawn)[5])
    assert np.isnan(result.critical_values["1%"])
    for test, own, point in zip(("adf", "dfgls"), observed, points, strict=True):
        alone = nu.unit_root(y, test, order=2, draws=59, seed=1)
        assert (alone.statistic, alone.critical_values["5%"]) == pytest.approx((own, point))
        assert result.parts[test]["pvalue"] == alone.pvalue


def test_an_explosive_sieve_is_shrunk_until_it_is_stationary():
    def draws(psi):
        return kernels.unit_root_draws(
            first_values=np.array([[0.0], [1.0]]), psi=np.array([[psi]]), resid=np.ones((58, 1)),
            streams=np.array([0]), **detrending(MeanTerms(), 60), largest=0, penalty=0,
            modified=False, with_terms=True, extra=0, draws=9, key=(1, 2), threads=1,
            legs=NO_LEGS,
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
