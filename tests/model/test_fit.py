import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.regression.linear_model import OLS

import nearunity as nu
from nearunity._base.types import COVARIANCES, TRENDS
from nearunity._core import kernels
from nearunity.model.batch_fit import UNWEIGHTED, fit_batch
from nearunity.model.mean_terms import GLS_C, MeanTerms
from oracles import dynamics
from oracles import regression as oracle
from oracles.simulation import sample


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize(("n", "order"), [(14, 1), (49, 1), (51, 2), (100, 4), (333, 13)])
def test_fits_agree_with_statsmodels(simd, n, order, trend):
    y = 3 + sample(n, 0.95, [0.3], seed=n)
    model = OLS(*oracle.design(y, order, trend)[::-1])
    for cov in ("classical", "hc0", "hc1", "hc2", "hc3"):
        fit = nu.fit_ar(y, order=order, trend=trend, cov=cov)
        expected = model.fit(cov_type="nonrobust" if cov == "classical" else cov.upper())
        at = fit.names.index("alpha")
        assert_allclose(fit.coefficients, expected.params, rtol=1e-9)
        assert_allclose(fit.standard_errors, expected.bse, rtol=1e-9)
        assert_allclose([fit.alpha, fit.se], [expected.params[at], expected.bse[at]], rtol=1e-9)
        assert_allclose(fit.resid, expected.resid, atol=1e-9)
    assert (fit.nobs, fit.order) == (expected.nobs, order)
    ar = dynamics.levels(fit.alpha, expected.params[at + 1 :])
    assert fit.largest_root == pytest.approx(dynamics.largest_root(ar), rel=1e-9)


@pytest.mark.parametrize("trend", TRENDS)
def test_hc5_caps_the_leverage_of_an_outlier(simd, trend):
    y = sample(80)
    y[40] += 25
    hc5, hc3 = (nu.fit_ar(y, order=2, trend=trend, cov=cov) for cov in ("hc5", "hc3"))
    expected = oracle.ols(*oracle.design(y, 2, trend), "hc5")
    assert_allclose(hc5.standard_errors, expected.se, rtol=1e-9)
    assert hc5.se < 0.9 * hc3.se


def test_a_bad_column_leaves_its_neighbours_alone(simd):
    values = sample(70, columns=11)
    values[5, 1], values[:, 4], values[:, 9] = np.nan, 2.0, np.arange(70)
    fits = fit_batch(values, 2, MeanTerms("ct"), "hc5", threads=2)
    assert sorted(fits.faults()) == [1, 4, 9]
    for j in np.flatnonzero(fits.status == 0):
        expected = oracle.alpha_and_se(values[:, j], 2, "ct", "hc5")
        assert_allclose([fits.alpha[j], fits.se[j]], expected, rtol=1e-9)


@pytest.mark.parametrize("trend", TRENDS)
def test_psi_given_alpha_is_the_restricted_fit(trend):
    y = sample(90, psi=[0.4])
    psi = fit_batch(y[:, None], 3, MeanTerms(trend)).psi_given(np.array([0]), np.array([0.7]))
    assert_allclose(psi[:, 0], oracle.restricted(y, 3, trend, 0.7)[0], rtol=1e-9)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("root", [-1, -0.5, 0, 0.9, 0.995, 1, 1.005, 1.1])
def test_the_fit_for_any_start_adds_one_regressor(root, trend):
    y = sample(60)
    for cov in COVARIANCES:
        if root == 0 and cov in ("hc2", "hc3"):
            continue  # the first row has leverage 1
        fit = kernels.fit_any_start(
            y[:, None],
            order=2,
            mean=MeanTerms(trend),
            columns=np.array([0]),
            roots=np.array([root]),
            cov=cov,
            threads=1,
        )
        assert_allclose(fit[:, 0], oracle.alpha_and_se(y, 2, trend, cov, root), rtol=1e-8)


@pytest.mark.parametrize("trend", TRENDS)
def test_gls_detrending(trend):
    y = 5 + sample(101, 1.0)
    expected = oracle.detrended(y, trend, 1 + GLS_C[trend] / 100)
    assert_allclose(MeanTerms(trend).gls_deviations(y[:, None])[:, 0], expected, atol=1e-10)


@pytest.mark.parametrize("scale", [1e-300, 1e-100, 1e100, 1e300])
def test_units_carry_through_to_the_coefficients(simd, scale):
    y = 4 + sample(60)
    plain, scaled = (nu.fit_ar(v, order=2, trend="ct", cov="hc5") for v in (y, scale * y))
    units = [scale, scale, 1, 1]
    assert_allclose(scaled.coefficients / units, plain.coefficients, rtol=1e-10)
    assert_allclose(scaled.standard_errors / units, plain.standard_errors, rtol=1e-10)


