"""Is a user's code the one that made a checkpoint? Some stored replications are run again."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from nearunity._base.types import Floats
from nearunity.simulation.custom import CustomProcess
from nearunity.study.checkpoint.folder import Folder
from nearunity.study.chunks import Chunk, Tally, run_chunk, run_fingerprint, run_witnesses

Evidence = Mapping[str, ArrayLike]

# Relative gaps that another instruction set's rounding stays under. In single precision it moves a
# bootstrap's ends by about 1e-7, but a rare one by 2e-5.
_MEDIAN_GAP, _LARGEST_GAP = 1e-5, 1e-3
_FEWEST_REPLICATIONS = 16


def _close(there: Floats, here: Floats) -> bool:
    """A value near 0 is measured against the typical one."""
    if there.shape != here.shape:
        return False
    finite = np.abs(there[np.isfinite(there)])
    typical = float(np.median(finite)) if finite.size else 0.0
    near, nearer = (
        np.isclose(here, there, gap, gap * typical, equal_nan=True)
        for gap in (_LARGEST_GAP, _MEDIAN_GAP)
    )
    return bool(near.all() and 2 * nearer.sum() >= nearer.size)


def _disagreement(stored: Evidence, found: Evidence) -> str | None:
    for name, values in stored.items():
        if not _close(np.array(values, float), np.array(found.get(name, ()), float)):
            return name
    return None


def _totals(tally: Tally) -> Evidence:
    """What can be compared of a whole chunk."""
    counts = [tally.sums.get(name, 0) for name in ("covered", "above", "below", "rejected")]
    return {"failed": [sum(tally.reasons.values())], "counts": counts, **tally.arrays}


def _run_again(chunk: Chunk, position: int, witnesses: Evidence, threads: int) -> Evidence:
    alone = replace(chunk.scenario, entries=(chunk.scenario.entries[position],))
    if witnesses:
        return run_witnesses(alone, np.array(witnesses["replication"], np.int64), threads)
    return _totals(run_chunk(chunk._replace(scenario=alone), threads)[0])


def _spread(folder: Folder, chunks: list[Chunk]) -> Iterator[tuple[Chunk, list[Tally]]]:
    """The first and the last that can be read, and more between them if they are small."""
    wanted = max(2, _FEWEST_REPLICATIONS // chunks[0].scenario.chunk_size)
    for number, part in enumerate(np.array_split(np.arange(len(chunks)), wanted), 1):
        for position in part[::-1] if number == wanted else part:
            if (tallies := folder.load(chunks[position])) is not None:
                yield chunks[position], tallies
                break


def sample_of(
    folder: Folder, chunks: list[Chunk], whole: bool = False
) -> Iterator[tuple[Chunk, list[Tally]]]:
    """Some stored chunks of each scenario; or of the study, if each is to be run `whole`."""
    for _, group in groupby(chunks, lambda chunk: whole or chunk.scenario.number):
        yield from _spread(folder, list(group))


def changed_processes(
    folder: Folder, chunks: list[Chunk], trusted: Collection[str]
) -> dict[str, str]:
    """The user's processes that do not give their stored series, each with the reason."""
    custom = [
        chunk
        for chunk in chunks
        if isinstance(chunk.scenario.process, CustomProcess) and chunk.scenario.label not in trusted
    ]
    changed: dict[str, str] = {}
    for chunk, tallies in sample_of(folder, custom):
        label, found = chunk.scenario.label, run_fingerprint(chunk)
        if _disagreement({name: tallies[0].sums.get(name, np.nan) for name in found}, found):
            erratic = _disagreement(found, run_fingerprint(chunk))
            changed[label] = f"process {label!r} does not give the stored series" + (
                ", nor the same ones twice: draw only from the rng that it is given"
                if erratic
                else ""
            )
    return changed


def changed_methods(
    folder: Folder, chunks: list[Chunk], labels: Collection[str], whole: bool, threads: int
) -> dict[str, str]:
    """Those of the labelled methods that do not give their stored numbers, each with the reason."""
    changed: dict[str, str] = {}
    for chunk, tallies in sample_of(folder, chunks, whole) if labels else ():
        scenario = chunk.scenario
        for position, (entry, tally) in enumerate(zip(scenario.entries, tallies, strict=True)):
            if entry.label not in labels or entry.label in changed:
                continue
            witnesses = {} if whole else tally.witnesses
            found = _run_again(chunk, position, witnesses, threads)
            if name := _disagreement(witnesses or _totals(tally), found):
                erratic = _disagreement(found, _run_again(chunk, position, witnesses, threads))
                changed[entry.label] = (
                    f"method {entry.label!r} does not give the stored numbers "
                    f"({name.rpartition('/')[2]!r} differs on {scenario.label!r}, n={scenario.n})"
                    + (", nor the same numbers twice" if erratic else "")
                )
    return changed
