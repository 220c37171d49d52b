"""The --plot file: checked before the work starts, and written after it.

The figures' modules are many, so they are imported only if there is a figure.
"""

import contextlib
import io
import os
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from nearunity._base.arguments import check_choice
from nearunity._base.display import Result
from nearunity._base.errors import InputError
from nearunity._base.files import probe_writing, unwritable, write_whole
from nearunity.cli import terminal
from nearunity.methods.protocols import Method

_SUFFIXES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")
_MOST_PANELS = 16
_DPI = 150


def _is_input(path: str, file: str) -> bool:
    with contextlib.suppress(OSError, ValueError, AttributeError):
        return os.path.samestat(os.stat(path), os.stat(sys.stdin.fileno() if file == "-" else file))
    return False


def check_path(path: str, file: str) -> None:
    from nearunity.report.plots.canvas import require_matplotlib

    if _is_input(path, file):
        raise InputError(f"--plot is {path!r}, the input file. Give the figure another name.")
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise InputError(f"--plot is {path!r}; end its name in one of {', '.join(_SUFFIXES)}.")
    try:
        probe_writing(path)
    except OSError as error:
        raise unwritable(f"--plot {path!r}", error) from None
    require_matplotlib()


def interval_options(
    kind: str | None, horizon: int | None, path: str | None, method: Method
) -> dict[str, object]:
    """Those of one series' figure, or of a table's."""
    if path is None:
        if (kind, horizon) == (None, None):
            return {}
        flag = "--horizon" if kind is None else "--plot-kind"
        raise InputError(f"{flag} needs --plot, with the name of the file to write.")
    from nearunity.report.plots.interval import KINDS, check_horizon, check_interval_kind
    from nearunity.report.plots.table import TABLE_KINDS

    kind = check_choice("--plot-kind", kind or "overview", (*KINDS, *TABLE_KINDS))
    steps = check_horizon(horizon, kind)
    if kind in TABLE_KINDS:
        return {"kind": kind}
    return {"kind": check_interval_kind(kind, method), "horizon": steps}


def check_panels(count: int) -> None:
    if count > _MOST_PANELS:
        raise InputError(
            f"--plot draws a panel for each series, at most {_MOST_PANELS}, and there are {count}. "
            "Pick some with --column."
        )


def save(results: Sequence[Result], path: str, **options: object) -> None:
    from nearunity.report.plots import stacked

    image = io.BytesIO()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        stacked(results, **options).savefig(image, format=Path(path).suffix[1:].lower(), dpi=_DPI)
    try:
        write_whole(path, image.getvalue())
    except OSError as error:
        raise unwritable(f"--plot {path!r}", error) from None
    if any("Glyph" in str(warning.message) for warning in caught):
        terminal.tell("Note: The figure's font lacks some characters of a name.")
    terminal.tell(f"Note: Saved the figure as {path}.")
