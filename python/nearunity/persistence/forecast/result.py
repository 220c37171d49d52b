"""The result of `Interval.forecast`."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nearunity._base.diagnostics import Diagnostic
from nearunity._base.display import Drawable, Tabular
from nearunity._base.errors import InputError
from nearunity._base.records import Recorded
from nearunity._base.spelling import date_text
from nearunity._base.types import Floats
from nearunity.data.series import Series

if TYPE_CHECKING:
    import pandas as pd

    from nearunity.persistence.result import Interval

_LARGEST_LOG = 700


class Band(NamedTuple):
    level: float
    low: Floats
    high: Floats


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Forecast(Recorded, Tabular, Drawable):
    """A series' next values, from `Interval.forecast`. `plot` draws them as a fan chart.

    Attributes
    ----------
    estimate
        The median at steps 1 to `horizon`. Under the method "conditional" it is the point forecast
        of Crump (2008).
    low, high
        The ends of each step's band, which is to hold that step's outcome with chance `level`.
    horizon, level, method, order, trend, seed
        What was used.
    name, length, start, end, unit
        The series' name, the observations used, their first and last label, and their spacing.
    diagnostics, warnings
        Reasons to doubt the result, those of the interval included.

    Examples
    --------
    >>> ahead = nu.interval(nu.simulate(nu.AR(0.8), 500, seed=1), order=1, seed=0).forecast(20)
    >>> ahead.estimate.shape, bool(ahead.low[-1] < 0 < ahead.high[-1])
    ((20,), True)
    """

    _SHEET = "forecast.forecast_sheet"
    _PLOT = "fan.plot_forecast"
    _PROPERTIES = ("dates",)

    name: Hashable
    estimate: Floats
    low: Floats
    high: Floats
    horizon: int
    level: float
    method: str
    order: int
    trend: str
    seed: int | None
    length: int
    start: Any
    end: Any
    unit: str
    warnings: tuple[str, ...]
    diagnostics: tuple[Diagnostic, ...]
    _inner: tuple[Band, ...]  # the fan chart's narrower bands
    _series: Series
    _interval: "Interval"
    _exponentiated: bool = False

    @cached_property
    def dates(self) -> "pd.Index | None":
        """The label of each step, by the series' calendar; None if it follows none.

        Trading days skip the days of the week that the sample lacks, but no holidays.
        """
        from nearunity.persistence.forecast.dates import future_labels

        return future_labels(self._series, self.horizon)

    def exp(self) -> "Forecast":
        """The forecast of a series in logarithms, in the original units.

        Returns
        -------
        Forecast
            Its `estimate` is still the median, which lies below the mean.

        Examples
        --------
        >>> gdp = np.log(nu.datasets.us_macro()["realgdp"])
        >>> ahead = nu.interval(gdp, trend="ct", seed=0).forecast(4).exp()
        >>> round(float(ahead.estimate[0]), -3)
        13000.0
        """
        values = self._series.values
        if (largest := max(self.high.max(), values.max())) > _LARGEST_LOG:
            raise InputError(
                f"the series or its band reaches {largest:.4g}, which is too large to be a natural "
                "logarithm. Use exp only on the forecast of a series in logarithms."
            )
        name = self.name
        if isinstance(name, str) and name.startswith("log(") and name.endswith(")"):
            name = name[4:-1]
        return replace(
            self, name=name, estimate=np.exp(self.estimate), low=np.exp(self.low),
            high=np.exp(self.high), _series=replace(self._series, values=np.exp(values)),
            _inner=tuple(Band(x.level, np.exp(x.low), np.exp(x.high)) for x in self._inner),
            _exponentiated=True,
        )  # fmt: skip

    def to_pandas(self) -> "pd.DataFrame":
        """The forecast, step by step.

        Returns
        -------
        pandas.DataFrame
            On the future `dates`, if there are any: `horizon`, `estimate`, `low` and `high`.

        Examples
        --------
        >>> list(nu.interval(nu.datasets.us_macro()["unemp"], seed=0).forecast(8).to_pandas())
        ['horizon', 'estimate', 'low', 'high']
        """
        import pandas as pd

        columns = {name: getattr(self, name) for name in ("estimate", "low", "high")}
        return pd.DataFrame({"horizon": np.arange(1, self.horizon + 1), **columns}, self.dates)

    def _field(self, name: str) -> Any:
        if name == "dates" and self.dates is not None:
            return [x if isinstance(x, int | float) else date_text(str(x)) for x in self.dates]
        return getattr(self, name)

    def __repr__(self) -> str:
        return (
            f"Forecast(name={self.name!r}, horizon={self.horizon}, level={self.level}, "
            f"method={self.method!r}, order={self.order}, trend={self.trend!r})"
        )
