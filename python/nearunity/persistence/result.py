"""The result for one series."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np

from nearunity._base.arguments import check_array, check_flag, check_integer, stream_generator
from nearunity._base.diagnostics import Diagnostic, issue
from nearunity._base.display import draw
from nearunity._base.errors import InputError
from nearunity._base.records import Recorded
from nearunity._base.results import Details
from nearunity._base.types import Data, Floats, Order
from nearunity.methods import engine
from nearunity.methods.batch import Settings
from nearunity.methods.bootstrap.andrews import Andrews
from nearunity.methods.bootstrap.grid import GridBootstrap
from nearunity.methods.protocols import IntervalMethod
from nearunity.model.adjustment import deviations
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.order import GIVEN
from nearunity.persistence import frozen, measures
from nearunity.persistence.distribution import ConfidenceDistribution, confidence_distributions
from nearunity.persistence.estimate import Estimate, ImpulseResponse
from nearunity.persistence.provenance import Provenance, interval_fields
from nearunity.persistence.regimes import Regime, find_regimes, unbroken

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from nearunity.persistence.forecast.result import Forecast


_UNKNOWN = Estimate(math.nan, math.nan, math.nan)


@dataclass(frozen=True, kw_only=True, repr=False)
class Interval(Recorded):
    """A confidence set for α, the sum of the autoregressive coefficients.

    Attributes
    ----------
    pieces, low, high
        The set is the union of `pieces`, usually one. `low` and `high` are its hull, NaN if empty.
    estimate, ols
        Median-unbiased where the method gives such an estimate; and least squares.
    method, level, tails, order, trend, seed
        What was used. `seed` repeats a random method's result.
    order_reason
        Why that order was taken.
    breaks, period, outliers
        The first date of each new regime, as given or as found; the seasons' period; and the dates
        that were set aside.
    name, start, end, unit, length, nobs
        The sample: `length` counts the observations used, and `nobs` the regression's rows.
    hedge_ratio
        The slope on each leg in `against`, or None. All else is then about the spread.
    details
        The method's extras.
    diagnostics, warnings
        Reasons to doubt the result: each a `Diagnostic`, and their messages.
    error
        In a table, why a series failed. Its values are then NaN.

    Examples
    --------
    >>> result = nu.interval(nu.simulate(nu.AR(0.8), 500, seed=1), order=1, seed=0)
    >>> 0.8 in result, round(result.half_life.estimate)
    (True, 3)
    """

    _SHEET = "interval.interval_sheet"
    _PLOT = "interval.plot_interval"
    _COLUMNS: ClassVar[tuple[str, ...]] = (
        "estimate", "low", "high", "ols", "half_life", "hedge_ratio", "pieces", "method", "level",
        "tails", "order", "trend", "length", "nobs", "start", "end", "warnings", "error",
        "slow_half_life", "breaks", "outliers", "unit",
    )  # fmt: skip
    _PROPERTIES = "cumulative_response", "largest_root"
    _POOLED: ClassVar[bool] = False

    low: float = math.nan
    high: float = math.nan
    pieces: tuple[tuple[float, float], ...] = ()
    estimate: float = math.nan
    ols: float = math.nan
    method: str
    level: float
    tails: str
    order: int = 0
    order_reason: str = GIVEN
    trend: str
    breaks: tuple[Any, ...] = ()
    period: float | None = None
    outliers: tuple[Any, ...] = ()
    length: int = 0
    nobs: int = 0
    seed: int | None = None
    name: Hashable = None
    start: Any = None
    end: Any = None
    unit: str = "period"
    details: Mapping[str, Any] = field(default_factory=Details, compare=False)
    warnings: tuple[str, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    error: str | None = None
    hedge_ratio: Floats | None = field(default=None, compare=False)
    _source: Provenance | None = field(default=None, compare=False)
    _break_positions: tuple[int, ...] = ()
    _unit_root_share: float = field(default=math.nan, compare=False)

    def __contains__(self, alpha: float) -> bool:
        return any(low <= alpha <= high for low, high in self.pieces)

    @cached_property
    def half_life(self) -> Estimate:
        """Periods until a shock's effect falls below one half for good; inf from α = 1 up."""
        return _UNKNOWN if self.error else measures.half_life(self._distribution)

    @property
    def slow_half_life(self) -> Estimate:
        """The half-life of what is left of a shock once its fast part, such as noise, is gone.

        Its interval reaches 0 where the data cannot tell that part from estimation error.
        """
        return self._roots[1]

    @property
    def largest_root(self) -> Estimate:
        """The largest modulus among the autoregressive roots.

        A long autoregression has large roots even for white noise. Where the data cannot tell the
        largest from those, the interval reaches 0 and the estimate means nothing.
        """
        return self._roots[0]

    @property
    def coefficients(self) -> Floats:
        """The γ_j of y_t = mean terms + Σ γ_j y_{t−j} + e_t, which sum to `estimate`."""
        return self._distribution.center[:, 0].copy()

    @property
    def cumulative_response(self) -> Estimate:
        """The sum of a unit shock's effects over all horizons, 1 / (1 − α)."""
        return measures.cumulative_response(Estimate(self.estimate, self.low, self.high))

    @cached_property
    def deviations(self) -> Floats:
        """The series less its fitted mean terms; 0 at an outlier."""
        rest = deviations(self._require_source().series.values, self._mean)
        rest.flags.writeable = False
        return rest

    @property
    def fitted_mean(self) -> Floats:
        """The mean terms' fit at each observation; NaN at an outlier."""
        fitted = self._require_source().series.values - self.deviations
        fitted[list(self._mean.outliers)] = np.nan
        return fitted

    @property
    def regimes(self) -> tuple[Regime, ...]:
        """The stretches between the breaks: `start`, `end`, average `mean` and `slope` a period."""
        series = self._require_source().series
        return find_regimes(series, self.fitted_mean, self._mean, self._break_positions)

    @cached_property
    def without_breaks(self) -> "Interval":
        """The same call's result had the breaks been left out, with no model checks."""
        settings = self._require_source().settings
        return self._solved_with(unbroken(settings)) if self.breaks else self

    def impulse_response(
        self, horizon: int, *, simultaneous: bool = False, cumulative: bool = False
    ) -> ImpulseResponse:
        """A unit shock's effect at each horizon, with a band at this interval's level.

        Parameters
        ----------
        horizon
            The last horizon; the first is 0.
        simultaneous
            Whether the band is to hold the whole response at once, and not each horizon's alone.
        cumulative
            Whether to sum the responses up to each horizon. For a growth rate that is the response
            of the level.

        Returns
        -------
        ImpulseResponse
            Arrays `estimate`, `low` and `high`. After horizon 0, an open side is infinite.

        Examples
        --------
        >>> result = nu.interval(nu.simulate(nu.AR(0.8), 500, seed=1), order=1, seed=0)
        >>> result.impulse_response(1).estimate.round(1)
        array([1. , 0.8])
        """
        horizon = check_integer("horizon", horizon, 0, "horizon")
        flags = check_flag("simultaneous", simultaneous), check_flag("cumulative", cumulative)
        return measures.impulse_response(self._distribution, horizon, *flags)

    def sample_coefficients(self, draws: int) -> Floats:
        """Draws of the AR coefficients from their confidence distribution.

        Quantiles of a smooth function of the rows give an interval for that function. The roots are
        not such a function: use `largest_root`.

        Parameters
        ----------
        draws
            How many. The result's seed fixes them.

        Returns
        -------
        ndarray
            Draws × order, in random order. The rows' sums are evenly spaced quantiles of α.

        Examples
        --------
        >>> result = nu.interval(nu.simulate(nu.AR(0.8, 0.25), 500, seed=1), order=2, seed=0)
        >>> second_lag = result.sample_coefficients(2000)[:, 1]
        >>> np.quantile(second_lag, [0.025, 0.975]).round(1)
        array([-0.3, -0.1])
        """
        draws = check_integer("draws", draws, 1, "draws")
        distribution = self._confidence_distribution(at_order_1=True)
        if not self.pieces:
            raise InputError(
                f"the confidence set of {self.method!r} is empty, so there is nothing to draw "
                "from. Use the default grid bootstrap."
            )
        alphas = stream_generator(distribution.key, 0).permutation(distribution.alphas(draws))
        return distribution.coefficients(alphas).T

    def forecast(self, horizon: int, *, level: float | None = None) -> "Forecast":
        """The series' next values, with a band that allows for the uncertainty in the model.

        The trend, the last regime and the seasons go on, and an outlier is replaced by its
        estimate. With a hedge, it is the spread that is forecast.

        Parameters
        ----------
        horizon
            The last step; the first is 1. It may be at most the sample's length.
        level
            The share of outcomes that each step's equal-tailed band is to hold, up to 0.99; by
            default this interval's level.

        Returns
        -------
        Forecast

        Examples
        --------
        >>> result = nu.interval(nu.datasets.us_macro()["unemp"], seed=0)
        >>> [str(date) for date in result.forecast(2, level=0.9).to_pandas().index]
        ['2009Q4', '2010Q1']
        """
        from nearunity.persistence.forecast.api import forecast

        found = forecast(self, horizon, self.level if level is None else level)
        issue(each for each in found.diagnostics if each not in self.diagnostics)
        return found

    def pvalue(self, alpha: Data) -> float | Floats:
        """The p-value of a value of α.

        It has this interval's tails, so it is under 1 − level just where `alpha` is outside.

        Parameters
        ----------
        alpha
            A number or an array.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> result = nu.interval(nu.simulate(nu.AR(0.8), 500, seed=1), order=1, seed=0)
        >>> round(result.pvalue(result.low), 3)
        0.05
        """
        hypotheses = check_array("alpha", alpha)
        if np.abs(hypotheses).max(initial=0) > 1e6:
            raise InputError(f"alpha is {alpha!r}; it must be finite, and under 1e6 in size.")
        if not hypotheses.size:
            return hypotheses
        pvalues = self._pvalues(hypotheses.ravel()).reshape(hypotheses.shape)
        return pvalues if pvalues.ndim else float(pvalues)

    def apply(self, y: Data, against: Data = None) -> "pd.DataFrame":
        """Follow later data under this result's mean and hedge, which are not fitted again.

        Parameters
        ----------
        y
            The series, on dates from the sample's start on. Without dates it is taken to follow
            straight on from the sample. A missing value stays missing.
        against
            The legs of the hedge, on the dates of y, if the result has one.

        Returns
        -------
        pandas.DataFrame
            The `deviation` from the mean, and `z`: that over the sample's standard deviation.

        Examples
        --------
        >>> y, x = nu.simulate(nu.Cointegrated(nu.AR(0.8)), 600, seed=1).T
        >>> later = nu.interval(y[:500], against=x[:500], seed=0).apply(y[500:], x[500:])
        >>> later.shape, bool(later["z"].abs().max() < 4)
        ((100, 2), True)
        """
        return frozen.apply(self, y, against)

    def plot(
        self,
        kind: Literal[
            "pvalue", "response", "series", "overview", "order", "blocks", "calibration"
        ] = "pvalue",
        *,
        ax: "Axes | None" = None,
        color: Any = None,
        label: str | None = None,
        horizon: int | None = None,
    ) -> "Axes":
        """Draw the result.

        Parameters
        ----------
        kind
            "pvalue" against α, the impulse "response", the "series" with its fitted mean, or an
            "overview" of the three, whose top axes are returned. "order" is the interval against
            the order. For subsampling, also the ends against the size of the "blocks", or the
            "calibration" curve.
        ax
            The axes to draw on, beside any result that they hold; by default new ones.
        color, label
            Any of matplotlib's colours, and the result's name in the legend.
        horizon
            The last period of the response; by default some three half-lives.

        Returns
        -------
        matplotlib.axes.Axes

        Examples
        --------
        >>> result = nu.interval(nu.simulate(nu.AR(0.8), 500, seed=1), order=1, seed=0)
        >>> ax = result.plot("response", horizon=20)
        """
        return draw(self, ax, color, label, kind=kind, horizon=horizon)

    def __repr__(self) -> str:
        if self.error:
            return f"Interval(name={self.name!r}, error={self.error!r})"
        return (
            f"{type(self).__name__}(estimate={self.estimate:.6g}, low={self.low:.6g}, "
            f"high={self.high:.6g}, method={self.method!r}, level={self.level}, "
            f"order={self.order}, trend={self.trend!r})"
        )

    def _pvalues(self, hypotheses: Floats) -> Floats:
        _, sample, method, settings, stream = self._require_source()
        assert isinstance(method, IntervalMethod)
        settings = replace(settings, order=self.order)
        tested = engine.hypothesis_tests(sample, method, settings, hypotheses, np.array([stream]))
        if tested.failures:
            raise InputError(tested.failures[0])
        return tested.pvalue[:, 0]

    @property
    def _draws(self) -> int:
        """Those behind a bootstrap's p-value; 0 for any other method."""
        method = self._source and self._source.method
        return method.draws if isinstance(method, GridBootstrap | Andrews) else 0

    @property
    def _mean(self) -> MeanTerms:
        return self._source.settings.mean if self._source else MeanTerms()

    def _require_source(self) -> Provenance:
        if self._source is None:
            raise InputError(f"there is no interval for {self.name!r}: {self.error}")
        return self._source

    def _solved_with(self, settings: Settings) -> "Interval":
        source = self._require_source()._replace(settings=settings)
        assert isinstance(source.method, IntervalMethod)
        solved = engine.solve(source.sample, source.method, settings, np.array([source.stream]))
        if solved.failures:
            raise InputError(solved.failures[0])
        solved.choose_remedies(lambda remedy: None)
        return replace(self, **interval_fields(source, solved, 0))

    def _at_order(self, order: Order) -> "Interval | None":
        """The same call's result at another order; None if the method cannot fit that."""
        try:
            return self._solved_with(replace(self._require_source().settings, order=order))
        except InputError:
            return None

    def _confidence_distribution(self, at_order_1: bool) -> ConfidenceDistribution:
        _, sample, method, settings, stream = self._require_source()
        alpha, streams = [Estimate(self.estimate, self.low, self.high)], np.array([stream])
        model = sample, self.order, method, settings
        return confidence_distributions(*model, alpha, streams, at_order_1=at_order_1)[0]

    @cached_property
    def _distribution(self) -> ConfidenceDistribution:
        return self._confidence_distribution(at_order_1=False)

    @cached_property
    def _unit_root_pvalue(self) -> float:
        return float(self.pvalue(1.0))

    @cached_property
    def _roots(self) -> tuple[Estimate, Estimate]:
        return (_UNKNOWN, _UNKNOWN) if self.error else measures.roots(self._distribution)
