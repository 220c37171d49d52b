import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import nearunity as nu

OPTIONS = {"n": 120, "reps": 30, "order": 2, "seed": 1, "keep": True}
PROCESS = nu.AR(0.8, 0.3)
ENDS = ["estimate", "low", "high"]


class LongRun(nu.Target):
    name = "long_run"

    def __init__(self, scale=1):
        self.scale = scale

    def truth(self, process):
        return 1 / (1 - process.true_alpha)

    def extract(self, result):
        found = result.cumulative_response
        return self.scale * np.array([found.estimate, found.low, found.high])


def test_the_true_response_is_that_of_the_filter():
    process, horizons = nu.AR(0.8, 0.3, nu.Arma(ar=0.2, ma=-0.5)), [1, 2, 9]
    lags = np.convolve([1, -1.1, 0.3], [1, -0.2])
    response = lfilter([1, -0.5], lags, np.arange(10) == 0)
    assert_allclose(nu.ResponseTarget(horizons).truth(process), response[horizons])
    assert_allclose(nu.ResponseTarget(horizons, True).truth(process), response.cumsum()[horizons])
    assert_allclose(nu.ResponseTarget(3).truth(nu.OU(0.1)), [math.exp(-0.3)])


def test_a_response_is_scored_at_each_horizon_as_a_single_call_gives_it():
    target = nu.ResponseTarget([1, 6])
    study = nu.monte_carlo(PROCESS, "chr", target=target, **OPTIONS)
    paths = nu.simulate(PROCESS, 120, paths=30, seed=1)
    bands = [nu.interval(y, "chr", order=2, checks=False).impulse_response(6) for y in paths.T]
    table, kept = study.to_pandas().set_index("horizon"), study.replications()
    for horizon, truth in zip(target.horizons, target.truth(PROCESS), strict=True):
        ends = np.array([[getattr(band, end)[horizon] for end in ENDS] for band in bands])
        assert_allclose(kept[kept["horizon"] == horizon][ENDS], ends, atol=1e-9)
        covered = (ends[:, 1] <= truth) & (truth <= ends[:, 2])
        assert table.loc[horizon, ["response", "coverage"]].tolist() == [truth, covered.mean()]
    assert "impulse response" in study.summary()


def test_every_kind_of_method_has_a_vector_target():
    methods = {
        "built in": "chr",
        "interval": lambda y: nu.interval(y, "chr", order=2, checks=False),
        "numbers": lambda y: ([0, 0], [2, 0.1]),
        "ols": "ols",
        "test": nu.UnitRoot(bootstrap=False),
    }
    study = nu.monte_carlo(PROCESS, methods, target=nu.ResponseTarget([1, 2]), **OPTIONS)
    table = study.to_pandas().set_index("method")
    assert len(table) == 9
    for end in (", horizon 1", ", horizon 2"):
        assert table.loc["interval" + end, "bias"] == pytest.approx(
            table.loc["built in" + end, "bias"]
        )
        assert np.isnan(table.loc["ols" + end, "coverage"])
        assert abs(table.loc["ols" + end, "bias"]) < 0.1
    assert table.loc[["numbers, horizon 1", "numbers, horizon 2"], "coverage"].tolist() == [1, 0]
    assert table.loc["test", "rejection_rate"] > 0.5


def test_a_monotone_function_of_alpha_covers_as_alpha_does():
    found = nu.monte_carlo(PROCESS, "chr", target=LongRun(), **OPTIONS)
    expected = nu.monte_carlo(PROCESS, "chr", **OPTIONS)
    assert found.replications()["side"].tolist() == expected.replications()["side"].tolist()
    assert found.to_pandas().loc[0, "long_run"] == pytest.approx(5)


@pytest.mark.parametrize(
    ("target", "other"),
    [(LongRun(), LongRun(2)), (nu.ResponseTarget([1, 2]), nu.ResponseTarget([1, 2], True))],
)
def test_a_checkpoint_knows_its_target(tmp_path, target, other):
    options = OPTIONS | {"checkpoint": tmp_path, "chunk_size": 8}
    nu.monte_carlo(PROCESS, "chr", target=target, **options | {"reps": 16})
    resumed = nu.monte_carlo(PROCESS, "chr", target=target, **options)
    fresh = nu.monte_carlo(PROCESS, "chr", target=target, **OPTIONS)
    pd.testing.assert_frame_equal(resumed.replications(), fresh.replications())
    with pytest.raises(nu.InputError, match="different study"):
        nu.monte_carlo(PROCESS, "chr", target=other, **options)


def pair(rng, n):
    leg = rng.normal(size=n).cumsum()
    return np.column_stack([2 * leg + lfilter([1], [1, -0.7], rng.normal(size=n)), leg])


def test_a_process_may_give_several_series():
    process = nu.CustomProcess(pair, 0.7, series=2)
    paths = nu.simulate(process, 120, paths=30, seed=1)
    assert paths.shape == (120, 2, 30)
    methods = {"default": nu.GridBootstrap(draws=39), "last": lambda data: data[-1, 1]}
    kept = nu.monte_carlo(process, methods, **OPTIONS).replications().groupby("method")
    assert kept.get_group("last")["estimate"].tolist() == paths[-1, 1].tolist()
    first = nu.interval(
        paths[:, 0, 0], nu.GridBootstrap(draws=39), against=paths[:, 1, 0], order=2, seed=1
    )
    assert kept.get_group("default")["estimate"].iloc[0] == pytest.approx(first.estimate, abs=0.03)
    assert (kept.get_group("default")["side"] == 0).mean() > 0.75


@pytest.mark.parametrize(
    ("process", "method", "target", "words"),
    [
        (nu.CustomProcess(pair, 0.7), "chr", "alpha", "set series="),
        (nu.CustomProcess(pair, 0.7, series=2), "chr", "alpha", "cannot allow for a fitted hedge"),
        (nu.CustomProcess(pair, 0.7, series=2), "auto", nu.ResponseTarget(1), "no true response"),
        (PROCESS, lambda y: 0.5, nu.ResponseTarget([1, 2]), "each of 2 numbers"),
        (PROCESS, "chr", "response", "'half_life'"),
    ],
)
def test_bad_input_names_its_cause(process, method, target, words):
    with pytest.raises(nu.NearUnityError, match=words):
        nu.monte_carlo(process, method, target=target, **OPTIONS)


@pytest.mark.filterwarnings("ignore::nearunity.NearUnityWarning")
def test_a_kept_interval_needs_no_pvalues():
    class Plain(nu.IntervalMethod):
        def solve(self, batch):
            alpha = batch.fits.alpha
            return nu.ConfidenceSets(alpha - 0.1, alpha + 0.1, alpha)

    study = nu.monte_carlo(PROCESS, lambda y: nu.interval(y, Plain(), order=2), **OPTIONS)
    kept = study.replications()
    assert kept["pvalue"].isna().all()
    assert_allclose(kept["length"], 0.2)


def test_a_subset_of_spreads_keeps_its_column_legs():
    """Two orders split the batch, and each part's numbers are those of a chunk of one."""
    options = {"n": 80, "reps": 12, "order": "aic", "seed": 1, "keep": True}
    whole, single = (
        nu.monte_carlo(
            nu.Cointegrated(PROCESS), nu.GridBootstrap(draws=39), chunk_size=size, **options
        )
        for size in (12, 1)
    )
    assert whole.replications()["order"].nunique() > 1
    pd.testing.assert_frame_equal(whole.replications(), single.replications())
