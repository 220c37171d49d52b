"""The result of `predictive_regression`."""

import warnings
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from nearunity._base.diagnostics import Diagnostic
from nearunity._base.display import Drawable, Tabular
from nearunity._base.errors import NearUnityWarning
from nearunity._base.records import Recorded
from nearunity._base.types import Floats
from nearunity.data.series import Frame
from nearunity.persistence.api import intervals
from nearunity.persistence.estimate import Estimate
from nearunity.persistence.table import Intervals
from nearunity.predictive.sample import Sample

if TYPE_CHECKING:
    import pandas as pd

_BY_PREDICTOR = (
    "estimate", "low", "high", "statistic", "pvalue", "ols", "ols_statistic", "correlation",
)  # fmt: skip


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class PredictiveRegression(Recorded, Tabular, Drawable):
    """The result of `predictive_regression`. Each array has an entry for each predictor.

    `plot` draws each slope's interval beside OLS, for one standard deviation of its predictor.

    Attributes
    ----------
    predictors
        Their names. One that has none is "x1", "x2", and so on.
    estimate, low, high
        The IVX slope, and its interval.
    statistic, pvalue
        Its t-statistic, and the p-value of a slope of 0, which has the interval's tails.
    wald, joint_pvalue
        The test that all the slopes are 0. For one predictor it is the two-sided t-test.
    ols, ols_statistic
        For contrast, the least-squares slope of y's mean over the horizon, and its usual
        t-statistic. That is not normal if the predictor is persistent and `correlation` is not 0.
    correlation
        Of y's shocks with the predictor's.
    horizon, method, level, tails, draws, seed
        What was used. Without the bootstrap `draws` is 0.
    name, length, nobs, start, end, unit
        The sample: `length` counts its dates, and `nobs` the regression's rows.
    diagnostics, warnings
        Reasons to doubt the result: each a `Diagnostic`, and their messages.

    Examples
    --------
    >>> y, x = nu.simulate(nu.Predictive(nu.AR(1), correlation=-0.9), 500, seed=1).T
    >>> result = nu.predictive_regression(y, x, seed=0)
    >>> result.correlation.round(1), 1.0 in result.persistence[0]
    (array([-0.9]), True)
    """

    _SHEET = "predictive.predictive_sheet"
    _PLOT = "slopes.plot_slopes"
    _PROPERTIES = ("alpha",)

    name: Hashable
    predictors: tuple[Hashable, ...]
    estimate: Floats
    low: Floats
    high: Floats
    statistic: Floats
    pvalue: Floats
    wald: float
    joint_pvalue: float
    ols: Floats
    ols_statistic: Floats
    correlation: Floats
    horizon: int
    method: str
    level: float
    tails: str
    draws: int
    seed: int
    length: int
    nobs: int
    start: Any
    end: Any
    unit: str
    warnings: tuple[str, ...]
    diagnostics: tuple[Diagnostic, ...]
    _sample: Sample
    _threads: int

    @cached_property
    def persistence(self) -> Intervals:
        """Each predictor's default 95% interval for α, with no model checks."""
        frame = Frame(self._sample.x, self.predictors, self._sample.y.axis)
        with warnings.catch_warnings(action="ignore", category=NearUnityWarning):
            return intervals(
                frame, checks=False, seed=self.seed, threads=self._threads, progress=False
            )

    def _field(self, name: str) -> Any:
        if name == "alpha":
            return [Estimate(row.estimate, row.low, row.high) for row in self.persistence]
        return getattr(self, name)

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each predictor.

        Returns
        -------
        pandas.DataFrame
            With the arrays, and the predictor's `alpha` between `alpha_low` and `alpha_high`.

        Examples
        --------
        >>> data = nu.datasets.us_macro()
        >>> result = nu.predictive_regression(data["infl"].diff(), data[["unemp", "tbilrate"]])
        >>> result.to_pandas().index.tolist()
        ['unemp', 'tbilrate']
        """
        import pandas as pd

        alphas = self.persistence
        columns = {name: getattr(self, name) for name in _BY_PREDICTOR}
        columns |= {"alpha": alphas.estimate, "alpha_low": alphas.low, "alpha_high": alphas.high}
        index = pd.Index(self.predictors, name="predictor", tupleize_cols=False)
        return pd.DataFrame(columns, index)

    def __repr__(self) -> str:
        return (
            f"PredictiveRegression(predictors={self.predictors!r}, horizon={self.horizon}, "
            f"wald={self.wald:.6g}, joint_pvalue={self.joint_pvalue:.4g})"
        )
