"""The result for several series, methods or windows."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np

from nearunity._base.display import Drawable, draw
from nearunity._base.results import Details
from nearunity._base.tables import ResultTable, names_at
from nearunity._base.types import Floats
from nearunity.persistence.result import Interval
from nearunity.persistence.table.batches import prepare_measures, unit_root_columns

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_LABELS = {"series": "name", "methods": "method", "windows": "end", "groups": "name"}
# It gives a frame without rows its columns.
BLANK = Interval(method="", level=0, tails="", trend="", error="no row")


def ratio_columns(ratio: Floats | None) -> dict[str, float]:
    """A hedge's ratios in a row of a frame: "hedge_ratio", "hedge_ratio_2", and so on."""
    ratios = () if ratio is None else ratio.tolist()
    return {"hedge_ratio" + f"_{j}" * (j > 1): own for j, own in enumerate(ratios, 1)}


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

    def __init__(
        self,
        kind: str,
        names: Sequence[Hashable],
        values: Floats,
        row: Callable[[int], Interval],
        estimates: Mapping[str, float] | None = None,
        pvalues: Mapping[str, float] | None = None,
    ) -> None:
        """Not for users. `values` stacks low, high and estimate; rows are built on first use."""
        values.flags.writeable = False
        self.kind = kind
        self.names = names
        self.low: Floats = values[0]
        self.high: Floats = values[1]
        self.estimate: Floats = values[2]
        self.estimates: Mapping[str, float] = Details(estimates or {})
        self.pvalues: Mapping[str, float] = Details(pvalues or {})
        self._build = row
        self._rows: dict[int, Interval] = {}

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
        return cls(kind, names, values, rows.__getitem__, estimates, pvalues)

    @property
    def _names(self) -> Sequence[Hashable]:
        return self.names

    def _row(self, position: int) -> Interval:
        if position not in self._rows:
            self._rows[position] = self._build(position)
        return self._rows[position]

    def _take(self, positions: list[int]) -> Self:
        rows, names = list(map(self._row, positions)), names_at(self.names, positions)
        return self._from_rows(self.kind, names, rows, self.estimates, self.pvalues)

    def __reduce__(self) -> tuple[Any, ...]:
        return Intervals._from_rows, (
            self.kind,
            self.names,
            list(self),
            self.estimates,
            self.pvalues,
        )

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

        with_breaks = any(row.breaks for row in self)

        def record(row: Interval) -> dict[str, Any]:
            shown = ["method", "level", "tails", "order", "trend", "length", "nobs", "start", "end"]
            return {
                **{name: getattr(row, name) for name in ("estimate", "low", "high", "ols")},
                "half_life": row.half_life.estimate,
                "half_life_low": row.half_life.low,
                "half_life_high": row.half_life.high,
                **ratio_columns(row.hedge_ratio),
                "pieces": len(row.pieces),
                **{name: getattr(row, name) for name in shown if name != _LABELS[self.kind]},
                "warnings": " ".join(row.warnings) or None,
                "error": row.error,
                "slow_half_life": row.slow_half_life.estimate,
                "slow_half_life_low": row.slow_half_life.low,
                "slow_half_life_high": row.slow_half_life.high,
                **({"breaks": ", ".join(map(str, row.breaks))} if with_breaks else {}),
                "unit": row.unit,
            }

        prepare_measures(self)
        names: Any = self.names
        index = pd.Index(names, name=_LABELS[self.kind], tupleize_cols=False)
        if self.kind == "groups":
            index = pd.MultiIndex.from_tuples(names, names=["name", "group"])
        records = [record(row) for row in self] or dict.fromkeys(record(BLANK), ())
        return pd.DataFrame(records, index).assign(**unit_root_columns(self))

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
