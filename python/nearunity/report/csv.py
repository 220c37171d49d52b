"""Any table as CSV, in which a user's text stays text."""

import pandas as pd

from nearunity.report.labels import label

_FORMULA_OPENINGS = ("=", "+", "-", "@")


def _inert(cell: object) -> object:
    """A spreadsheet runs text that opens like a formula, unless an apostrophe comes first."""
    if not isinstance(cell, str):
        return cell
    text = label(cell)
    return "'" + text if text.lstrip().startswith(_FORMULA_OPENINGS) else text


def csv_text(frame: pd.DataFrame) -> str:
    return frame.map(_inert).to_csv(index=False, lineterminator="\n").removesuffix("\n")
