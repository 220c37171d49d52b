"""What users wait for, the default interval above all, against the first release and against peers.

The release runs the functions here too, so they use only its public names and return plain data.
"""

import io
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

import nearunity as nu
from speed.timing import RELEASED, SECOND_RELEASE, Benchmark, Floats, assert_same_share

ALPHA = 0.95
DRAWS = 1999
TESTED = 23  # the values of α at which the release simulates, for a typical interval
_ENDS = ["low", "estimate", "high"]
_SAME_ORDER = "at the order that release 0.2 chooses"


def _ends(y: Floats, order: int) -> list[float]:
    """Of the first piece: a further one, whose p-values only touch 5%, can come and go."""
    result = nu.interval(y, order=order, seed=1, threads=1)
    return [result.low, result.estimate, result.pieces[0][1]]


def _table(series: Floats, order: str = "auto") -> pd.DataFrame:
    return nu.intervals(series, order=order, seed=1, threads=1).to_pandas()[[*_ENDS, "order"]]


def _command(path: Path, order: str = "auto") -> str:
    words = ["interval", str(path), *f"--all -m chr --order {order} --csv --threads 1".split()]
    command = [sys.executable, "-m", "nearunity", *words]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def _one_series(work: str, y: Floats, order: int) -> Benchmark:
    # Two runs' 2.5% points differ by 0.085 standard errors in root mean square.
    check = partial(assert_allclose, rtol=0, atol=0.4 * nu.fit_ar(y, order=order, cov="hc5").se)
    job = partial(_ends, y, order)
    return Benchmark(work, RELEASED, "call", 1, job, job, check)


def _check_tables(ours: pd.DataFrame, theirs: pd.DataFrame, tolerance: float) -> None:
    """The two choose their orders differently, so compare the coverage, and then like with like."""
    covered = [((t["low"] <= ALPHA) & (t["high"] >= ALPHA)).mean() for t in (ours, theirs)]
    assert_same_share(*covered, len(ours))
    lengths = [(t["high"] - t["low"]).median() for t in (ours, theirs)]
    assert 0.85 < lengths[0] / lengths[1] < 1.5  # our order is far higher
    gaps = (ours[_ENDS] - theirs[_ENDS]).abs()[ours["order"] == theirs["order"]]
    assert gaps.empty or (gaps.median() < tolerance * lengths[1]).all()


