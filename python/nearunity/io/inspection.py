"""What is detected in a file, as plain data. A fault is reported in its place, not raised."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nearunity._base.errors import InputError, NearUnityError
from nearunity._base.spelling import date_text
from nearunity.io.assemble import ReadSeries, each_series
from nearunity.io.columns import choose
from nearunity.io.detect.layout import check_file_order
from nearunity.io.detect.table import Table
from nearunity.io.formats.source import Source
from nearunity.io.groups import panel_keys
from nearunity.io.options import Options
from nearunity.io.read import noting
from nearunity.io.tables import Candidate, asked_form, find_candidates, named_tables


def inspect_file(source: Source, wanted: Sequence[str], options: Options) -> dict[str, Any]:
    """The file's notes, and for each of its tables the place, the dates and the series."""
    with noting() as notes:
        candidates = named_tables(find_candidates(source, wanted, options, notes), options)
        return {
            "notes": notes,
            "tables": [_describe(candidate, wanted, options) for candidate in candidates],
        }


def _describe(candidate: Candidate, wanted: Sequence[str], options: Options) -> dict[str, Any]:
    about: dict[str, Any] = {"sheet": candidate.sheet or None, "title": candidate.title or None}
    about |= dict.fromkeys(("separator", "header", "data", "dates", "error"))
    about |= {"by": [], "unused": [], "notes": [], "series": []}
    if isinstance(candidate.found, InputError):
        return about | {"error": str(candidate.found)}
    table = asked_form(candidate.found, wanted)
    about |= _layout(table.folded or table) | {"notes": list(table.notes)}
    if not options.keys:
        about["by"] = panel_keys(table)
    try:
        check_file_order(table, options)
        if not about["by"]:  # Otherwise each column would only report its repeated dates.
            columns = choose(table, wanted, True, options, about["notes"])
            about["series"] = [_series(*pair) for pair in each_series(table, columns, options)]
    except InputError as error:
        about["error"] = str(error)
    if not about["series"]:
        about["series"] = [_series(table.names[j][0], None) for j in table.series]
    return about


def _layout(table: Table) -> dict[str, Any]:
    body, word = table.body, "line" if table.body.separator else "row"
    header_word = word if table.across else body.line_word
    dates = None
    if table.dates is not None:
        names = ", ".join(repr(table.names[j][0]) for j in table.time_columns)
        ends = np.flatnonzero(table.dates.valid)[[0, -1]].tolist()
        first, last = (" ".join(body.row(row)[j] for j in table.time_columns) for row in ends)
        dates = f"{'across the top' if table.across else names}, written {first!r} to {last!r}"
    return {
        "separator": body.separator,
        "header": table.header_line and f"{header_word} {table.header_line}",
        "data": f"{body.line_word}s {body.lines[0]}-{body.lines[-1]}",
        "dates": dates,
        "unused": [table.names[j][0] for j in table.unused],
    }


def _series(name: str, read: ReadSeries | NearUnityError | None) -> dict[str, Any]:
    about: dict[str, Any] = dict.fromkeys(("length", "start", "end", "frequency", "first", "last"))
    if not isinstance(read, ReadSeries):
        return {"name": name, **about, "notes": [], "error": read and str(read)}
    timeline = read.timeline
    start, end = (date_text(timeline.index[k]) for k in (0, -1))
    return {
        "name": name,
        "length": len(read.values),
        "start": start,
        "end": end,
        "frequency": timeline.calendar.frequency,
        "first": float(read.values[0]),
        "last": float(read.values[-1]),
        "notes": [*read.notes, *timeline.warnings],
        "error": None,
    }
