"""From the FILE argument to the series that a command works on."""

import sys
from dataclasses import asdict
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
import pandas as pd

from nearunity import datasets
from nearunity._base.errors import InputError, NearUnityError
from nearunity.cli import terminal
from nearunity.cli.options import Reading, Selection
from nearunity.io import read_columns
from nearunity.report.labels import label
from nearunity.report.sheet import grouped

if TYPE_CHECKING:
    Loaded: TypeAlias = dict[str, pd.Series[float] | NearUnityError]

_EXAMPLE = "example:"


def _source(file: str) -> str | pd.DataFrame:
    if file == "-" and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("FILE is '-', but nothing is piped to standard input.")
    if not file.startswith(_EXAMPLE):
        return file
    if (name := file.removeprefix(_EXAMPLE)) not in datasets.__all__:
        known = ", ".join(_EXAMPLE + example for example in datasets.__all__)
        raise InputError(f"there is no example {name!r}. Use {known}.")
    frame: pd.DataFrame = getattr(datasets, name)()
    return frame


def _logged(series: "pd.Series[float]") -> "pd.Series[float] | NearUnityError":
    if (bad := series[series <= 0]).size:
        return InputError(
            f"--log needs positive values, but {series.name!r} is {bad.iloc[0]:g} at "
            f"{label(bad.index[0])}. Leave --log out, or choose a stretch with --start and --end."
        )
    logs = pd.Series(np.log(series.to_numpy()), series.index, name=f"log({series.name})")
    logs.attrs = series.attrs
    return logs


def load(selection: Selection, reading: Reading) -> "Loaded":
    """By column name, each series or the reason why it cannot be used. Notes go to the user."""
    if selection.every and selection.column and reading.by is None:
        raise InputError("--all and --column contradict each other; give one of them.")
    loaded = read_columns(
        _source(selection.file), selection.column, every=selection.every, **asdict(reading)
    )
    read = {name: item for name, item in loaded.items() if isinstance(item, pd.Series)}
    for note in grouped((name, series.attrs["notes"]) for name, series in read.items()):
        terminal.tell(f"Note: {note}")
    if selection.log:
        loaded |= {name: _logged(series) for name, series in read.items()}
    return loaded
