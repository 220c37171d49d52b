"""The result for a panel."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from nearunity._base.display import Tabular
from nearunity._base.errors import InputError
from nearunity._base.types import Floats
from nearunity.methods.batch import Settings
from nearunity.methods.tails import judge
from nearunity.panel.bootstrap import Part
from nearunity.panel.dynamics import average_psi
from nearunity.panel.inversion import PanelTest
from nearunity.persistence.distribution import ConfidenceDistribution
from nearunity.persistence.estimate import Estimate
from nearunity.persistence.provenance import Provenance
from nearunity.persistence.result import Interval
from nearunity.persistence.table import Intervals

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class PanelFit(NamedTuple):
    """All that is needed to analyse a panel further."""

    parts: list[Part]
    test: PanelTest
    settings: Settings
    each_series: Callable[[], Intervals]


@dataclass(frozen=True, kw_only=True, repr=False)
class PooledInterval(Interval, Tabular):
    """A confidence set for the α that a panel's series share. It is an `Interval`.

    Its half-life and responses are those of a series with the pooled α and the panel's average lag
    coefficients. Above order 1 its roots are NaN. `ols` is the within estimate, which is biased.

    Attributes
    ----------
    homogeneity_pvalue
        Of the hypothesis that all series have the same α; NaN for one series.
    series
        The names of those that were pooled.
    length, nobs
        The dates that the panel spans, and the rows of all the series' regressions.
    estimate, low, high, pieces, ols, method, level, tails, order, order_reason, trend, seed
        As in `Interval`.
    name, start, end, unit, diagnostics, warnings
        As in `Interval`. The name is "pooled".
    breaks, period, outliers, hedge_ratio, details, error
        Empty. The rows of `table` have each series' own.

    Examples
    --------
    >>> result = nu.pooled_interval(nu.simulate(nu.Panel(nu.AR(0.9), 20), 80, seed=1), seed=0)
    >>> 0.9 in result, result.homogeneity_pvalue > 0.05, len(result.table)
    (True, True, 21)
    """

    _SHEET = "panel.pooled_sheet"
    _COLUMNS = (*Interval._COLUMNS, "homogeneity_pvalue")
    _POOLED = True

    homogeneity_pvalue: float
    series: tuple[Hashable, ...]
    _fit: PanelFit = field(compare=False)

    @cached_property
    def table(self) -> Intervals:
        """Each series' own interval, as `intervals` gives it, and then the pooled row."""
        each = self._fit.each_series()
        return Intervals._from_rows("series", [*each.names, self.name], [*each, self])

    def to_pandas(self) -> "pd.DataFrame":
        """`table` as a frame.

        Returns
        -------
        pandas.DataFrame
            A row for each series, and then the pooled one.

        Examples
        --------
        >>> result = nu.pooled_interval(nu.simulate(nu.Panel(nu.AR(0.9), 3), 80, seed=1), seed=0)
        >>> list(result.to_pandas().index)
        [0, 1, 2, 'pooled']
        """
        return self.table.to_pandas()

    def plot(  # type: ignore[override]
        self,
        kind: Literal["alpha", "half-life"] = "alpha",
        *,
        ax: "Axes | None" = None,
        color: Any = None,
        label: str | None = None,
    ) -> "Axes":
        """Draw `table` as a forest, with the pooled row at its foot.

        Parameters
        ----------
        kind, ax, color, label
            As in `Intervals.plot`.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> result = nu.pooled_interval(nu.simulate(nu.Panel(nu.AR(0.9), 3), 80, seed=1), seed=0)
        >>> ax = result.plot("half-life")
        """
        return self.table.plot(kind, ax=ax, color=color, label=label)

    def _pvalues(self, hypotheses: Floats) -> Floats:
        test = self._fit.test
        positions = np.array([test.position(alpha) for alpha in hypotheses.tolist()])
        return judge(positions, self._fit.settings, 1 / (test.draws + 1)).pvalue

    @property
    def _draws(self) -> int:
        return self._fit.test.draws

    def _require_source(self) -> Provenance:
        raise InputError(
            "a pooled interval is of no single series. Take one from its table, as in "
            f"result.table[{self.series[0]!r}]."
        )

    def _confidence_distribution(self, at_order_1: bool) -> ConfidenceDistribution:
        parts, test, settings, _ = self._fit
        share = float(np.interp(self.estimate, test.nodes, test.variance_shares))
        return ConfidenceDistribution(
            Estimate(self.estimate, self.low, self.high), settings, test.quantiles(settings),
            *average_psi(parts, self.estimate, share), settings.key,
        )  # fmt: skip

    @cached_property
    def _roots(self) -> tuple[Estimate, Estimate]:
        unknown = Estimate(np.nan, np.nan, np.nan)
        return super()._roots if self.order == 1 else (unknown, unknown)