def test_labels_carry_through_and_the_fit_pickles():
    y = pd.Series(sample(40), pd.period_range("2000Q1", periods=40, freq="Q"), name="rate")
    y.iloc[:2] = np.nan
    fit = pickle.loads(pickle.dumps(nu.fit_ar(y, order=3)))
    assert (fit.name, fit.names) == ("rate", ("const", "alpha", "psi1", "psi2"))
    assert fit.index.equals(y.index[5:])
    assert_array_equal(fit.resid, nu.fit_ar(y.to_numpy()[2:], order=3).resid)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize(("n", "order"), [(511, 2), (512, 1), (771, 3), (1500, 25)])
def test_long_series_agree_with_the_oracle(simd, n, order, trend):
    y = 3 + sample(n, 0.99, [0.3], seed=n)
    for cov in ("classical", "hc1", "hc5"):
        fit = nu.fit_ar(y, order=order, trend=trend, cov=cov)
        expected = oracle.ols(*oracle.design(y, order, trend), cov)
        assert_allclose(fit.standard_errors, expected.se, rtol=1e-9)
        assert_allclose(fit.resid, expected.resid, atol=1e-9)
        assert_allclose([fit.alpha, fit.se], oracle.alpha_and_se(y, order, trend, cov), rtol=1e-9)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("n", [50, 771])
@pytest.mark.parametrize("weighted", [False, True])
def test_the_sizes_behind_the_warnings(simd, n, trend, weighted):
    values = 3 + np.arange(n)[:, None] / 7 + sample(n, 0.9, columns=9)
    weights = np.asfortranarray(1 + sample(n - 3, 0, columns=9) ** 2 if weighted else UNWEIGHTED)
    fits = fit_batch(values, 3, MeanTerms(trend), residuals=True, weights=weights)
    for j, y in enumerate(values.T):
        x, response = oracle.design(y, 3, trend)
        weight = weights[:, j] if weighted else 1
        squares = oracle.ols(x * np.c_[weight], response * weight).resid ** 2
        assert_allclose(fits.largest_share[j], squares.max() / squares.sum())
        assert_allclose(fits.variation[j] * fits.scale[j] ** 2, np.diff(y[2:]).var() * (n - 3))


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("tick", [0, 1e3, 1e9])
@pytest.mark.parametrize("dropped", [0, 8, 400])
def test_a_long_series_loses_its_dropped_rows_whatever_they_hold(simd, trend, tick, dropped):
    y, kept = sample(900, 0.9), np.ones(895)
    y[305] += tick * (dropped > 0)
    kept[299 : 299 + dropped] = 0
    fits = fit_batch(y[:, None], 5, MeanTerms(trend), residuals=True, weights=kept[:, None])
    x, response = oracle.design(y, 5, trend)
    expected = oracle.ols(x[kept > 0], response[kept > 0])
    assert_allclose(fits.alpha, expected.params[oracle.TERMS[trend]], rtol=1e-9)
    assert_allclose(fits.resid[kept > 0, 0] * fits.scale, expected.resid, atol=1e-8)
    assert not fits.resid[kept == 0].any()


def ill_conditioned(n):
    """Series whose cross-products lose from none to ten of their digits."""
    noise, time = sample(n, 0.5), np.arange(n)
    last_jumps = noise + 1e7 * (time == n - 1)
    waves = [size * np.sin(time / 5) + noise for size in (1e1, 1e2, 1e3, 1e5)]
    return np.column_stack([noise, last_jumps, 1e3 * time + noise, *waves])


@pytest.mark.parametrize("n", [100, 700])
def test_an_ill_conditioned_series_keeps_its_digits(simd, n):
    values = ill_conditioned(n)
    fits = fit_batch(values, 4, MeanTerms("ct"), "hc0")
    for j, y in enumerate(values.T):
        # The steep line is beyond the oracle, but the fit does not depend on it.
        alpha, se = oracle.alpha_and_se(values[:, 0] if j == 2 else y, 4, "ct", "hc0")
        assert_allclose([fits.alpha[j] / se, fits.se[j] / se], [alpha / se, 1], 1e-9, 1e-9)


@pytest.mark.parametrize("n", [100, 700])
def test_a_series_gets_the_same_bits_alone_and_in_a_batch(simd, n):
    values = np.column_stack([ill_conditioned(n), np.full(n, np.nan), sample(n, columns=3)])
    options = {"order": 3, "mean": MeanTerms("ct"), "cov": "hc5", "residuals": True}
    together = fit_batch(values, **options, covariance=True, threads=2)
    assert list(together.faults()) == [7]
    for j in np.flatnonzero(together.status == 0):
        alone = fit_batch(values[:, [j]], **options, covariance=True)
        for name in ("alpha", "se", "loadings", "covariance", "resid", "partial"):
            assert_array_equal(getattr(alone, name)[..., 0], getattr(together, name)[..., j])