def against_release(shrink: int) -> Iterator[Benchmark]:
    process = nu.AR(ALPHA, 0.3)
    y = nu.simulate(process, 240, seed=1)
    yield _one_series("default interval, n = 240, order 2", y, 2)
    yield _one_series("default interval, n = 240, order 12", y, 12)
    y = nu.simulate(nu.AR(0.98, 0.1, nu.Garch(0.1, 0.85)), max(7500 // shrink, 500), seed=1)
    yield _one_series(f"default interval, n = {len(y):,}, GARCH, order 12", y, 12)
    y = nu.simulate(nu.AR(0.999, 0.3), 10**6 // shrink, seed=1)
    yield _one_series(f"default interval, n = {len(y):,}, order 2", y, 2)

    count = 1000 // shrink
    series = nu.simulate(process, 240, paths=count, seed=1)
    job, agree = partial(_table, series), partial(_check_tables, tolerance=0.04)
    work = f"`intervals`, {count:,} series of 240, all defaults"
    yield Benchmark(work, RELEASED, "series", count, job, job, agree)
    ours = partial(_table, series, "adaptive")
    yield Benchmark(f"`intervals` {_SAME_ORDER}", SECOND_RELEASE, "series", count, ours, job, agree)

    # The release takes the columns one at a time, and would need six minutes for them all.
    count, few = 20_000 // shrink, 2000 // shrink

    def check(*printed: str) -> None:
        ours, theirs = (pd.read_csv(io.StringIO(text)) for text in printed)
        assert (len(ours), len(theirs)) == (count, few)
        _check_tables(ours[:few], theirs, 1e-5)

    dates = pd.period_range("2000-01", periods=240, freq="M", name="date")
    table = pd.DataFrame(nu.simulate(process, 240, paths=count, seed=1), dates).add_prefix("y")
    with tempfile.TemporaryDirectory() as folder:
        whole, part = Path(folder) / "whole.csv", Path(folder) / "part.csv"
        table.round(4).to_csv(whole)
        table.iloc[:, :few].round(4).to_csv(part)
        yield Benchmark(
            f"`nearunity interval --all -m chr`, {count:,} columns of 240 (theirs: {few:,})",
            RELEASED, "column", count, partial(_command, whole), partial(_command, part), check,
            peer_units=few,
        )  # fmt: skip

        def same_ends(*printed: str) -> None:
            assert_allclose(*(pd.read_csv(io.StringIO(text))[_ENDS] for text in printed), 1e-6)

        yield Benchmark(
            f"that command {_SAME_ORDER}", SECOND_RELEASE, "column", count,
            partial(_command, whole, "adaptive"), partial(_command, whole), same_ends,
        )  # fmt: skip


def _printed(y: Floats, method: str, order: int) -> list[float]:
    result = nu.interval(y, method, order=order, seed=1, threads=1)
    assert "half-life" in result.summary()
    return [*result.pieces[0], result.half_life.estimate]


def _batch(series: Floats, method: str, order: int, read: str) -> Floats:
    table = nu.intervals(series, method, order=order, seed=1, threads=1)
    return table.to_pandas()[read].to_numpy() if read == "half_life" else getattr(table, read)


def _coverage(reps: int) -> float:
    options = {"n": 240, "reps": reps, "order": 3, "seed": 1, "threads": 1}
    study = nu.monte_carlo(nu.AR(ALPHA, 0.3), coverage_only=True, **options)
    return float(study.to_pandas().loc[0, "coverage"])


def _with_breaks(y: Floats) -> list[float]:
    result = nu.interval(y, order=3, breaks=range(78, len(y), 78), seed=1, threads=1)
    return [result.low, result.high]


def studies_and_breaks(shrink: int) -> Iterator[Benchmark]:
    reps = 2000 // shrink
    job, work = partial(_coverage, reps), "study of the default, n = 240, order 3, `coverage_only`"
    yield Benchmark(work, SECOND_RELEASE, "replication", reps, job, job, assert_allclose)
    count = 250 // shrink
    job = partial(_with_breaks, nu.simulate(nu.AR(0.5), 78 * (count + 1), seed=1))
    work = f"{count} known breaks, order 3"

    def check(ours: list[float], theirs: list[float]) -> None:
        """The release's coarse draws put the interval too low."""
        assert ours[0] < 0.5 < ours[1]
        assert_allclose(np.diff(ours), np.diff(theirs), rtol=0.1)

    yield Benchmark(work, SECOND_RELEASE, "call", 1, job, job, check)


def against_second_release(shrink: int) -> Iterator[Benchmark]:
    """What the draws of the coefficients cost."""
    same, process = partial(assert_allclose, rtol=1e-4), nu.AR(ALPHA, 0.3)
    # Above order 8 the default draws at other values of α than the release. The draws' own error is
    # about 0.2% of an end, and 1.5% of a half-life, or more for one near a unit root.
    near = partial(assert_allclose, rtol=0.01)

    def near_lives(ours: Floats, theirs: Floats) -> None:
        assert np.isclose(ours, theirs, rtol=0.05).mean() > 0.9

    job = partial(_ends, nu.simulate(process, 240, seed=1), 2)
    yield Benchmark("default interval, n = 240, order 2", SECOND_RELEASE, "call", 1, job, job, same)
    for method, n, order in (
        ("auto", 240, 2),
        ("auto", 240, 12),
        ("auto", 7500, 12),
        ("chr", 240, 12),
    ):
        job = partial(_printed, nu.simulate(process, n, seed=1), method, order)
        work = (
            f"printed {'default' if method == 'auto' else 'CHR'} result, n = {n:,}, order {order}"
        )
        agree = near if method == "auto" and order > 8 else same
        yield Benchmark(work, SECOND_RELEASE, "call", 1, job, job, agree)
    count = max(200 // shrink, 10)
    series = nu.simulate(process, 240, paths=count, seed=1)
    for method, read, words, agree in (
        ("auto", "low", "`intervals`, α alone", near),
        ("auto", "half_life", "`intervals` as a frame", near_lives),
        ("chr", "half_life", "CHR `intervals` as a frame", same),
    ):
        job = partial(_batch, series, method, 12, read)
        yield Benchmark(
            f"{words}, n = 240, order 12", SECOND_RELEASE, "series", count, job, job, agree
        )


def against_peers(shrink: int) -> Iterator[Benchmark]:
    """The peers only place the statistic among the draws. They need not search for the ends."""
    from speed.baselines import bootstrap

    y = nu.simulate(nu.AR(ALPHA, 0.3), 240, seed=1)
    ends = _ends(y, 2)
    tested = np.append(ends, np.linspace(ends[0] - 0.05, 1.01, TESTED - len(ends)))

    def check(ours: Any, shares: Floats) -> None:
        assert_allclose(ours, ends, rtol=0, atol=0.02 * (ends[2] - ends[0]))
        assert_same_share([0.975, 0.5, 0.025], shares[:3], DRAWS)

    for against, simulate, kind in [
        ("Numba across draws, single precision", bootstrap.numba_draws, np.float32),
        ("Numba across draws, double precision", bootstrap.numba_draws, np.float64),
        ("NumPy across draws, single precision", bootstrap.numpy_draws, np.float32),
    ]:
        peer = partial(bootstrap.positions, y, tested, DRAWS, simulate, kind)
        peer()  # compiles it
        work = "default interval, n = 240, order 2"
        yield Benchmark(work, against, "call", 1, partial(_ends, y, 2), peer, check)


def _with_terms(y: Floats, order: int, terms: dict[str, Any]) -> list[float]:
    result = nu.interval(y, order=order, seed=1, threads=1, **terms)
    return [result.low, result.estimate, result.high]


def mean_terms(shrink: int) -> Iterator[Benchmark]:
    """The series has none of the terms, so the answers are close. A ratio under 1 is a cost."""
    for n, order in ((240, 5), (100_000 // shrink, 5)):
        y = nu.simulate(nu.AR(0.9, 0.3), n, seed=1)
        check = partial(assert_allclose, rtol=0, atol=2 * nu.fit_ar(y, order=order).se)
        for name, terms in {
            "two known breaks": {"breaks": [n // 3, 2 * n // 3]},
            "twelve seasons": {"seasonal": 12},
            "a searched break": {"breaks": "search"},
        }.items():
            ours, plain = partial(_with_terms, y, order, terms), partial(_ends, y, order)
            work = f"{name}, n = {n:,}, order {order}"
            yield Benchmark(work, "the same without", "call", 1, ours, plain, check)


BENCHMARKS = [
    against_release,
    against_second_release,
    studies_and_breaks,
    against_peers,
    mean_terms,
]
