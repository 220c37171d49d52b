"""Results as text, JSON, CSV or LaTeX on standard output, and their warnings on standard error."""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace

import pandas as pd

from nearunity._base.display import Result
from nearunity._base.errors import InputError
from nearunity.cli import terminal
from nearunity.cli.options import Latex, Output
from nearunity.cli.work import figure
from nearunity.report.csv import csv_text
from nearunity.report.exhibit import check_digits, exhibit
from nearunity.report.formats import PAPER
from nearunity.report.latex.source import check_label, exhibit_latex
from nearunity.report.sheet import Sheet, View
from nearunity.report.sheets import sheet_of
from nearunity.report.text import sheet_text, spelled


def _digits(text: str | None) -> int | dict[str, int] | None:
    """From 3, or from alpha=3,half_life=1."""
    if text is None:
        return None
    try:
        if "=" not in text:
            return check_digits(int(text))
        pairs = (part.split("=") for part in text.split(","))
        return {key.strip(): check_digits(int(count)) for key, count in pairs}
    except InputError:
        raise
    except ValueError:
        raise InputError(f"--digits is {text!r}; give 3, or alpha=3,half_life=1.") from None


def check_formats(flags: Latex, as_json: bool, csv: bool) -> None:
    if as_json + csv + flags.latex > 1:
        raise InputError("give only one of --json, --csv and --latex.")
    choices = flags.latex_columns, flags.digits, flags.caption, flags.label
    if not flags.latex and (any(choice is not None for choice in choices) or not flags.notes):
        raise InputError(
            "--latex-columns, --digits, --caption, --label and --no-notes need --latex."
        )
    _digits(flags.digits)
    if flags.label is not None:
        check_label(flags.label)


def check_output(output: Output, file: str) -> None:
    """Before the work starts."""
    check_formats(output, output.json, output.csv)
    if output.plot is not None:
        figure.check_path(output.plot, file)


def _latex(sheets: Sequence[Sheet], flags: Latex) -> str:
    """Several tables are told apart by their titles, and their labels by a number."""
    listed, tables = flags.latex_columns, []
    columns = None if listed is None else [key.strip() for key in listed.split(",")]
    for number, sheet in enumerate(sheets, 1):
        caption, label = flags.caption, flags.label
        if len(sheets) > 1:
            caption, label = caption and f"{caption}: {sheet.title}", label and f"{label}-{number}"
        table = exhibit(sheet, columns, _digits(flags.digits), caption, flags.notes)
        tables.append(exhibit_latex(table, label))
    return "\n\n".join(tables)


def print_latex(results: Sequence[Result], flags: Latex) -> None:
    """A column that the table turns out to lack does not cost the user the answer."""
    sheets = [sheet_of(result, PAPER) for result in results]
    try:
        text = _latex(sheets, flags)
    except InputError:
        terminal.answer(_latex(sheets, replace(flags, latex_columns=None, digits=None)))
        raise
    terminal.answer(text)


def print_text(results: Sequence[Result]) -> None:
    terminal.answer("\n\n".join(sheet_text(sheet_of(result, View())) for result in results))


def print_csv(frame: pd.DataFrame) -> None:
    terminal.answer(csv_text(frame))


def print_json(records: object) -> None:
    terminal.answer(json.dumps(records, indent=2, allow_nan=False))


def _print(
    results: Sequence[Result],
    output: Output,
    records: Callable[[], object],
    frame: Callable[[], pd.DataFrame],
) -> None:
    if output.json or output.csv or output.latex or not terminal.streams_are_joined():
        for sheet in (sheet_of(result, View()) for result in results):
            owner = f"{sheet.title}: " if len(results) > 1 else ""
            for warning in sheet.warnings:
                terminal.tell(f"Warning: {owner}{spelled(warning)}")
    if output.json:
        print_json(records())
    elif output.csv:
        print_csv(frame())
    elif output.latex:
        print_latex(results, output)
    else:
        print_text(results)


def show(
    results: Sequence[Result],
    output: Output,
    records: Callable[[], object],
    frame: Callable[[], pd.DataFrame],
    **plot: object,
) -> None:
    """`records` gives the results' JSON, `frame` their CSV, and `plot` their figure's options.

    Neither a figure that fails nor a closed pipe costs the user the other output.
    """
    try:
        if output.plot is not None:
            figure.save(results, output.plot, **plot)
    finally:
        _print(results, output, records, frame)
