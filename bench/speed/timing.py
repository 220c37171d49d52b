"""Timing several ways to do one job against each other."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating]
Job = Callable[[], Any]
Timer = Callable[[Job], tuple[float, Any]]  # gives a job's seconds and its answer

# As `against`, each has the release of that commit run the peer's job.
RELEASED, SECOND_RELEASE = "the first release", "release 0.2"
COMMITS = {RELEASED: "216c15a", SECOND_RELEASE: "9a9979f"}

# A side that has taken this many seconds in all is not run again.
_PATIENCE = 10
# On a virtual machine, memory that is touched for the first time can cost ten times the job. The
# first two calls pay for it, so there is a third unless they have taken `_WARM_UP` seconds.
_FEWEST_CALLS, _WARM_UP = 3, 3.0


@dataclass(frozen=True)
class Benchmark:
    """`check(ours, theirs)` raises unless the answers agree. A run does `units` of `unit`."""

    work: str
    against: str
    unit: str
    units: float
    ours: Job
    peer: Job
    check: Callable[[Any, Any], None]
    peer_units: float | None = None  # where the peer is too slow for the whole job


def timed(job: Job, at_least: float = 0.15) -> tuple[float, Any]:
    """The fastest of as many calls as fit in `at_least` seconds, since noise only adds time."""
    times: list[float] = []
    while sum(times) < at_least or (len(times) < _FEWEST_CALLS and sum(times) < _WARM_UP):
        start = time.perf_counter()
        answer = job()
        times.append(time.perf_counter() - start)
    return min(times), answer


def seconds(job: Job, at_least: float = 0.15) -> float:
    return timed(job, at_least)[0]


def run_benchmark(
    benchmark: Benchmark, rounds: int, baseline: Timer = timed
) -> tuple[list[float], list[float]]:
    """Seconds a unit in each run, ours and the baseline's. They take turns."""
    ours: list[float] = []
    theirs: list[float] = []
    for turn in range(rounds):
        if sum(theirs) < _PATIENCE:
            taken, expected = baseline(benchmark.peer)
            theirs.append(taken)
        if sum(ours) < _PATIENCE:
            taken, answer = timed(benchmark.ours)
            ours.append(taken)
        if turn == 0:
            benchmark.check(answer, expected)
    return (
        [taken / benchmark.units for taken in ours],
        [taken / (benchmark.peer_units or benchmark.units) for taken in theirs],
    )


def assert_same_share(ours: Any, theirs: Any, draws: int) -> None:
    """Two independent estimates of each probability agree within 4.5 standard errors."""
    ours, theirs = np.asarray(ours), np.asarray(theirs)
    share = (ours + theirs) / 2
    allowed = 4.5 * np.sqrt(2 * share * (1 - share) / draws) + 2 / draws
    assert np.all(np.abs(ours - theirs) <= allowed), (ours, theirs)


def duration(taken: float) -> str:
    taken = float(f"{taken:.2g}")  # first, or 0.9996 ms would read "1,000 µs"
    scales = [(1, "s"), (1e-3, "ms"), (1e-6, "µs")]
    scale, unit = next((pair for pair in scales if taken >= pair[0]), (1e-9, "ns"))
    return f"{two_digits(taken / scale)} {unit}"


def two_digits(value: float) -> str:
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:#.2g}"
