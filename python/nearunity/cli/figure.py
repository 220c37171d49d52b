"""The --plot file: checked before the work starts, and written after it."""

import contextlib
import io
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from nearunity._base.arguments import check_choice
from nearunity._base.errors import InputError
from nearunity.cli import terminal
from nearunity.cli.options import Output
from nearunity.methods.protocols import Method
from nearunity.persistence.result import Interval
from nearunity.persistence.table import Intervals
from nearunity.report import plots

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
_MOST_PANELS = 16
_DPI = 150


def _is_input(path: str, file: str) -> bool:
    with contextlib.suppress(OSError, ValueError, AttributeError):
        return os.path.samestat(os.stat(path), os.stat(sys.stdin.fileno() if file == "-" else file))
    return False


def check_output(output: Output, file: str) -> None:
    if output.json + output.csv + output.latex > 1:
        raise InputError("give only one of --json, --csv and --latex.")
    if output.plot is not None:
        check_path(output.plot, file)


def check_path(path: str, file: str) -> None:
    if _is_input(path, file):
        raise InputError(f"--plot is {path!r}, the input file. Give the figure another name.")
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"--plot is {path!r}; end its name in one of {', '.join(_SUFFIXES)}.")
    existed = os.path.exists(path)
    try:
        os.close(os.open(path, os.O_WRONLY | os.O_CREAT | getattr(os, "O_NONBLOCK", 0), 0o666))
        if not existed:
            os.remove(os.path.realpath(path))
    except OSError as error:
        raise _unwritable(path, error) from None
    plots.require_matplotlib()


def _unwritable(path: str, error: OSError) -> InputError:
    return InputError(f"cannot write --plot {path!r}: {error.strerror}. Choose another path.")


def check_kind(kind: str | None, path: str | None, method: Method) -> None:
    if kind is None:
        return
    if path is None:
        raise InputError("--plot-kind needs --plot, with the name of the file to write.")
    if check_choice("--plot-kind", kind, ["overview", *plots.INTERVAL_KINDS]) != "overview":
        plots.check_interval_kind(kind, method)


def check_panels(count: int) -> None:
    if count > _MOST_PANELS:
        raise InputError(
            f"--plot draws a panel for each series, at most {_MOST_PANELS}, and there are {count}. "
            "Pick some with --column."
        )


def blank(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def of_interval(result: Interval, kind: str | None) -> "Figure":
    if kind is None or kind.lower() == "overview":
        figure = blank(*plots.OVERVIEW_SIZE)
        plots.draw_overview(figure, result)
    else:
        figure = blank(*plots.SIZE)
        plots.plot_interval(result, kind, figure.add_subplot())
    return figure


def of_tables(tables: Sequence[Intervals]) -> "Figure":
    width, height = plots.table_size(tables[0])
    figure = blank(width, height * len(tables))
    for place, table in enumerate(tables, 1):
        plots.plot_table(table, figure.add_subplot(len(tables), 1, place))
    return figure


def save(draw: "Callable[[], Figure]", path: str) -> None:
    """The figure is drawn in memory, so that a failure leaves an older file as it was."""
    image = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        draw().savefig(image, format=Path(path).suffix[1:].lower(), dpi=_DPI)
    try:
        Path(path).write_bytes(image.getvalue())
    except OSError as error:
        raise _unwritable(path, error) from None
    if any("Glyph" in str(warning.message) for warning in caught):
        terminal.tell("Note: The figure's font lacks some characters of a name.")
    terminal.tell(f"Note: Saved the figure as {path}.")
