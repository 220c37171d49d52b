"""The result for several series, methods or windows."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Self, overload

import numpy as np

from nearunity._base.results import Details, position_of, rendering
from nearunity._base.types import Floats
from nearunity.persistence.result import Interval, prepare_measures

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_LABELS = {"series": "name", "methods": "method", "windows": "end"}


def ratio_columns(ratio: Floats | None) -> dict[str, float]:
    """A hedge's ratios in a row of a frame: "hedge_ratio", "hedge_ratio_2", and so on."""
    ratios = () if ratio is None else ratio.tolist()
    return {"hedge_ratio" + f"_{j}" * (j > 1): own for j, own in enumerate(ratios, 1)}


class Intervals(Sequence[Interval]):
    """A sequence of `Interval`, which can also be indexed by a name given as text.

    Attributes
    ----------
    kind
        What the rows are: "series", "methods" or "windows".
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

    def __len__(self) -> int:
        return len(self.low)

    def __iter__(self) -> Iterator[Interval]:
        return (self[position] for position in range(len(self)))

    @overload
    def __getitem__(self, key: int | str) -> Interval: ...
    @overload
    def __getitem__(self, key: slice) -> "Intervals": ...
    def __getitem__(self, key: int | str | slice) -> "Interval | Intervals":
        if isinstance(key, slice):
            rows = [self[position] for position in range(len(self))[key]]
            return self._from_rows(self.kind, self.names[key], rows, self.estimates, self.pvalues)
        if isinstance(key, str):
            key = position_of(key, self.names)
        position = range(len(self))[key]
        if position not in self._rows:
            self._rows[position] = self._build(position)
        return self._rows[position]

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
            A row for each interval, with its half-lives, settings, warnings and error.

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
            }

        prepare_measures(self)
        names: Any = self.names
        index = pd.Index(names, name=_LABELS[self.kind], tupleize_cols=False)
        return pd.DataFrame([record(row) for row in self], index)

    def summary(self) -> str:
        """The table as text.

        Returns
        -------
        str

        Examples
        --------
        >>> table = nu.intervals(nu.datasets.us_macro()[["unemp", "tbilrate"]], seed=0)
        >>> table.summary().splitlines()[0]
        'Persistence of 2 series'
        """
        return str(rendering("text").table_summary(self))

    def to_latex(self) -> str:
        """The table as a LaTeX tabular.

        Returns
        -------
        str

        Examples
        --------
        >>> table = nu.intervals(nu.datasets.us_macro()[["unemp", "tbilrate"]], seed=0)
        >>> "tabular" in table.to_latex()
        True
        """
        return str(rendering("latex").table_latex(self))

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """A forest plot of series or methods, or a band over time for windows.

        Parameters
        ----------
        ax
            The matplotlib axes to draw on; by default new ones.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> table = nu.intervals(nu.datasets.us_macro()[["unemp", "tbilrate"]], seed=0)
        >>> ax = table.plot()
        """
        drawn: Axes = rendering("plots").plot_table(self, ax)
        return drawn

    def __str__(self) -> str:
        return self.summary()

    def __repr__(self) -> str:
        return f"<Intervals for {len(self)} {self.kind}>"

    def _repr_html_(self) -> str:
        return str(rendering("html").table_html(self))
