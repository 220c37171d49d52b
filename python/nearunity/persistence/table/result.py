"""The result for several series, methods or windows."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np

from nearunity._base.display import Drawable, draw
from nearunity._base.records import frame_of
from nearunity._base.results import Details
from nearunity._base.tables import ResultTable
from nearunity._base.types import Floats
from nearunity.persistence.result import Interval
from nearunity.persistence.table.batches import prepare_measures, unit_root_columns

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_LABELS = {"series": "name", "methods": "method", "windows": "end", "groups": "name"}
# It gives a frame without rows its columns.
BLANK = Interval(method="", level=0, tails="", trend="", error="no row")


class Intervals(ResultTable[Interval], Drawable):
    """A sequence of `Interval`, which a name, a mask or a list also indexes.

    Attributes
    ----------
    kind
        What the rows are: "series", "methods", "windows", or the "groups" of `combine`.
    names
        The rows' labels.
    low, high, estimate
        Arrays over the rows.
    estimates, pvalues
        For `compare`: the point estimates that come without an interval, and the tests' p-values.

    Examples
    --------
    >>> table = nu.intervals(nu.datasets.us_macro()[["unemp", "tbilrate"]], seed=0)
    >>> 1.0 in table["unemp"]
    True
    """

    _SHEET = "intervals.table_sheet"
    _PLOT = "table.plot_table"
    _PER_ROW = "low", "high", "estimate"

    def __init__(
        self,
        kind: str,
        names: Sequence[Hashable],
        values: Floats,
        row: Callable[[int], Interval] | Sequence[Interval],
        estimates: Mapping[str, float] | None = None,
        pvalues: Mapping[str, float] | None = None,
    ) -> None:
        """Not for users. `values` stacks low, high and estimate; rows are built on first use."""
        values.flags.writeable = False
        self.kind = kind
        self.low: Floats = values[0]
        self.high: Floats = values[1]
        self.estimate: Floats = values[2]
        self.estimates: Mapping[str, float] = Details(estimates or {})
        self.pvalues: Mapping[str, float] = Details(pvalues or {})
        self._set_rows(names, row)

    @classmethod
    def _from_rows(
        cls,
        kind: str,
        names: Sequence[Hashable],
        rows: Sequence[Interval],
        estimates: Mapping[str, float] | None = None,
        pvalues: Mapping[str, float] | None = None,
    ) -> Self:
        values = np.array([(row.low, row.high, row.estimate) for row in rows]).reshape(-1, 3).T
        return cls(kind, names, values, rows, estimates, pvalues)

    def to_pandas(self) -> "pd.DataFrame":
        """The table as a frame.

        Returns
        -------
        pandas.DataFrame
            A row for each interval, with its half-lives and their `unit`, its settings, warnings
            and error. `unit_root` is the verdict, and `unit_root_pvalue` the row's `pvalue(1)`.

        Examples
        --------
        >>> table = nu.intervals(nu.datasets.us_macro()[["unemp", "tbilrate"]], seed=0)
        >>> list(table.to_pandas().index)
        ['unemp', 'tbilrate']
        """
        import pandas as pd

        prepare_measures(self)
        index, label = self._index(_LABELS[self.kind]), _LABELS[self.kind]
        if self.kind == "groups":
            index = pd.MultiIndex.from_tuples(list(index), names=["name", "group"])
        frame = frame_of(self, index, BLANK).drop(columns=label, errors="ignore")
        return frame.assign(**unit_root_columns(self))

    def plot(
        self,
        kind: Literal["alpha", "half-life"] = "alpha",
        *,
        ax: "Axes | None" = None,
        color: Any = None,
        label: str | None = None,
    ) -> "Axes":
        """Draw a forest of series or methods, or a band over time for windows.

        Parameters
        ----------
        kind
            The intervals for "alpha", or for the "half-life" on a logarithmic axis.
        ax, color, label
            As in `Interval.plot`.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> table = nu.intervals(nu.datasets.us_macro()[["unemp", "tbilrate"]], seed=0)
        >>> ax = table.plot("half-life")
        """
        return draw(self, ax, color, label, kind=kind)

    def __repr__(self) -> str:
        rows = "series by group" if self.kind == "groups" else self.kind
        return f"<Intervals for {len(self)} {rows}>"
