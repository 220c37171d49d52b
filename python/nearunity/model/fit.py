"""The least-squares autoregression of one series."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from nearunity._base.arguments import check_choice, check_missing
from nearunity._base.diagnostics import issue
from nearunity._base.display import Result
from nearunity._base.errors import InputError
from nearunity._base.types import (
    COVARIANCES,
    BreakIn,
    Covariance,
    Data,
    DateList,
    Floats,
    Missing,
    Order,
    Trend,
)
from nearunity.data.series import USE_INTERVALS, as_series
from nearunity.model.adjustment import adjust, deviations
from nearunity.model.batch_fit import Fits, fit_batch
from nearunity.model.dynamics import largest_roots, level_coefficients
from nearunity.model.groups import one_series
from nearunity.model.mean_options import MeanOptions
from nearunity.model.order import check_order, select_orders


@dataclass(frozen=True, eq=False)
class ARFit(Result):
    """The result of `fit_ar`.

    The model is y_t = const + trend·t + α y_{t−1} + Σ ψ_j Δy_{t−j} + e_t, with t = 1 on the first
    row.

    Attributes
    ----------
    alpha, se
        α, the sum of the AR coefficients, and its standard error.
    psi
        The coefficients of the lagged differences.
    names, coefficients, standard_errors
        Every regressor, in one order.
    resid, index
        The residuals, and their labels if the series had any.
    largest_root
        The largest modulus among the autoregressive roots.
    breaks, deviations
        The first date of each new regime; and the series less its fitted mean terms. With breaks,
        seasons or outliers the autoregression is of these deviations, and an observation whose lags
        include a jump or an outlier is left out, with a residual of 0.
    outliers
        The dates that were set aside, as given or as found.
    order, trend, cov
        What was used.
    nobs
        The regression's rows.
    name
        The series' name.
    hedge_ratio
        The slope on each leg in `against`, or None.

    Examples
    --------
    >>> fit = nu.fit_ar(nu.datasets.us_macro()["unemp"], order=2)
    >>> print(fit.names, fit.coefficients.round(3))
    ('const', 'alpha', 'psi1') [0.249 0.959 0.68 ]
    """

    _SHEET = "regressions.fit_sheet"

    alpha: float
    se: float
    order: int
    trend: Trend
    cov: Covariance
    nobs: int
    name: Hashable
    index: Any = field(repr=False)
    _fits: Fits = field(repr=False)
    breaks: tuple[Any, ...] = field(default=(), kw_only=True)
    outliers: tuple[Any, ...] = field(default=(), kw_only=True)
    hedge_ratio: Floats | None = field(default=None, kw_only=True)
    _values: Floats = field(repr=False, kw_only=True)

    @property
    def deviations(self) -> Floats:
        """The series less its fitted mean terms."""
        return deviations(self._values, self._fits.mean)

    @property
    def names(self) -> tuple[str, ...]:
        return (*self._fits.mean.names, "alpha", *(f"psi{lag}" for lag in range(1, self.order)))

    @property
    def coefficients(self) -> Floats:
        combination, units = self._to_user_terms
        coefficients = units * (combination @ self._fits.coefficients[:, 0])
        coefficients[-self.order] = self.alpha
        return coefficients

    @property
    def standard_errors(self) -> Floats:
        combination, units = self._to_user_terms
        covariance = self._fits.covariance.reshape(combination.shape)
        errors: Floats = units * np.sqrt(np.diag(combination @ covariance @ combination.T))
        return errors

    @property
    def psi(self) -> Floats:
        return self.coefficients[self._fits.mean.polynomials + 1 :]

    @property
    def resid(self) -> Floats:
        return self._fits.resid[:, 0] * float(self._fits.scale[0])

    @property
    def largest_root(self) -> float:
        """The largest modulus among the autoregressive roots."""
        return float(largest_roots(level_coefficients(self._fits.alpha, self.psi[:, None]))[0])

    @cached_property
    def _to_user_terms(self) -> tuple[Floats, Floats]:
        """The linear map, and then the units, that undo the core's centring and column order."""
        terms, scale = self._fits.mean.polynomials, self._fits.scale[0]
        size, rows = terms + self.order, len(self._fits.resid)
        combination = np.eye(size)[[*range(terms), size - 1, *range(terms, size - 1)]]
        if terms > 0:
            combination[0, -1] = -self._fits.center[0] / scale
        if terms > 1:
            combination[:2, 1] = -(rows + 1) / (2 * rows), 1 / rows
        return combination, np.where(np.arange(size) < terms, scale, 1.0)


def fit_ar(
    y: Data,
    *,
    order: Order = "auto",
    trend: Trend = "c",
    breaks: DateList = None,
    break_in: BreakIn = "mean",
    seasonal: bool | float = False,
    outliers: DateList = None,
    against: Data = None,
    cov: Covariance = "classical",
    max_order: int | None = None,
    missing: Missing = "raise",
) -> ARFit:
    """Fit an AR(`order`) in augmented Dickey-Fuller form by least squares.

    Near a unit root `alpha` is biased down, and `alpha ± 1.96 se` is no 95% interval: use
    `interval` for that.

    Parameters
    ----------
    y
        The series.
    order
        The p of AR(p), so ADF lags + 1; or a rule that chooses it, as in `interval`.
    trend
        "n" (none), "c" (a constant) or "ct" (a constant and a line).
    breaks, break_in, seasonal, outliers
        Further mean terms, as in `interval`.
    against
        One series or several: what is fitted is y less its regression on them.
    cov
        "classical", "hc0" to "hc3", or "hc5": HC3 with leverage capped at n^(−½).
    max_order
        Caps the search for the order.
    missing
        For a missing value inside the sample, "raise" or "drop". Those at the ends are trimmed.

    Returns
    -------
    ARFit
        The coefficients, their standard errors and the residuals.

    Examples
    --------
    >>> fit = nu.fit_ar(nu.datasets.us_macro()["unemp"], order="bic")
    >>> print(fit.order, round((fit.alpha - 1) / fit.se, 2))  # the ADF statistic
    2 -3.22
    """
    order, max_order = check_order(order, max_order)
    options = MeanOptions.checked(trend, breaks, break_in, seasonal, outliers)
    cov = check_choice("cov", cov, COVARIANCES)
    _, sample, mean, series = one_series(
        as_series(y, several=USE_INTERVALS), check_missing(missing), options, against
    )
    issue(series.axis.diagnostics)
    adjusted = adjust(series.values[:, None], mean)
    values = adjusted.values
    chosen = int(select_orders(values, order, max_order, mean).orders[0])
    kept = adjusted.kept_rows(chosen)
    fits = fit_batch(values, chosen, mean, cov, covariance=True, residuals=True, weights=kept)
    if fits.status[0]:
        raise InputError(fits.faults()[0])
    index = None if series.index is None else series.index[chosen:]
    alpha, se, rows = float(fits.alpha[0]), float(fits.se[0]), len(values) - chosen
    dates = tuple(series.label(position) for position in adjusted.breaks(0))
    return ARFit(
        alpha,
        se,
        chosen,
        mean.trend,
        cov,
        int(np.count_nonzero(kept)) if kept.size else rows,
        series.name,
        index,
        fits,
        breaks=dates,
        outliers=tuple(map(series.label, mean.outliers)),
        hedge_ratio=sample.ratios[:, 0] if sample.legs else None,
        _values=series.values,
    )
