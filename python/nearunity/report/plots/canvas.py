"""What all figures share: the axes, the colours, and names and dates made fit to draw."""

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from nearunity._base.errors import InputError, InputTypeError
from nearunity.report.labels import label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZE = 7.0, 4.4
# Mostly Okabe and Ito's palette, which colour-blind readers can tell apart.
PALETTE = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#8C6D31"
BLUE, RED, GREEN, GREY = *PALETTE[:3], "#707070"
BAND: dict[str, Any] = {"color": BLUE, "alpha": 0.18, "linewidth": 0}
GUIDE: dict[str, Any] = {"color": GREY, "linewidth": 0.9, "linestyle": ":"}
UNIT_ROOT: dict[str, Any] = {"color": RED, "linewidth": 1.1, "linestyle": "--"}
ALPHA_AXIS = "α, the sum of the AR coefficients"


def require_matplotlib() -> None:
    try:
        import_module("matplotlib.figure")
    except ImportError as error:
        raise InputError(
            "plots need matplotlib. Install it with: pip install 'nearunity[plot]'"
        ) from error


def axes(ax: "Axes | None", size: tuple[float, float] = SIZE) -> "Axes":
    """The user's axes, or those of a new figure."""
    require_matplotlib()
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=size, layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        raise InputTypeError(f"ax is a {type(ax).__name__}; give one matplotlib Axes, or None.")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def literal(value: object, most: int = 70) -> str:
    """Text that fits, and in which matplotlib finds no mathematics between dollar signs."""
    text = label(value)
    if len(text) > most:
        text = f"{text[: most // 2]}…{text[1 - most // 2 :]}"
    return text.replace("$", r"\$")


def describe(ax: "Axes", title: str, x: str, y: str) -> None:
    ax.set_title(literal(title), loc="left", fontsize="medium", fontweight="bold")
    ax.set(xlabel=x, ylabel=y)


def legend(ax: "Axes", columns: int = 3) -> None:
    """Under the axis label, where it hides nothing. The pad is in font sizes."""
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=4.2,
        ncols=columns,
        columnspacing=1.2,
        fontsize="small",
        frameon=False,
    )


def time_axis(ax: "Axes", index: Sequence[Any]) -> Any:
    """The x of each label: dates where there are any, numbers as they are, or else positions."""
    import pandas as pd
    from matplotlib import dates

    labels = pd.Index(index, tupleize_cols=False)
    if isinstance(labels, pd.PeriodIndex):
        # Not through timestamps, which in older pandas reach back only to 1677.
        if labels.freqstr[0] in "YAQM":
            months = pd.PeriodIndex(labels.asfreq("M", how="S"))
            ax.ticklabel_format(axis="x", useOffset=False)
            ax.locator_params(axis="x", integer=True)
            return (months.year + (months.month - 1) / 12).to_numpy()
        labels = labels.to_timestamp()
    if isinstance(labels, pd.DatetimeIndex):
        locator = dates.AutoDateLocator()  # type: ignore[no-untyped-call]
        ax.xaxis.set_major_locator(locator)
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        return labels.tz_localize(None).to_numpy()
    return labels.to_numpy() if labels.dtype.kind in "iuf" else range(len(labels))
