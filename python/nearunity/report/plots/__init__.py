"""Figures. matplotlib is imported only when one is drawn."""

from nearunity.report.plots.canvas import SIZE, require_matplotlib
from nearunity.report.plots.interval import (
    INTERVAL_KINDS,
    OVERVIEW_SIZE,
    check_interval_kind,
    draw_overview,
    plot_interval,
)
from nearunity.report.plots.study import plot_study
from nearunity.report.plots.table import plot_table, table_size

__all__ = [
    "INTERVAL_KINDS",
    "OVERVIEW_SIZE",
    "SIZE",
    "check_interval_kind",
    "draw_overview",
    "plot_interval",
    "plot_study",
    "plot_table",
    "require_matplotlib",
    "table_size",
]
