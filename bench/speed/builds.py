"""An earlier release, built from the history and run in a process of its own."""

import os
import pickle
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nearunity as nu
from speed.timing import Job, Timer, timed

_BENCH = Path(__file__).resolve().parents[1]


def build_release(commit: str) -> Path:
    """Installs the release from this clone's history into a scratch folder, once."""
    folder = _BENCH.parent / "build" / f"release-{commit}"
    if not (folder / "nearunity").exists():
        print(f"Building commit {commit} into {folder}", file=sys.stderr)
        archive = subprocess.check_output(["git", "archive", commit], cwd=_BENCH.parent)
        with tempfile.TemporaryDirectory() as source:
            subprocess.run(["tar", "-x", "-C", source], input=archive, check=True)
            install = ["pip", "install", "--quiet", "--no-deps", "--target", str(folder), source]
            subprocess.run([sys.executable, "-m", *install], check=True)
    return folder


@contextmanager
def other_build(installed: Path) -> Iterator[Timer]:
    """Times jobs there, by that process's own clock. Jobs and answers travel as pickles."""
    home = installed.resolve()
    settings = {"PYTHONPATH": os.pathsep.join([str(home), str(_BENCH)])}
    command, pipe = [sys.executable, "-m", "speed.builds", str(home)], subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=os.environ | settings) as worker:

        def timer(job: Job) -> tuple[float, Any]:
            pickle.dump(job, worker.stdin)
            worker.stdin.flush()
            return pickle.load(worker.stdout)

        yield timer


def warm_up() -> None:
    """So that no job pays for imports or tables."""
    y = nu.simulate(nu.AR(0.9), 50, seed=1)
    nu.compare(y, threads=1).to_pandas()
    nu.monte_carlo(nu.AR(0.9), "chr", n=50, reps=10, threads=1).to_pandas()


def _serve(home: Path) -> None:
    if home not in Path(nu.__file__).resolve().parents:
        sys.exit(f"nearunity came from {nu.__file__}, not {home}. Is it an editable install?")
    warnings.simplefilter("ignore")
    warm_up()
    while sys.stdin.buffer.peek(1):
        pickle.dump(timed(pickle.load(sys.stdin.buffer)), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
