"""A chunk, the unit of work: some replications of one scenario, reduced to a tally a method."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from nearunity._base.types import Floats
from nearunity.simulation.paths import simulate_streams
from nearunity.study.design import Scenario
from nearunity.study.outcomes import Outcomes, run_entry
from nearunity.study.quantiles import EXACT_REPLICATIONS, thin

# Observations simulated at once.
_BATCH_VALUES = 2**19
_MOST_REASONS = 8
_OTHER_REASONS = "other reasons."


class Chunk(NamedTuple):
    scenario: Scenario
    first: int
    size: int


class Tally(NamedTuple):
    """One method's share of a chunk. Sums add across chunks, and an absent one is zero."""

    sums: dict[str, float]
    reasons: dict[str, int]  # why replications failed, and how many
    arrays: dict[str, Floats]  # "points/…" for quantiles, and "kept/…" with a value a replication


def chunks_of(scenarios: Iterable[Scenario], reps: int) -> Iterator[Chunk]:
    for scenario in scenarios:
        for first in range(0, reps, scenario.chunk_size):
            yield Chunk(scenario, first, min(scenario.chunk_size, reps - first))


def add_reasons(total: dict[str, int], more: dict[str, int]) -> None:
    """A function's error messages may all differ, so only the first few are told apart."""
    for reason, count in more.items():
        known = reason if reason in total or len(total) < _MOST_REASONS else _OTHER_REASONS
        total[known] = total.get(known, 0) + count


def _moments(name: str, values: Floats) -> dict[str, float]:
    with np.errstate(over="ignore"):
        return {
            f"{name}/count": len(values),
            f"{name}/sum": float(values.sum()),
            f"{name}/squares": float(np.square(values).sum()),
        }


def _present(values: Floats) -> Floats:
    present: Floats = values[values == values]
    return present


def _tally(chunk: Chunk, parts: list[Outcomes], last: Floats) -> Tally:
    outputs = chunk.scenario.outputs
    columns = {name: np.concatenate([p.columns[name] for p in parts]) for name in parts[0].columns}
    tally = Tally({}, {}, {})
    for part in parts:
        add_reasons(tally.reasons, Counter(part.failures[i] for i in sorted(part.failures)))
    samples = {}
    if "estimate" in columns:
        error = columns["estimate"] - chunk.scenario.alpha
        samples["error"] = _present(error)
        with np.errstate(over="ignore"):
            tally.sums.update(_moments("squared_error", samples["error"] ** 2))
            tally.sums.update(_moments("prediction", _present(error * last) ** 2))
    if "side" in columns:
        for name, side in (("covered", 0), ("above", 1), ("below", -1)):
            tally.sums[name] = int(np.count_nonzero(columns["side"] == side))
    if "length" in columns:
        samples["length"] = _present(columns["length"])
        ends = len(_present(columns["low"]))
        tally.sums["empty"] = len(samples["length"]) - ends
    if outputs.corrected_length and "pvalue" in columns:
        samples["pvalue"] = _present(columns["pvalue"])
    for name, values in samples.items():
        tally.sums.update(_moments(name, values))
        exact = chunk.first < EXACT_REPLICATIONS
        tally.arrays[f"points/{name}"] = values if exact else thin(values)
    if outputs.keep:
        failed = [np.isin(np.arange(len(p.columns["order"])), list(p.failures)) for p in parts]
        columns["failed"] = 1.0 * np.concatenate(failed)
        tally.arrays.update({f"kept/{name}": values for name, values in columns.items()})
    return tally


def run_chunk(chunk: Chunk, threads: int) -> list[Tally]:
    """Replication j is path j of the seed and draws from random stream j, wherever it runs."""
    scenario, process, stop = chunk.scenario, chunk.scenario.process, chunk.first + chunk.size
    step = max(_BATCH_VALUES // scenario.n, 1)
    parts: list[list[Outcomes]] = [[] for _ in scenario.entries]
    last = np.empty(chunk.size)
    for first in range(chunk.first, stop, step):
        streams = np.arange(first, min(first + step, stop))
        values = simulate_streams(process, scenario.n, scenario.key, first, len(streams), threads)
        last[first - chunk.first :][:step] = values[-1]
        for entry, own in zip(scenario.entries, parts, strict=True):
            own.append(run_entry(values, entry, scenario.alpha, streams, scenario.outputs, threads))
    last -= process.mean + getattr(process, "slope", 0.0) * (scenario.n - 1)
    return [_tally(chunk, own, last) for own in parts]
