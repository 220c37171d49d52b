"""The result of a screen of pairs."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from nearunity._base.arguments import check_flag
from nearunity._base.diagnostics import Diagnostic, diagnostic, issue, reported
from nearunity._base.display import Drawable
from nearunity._base.errors import InputError
from nearunity._base.results import Details, plain
from nearunity._base.tables import ResultTable
from nearunity.data.series import Frame
from nearunity.model.groups import one_series
from nearunity.persistence.pairs.prices import listed_pairs
from nearunity.persistence.request import Request
from nearunity.persistence.result import Interval

if TYPE_CHECKING:
    import pandas as pd

_NOT_SELECTED = diagnostic(
    "not-selected",
    "the screen did not select this pair. Its interval lies below 1, but does not allow for the "
    "choice of the pair, and the best of many unrelated ones often look like this.",
    "Confirm it on later data.",
)


def spread_interval(prices: Frame, y: int, x: int, request: Request) -> Interval:
    """Of column `y` against column `x`, on their common dates; or the reason why there is none."""
    leg = Frame(prices.values[:, x : x + 1], [prices.names[x]], prices.axis)
    try:
        return request.interval(one_series(prices.column(y), "drop", request.mean_options, leg))
    except InputError as error:
        return request.failed(prices.names[y], str(error))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Pairs(ResultTable[Interval], Drawable):
    """What `pairs` finds: a row for each pair, the strongest evidence first.

    A position or two names give that pair's `Interval`. One name, a mask or a list gives a part of
    the screen, with the p-values of the whole. `plot` draws the selected pairs' half-lives.

    Attributes
    ----------
    fdr, level : float
        As given.
    seed : int
        Repeats the intervals.
    errors : mapping
        By name, why a column was left out.
    diagnostics, warnings : tuple
        Those about the screen as a whole. A selected pair's own are in its row.

    Examples
    --------
    >>> prices = nu.simulate(nu.Cointegrated(nu.AR(0.8)), 500, seed=1)
    >>> screen = nu.pairs({"a": prices[:, 0], "b": prices[:, 1]}, seed=1)
    >>> screen.tested, [sorted(pair) for pair in screen.selected]
    (1, [['a', 'b']])
    """

    _SHEET = "pairs.pairs_sheet"
    _PLOT = "spreads.plot_pairs"

    fdr: float
    level: float
    seed: int | None
    errors: Mapping[Hashable, str]
    warnings: tuple[str, ...]
    diagnostics: tuple[Diagnostic, ...] = ()
    _table: Mapping[str, Any] = field(compare=False)  # "y" and "x" are positions in `_prices`
    _prices: Frame
    _request: Request
    _whole: "Pairs | None" = None  # of which this is a part

    @property
    def tested(self) -> int:
        """The number of pairs that could be tested, in the whole screen."""
        if self._whole is not None:
            return self._whole.tested
        return int(np.count_nonzero(~np.isnan(self._table["pvalue"])))

    @property
    def selected(self) -> list[tuple[Hashable, Hashable]]:
        """The names, y and x, of each selected pair."""
        names, rows = self._prices.names, np.flatnonzero(self._table["selected"])
        return [(names[self._table["y"][i]], names[self._table["x"][i]]) for i in rows]

    @property
    def unit(self) -> str:
        """That of the half-lives: one row of the prices."""
        return self._prices.axis.unit

    def __len__(self) -> int:
        return len(self._table["y"])

    @cached_property
    def names(self) -> list[tuple[Hashable, Hashable]]:  # type: ignore[override]
        """The names, y and x, of each row."""
        names = self._prices.names
        return [
            (names[y], names[x]) for y, x in zip(self._table["y"], self._table["x"], strict=True)
        ]

    def _row(self, position: int) -> Interval:
        y, x = (self._table[leg][position] for leg in "yx")
        return self._interval(y, x)

    def _interval(self, y: int, x: int) -> Interval:
        """With what the screen made of the pair, in either order."""
        result = spread_interval(self._prices, y, x, self._request)
        table = (self if self._whole is None else self._whole)._table
        first, second = table["y"], table["x"]
        rows = np.flatnonzero(((first == y) & (second == x)) | ((first == x) & (second == y)))
        if result.error or not rows.size or np.isnan(adjusted := table["adjusted_pvalue"][rows[0]]):
            return result
        selected, found = bool(table["selected"][rows[0]]), list(result.diagnostics)
        if not selected and result.high < 1:
            found.append(_NOT_SELECTED)
        screen = Details(tested=self.tested, adjusted_pvalue=float(adjusted), selected=selected)
        return replace(result, details=Details(result.details, screen=screen), **reported(found))

    def _take(self, positions: list[int]) -> Self:
        table = {name: values[positions] for name, values in self._table.items()}
        return replace(self, _table=table, _whole=self if self._whole is None else self._whole)

    def interval(self, y: Hashable, x: Hashable) -> Interval:
        """The whole result for one pair, selected or not, on its common dates.

        Parameters
        ----------
        y, x
            The names of two columns. The spread is the residual of `y` on `x`.

        Returns
        -------
        Interval
            Its `details["screen"]` says whether the pair was selected, and among how many.

        Examples
        --------
        >>> prices = nu.simulate(nu.Cointegrated(nu.AR(0.8), ratio=2), 500, seed=1)
        >>> nu.pairs(prices, seed=1).interval(0, 1).hedge_ratio.round(1)
        array([2.])
        """
        names = list(self._prices.names)
        listed_pairs([(y, x)], names)
        for name in (y, x):
            if name in self.errors:
                raise InputError(f"column {name!r} was left out: {self.errors[name]}")
        result = self._interval(names.index(y), names.index(x))
        if result.error:
            raise InputError(result.error)
        issue(result.diagnostics)
        return result

    def to_pandas(self, *, selected: bool = False) -> "pd.DataFrame":
        """The pairs as a frame.

        Parameters
        ----------
        selected
            Whether to keep only the selected pairs.

        Returns
        -------
        pandas.DataFrame
            `y` is regressed on `x`, with slope `hedge_ratio`. `statistic` is Engle and Granger's t
            at `order`, on `length` common dates; `pvalue` also weighs `robust_statistic`. Only
            selected pairs have a `half_life`, in `unit`s. One that was not tested has an `error`.

        Examples
        --------
        >>> table = nu.pairs(nu.simulate(nu.AR(1), 300, paths=5, seed=1)).to_pandas()
        >>> len(table), list(table.columns[:5])
        (10, ['y', 'x', 'hedge_ratio', 'statistic', 'pvalue'])
        """
        import pandas as pd

        rows = self._table["selected"] if check_flag("selected", selected) else slice(None)
        columns = {name: values[rows] for name, values in self._table.items()}
        names = pd.Index(list(self._prices.names), tupleize_cols=False)
        return pd.DataFrame(
            columns | {leg: names[columns[leg]] for leg in "yx"} | {"unit": self.unit}
        )

    def to_dict(self) -> dict[str, Any]:
        """The screen and its selected pairs, in the types of strict JSON.

        Returns
        -------
        dict
            A value that is not finite is None.

        Examples
        --------
        >>> nu.pairs(nu.simulate(nu.AR(1), 300, paths=5, seed=1)).to_dict()["tested"]
        10
        """
        fields = ("tested", "fdr", "level", "seed", "unit", "errors", "warnings", "diagnostics")
        rows = self.to_pandas(selected=True).to_dict("records")
        return dict(plain({name: getattr(self, name) for name in fields} | {"pairs": rows}))

    def __repr__(self) -> str:
        return f"<Pairs: {len(self.selected)} selected of {self.tested} tested>"
