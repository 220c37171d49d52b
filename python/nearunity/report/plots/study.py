"""Figures of a Monte Carlo study. Colour tells the methods apart, and line style the rest."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from nearunity._base.arguments import check_choice
from nearunity._base.errors import InputError
from nearunity.report import digits
from nearunity.report.plots import canvas
from nearunity.report.plots.canvas import GREY, GUIDE

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from nearunity.study.result import Study

_COLUMNS = {"coverage": "coverage", "rejections": "rejection_rate", "pvalues": "pvalue"}
_SIZE = 7.0, 5.0
_LINES = ("-", "--", "-.", (0, (1, 1)), (0, (5, 1, 1, 1, 1, 1)))
_MARKERS = "os^Dv<>"
_QUANTILES = np.linspace(0, 1, 501)
_MOST_KEYS = 12
# The argument of an unlabelled process that sets its α.
_PERSISTENCE = r"^(AR\(|OU\(|CustomProcess\([^,]*, )[-+.\de]+"


def _variants(cells: "pd.DataFrame", processes: "pd.Series[str]") -> "pd.Series[str]":
    """Each row's process and sample size, as far as they differ between rows."""
    sizes = "n = " + cells["n"].astype(str)
    parts = [part for part in (processes, sizes) if part.nunique() > 1] or [sizes]
    return parts[0] if len(parts) == 1 else parts[0] + ", " + parts[1]


def _families(cells: "pd.DataFrame") -> "pd.Series[str]":
    """The processes without their α, so that those which differ in nothing else share a curve."""
    names = cells["process"].astype(str)
    families = names.str.replace(_PERSISTENCE, r"\1α", regex=True)
    own_labels = families == names
    if cells[own_labels].groupby("alpha")["process"].nunique().max() == 1:
        return families.mask(own_labels, "labelled processes")
    return families


def _curves(
    ax: "Axes", cells: "pd.DataFrame", variants: "pd.Series[str]", marked: bool
) -> Iterator[tuple["pd.DataFrame", dict[str, Any]]]:
    """Each curve's rows and style. The legend gets a key for each method and each variant."""
    colors = {
        method: canvas.PALETTE[i % len(canvas.PALETTE)]
        for i, method in enumerate(cells["method"].unique())
    }
    shapes: dict[Any, dict[str, Any]] = {
        variant: {
            "linestyle": _LINES[i % len(_LINES)],
            "marker": _MARKERS[i % len(_MARKERS)] if marked else "",
            "markersize": 4,
        }
        for i, variant in enumerate(variants.unique())
    }
    # A leading space, as matplotlib hides a key whose label opens with an underscore.
    for method, color in colors.items():
        ax.plot([], [], color=color, label=" " + canvas.literal(method, 40))
    for variant, shape in shapes.items() if 1 < len(shapes) <= _MOST_KEYS else ():
        ax.plot([], [], color=GREY, label=" " + canvas.literal(variant, 50), **shape)
    for (method, variant), rows in cells.groupby([cells["method"], variants], sort=False):
        yield rows, {"color": colors[method], **shapes[variant]}


def _shares(cells: "pd.DataFrame", ax: "Axes", name: str, nominal: float) -> None:
    for rows, style in _curves(ax, cells, _variants(cells, _families(cells)), marked=True):
        ordered = rows.sort_values("alpha")
        errors = 2 * ordered[f"{name}_se"]
        ax.errorbar(ordered["alpha"], ordered[name], errors, elinewidth=0.8, **style)
    ax.axhline(nominal, label=f" nominal {digits.percent(nominal)}", **GUIDE)
    words = name.replace("_", " ")
    canvas.describe(ax, words.capitalize(), "true α", f"{words}, ± 2 standard errors")


def _pvalues(draws: "pd.DataFrame", ax: "Axes") -> None:
    variants = _variants(draws, draws["process"].astype(str))
    for rows, style in _curves(ax, draws, variants, marked=False):
        ax.plot(_QUANTILES, np.quantile(rows["pvalue"], _QUANTILES), **style)
    ax.plot([0, 1], [0, 1], label=" exact test", **GUIDE)
    ax.set(xlim=(0, 1), ylim=(0, 1))
    canvas.describe(ax, "P-values", "uniform quantile", "quantile of the p-values")


def plot_study(study: "Study", kind: str, ax: "Axes | None") -> "Axes":
    column = _COLUMNS[check_choice("kind", kind, _COLUMNS)]
    frame = study.replications() if column == "pvalue" else study.to_pandas()
    frame = frame.dropna(subset=[column]) if column in frame else frame.iloc[:0]
    if frame.empty:
        raise InputError(
            f"the study has no {kind} to plot: its methods give none, or every replication failed."
            + " For its tests, use plot('rejections')." * (kind == "coverage")
        )
    if column != "pvalue" and not np.isfinite(frame["alpha"]).any():
        raise InputError("no process has a true α to plot against; give CustomProcess its alpha.")
    ax = canvas.axes(ax, _SIZE)
    level = frame["level"].iloc[0]
    if column == "pvalue":
        _pvalues(frame, ax)
    else:
        _shares(frame, ax, column, level if column == "coverage" else 1 - level)
    canvas.legend(ax, columns=2)
    return ax
