"""Results as text, JSON, CSV or LaTeX on standard output, and their warnings on standard error."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from nearunity._base.results import plain
from nearunity.cli import terminal
from nearunity.cli.options import Output
from nearunity.persistence.result import prepare_measures
from nearunity.persistence.table import Intervals
from nearunity.report.csv import csv_text
from nearunity.report.labels import label
from nearunity.report.latex import sheet_latex, table_latex
from nearunity.report.meaning import unit_root
from nearunity.report.sheet import Sheet, interval_sheet, table_sheet, table_warnings
from nearunity.report.text import sheet_text, spelled


def _with_flags(sheet: Sheet) -> Sheet:
    paragraphs, warnings = (
        [terminal.with_flags(line) for line in lines]
        for lines in (sheet.paragraphs, sheet.warnings)
    )
    return replace(sheet, paragraphs=paragraphs, warnings=warnings)


@dataclass(frozen=True)
class Report:
    """A table, and the file's column behind each row. `single` asks for the one row in full."""

    table: Intervals
    columns: Sequence[str]
    single: bool = False

    def text(self) -> str:
        sheet = interval_sheet(self.table[0]) if self.single else table_sheet(self.table)
        return sheet_text(_with_flags(sheet))

    def records(self) -> Iterator[dict[str, Any]]:
        prepare_measures(self.table)
        for column, row in zip(self.columns, self.table, strict=True):
            record = row.to_dict() | {"name": column}
            record |= {end: label(getattr(row, end)) for end in ("start", "end") if _dated(record)}
            record["unit_root"] = unit_root(row).value
            if self.table.estimates:
                record["estimates"] = plain(self.table.estimates)
            yield record

    def frame(self) -> pd.DataFrame:
        rows = list(self.table)
        frame = self.table.to_pandas().reset_index(drop=self.table.kind == "series")
        frame.insert(0, "name", list(self.columns))
        for end in ("start", "end"):
            frame[end] = [None if row.start is None else label(getattr(row, end)) for row in rows]
        frame["unit"] = [row.unit for row in rows]
        frame["unit_root"] = [unit_root(row).value for row in rows]
        return frame


def _dated(record: dict[str, Any]) -> bool:
    return isinstance(record["start"], str)


def print_csv(frame: pd.DataFrame) -> None:
    terminal.answer(csv_text(frame))


def show_sheets(
    sheets: Sequence[Sheet],
    output: Output,
    records: Callable[[], object],
    frame: Callable[[], pd.DataFrame],
) -> None:
    """For results other than intervals. `records` gives their JSON, and `frame` their CSV."""
    sheets = [_with_flags(sheet) for sheet in sheets]
    if output.json or output.csv or output.latex or not terminal.streams_are_joined():
        for sheet in sheets:
            owner = f"{sheet.title}: " if len(sheets) > 1 else ""
            for warning in sheet.warnings:
                terminal.tell(f"Warning: {owner}{spelled(warning)}")
    if output.json:
        terminal.answer(json.dumps(records(), indent=2, allow_nan=False))
    elif output.csv:
        print_csv(frame())
    else:
        terminal.answer("\n\n".join(map(sheet_latex if output.latex else sheet_text, sheets)))


def show(reports: Sequence[Report], output: Output) -> None:
    as_text = not (output.json or output.csv or output.latex)
    if not (as_text and terminal.streams_are_joined()):  # the text has them already
        for report in reports:
            owner = f"{report.columns[0]}: " if len(reports) > 1 else ""
            names = [label(name) for name in report.table.names]
            for warning in table_warnings(names, report.table):
                terminal.tell(f"Warning: {owner}{spelled(terminal.with_flags(warning))}")
    if output.json:
        records = [record for report in reports for record in report.records()]
        terminal.answer(json.dumps(records, indent=2, allow_nan=False))
    elif output.csv:
        print_csv(pd.concat([report.frame().astype(object) for report in reports]))
    else:
        texts = (table_latex(r.table) if output.latex else r.text() for r in reports)
        terminal.answer("\n\n".join(texts))
