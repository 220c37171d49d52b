"""The work of the commands `ou` and `pairs`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from nearunity._base.errors import InputError
from nearunity.cli.options import Output, Reading, Selection
from nearunity.cli.work.companions import hedge_options, load_with
from nearunity.cli.work.each import quietly
from nearunity.cli.work.loading import Loaded, load
from nearunity.cli.work.printing import check_output, show
from nearunity.cli.work.records import dates
from nearunity.cli.work.tuning import number_or_word
from nearunity.data.series import Frame, Series, as_frame
from nearunity.io.names import find
from nearunity.persistence.ou.api import fit_ou
from nearunity.persistence.ou.result import OUFits
from nearunity.persistence.pairs.api import pairs


def _as_frame(loaded: Loaded) -> Frame:
    """With each column's error, if it could not be read."""
    frame = as_frame(
        {name: column if isinstance(column, Series) else [] for name, column in loaded.items()}
    )
    errors = {
        j: str(column) for j, column in enumerate(loaded.values()) if not isinstance(column, Series)
    }
    axes = {j: axis for j, axis in frame.axes.items() if j not in errors}
    return replace(frame, errors=errors, axes=axes)


def _step_length(text: str) -> float:
    try:
        top, _, bottom = text.partition("/")
        return float(top) / float(bottom or 1)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"--dt is {text!r}; give a number, such as 0.25 or 1/252.") from None


def run_ou(
    selection: Selection,
    reading: Reading,
    output: Output,
    dt: str,
    times: str | None,
    against: Sequence[str] | None,
    **options: Any,
) -> None:
    check_output(output, selection.file)
    options |= {"dt": _step_length(dt), "missing": reading.missing, "progress": output.progress}
    if times not in (None, "index") and against:
        raise InputError("--against needs even times; leave --times out.")
    if times not in (None, "index"):
        try:
            loaded, (clock,) = load_with(selection, reading, "--times", [times], transform=False)
        except InputError as error:
            advice = "If the times are the file's dates, pass --times index."
            raise InputError(f"{error} {advice}") from None
        options["times"] = clock.values
    else:
        loaded, legs = load_with(selection, reading, "--against", against or ())
        options |= {"times": times} | hedge_options(legs, reading)
    if len(loaded) == 1 and not selection.every:
        (series,) = loaded.values()
        if not isinstance(series, Series):
            raise series
        result = quietly(fit_ou, series, **options)
        fits = OUFits([result])
    else:
        result = fits = quietly(fit_ou, _as_frame(loaded), **options)

    def records() -> list[dict[str, Any]]:
        named = zip(loaded, fits, strict=True)
        return [fit.to_dict() | {"name": name} | dates(fit.interval) for name, fit in named]

    def frame() -> pd.DataFrame:
        ends = {end: [record[end] for record in records()] for end in ("start", "end")}
        return fits.to_pandas().reset_index().assign(name=list(loaded), **ends)

    show([result], output, records, frame)


def _named_pairs(given: Iterable[str], names: list[str]) -> list[list[str]]:
    """A name may itself hold a comma, so every comma is tried as the one between the two."""
    known, found = [[name] for name in names], []
    for text in given:
        cuts = [(text[:i].strip(), text[i + 1 :].strip()) for i, c in enumerate(text) if c == ","]
        whole = [cut for cut in cuts if set(cut) <= set(names)] or cuts
        if len(whole) != 1:
            raise InputError(f"--pair is {text!r}; give two columns, as in --pair KO,PEP.")
        found.append([names[find(name, known, "--pair")] for name in whole[0]])
    return found


def run_pairs(
    selection: Selection,
    reading: Reading,
    output: Output,
    listed: Sequence[str] | None,
    order: str,
    **options: Any,
) -> None:
    check_output(output, selection.file)
    every = replace(selection, every=selection.every or not selection.column)
    loaded = load(every, replace(reading, missing="drop"), by_row=True)
    among = _named_pairs(listed, list(loaded)) if listed else None
    options |= {"among": among, "order": number_or_word(order), "progress": output.progress}
    screen = quietly(pairs, _as_frame(loaded), **options)
    show([screen], output, screen.to_dict, screen.to_pandas)
