"""Each diagnostic of a series is triggered in each call, and its remedy is followed."""

import inspect
import re

import numpy as np
import pytest

import nearunity as nu
from diagnostics.cases import (
    BUILT_ON,
    BUILT_ON_CASES,
    CALLS,
    CASES,
    CHECKS,
    NOISY,
    REFUSED,
    SPREAD_OUT,
    T,
    as_arguments,
    codes,
    draw,
    follow,
    issued,
)

pytestmark = pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")


@pytest.mark.parametrize(
    ("name", "code", "series", "options"),
    [
        pytest.param(name, *case, id=f"{name}-{case[0]}-{case[2].get('method', '')}")
        for name in CALLS
        for case in CASES
        if not (name in REFUSED and REFUSED[name](case[2]))
        and not (name == "against" and case[0] in SPREAD_OUT)
    ],
)
def test_a_remedy_runs_and_removes_its_diagnostic(name, code, series, options):
    found = follow(code, CALLS[name], series, as_arguments(options))
    if name == "interval" and code in ("autocorrelation", "break", "trend", "season", "far-start"):
        assert found.remedy
    for named in re.findall(r"\b([a-z_]+)=", re.sub(r"\(.*?\)", "", found.message)):
        if not found.remedy:  # advice that needs more from the user still names a real option
            value = {"outliers": [5], "trend": "ct"}[named]
            CALLS[name](series, **as_arguments(options) | {named: value})


@pytest.mark.parametrize(
    ("code", "call", "series", "options"),
    [
        ("noise", nu.fit_ou, NOISY, {"method": "chr"}),
        ("autocorrelation", nu.fit_ou, draw(0.9, psi=0.6), {}),
        ("trend", nu.fit_ou, draw(0.5, slope=0.05), {"noise": False}),
        ("negative-alpha", nu.fit_ou, draw(-0.5), {"noise": False}),
        ("white-noise", nu.fit_ou, draw(0, 1000), {"noise": True}),
        ("variance-break", nu.fit_ou, NOISY * np.repeat([1, 4], 500), {"noise": True}),
        ("wrong-clock", nu.fit_ou, draw(0.99), {"times": T + 50.0 * (T // 10)}),
        ("short-sample", nu.unit_root, draw(1, 30), {"bootstrap": False}),
        ("explosive", nu.unit_root, draw(1.03), {"order": 1, "draws": 99}),
        *(
            (code, nu.unit_root, series, {"draws": 39, **options})
            for code, series, options in CASES
            if code in CHECKS.split() and "method" not in options
        ),
        ("order-capped", nu.unit_root, draw(1), {"breaks": [100, 103], "draws": 99}),
        ("trend", nu.explosive_episodes, draw(1, slope=0.6), {"draws": 99}),
        ("autocorrelation", nu.explosive_episodes, draw(1, psi=0.6), {"draws": 99}),
        ("skipped-windows", nu.explosive_episodes, np.append(np.zeros(60), draw(1)), {"draws": 99}),
        ("near-unit-root", nu.subsample_ar, draw(1), {"parameter": "mean"}),
    ],
    ids=lambda x: x if isinstance(x, str) else getattr(x, "__name__", ""),
)
def test_the_other_calls_advise_only_what_they_take(code, call, series, options):
    found = follow(code, call, series, options | {"seed": 1})
    assert set(re.findall(r"\b([a-z_]+)=", found.message)) <= set(
        inspect.signature(call).parameters
    )


@pytest.mark.parametrize(("name", "code", "series", "options"), BUILT_ON_CASES)
def test_the_calls_that_build_on_those_pass_on_remedies_that_work(name, code, series, options):
    found = follow(code, BUILT_ON[name][0], series, as_arguments(options))
    if name != "ou" and code in ("autocorrelation", "trend", "season", "outliers"):
        assert found.remedy


def test_a_tests_interval_keeps_its_hedge():
    leg = draw(1, seed=9)
    y = draw(0.8) + leg
    tested = nu.unit_root(y, against=leg, draws=99, seed=1)
    assert "interval()" in tested.summary()
    assert tested.interval() == nu.interval(y, against=leg, seed=1)


@pytest.mark.parametrize("name", [name for name in CALLS if name != "against"])
def test_a_users_method_gives_the_code_custom(name):
    class Cautious(nu.CHR):
        def solve(self, batch):
            batch.warn("α is near 1.", batch.fits.alpha > 0.9)
            return super().solve(batch)

    assert "custom" in codes(CALLS[name](draw(1), method=Cautious()))
    assert "custom" not in codes(CALLS[name](draw(0.2), method=Cautious()))


def test_a_comparison_names_an_estimator_that_failed():
    class Capped(nu.PointEstimator):
        def estimate(self, batch):
            batch.fail("α is too near 1.", batch.fits.alpha > 0.9)
            return batch.fits.alpha

    def call(y):
        return nu.compare(y, ["chr", Capped()], order=1)

    # A table of methods keeps no diagnostics of its own, so "failed" shows only as a warning.
    assert "capped: α is too near 1." in issued(call, draw(1))[1]
    assert "capped" not in issued(call, draw(0.5))[1]


def test_subsampling_tells_of_flat_blocks_until_they_are_cut_off():
    y = np.append(np.zeros(120), draw(0.5, 120))
    for series in (y, y[120:]):
        found = nu.subsample(series, "autocorrelation", block_size=20)
        assert ("dropped-blocks" in codes(found)) == (series is y)
