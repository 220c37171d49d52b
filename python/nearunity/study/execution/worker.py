"""What a worker runs. Every later release must keep `run_sent`, its place and its first argument,
so that a worker of another revision can say so."""

import operator
import pickle
import pkgutil
import traceback
from collections.abc import Callable
from functools import partial, reduce
from typing import Any, NamedTuple

from nearunity import __version__
from nearunity._base.errors import WorkerError
from nearunity.study import revisions
from nearunity.study.chunks import Chunk, Tally, run_chunk


class Reply(NamedTuple):
    """A chunk's error is handed back, not raised, so that what a pool raises is the pool's own."""

    release: str
    outcome: list[Tally] | Exception

    def tallies(self) -> list[Tally]:
        if isinstance(self.outcome, Exception):
            raise self.outcome
        return self.outcome


Job = Callable[[], Reply]


def _other_revision(revision: int) -> Reply:
    error = WorkerError(
        f"a worker has nearunity {__version__}, whose results are of revision "
        f"{revisions.REVISION}, and this program's are of revision {revision}. Install the same "
        "release on every worker, and restart them."
    )
    return Reply(__version__, error)


def run_job(revision: int, chunk: Chunk, threads: int) -> Reply:
    if revision != revisions.REVISION:
        return _other_revision(revision)
    try:
        return Reply(__version__, run_chunk(chunk, threads))
    except Exception as error:
        return Reply(__version__, error)


def run_sent(message: tuple[Any, ...]) -> Reply:
    if message[0] != revisions.REVISION:
        return _other_revision(message[0])
    revision, pickled, first, size, threads = message
    try:
        scenario = pickle.loads(pickled)
    except Exception as error:
        fault = WorkerError(
            f"a worker cannot load the study's methods or processes ({type(error).__name__}: "
            f"{error}). Put your own in a module that every worker can import."
        )
        return Reply(__version__, fault)
    reply = run_job(revision, Chunk(scenario, first, size), threads)
    if isinstance(reply.outcome, Exception):  # a traceback does not survive pickling
        reply.outcome.add_note(
            "On a worker:\n" + "".join(traceback.format_exception(reply.outcome))
        )
    return reply


def local_job(chunk: Chunk, threads: int) -> Job:
    return partial(run_job, revisions.REVISION, chunk, threads)


def sent_job(chunk: Chunk, pickled_scenario: bytes, threads: int) -> Job:
    """`resolve_name(name)(message)`, made of the standard library alone. Any worker can unpickle
    it, so one with another nearunity, or none, gives an error where it would otherwise die."""
    message = revisions.REVISION, pickled_scenario, chunk.first, chunk.size, threads
    steps: Any = pkgutil.resolve_name, f"{__name__}:run_sent", message
    return partial(reduce, operator.call, steps)
