"""Runs chunks here, on threads or on an executor, and hands back their tallies in order."""

from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any, NamedTuple

from nearunity import __version__
from nearunity._base.arguments import check_threads
from nearunity.study.checkpoint.resume import Checkpoint
from nearunity.study.chunks import Chunk, Tally, chunks_of, run_chunk
from nearunity.study.design import Scenario
from nearunity.study.execution.pools import ExecutorPool, Pool, check_executor

Results = Generator[tuple[Chunk, list[Tally]], None, None]

# Chunks under way for each worker, at most. The least leaves room for a cluster that is growing.
_AHEAD = 8
_LEAST_AHEAD = 256


class Workers(NamedTuple):
    """Where chunks run, and on how many threads."""

    pool: Pool | None
    threads: int


def check_workers(executor: object, threads: object, scenarios: list[Scenario]) -> Workers:
    if executor is None:
        return Workers(None, check_threads(threads))
    each = 1 if threads is None else check_threads(threads)
    return Workers(check_executor(executor, scenarios), each)


def _run_here(chunks: Iterable[Chunk], threads: int, checkpoint: Checkpoint | None) -> Results:
    for chunk in chunks:
        tallies = checkpoint.load(chunk) if checkpoint else None
        if tallies is None:
            tallies = run_chunk(chunk, threads)
            if checkpoint:
                checkpoint.save(chunk, tallies, __version__)
        yield chunk, tallies


def _run_on(
    pool: Pool, chunks: Iterable[Chunk], threads: int, ahead: int, checkpoint: Checkpoint | None
) -> Results:
    """At most `ahead` chunks wait at a time. Each is saved as soon as it is finished."""
    remaining = enumerate(chunks)
    waiting: deque[tuple[int, Chunk]] = deque()
    running: dict[Any, tuple[int, Chunk]] = {}
    ready: dict[int, list[Tally]] = {}

    def start(count: int) -> None:
        fresh = []
        for number, chunk in islice(remaining, count):
            waiting.append((number, chunk))
            if checkpoint and (stored := checkpoint.load(chunk)) is not None:
                ready[number] = stored
            else:
                fresh.append((number, chunk))
        if fresh:
            futures = pool.submit([chunk for _, chunk in fresh], threads)
            running.update(zip(futures, fresh, strict=True))

    try:
        start(ahead)
        while waiting:
            while waiting[0][0] not in ready:
                for future, reply in pool.finished():
                    number, chunk = running.pop(future)
                    ready[number] = reply.tallies()
                    if checkpoint:
                        checkpoint.save(chunk, ready[number], reply.release)
            number, chunk = waiting.popleft()
            yield chunk, ready.pop(number)
            if len(waiting) <= ahead // 2:
                start(ahead // 2)
    finally:
        if running:
            pool.cancel(list(running))


def run_scenarios(
    scenarios: list[Scenario], reps: int, workers: Workers, checkpoint: Checkpoint | None
) -> Results:
    chunks, (pool, threads) = chunks_of(scenarios, reps), workers
    if pool is not None:
        ahead = max(_AHEAD * pool.workers, _LEAST_AHEAD)
        yield from _run_on(pool, chunks, threads, ahead, checkpoint)
        return
    # A chunk to each thread runs NumPy's share of the work in parallel too; the core's own
    # threads, within a chunk, are used otherwise.
    count = sum(-(-reps // scenario.chunk_size) for scenario in scenarios)
    if not 1 < threads <= count or not all(s.suits_python_threads for s in scenarios):
        yield from _run_here(chunks, threads, checkpoint)
        return
    thread_pool = ThreadPoolExecutor(threads, thread_name_prefix="nearunity-study")
    try:
        yield from _run_on(ExecutorPool(thread_pool), chunks, 1, _AHEAD * threads, checkpoint)
    finally:
        thread_pool.shutdown(wait=False, cancel_futures=True)
