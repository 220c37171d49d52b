"""Figures. matplotlib is imported only when one is drawn."""

from collections.abc import Callable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from nearunity._base.display import Result
from nearunity._base.errors import InputError
from nearunity.change.result import PersistenceChanges
from nearunity.persistence.ou.result import OUFits
from nearunity.persistence.pairs.result import Pairs
from nearunity.persistence.table import Intervals
from nearunity.report.plots import interval, table
from nearunity.report.plots.board import Board, Span
from nearunity.report.plots.canvas import Style
from nearunity.report.plots.forest import forest_size
from nearunity.report.plots.half_lives import lives_size

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def draw(
    result: Result, ax: "Axes | None", color: Any, label: str | None, **options: Any
) -> "Axes":
    module, name = result._PLOT.split(".")
    plot: Callable[..., Board] = getattr(import_module(f"{__name__}.{module}"), name)
    if isinstance(result, Intervals | PersistenceChanges | OUFits) and not len(result):
        raise InputError("the table has no rows to plot; take a slice that holds some.")
    return plot(result, Style(ax, color, label), **options).ax


def _size(result: Result, kind: str = "", horizon: object = None) -> Span:
    if isinstance(result, Intervals):
        return table.table_size(result)
    if isinstance(result, PersistenceChanges):
        return forest_size(len(result))
    if isinstance(result, OUFits | Pairs):
        return lives_size(len(result if isinstance(result, OUFits) else result.selected))
    return interval.interval_size(kind)


def stacked(results: Sequence[Any], **options: Any) -> "Figure":
    """A panel for each, on a figure that needs no screen."""
    from matplotlib.figure import Figure

    width, height = _size(results[0], **options)
    figure = Figure(figsize=(width, height * len(results)), layout="constrained")
    for place, result in enumerate(results, 1):
        result.plot(ax=figure.add_subplot(len(results), 1, place), **options)
    return figure
