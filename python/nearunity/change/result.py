"""The result for a change in persistence, and a table of them."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from nearunity._base.diagnostics import Diagnostic
from nearunity._base.display import Drawable, Tabular
from nearunity._base.records import Recorded, frame_of
from nearunity._base.tables import ResultTable
from nearunity.data.series import Series
from nearunity.persistence.estimate import Estimate
from nearunity.persistence.result import Interval
from nearunity.persistence.table.result import BLANK

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True, repr=False)
class PersistenceChange(Recorded, Tabular, Drawable):
    """α before and after a date. `plot` draws the series, the date and both regimes.

    Attributes
    ----------
    before, after : Interval
        Each regime's result, with its half-life. After a search its intervals are widened, to
        allow for the error in the date.
    difference : Estimate
        α after less α before.
    pvalue
        Of no change in α. It is under 1 − level just where `difference` leaves out 0.
    date, searched
        The first date of the second regime, and whether a search found it.
    name, level, seed, diagnostics, warnings, error
        As in `Interval`.

    Examples
    --------
    >>> y = nu.simulate(nu.TwoRegimes(nu.AR(1), nu.AR(0.3)), 400, seed=1)
    >>> result = nu.persistence_change(y, "search", seed=0)
    >>> result.pvalue < 0.05, abs(result.date - 200) < 20
    (True, True)
    """

    _SHEET = "change.change_sheet"
    _PLOT = "change.plot_change"
    _COLUMNS = (
        "date", "alpha_before", "alpha_after", "difference", "pvalue", "half_life_before",
        "half_life_after", "searched", "level", "unit", "warnings", "error",
    )  # fmt: skip

    before: Interval
    after: Interval
    difference: Estimate = BLANK.half_life
    pvalue: float = math.nan
    date: Any = None
    searched: bool = False
    level: float
    seed: int | None = None
    name: Hashable = None
    warnings: tuple[str, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    error: str | None = None
    _series: Series | None = field(default=None, compare=False)

    def _field(self, name: str) -> Any:
        measure, _, side = name.rpartition("_")
        if side not in ("before", "after"):
            return self.before.unit if name == "unit" else getattr(self, name)
        regime = getattr(self, side)
        if measure == "alpha":
            return Estimate(regime.estimate, regime.low, regime.high)
        return regime.half_life if measure else regime.to_dict()

    def to_pandas(self) -> "pd.DataFrame":
        """The result as a frame.

        Returns
        -------
        pandas.DataFrame
            One row, as in `PersistenceChanges`.

        Examples
        --------
        >>> result = nu.persistence_change(nu.simulate(nu.AR(0.8), 200, seed=1), 100, seed=0)
        >>> list(result.to_pandas().columns[:2])
        ['date', 'alpha_before']
        """
        return PersistenceChanges([self]).to_pandas()

    def __repr__(self) -> str:
        if self.error:
            return f"PersistenceChange(name={self.name!r}, error={self.error!r})"
        return (
            f"PersistenceChange(date={self.date!r}, difference={self.difference!r}, "
            f"pvalue={self.pvalue:.3g})"
        )


class PersistenceChanges(ResultTable[PersistenceChange], Drawable):
    """A sequence of `PersistenceChange`, indexed like `Intervals`. `plot` draws the differences.

    Attributes
    ----------
    names : list
        The columns' names.

    Examples
    --------
    >>> data = nu.datasets.us_macro()[["unemp", "tbilrate"]]
    >>> nu.persistence_change(data, "1984Q1", seed=0)["unemp"].pvalue > 0.05
    True
    """

    _SHEET = "change.changes_sheet"
    _PLOT = "change.plot_changes"

    def __init__(self, rows: Sequence[PersistenceChange]) -> None:
        self._set_rows([row.name for row in rows], rows)

    def to_pandas(self) -> "pd.DataFrame":
        """The table as a frame.

        Returns
        -------
        pandas.DataFrame
            A row for each series: the date, α and the half-life in each regime, the difference and
            its p-value, and any warnings or error.

        Examples
        --------
        >>> data = nu.datasets.us_macro()[["unemp", "tbilrate"]]
        >>> list(nu.persistence_change(data, "1984Q1", seed=0).to_pandas().index)
        ['unemp', 'tbilrate']
        """
        return frame_of(self, self._index(), PersistenceChange(before=BLANK, after=BLANK, level=0))
