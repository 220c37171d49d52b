"""One face for `concurrent.futures` and Dask, which do all the scheduling and retrying."""

import operator
import pickle
import queue
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from typing import Any, Protocol

from nearunity._base.errors import InputTypeError
from nearunity.study.design import Entry

Jobs = Sequence[Callable[[], Any]]


class Pool(Protocol):
    workers: int  # 0 if unknown

    def submit(self, jobs: Jobs) -> list[Any]:
        """A future for each job."""

    def finished(self) -> Iterable[tuple[Any, Any]]:
        """Wait for at least one future, and give each with its result."""

    def cancel(self, futures: list[Any]) -> None: ...


class ExecutorPool:
    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.workers: int = getattr(executor, "_max_workers", None) or 0

    def submit(self, jobs: Jobs) -> list[Any]:
        futures = [self._executor.submit(job) for job in jobs]
        for future in futures:
            future.add_done_callback(self._done.put)
        return futures

    def finished(self) -> Iterable[tuple[Any, Any]]:
        future = self._done.get()
        return [(future, future.result())]

    def cancel(self, futures: list[Any]) -> None:
        for future in futures:
            future.cancel()


class DaskPool:
    """Tasks go out and come back in batches, since a message costs the scheduler milliseconds."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._done = sys.modules["distributed"].as_completed(loop=client.loop)
        self.workers: int = sum(client.nthreads().values())

    def submit(self, jobs: Jobs) -> list[Any]:
        futures = list(self._client.map(operator.call, jobs, pure=False))
        self._done.update(futures)
        return futures

    def finished(self) -> Iterable[tuple[Any, Any]]:
        futures = self._done.next_batch()
        return zip(futures, self._client.gather(futures), strict=True)

    def cancel(self, futures: list[Any]) -> None:
        self._client.cancel(futures)


def check_executor(executor: object, entries: Iterable[Entry]) -> Pool:
    distributed = sys.modules.get("distributed")
    if distributed is not None and isinstance(executor, distributed.Client):
        return DaskPool(executor)
    if not isinstance(executor, Executor):
        raise InputTypeError(
            f"executor is {executor!r}; give a concurrent.futures executor or a Dask Client."
        )
    for entry in entries if isinstance(executor, ProcessPoolExecutor) else ():
        try:
            pickle.dumps(entry.method)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise InputTypeError(
                f"method {entry.label!r} cannot be sent to a process pool ({error}). Define it at "
                "the top level of a module, or use Dask."
            ) from error
    return ExecutorPool(executor)
