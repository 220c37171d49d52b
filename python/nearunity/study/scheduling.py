"""Runs chunks here, on threads or on an executor, and hands back their tallies in order."""

import itertools
import pickle
import queue
import sys
from collections import deque
from collections.abc import Generator, Iterable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any, NamedTuple

from nearunity._arguments import check_threads
from nearunity._errors import InputTypeError
from nearunity.study.checkpoint import Checkpoint
from nearunity.study.chunks import Chunk, Tally, chunks_of, run_chunk
from nearunity.study.design import Scenario

Results = Generator[tuple[Chunk, list[Tally]], None, None]

# Chunks under way for each worker. The least leaves room for a cluster that is still growing.
_AHEAD = 4
_LEAST_AHEAD = 256


class Workers(NamedTuple):
    """Where chunks run, and on how many threads."""

    executor: Executor | None
    threads: int
    ahead: int = 0


def check_workers(executor: Any, threads: object, scenario: Scenario) -> Workers:
    if executor is None:
        return Workers(None, check_threads(threads))
    each = 1 if threads is None else check_threads(threads)
    distributed = sys.modules.get("distributed")
    if distributed is not None and isinstance(executor, distributed.Client):
        count, executor = sum(executor.nthreads().values()), executor.get_executor(pure=False)
    elif isinstance(executor, Executor):
        count = getattr(executor, "_max_workers", None) or 0
    else:
        raise InputTypeError(
            f"executor is {executor!r}; give a concurrent.futures executor or a Dask Client."
        )
    for entry in scenario.entries if isinstance(executor, ProcessPoolExecutor) else ():
        try:
            pickle.dumps(entry.method)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputTypeError(
                f"method {entry.label!r} cannot be sent to a process pool ({error}). Define it at "
                "the top level of a module, or use Dask."
            ) from error
    return Workers(executor, each, max(_AHEAD * count, _LEAST_AHEAD))


def _run_here(chunks: Iterable[Chunk], threads: int, checkpoint: Checkpoint | None) -> Results:
    for chunk in chunks:
        tallies = checkpoint.load(chunk) if checkpoint else None
        if tallies is None:
            tallies = run_chunk(chunk, threads)
            if checkpoint:
                checkpoint.save(chunk, tallies)
        yield chunk, tallies


def _run_on(
    executor: Executor,
    chunks: Iterable[Chunk],
    threads: int,
    ahead: int,
    checkpoint: Checkpoint | None,
) -> Results:
    """At most `ahead` chunks wait at a time. Each is saved as soon as it is finished."""
    remaining = enumerate(chunks)
    waiting: deque[tuple[int, Chunk]] = deque()
    running: dict[Future[list[Tally]], tuple[int, Chunk]] = {}
    ready: dict[int, list[Tally]] = {}
    finished: queue.SimpleQueue[Future[list[Tally]]] = queue.SimpleQueue()
    try:
        while True:
            for number, chunk in itertools.islice(remaining, ahead - len(waiting)):
                waiting.append((number, chunk))
                if checkpoint and (stored := checkpoint.load(chunk)) is not None:
                    ready[number] = stored
                else:
                    running[future := executor.submit(run_chunk, chunk, threads)] = number, chunk
                    future.add_done_callback(finished.put)
            if not waiting:
                return
            while waiting[0][0] not in ready:
                number, chunk = running.pop(future := finished.get())
                ready[number] = future.result()
                if checkpoint:
                    checkpoint.save(chunk, ready[number])
            number, chunk = waiting.popleft()
            yield chunk, ready.pop(number)
    finally:
        for future in running:
            future.cancel()


def run_scenarios(
    scenarios: list[Scenario], reps: int, workers: Workers, checkpoint: Checkpoint | None
) -> Results:
    chunks, threads = chunks_of(scenarios, reps), workers.threads
    if workers.executor is not None:
        yield from _run_on(workers.executor, chunks, threads, workers.ahead, checkpoint)
        return
    # A chunk to each thread runs NumPy's share of the work in parallel too; the core's own
    # threads, within a chunk, serve otherwise.
    count = sum(-(-reps // scenario.chunk_size) for scenario in scenarios)
    if not 1 < threads <= count or not all(s.suits_python_threads for s in scenarios):
        yield from _run_here(chunks, threads, checkpoint)
        return
    pool = ThreadPoolExecutor(threads, thread_name_prefix="nearunity-study")
    try:
        yield from _run_on(pool, chunks, 1, _AHEAD * threads, checkpoint)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
