"""The commands `study` and `replicate`."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

import typer

from nearunity._base.errors import InputError, NearUnityWarning
from nearunity.cli import terminal
from nearunity.cli.options import AsJson, Bar, Latex, Seed, Threads, flag

_QUICK_SHARE = 20
_FEWEST_QUICK = 100

Csv = Annotated[bool, flag("Output", "Print CSV, one row a cell.", "--csv")]


@contextmanager
def _warnings_as_notes() -> Iterator[None]:
    """Each is told at once, since a study may run for days after it."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", NearUnityWarning)
        warnings.showwarning = lambda message, *_, **__: terminal.tell(f"Warning: {message}")
        yield


@contextmanager
def _dask_client(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: pip install 'nearunity[dask]'.") from None
    connect: Any = distributed.Client
    try:
        client = connect(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler is {address!r}, where no Dask scheduler answers ({error}). Give the "
            "address that `dask scheduler` printed."
        ) from None
    with client:
        yield client


def study(
    spec: Annotated[str, typer.Argument(metavar="SPEC.toml", help="The study, as a TOML file.")],
    *,
    reps: Annotated[int | None, typer.Option(help="In place of the spec's number.")] = None,
    checkpoint: Annotated[
        str | None, typer.Option(metavar="FOLDER", help="Save chunks here, and resume from them.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    threads: Threads = None,
    csv: Csv = False,
    as_json: AsJson = False,
    progress: Bar = None,
    latex: Latex,
) -> None:
    """Run a Monte Carlo study: processes x sample sizes x methods."""
    from nearunity._base.results import plain
    from nearunity.cli.work import printing
    from nearunity.study.api import monte_carlo
    from nearunity.study.spec import read_spec

    printing.check_formats(latex, as_json, csv)
    arguments = read_spec(spec)
    if reps is not None:
        arguments["reps"] = reps
    with _dask_client(scheduler) as client, _warnings_as_notes():
        result = monte_carlo(
            **arguments, threads=threads, executor=client, checkpoint=checkpoint, progress=progress
        )
    if csv:
        printing.print_csv(result.to_pandas())
    elif as_json:
        printing.print_json(plain(result.to_pandas().to_dict("records")))
    elif latex.latex:
        printing.print_latex([result], latex)
    else:
        printing.print_text([result])


def replicate(
    table: Annotated[
        str | None,
        typer.Argument(
            help="Such as crump-1; or a paper: romano-wolf, andrews-guggenberger, "
            "chambers-kyriacou or crump. By default every table."
        ),
    ] = None,
    quick: Annotated[bool, typer.Option("--quick", help="Use far fewer replications.")] = False,
    seed: Seed = 0,
    threads: Threads = None,
    csv: Csv = False,
    progress: Bar = None,
) -> None:
    """Run a paper's table again, and print our numbers beside the published ones."""
    from nearunity._base.arguments import check_seed, check_threads
    from nearunity.cli.work.printing import print_csv
    from nearunity.replication import find_tables
    from nearunity.replication.table import Rerun
    from nearunity.report.replication import (
        replication_rows,
        replication_summary,
        replication_total,
    )

    frames = {}
    for match in find_tables(table):
        reps = max(match.reps // _QUICK_SHARE, _FEWEST_QUICK) if quick else match.reps
        with _warnings_as_notes():
            frame = match.compare(Rerun(reps, check_seed(seed), check_threads(threads), progress))
        frames[match.name] = frame
        if not csv:
            terminal.answer(replication_summary(match, frame, reps))
    if csv:
        print_csv(replication_rows(frames))
    if csv or len(frames) > 1:
        (terminal.tell if csv else terminal.answer)(replication_total(frames))
    if quick:
        terminal.tell("Note: --quick has wider errors, so more cells agree than in a full run.")
