"""Timing two ways to do one job against each other."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Race:
    """`check(ours, theirs)` raises unless the answers agree. A run does `units` of `unit`."""

    work: str
    against: str
    target: float
    unit: str
    units: float
    ours: Callable[[], Any]
    peer: Callable[[], Any]
    check: Callable[[Any, Any], None]
    peer_units: float | None = None  # where the peer is too slow for the whole job


def seconds(job: Callable[[], Any], at_least: float = 0.15) -> float:
    """The fastest of as many runs as fit in `at_least` seconds: noise only ever adds time."""
    best, until = float("inf"), time.perf_counter() + at_least
    while (start := time.perf_counter()) < until:
        job()
        best = min(best, time.perf_counter() - start)
    return best


def run_race(race: Race, rounds: int = 5) -> tuple[float, float]:
    """Seconds a unit for ours and for the peer, which take turns."""
    race.check(race.ours(), race.peer())
    times = [(seconds(race.ours), seconds(race.peer)) for _ in range(rounds)]
    ours, peer = map(min, zip(*times, strict=True))
    return ours / race.units, peer / (race.peer_units or race.units)


def duration(taken: float) -> str:
    scales = [(1, "s"), (1e-3, "ms"), (1e-6, "µs")]
    scale, unit = next((pair for pair in scales if taken >= pair[0]), (1e-9, "ns"))
    return f"{taken / scale:.3g} {unit}"
