"""Figures of a table: a forest plot of series or methods, or a band over time."""

from typing import TYPE_CHECKING

import numpy as np

from nearunity._base.errors import InputError
from nearunity.persistence.table import Intervals
from nearunity.report import digits
from nearunity.report.plots import canvas
from nearunity.report.plots.canvas import BAND, BLUE, GREY, UNIT_ROOT
from nearunity.report.sheet import table_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROW_INCHES = 0.26
_MOST_LABELS = 300
_LONGEST_LABEL = 36


def table_size(table: Intervals) -> tuple[float, float]:
    if table.kind == "windows":
        return 8.0, 4.0
    return canvas.SIZE[0], 1.6 + _ROW_INCHES * min(len(table) + len(table.estimates), _MOST_LABELS)


def _axis_range(table: Intervals) -> tuple[float, float]:
    """A range that holds 1 and all that is finite. An open end is drawn to its edge."""
    values = np.concatenate([table.low, table.high, table.estimate, [1, *table.estimates.values()]])
    values = values[np.isfinite(values)]
    margin = 0.06 * float(np.ptp(values)) or 0.01
    below, above = (4 if np.isinf(end).any() else 1 for end in (table.low, table.high))
    return values.min() - below * margin, values.max() + above * margin


def _forest(table: Intervals, ax: "Axes") -> None:
    span = _axis_range(table)
    bars = [(place, *piece) for place, row in enumerate(table) for piece in row.pieces]
    places, lows, highs = np.reshape(bars, (-1, 3)).T
    name = f"{digits.percent(table[0].level)} interval"
    ax.hlines(places, np.clip(lows, *span), np.clip(highs, *span), BLUE, lw=2, label=name)
    for ends, edge, arrow in ((lows, span[0], "<"), (highs, span[1], ">")):
        if (open_rows := places[np.isinf(ends)]).size:
            ax.plot(np.full(len(open_rows), edge), open_rows, arrow, color=BLUE, clip_on=False)
    ax.plot(table.estimate, range(len(table)), "o", color=BLUE, markersize=5.5, label="estimate")
    count = len(table) + len(table.estimates)
    ax.plot(list(table.estimates.values()), range(len(table), count), "D", color=GREY, markersize=5)
    for place, row in enumerate(table):
        if not row.pieces:
            remark = "failed" if row.error else "empty set"
            where = ax.get_yaxis_transform()
            ax.text(0.01, place, remark, transform=where, color=GREY, va="center", size="small")
    ax.axvline(1, label="unit root", **UNIT_ROOT)
    names, stride = [*table.names, *table.estimates], -(-count // _MOST_LABELS)
    ticks = [canvas.literal(name, _LONGEST_LABEL) for name in names[::stride]]
    ax.set_yticks(range(0, count, stride), ticks)
    ax.set(xlim=span, ylim=(count - 0.4, -0.6))
    ax.grid(axis="y", color=GREY, alpha=0.15)
    canvas.describe(ax, table_title(table), canvas.ALPHA_AXIS, "")


def _band(table: Intervals, ax: "Axes") -> None:
    span, first = _axis_range(table), table[0]
    x = canvas.time_axis(ax, table.names)
    low, high = np.clip([table.low, table.high], *span)
    name = f"{digits.percent(first.level)} interval"
    if len(table) > 1:
        ax.fill_between(x, low, high, label=name, **BAND)
    else:
        ax.vlines(x, low, high, BLUE, label=name)
    ax.plot(x, table.estimate, ".-" if len(table) < 30 else "-", color=BLUE, label="estimate")
    ax.axhline(1, label="unit root", **UNIT_ROOT)
    ax.set_ylim(span)
    ax.margins(x=0.01)
    window = f"end of the window of {first.length:,} {first.unit}s"
    canvas.describe(ax, table_title(table), window, canvas.ALPHA_AXIS)


def plot_table(table: Intervals, ax: "Axes | None") -> "Axes":
    if not len(table):
        raise InputError("the table has no rows to plot; take a slice that holds some.")
    ax = canvas.axes(ax, table_size(table))
    (_band if table.kind == "windows" else _forest)(table, ax)
    canvas.legend(ax)
    return ax
