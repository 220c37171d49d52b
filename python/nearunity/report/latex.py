"""A table of results as a LaTeX tabular that needs no package."""

import re

from nearunity.persistence.table import Intervals
from nearunity.report.sheet import Sheet, table_sheet

_ESCAPES = str.maketrans(
    {
        **{char: "\\" + char for char in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "α": r"$\alpha$",
        "∞": r"$\infty$",
    }
)
_MINUS = re.compile(r"(?<!\w)-(?=[\d$])")


def _row(cells: list[str]) -> str:
    name, *numbers = (cell.translate(_ESCAPES) for cell in cells)
    # After the \\ of the row above, [ would open an optional argument and * would be swallowed.
    name = "{}" + name if name.lstrip().startswith(("[", "*")) else name
    return " & ".join([name, *(_MINUS.sub("$-$", cell) for cell in numbers)]) + r" \\"


def table_latex(table: Intervals) -> str:
    return sheet_latex(table_sheet(table))


def sheet_latex(sheet: Sheet) -> str:
    """The title, the settings and any warnings come first, as comments."""
    comments = [
        sheet.title,
        *(f"{name}: {value}" for name, value in sheet.facts),
        *sheet.paragraphs,
        *(f"Warning: {warning}" for warning in sheet.warnings),
    ]
    lines = [f"% {comment.translate(_ESCAPES)}" for comment in comments]
    if sheet.rows:
        lines += [
            rf"\begin{{tabular}}{{{sheet.align}}}",
            r"\hline",
            _row(sheet.header),
            r"\hline",
            *map(_row, sheet.rows),
            r"\hline",
            r"\end{tabular}",
        ]
    return "\n".join(lines)
