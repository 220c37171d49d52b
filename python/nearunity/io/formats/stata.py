"""Stata's data files as grids."""

import io
from dataclasses import replace
from typing import Any

import pandas as pd

from nearunity._base.size_limits import enforce
from nearunity.data.dates.calendar import BUSINESS_DAYS
from nearunity.data.words import offer
from nearunity.io.formats.frames import Variable, variables_grid
from nearunity.io.grid import Grid, check_size


def stata_grid(content: bytearray) -> Grid:
    """A labelled value keeps its number, and shows its label where it names a group."""
    reader: Any = pd.read_stata(io.BytesIO(content), convert_categoricals=False, iterator=True)
    content.clear()
    with reader:
        width = len(reader.variable_labels())
        # pandas has no public way to a file's length, formats and sets of labels.
        check_size(reader._nobs, width)
        enforce("file size", 8 * reader._nobs * width, "The Stata file's unpacked size in bytes")
        frame = reader.read()
        label_sets = reader.value_labels()
        formats, set_names = reader._fmtlist, reader._lbllist
    variables, notes, categories, labelled = [], [], set(), []
    for j, (name, column) in enumerate(frame.items()):
        values, labels = pd.Index(column), label_sets.get(set_names[j])
        if formats[j].replace("-", "").startswith("%tb") and not values.hasnans:
            notes.append(
                f"{name!r} counts the days of a business calendar, whose dates are not in the file."
            )
            name, values = BUSINESS_DAYS, values.astype("int64")
        elif labels and values.dtype.kind in "iuf":
            labelled.append(name)
            if values.dropna().isin(list(labels)).all():
                categories.add(j)
        variables.append(Variable(name, values, labels))
    if labelled:
        notes.append(f"The values of {offer(labelled, 5)} are their numbers, not their labels.")
    grid = variables_grid(variables, len(frame), width)
    return replace(grid, categories=frozenset(categories), notes=tuple(notes))
