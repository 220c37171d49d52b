"""The figure of explosive episodes."""

from typing import TYPE_CHECKING, Any

import numpy as np

from nearunity.report import digits, labels
from nearunity.report.plots import canvas
from nearunity.report.plots.canvas import BAND, BLUE, GREY, RED, UNIT_ROOT

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from nearunity.unitroot.episodes import ExplosiveEpisodes


_SHADE: dict[str, Any] = {**BAND, "color": RED, "linewidth": 0.8}


def plot_episodes(result: "ExplosiveEpisodes", ax: "Axes | None") -> "Axes":
    """The series has the right-hand axis, and lies behind the statistic."""
    ax, series = canvas.axes(ax), result._series
    index = range(result.length) if series.index is None else series.index
    x = np.asarray(canvas.time_axis(ax, index))
    if isinstance(index[0], str):  # drawn at their positions
        ax.locator_params(axis="x", integer=True, nbins=6)
        ax.xaxis.set_major_formatter(
            lambda at, _: canvas.literal(index[int(at)], 20) if 0 <= at < len(index) else ""
        )
    behind = ax.twinx()
    behind.plot(x, series.values, color=GREY, linewidth=0.8, alpha=0.6)
    behind.spines[["top", "left"]].set_visible(False)
    behind.tick_params(axis="y", colors=GREY)
    ax.set_zorder(behind.get_zorder() + 1)
    ax.patch.set_visible(False)

    ax.plot(x, result.bsadf, color=BLUE, linewidth=1.2, label="BSADF")
    if result.draws:
        kind = "pointwise threshold" if result.pointwise else "threshold"
        ax.plot(x, result.threshold, label=f"{digits.percent(result.level)} {kind}", **UNIT_ROOT)
    for number, run in enumerate(result._runs):
        ax.axvspan(x[run.first], x[run.last], label=None if number else "episode", **_SHADE)
    ax.plot([], [], color=GREY, linewidth=0.8, label="series (right)")
    canvas.describe(ax, labels.titled("Explosive episodes", result.name), "", "BSADF")
    canvas.legend(ax, columns=4)
    return ax
