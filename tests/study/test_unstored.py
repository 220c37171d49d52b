"""A study that stores no series against the same study with a second method, which stores them."""

import pandas as pd
import pytest

import nearunity as nu
from nearunity.study import chunks

PROCESSES = [
    nu.AR(0.9, innovations=nu.Garch(0.15, 0.8, 0.2)),
    nu.AR(1.0, 0.3, nu.StudentT(4), mean=1e6, slope=0.1),
    nu.AR(0.5, innovations=nu.Arma(ma=-0.4), initial=0),
    nu.OU(0.2),
]


@pytest.fixture
def stored(monkeypatch):
    """The batches of series that are simulated into memory."""
    calls, simulate = [], chunks.simulate_replications
    monkeypatch.setattr(chunks, "simulate_replications", lambda *a: calls.append(a) or simulate(*a))
    return calls


def verdicts(process, methods, **options):
    study = nu.monte_carlo(process, methods, seed=3, keep=True, coverage_only=True, **options)
    rows = study.replications()
    return rows[rows["method"] == rows["method"].iloc[0]].reset_index(drop=True)


def assert_same_as_stored(process, method, **options):
    alone, beside = (verdicts(process, methods, **options) for methods in (method, [method, "ols"]))
    columns = ["side", "pvalue", "order"]
    pd.testing.assert_frame_equal(alone[columns], beside[columns], check_exact=True)


@pytest.mark.parametrize("method", ["chr", nu.CHR("hc1", "zero"), "stock", nu.CLT("hc2")])
@pytest.mark.parametrize(
    "options",
    [
        {"n": 131, "reps": 9, "order": 1},
        {"n": 12, "reps": 4099, "order": 2, "trend": "n", "chunk_size": 4098},
        {"n": 511, "reps": 70, "order": 6, "trend": "ct", "tails": "lower", "threads": 2},
    ],
)
def test_unstored_series_give_the_same_bits(method, options, stored):
    verdicts(PROCESSES, method, **options)
    assert not stored
    assert_same_as_stored(PROCESSES, method, **options)
    assert stored


class Peeking(nu.CHR):
    def prepare(self, batch):
        batch.fail("it starts low.", batch.values[0] < 0)
        return super().prepare(batch)


@pytest.mark.parametrize(
    ("process", "method", "options"),
    [
        (nu.AR(0.9), nu.CHR(initial="any"), {}),
        (nu.AR(0.9), Peeking(), {}),
        (nu.AR(0.9), "chr", {"order": "auto"}),
        (nu.AR(0.9), "chr", {"n": 512}),
        (nu.AR(0.9, shifts={30: 3}), "chr", {}),
        (nu.NoisyQuotes(nu.AR(0.9), 0.5), "chr", {}),
        (nu.AR(0.9, mean=1e20), "chr", {}),  # constant, up to rounding
    ],
)
@pytest.mark.filterwarnings("ignore:.*replications failed")
def test_series_are_stored_where_they_are_needed(process, method, options, stored):
    options = {"n": 60, "reps": 20, "order": 1} | options
    verdicts(process, method, **options)
    assert stored
    assert_same_as_stored(process, method, **options)
