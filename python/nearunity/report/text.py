"""Results as plain text. It is ASCII but for the user's own names, so any terminal shows it."""

import textwrap

from rich.cells import cell_len

from nearunity.persistence.result import Interval
from nearunity.persistence.table import Intervals
from nearunity.report.sheet import Sheet, interval_sheet, table_sheet

_WIDTH = 88
_MOST_ROWS = 200
_SPELLED = str.maketrans({"α": "alpha", "∞": "inf", "−": "-", "≤": "<=", "≥": ">=", "√": "sqrt "})


def spelled(text: str) -> str:
    return text.translate(_SPELLED)


def _columns(rows: list[list[str]], align: str) -> list[str]:
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, width: int, side: str) -> str:
        space = " " * (width - cell_len(cell))
        return space + cell if side == "r" else cell + space

    return ["  ".join(map(padded, row, widths, align)).rstrip() for row in rows]


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        spelled(text),
        _WIDTH,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def sheet_text(sheet: Sheet) -> str:
    # Under a heading these columns hold names, which stay as they are.
    named = sheet.named_columns if any(sheet.header[:1]) else 0
    rows = [
        [*row[:named], *map(spelled, row[named:])] for row in [sheet.header, *sheet.rows] if row
    ]
    blocks = [
        [sheet.title, *("  " + line for line in _columns([list(f) for f in sheet.facts], "ll"))],
        _columns(rows, sheet.align),
        [_wrapped(paragraph) for paragraph in sheet.paragraphs],
        [_wrapped(f"Warning: {warning}", "  ") for warning in sheet.warnings],
    ]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def interval_summary(result: Interval) -> str:
    return sheet_text(interval_sheet(result))


def table_summary(table: Intervals) -> str:
    return sheet_text(table_sheet(table, _MOST_ROWS))
