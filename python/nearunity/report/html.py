"""Results as HTML for a notebook. No colour is set, so that any theme suits it."""

from html import escape

from nearunity.persistence.result import Interval
from nearunity.persistence.table import Intervals
from nearunity.report.sheet import Sheet, interval_sheet, table_sheet

_MOST_ROWS = 60
_SIDES = {"l": "left", "r": "right"}


def _row(tag: str, cells: list[str], align: str) -> str:
    parts = (
        f'<{tag} style="text-align: {_SIDES[side]}">{escape(cell)}</{tag}>'
        for cell, side in zip(cells, align, strict=True)
    )
    return f"<tr>{''.join(parts)}</tr>"


def sheet_html(sheet: Sheet) -> str:
    heading = [
        f"<strong>{escape(sheet.title)}</strong>",
        *(f"{name}: {escape(value)}" for name, value in sheet.facts),
    ]
    # The classes keep MathJax from reading the dollar signs in a name as mathematics.
    lines = ['<div class="tex2jax_ignore mathjax_ignore">', f"<p>{'<br>'.join(heading)}</p>"]
    if sheet.rows:
        lines += [
            f"<table><thead>{_row('th', sheet.header, sheet.align)}</thead><tbody>",
            *(_row("td", row, sheet.align) for row in sheet.rows),
            "</tbody></table>",
        ]
    lines += [f"<p>{escape(paragraph)}</p>" for paragraph in sheet.paragraphs]
    lines += [f"<p><strong>Warning:</strong> {escape(warning)}</p>" for warning in sheet.warnings]
    return "\n".join([*lines, "</div>"])


def interval_html(result: Interval) -> str:
    return sheet_html(interval_sheet(result))


def table_html(table: Intervals) -> str:
    return sheet_html(table_sheet(table, _MOST_ROWS))
