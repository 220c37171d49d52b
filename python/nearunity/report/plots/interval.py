"""Figures of one interval."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from nearunity._base.arguments import check_choice
from nearunity._base.errors import InputError
from nearunity._base.types import Floats
from nearunity.methods.protocols import Method
from nearunity.persistence.result import Interval
from nearunity.report import digits, labels, meaning
from nearunity.report.plots import canvas
from nearunity.report.plots.canvas import BAND, BLUE, GREEN, GREY, GUIDE, RED, UNIT_ROOT
from nearunity.subsampling.romano_wolf import Subsampling

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

OVERVIEW_SIZE = 9.6, 6.4
_CURVE_POINTS = 70
_SHORTEST_HORIZON, _LONGEST_HORIZON = 10, 20_000


def _alpha_grid(result: Interval) -> Floats:
    """Values of α around the set, with its ends and the estimate among them; 1 too, if near."""
    marks = np.array([result.estimate, result.ols, *np.ravel(result.pieces)])
    marks = marks[np.isfinite(marks)]
    low, high = marks.min(), marks.max()
    width = high - low if result.pieces and high > low else max(high - low, 5 / result.nobs)
    # A bound's p-value keeps rising on the open side.
    low -= width * (1.2 if result.tails == "upper" else 0.3)
    high += width * (1.2 if result.tails == "lower" else 0.3)
    if low - width < 1 < high + width:
        low, high = min(low, 1 - width / 10), max(high, 1 + width / 10)
        marks = np.append(marks, [1, 1 + width * 1e-6])  # the step of a method that stops at 1
    return np.unique(np.append(np.linspace(low, high, _CURVE_POINTS), marks))


def _pvalue(result: Interval, ax: "Axes") -> tuple[str, str, str]:
    grid, decimals = _alpha_grid(result), meaning.alpha_decimals(result)
    ax.plot(grid, result.pvalue(grid), color=BLUE)
    count = len(result.pieces)
    ends = f"{count} pieces" if count > 1 else meaning.alpha_set(result, decimals)
    name = f"{digits.percent(result.level)}: {ends}"
    for number, piece in enumerate(result.pieces):
        low, high = np.clip(piece, grid[0], grid[-1])
        ax.axvspan(low, high, label=None if number else name, **BAND)
    estimate = f"estimate {digits.fixed(result.estimate, decimals)}"
    ax.axvline(result.estimate, color=BLUE, linewidth=0.9, label=estimate)
    if grid[0] <= 1 <= grid[-1]:
        ax.axvline(1, label="unit root", **UNIT_ROOT)
    ax.axhline(1 - result.level, label=f"p = {1 - result.level:.3g}", **GUIDE)
    ax.set(xlim=(grid[0], grid[-1]), ylim=(0, 1.03))
    ax.locator_params(axis="x", nbins=6)
    canvas.legend(ax, columns=2)
    empty = "" if result.pieces else " (the set is empty)"
    return f"Which α fit the data{empty}", canvas.ALPHA_AXIS, "p-value"


def _horizon(result: Interval) -> int:
    """Long enough to see the half-life, and short enough that an explosive band stays finite."""
    life = result.slow_half_life if meaning.lingers(result) else result.half_life
    known = [x for x in (3 * life.estimate, 4 * life.low) if math.isfinite(x)]
    horizon = min(max([*known, _SHORTEST_HORIZON]), max(result.length, 1.2 * min(known or [0])))
    root = np.fmax(result.largest_root.estimate, result.largest_root.high)
    if 1 < root < math.inf:
        horizon = min(horizon, 100 / math.log(root))
    return math.ceil(min(horizon, _LONGEST_HORIZON))


def _mark_slow_part(result: Interval, response: Floats, ax: "Axes") -> None:
    """The geometric decay that the response settles into, and where that has halved."""
    slow, steps = result.slow_half_life, np.arange(len(response))
    decay = 0.5 ** (steps / slow.estimate)
    late = slice(len(steps) // 2, None)
    share = float(response[late] @ decay[late] / (decay[late] @ decay[late]))
    ax.plot(
        steps,
        share * decay,
        color=GREEN,
        linestyle="--",
        linewidth=1,
        label="the part that lingers",
    )
    name = f"its half-life {digits.size(slow.estimate, slow)} in {digits.size_range(slow)}"
    ax.plot([slow.estimate], [share / 2], "D", color=GREEN, label=name)


def _response(result: Interval, ax: "Axes") -> tuple[str, str, str]:
    horizon, life = _horizon(result), result.half_life
    response, steps = result.impulse_response(horizon), np.arange(horizon + 1)
    ax.plot(steps, response.estimate, color=BLUE, label="estimate")
    if result.pieces:
        name = f"{digits.percent(result.level)} band"
        ax.fill_between(steps, response.low, response.high, label=name, **BAND)
    ax.axhline(0, color=GREY, linewidth=0.6)
    ax.axhline(0.5, **GUIDE)
    bounds = f" in {digits.size_range(life)}" if life.low < math.inf else ""
    name = f"half-life {digits.size(life.estimate, life)}{bounds}"
    ax.plot([life.estimate], [0.5], "o", color=RED, label=name)
    if life.low < horizon:
        ax.plot([life.low, min(life.high, horizon)], [0.5, 0.5], color=RED, linewidth=2)
    if meaning.lingers(result):
        _mark_slow_part(result, response.estimate, ax)
    # A band that explodes would flatten the estimate.
    reach = 2 * np.abs(response.estimate).max()
    bottom, top = ax.get_ylim()
    ax.set(xlim=(0, horizon), ylim=(max(bottom, -reach), min(top, reach)))
    ax.locator_params(axis="x", integer=True)
    canvas.legend(ax, columns=2)
    return "How a shock fades", f"{result.unit}s after the shock", "response to a unit shock"


def _series(result: Interval, ax: "Axes") -> tuple[str, str, str]:
    series, mean = result._series, result._require_source().settings.mean
    assert series is not None
    x = np.asarray(
        canvas.time_axis(ax, range(result.length) if series.index is None else series.index)
    )
    ax.plot(x, series.values, color=BLUE, linewidth=1.2)
    fitted = result.fitted_mean
    style: dict[str, Any] = {"color": RED, "linewidth": 1.4 if mean.period == 1 else 0.7}
    for first, stop in pairwise((0, *result._break_positions, result.length)):
        ax.plot(x[first:stop], fitted[first:stop], label=None if first else "fitted mean", **style)
    for position in result._break_positions:
        ax.axvline(x[position], **GUIDE)
    if outliers := list(mean.outliers):
        ax.plot(x[outliers], series.values[outliers], "x", color=GREY, label="set aside")
    ax.margins(x=0.01)
    ax.legend(loc="best", fontsize="small", frameon=False)
    if result.hedge_ratio is not None:
        return "The spread and its mean", canvas.literal(labels.spread_words(result)), ""
    return "The series and its mean", "", ""


def _mark_block_size(result: Interval, ax: "Axes") -> None:
    size = result.details["block_size"]
    ax.axvline(size, color="black", linewidth=0.9, label=f"chosen size {size}")
    ax.locator_params(axis="x", integer=True)
    canvas.legend(ax)


def _blocks(result: Interval, ax: "Axes") -> tuple[str, str, str]:
    sizes = result.details["block_sizes"]
    both = result.details["lows"], result.details["highs"]
    ends = [end for end in both if np.isfinite(end).any()]
    for number, end in enumerate(ends):
        ax.plot(sizes, end, ".-", color=BLUE, label=None if number else labels.level_words(result))
    if len(ends) == 2:
        ax.fill_between(sizes, *both, **BAND)
    ax.axhline(result.estimate, label="estimate", **GUIDE)
    _mark_block_size(result, ax)
    return "Interval ends by block size", "block size", canvas.ALPHA_AXIS


def _calibration(result: Interval, ax: "Axes") -> tuple[str, str, str]:
    sizes, coverage = result.details["block_sizes"], result.details["calibration"]
    ax.plot(sizes, coverage, ".-", color=BLUE, label="under the fitted model")
    ax.axhline(result.level, label=f"nominal {digits.percent(result.level)}", **GUIDE)
    _mark_block_size(result, ax)
    return "Coverage by block size", "block size", "coverage"


# Each draws, and returns its title and the labels of its axes.
INTERVAL_KINDS: dict[str, Callable[[Interval, "Axes"], tuple[str, str, str]]] = {
    "pvalue": _pvalue,
    "response": _response,
    "series": _series,
    "blocks": _blocks,
    "calibration": _calibration,
}


def check_interval_kind(kind: object, method: Method) -> str:
    kind = check_choice("kind", kind, INTERVAL_KINDS)
    rule = method.block_size if isinstance(method, Subsampling) else None
    if kind == "blocks" and not isinstance(rule, str):
        raise InputError(
            "the 'blocks' plot needs method='subsampling', with a block size that is not fixed."
        )
    if kind == "calibration" and rule != "calibration":
        raise InputError(
            "the 'calibration' plot needs method='subsampling' with block_size='calibration'."
        )
    return kind


def plot_interval(result: Interval, kind: str, ax: "Axes | None") -> "Axes":
    draw = INTERVAL_KINDS[check_interval_kind(kind, result._require_source().method)]
    ax = canvas.axes(ax)
    title, x, y = draw(result, ax)
    owner = "" if result.name is None else f"{labels.label(result.name)}: "
    canvas.describe(ax, owner + title, x, y)
    return ax


def draw_overview(figure: "Figure", result: Interval) -> None:
    """The series above, and its p-values and impulse response below."""
    grid = figure.add_gridspec(2, 2, height_ratios=(2, 3))
    top = canvas.axes(figure.add_subplot(grid[0, :]))
    _series(result, top)
    name = result.name if result.hedge_ratio is None else labels.spread_words(result)
    canvas.describe(top, labels.titled("Persistence", name), "", "")
    model = f"{result.method}, order {result.order}, {labels.TREND_WORDS[result.trend]}"
    top.set_xlabel(f"{labels.sample_words(result)}; {model}", fontsize="small", color=GREY)
    for column, draw in enumerate((_pvalue, _response)):
        ax = canvas.axes(figure.add_subplot(grid[1, column]))
        canvas.describe(ax, *draw(result, ax))
