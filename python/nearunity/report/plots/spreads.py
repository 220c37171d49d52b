"""Figures of Ornstein-Uhlenbeck fits and of a screen of pairs."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from nearunity._base.arguments import check_choice
from nearunity._base.errors import InputError
from nearunity._base.types import Floats
from nearunity.persistence.ou.result import OUFit, OUFits
from nearunity.persistence.pairs.result import Pairs
from nearunity.report import digits, labels
from nearunity.report.ou import readable_life
from nearunity.report.plots import canvas
from nearunity.report.plots.canvas import BAND, BLUE, GREY, RED
from nearunity.report.plots.interval import plot_interval

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ROWS = 40


def plot_ou(fit: OUFit, kind: str, ax: "Axes | None") -> "Axes":
    fit.interval._require_source()
    if check_choice("kind", kind, ("series", "pvalue")) == "pvalue" or fit._path is None:
        return plot_interval(fit.interval, "pvalue", ax)
    ax = canvas.axes(ax)
    places, values = fit._path
    x = np.arange(len(values)) * fit.dt if places is None else canvas.time_axis(ax, places)
    ax.plot(x, values, color=BLUE, linewidth=0.8, label="observed")
    limits = ax.get_ylim()
    ax.axhline(fit.mean, color=RED, linewidth=1, label=f"mean {fit.mean:.4g}")
    if 0 < fit.kappa.estimate < math.inf:
        reach = 1.96 * fit.sigma / math.sqrt(2 * fit.kappa.estimate)
        ax.axhspan(fit.mean - reach, fit.mean + reach, label="95% of the process's time", **BAND)
        room = (limits[1] - limits[0]) / 2
        ax.set_ylim(np.clip(ax.get_ylim(), limits[0] - room, limits[1] + room).tolist())
    ax.margins(x=0.01)
    life, unit = readable_life(fit)
    words = f"half-life {digits.size(life.estimate, life)} {unit}s, in {digits.size_range(life)}"
    words += f"; noise {fit.noise:.3g}" * bool(fit.noise)
    canvas.describe(ax, labels.titled("Mean reversion", fit.interval.name), words, "")
    canvas.legend(ax)
    return ax


def forest_size(rows: int) -> tuple[float, float]:
    return canvas.SIZE[0], 1.6 + 0.26 * min(rows, _MOST_ROWS)


def _forest(
    names: Sequence[object], lives: Floats, title: str, unit: str, ax: "Axes | None"
) -> "Axes":
    """`lives` has a row of estimate, low and high for each name. An open end gets an arrow."""
    if len(names) > _MOST_ROWS:
        title += f" (the first {_MOST_ROWS})"
    names, lives = names[:_MOST_ROWS], lives[:_MOST_ROWS]
    ax = canvas.axes(ax, forest_size(len(names)))
    known = lives[np.isfinite(lives) & (lives > 0)]
    span = (known.min() / 1.5, known.max() * 1.5) if known.size else (1, 10)
    estimate, low, high = np.clip(lives.T, *span)
    rows = np.arange(len(names))
    ax.hlines(rows, low, high, BLUE, linewidth=2)
    ax.plot(np.where(np.isfinite(lives[:, 0]), estimate, np.nan), rows, "o", color=BLUE)
    for ends, edge, arrow in ((low, span[0], "<"), (high, span[1], ">")):
        ax.plot(np.where(ends == edge, edge, np.nan), rows, arrow, color=BLUE, clip_on=False)
    ax.set(xscale="log", xlim=span, ylim=(len(names) - 0.4, -0.6))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_formatter("{x:g}" if span[1] < 20 * span[0] else "")
    ax.set_yticks(rows, [canvas.literal(name, 36) for name in names])
    ax.grid(axis="y", color=GREY, alpha=0.15)
    canvas.describe(ax, title, f"half-life ({unit}s)", "")
    return ax


def plot_ou_table(fits: OUFits, ax: "Axes | None") -> "Axes":
    if not len(fits):
        raise InputError("the table has no rows to plot; take a slice that holds some.")
    lives = np.array([(f.half_life.estimate, f.half_life.low, f.half_life.high) for f in fits])
    units = {fit.unit for fit in fits if not fit.interval.error}
    unit = units.pop() if len(units) == 1 else "own unit"
    return _forest(fits.names, lives, f"Mean reversion of {len(fits):,} series", unit, ax)


def plot_pairs(screen: Pairs, ax: "Axes | None") -> "Axes":
    rows = screen.to_pandas(selected=True)
    names = [f"{y} on {x}" for y, x in zip(rows["y"], rows["x"], strict=True)]
    lives = rows[["half_life", "half_life_low", "half_life_high"]].to_numpy(np.float64)
    title = f"{len(rows):,} of {screen.tested:,} pairs selected"
    if not names:
        ax = canvas.axes(ax, forest_size(1))
        ax.set_axis_off()
        canvas.describe(ax, title, "", "")
        return ax
    return _forest(names, lives, title, screen.unit, ax)
