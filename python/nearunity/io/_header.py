"""Column names from the rows above the data."""

from collections import Counter

import numpy as np

from nearunity._base.errors import InputError
from nearunity.io._grid import Cells, Grid, Mask, fill_down
from nearunity.io._spellings import names_time
from nearunity.io._words import quote


def name_row(head: Grid, values: Mask) -> int | None:
    """The row that names the `values` columns best, among titles, units and other metadata."""
    gaps = np.cumsum(np.diff(head.lines, prepend=0) > 1)

    def merit(row: int) -> tuple[int, ...]:
        names = head.cells[row, values]
        covers = 2 * np.count_nonzero(names != "") >= values.sum()
        dated = covers and any(map(names_time, head.cells[row, ~values]))
        distinct = len({name for name in names if any(map(str.isalpha, name))})
        filled = np.count_nonzero(head.cells[row] != "")
        is_title = filled == 1 and head.cells.shape[1] > 1
        return covers, row + 1 if dated else 0, distinct, all(names), gaps[row], not is_title, -row

    rows = [row for row in range(len(head.cells)) if (head.cells[row, values] != "").any()]
    # A lone cell in the corner, over several columns, is a title.
    rows = [r for r in rows if values[1:].sum() == 0 or (head.cells[r, 1:] != "").any()]
    return max(rows, key=merit, default=None)


def column_labels(head: Cells, row: int | None) -> list[list[str]]:
    """For each column a unique name, followed by the other cells above it as further labels."""
    width = head.shape[1]
    given = [""] * width if row is None else [name.removeprefix("# ") for name in head[row]]
    names = list(given)
    others = sorted(set(range(len(head))) - {row}, key=lambda other: abs(other - (row or 0)))
    for other in others if row is not None else ():
        # A group's name is often written only over its first column.
        groups = fill_down(head[other], head[other] != "")
        for name in [name for name, count in Counter(names).items() if name and count > 1]:
            twins = [j for j in range(width) if names[j] == name]
            if len(set(groups[twins])) > 1:
                for j in twins:
                    pair = (groups[j], name) if other < (row or 0) else (name, groups[j])
                    names[j] = " ".join(pair).strip()
    names = [name or f"column {j}" for j, name in enumerate(names, 1)]
    while len(set(names)) < width:
        counts = Counter(names)
        names = [f"{n} (column {j})" if counts[n] > 1 else n for j, n in enumerate(names, 1)]
    return [[name, *filter(None, (given[j], *head[:, j]))] for j, name in enumerate(names)]


def add_corner(head: Grid, body: Grid) -> None:
    """Shift a header that has no cell over the first column of row labels, as R writes it."""
    width = head.widths[-1]
    if (body.widths != width + 1).any() or (width == 1 and body.separator != " "):
        return
    last = body.cells[:, width]
    split_decimals = body.separator == "," and all(map(str.isdigit, last))
    if any(last) and not split_decimals:
        head.cells[-1] = np.roll(head.cells[-1], 1)
        head.widths[-1] += 1


def check_widths(head: Grid, row: int | None, body: Grid, numbers: Mask) -> None:
    """Refuse rows whose fields cannot be matched to the columns."""
    if body.separator == " ":
        expected = int(np.bincount(body.widths).argmax())
        wrong = (body.widths != expected) & (numbers.sum(axis=1) > 1)
        remedy = "Write NA for a blank between spaces, or save the file as CSV."
    elif row is not None and body.separator:
        expected = int(head.widths[row])
        wrong = numbers[:, expected:].any(axis=1)
        remedy = "A number with a comma in it needs quotes; otherwise check --separator."
    else:
        return
    if wrong.any():
        bad = int(wrong.argmax())
        text = body.separator.join(body.cells[bad, : body.widths[bad]])
        raise InputError(
            f"There are {body.widths[bad]} fields on {body.place(bad)}, {quote(text)}, "
            f"where {expected} are expected. {remedy}"
        )
