"""Regressions on every window of a series."""

import numpy as np

from nearunity._base.arguments import check_choice, check_integer, check_threads
from nearunity._base.diagnostics import issue
from nearunity._base.errors import InputError
from nearunity._base.size_limits import enforce
from nearunity._base.types import (
    COVARIANCES,
    Covariance,
    Data,
    Floats,
    Trend,
)
from nearunity._core import kernels
from nearunity.data.series import as_joint_frame, as_series
from nearunity.model.batch_fit import UNWEIGHTED, require_length, shortest_length
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.rolling_fits import RollingAR, RollingOLS, Window


def check_window(window: object, length: int) -> int:
    window = check_integer("window", window, 2)
    if window > length:
        raise InputError(f"window is {window}, longer than the {length} observations. Shorten it.")
    return window


def _check_span(
    window: object, min_periods: object, length: int, least: int
) -> tuple[Window, int, int | None]:
    """The window, its length, and the fewest periods of a fit: None if it must be whole."""
    if isinstance(window, str | None):
        if window != "expanding":
            raise InputError(f"window is {window!r}; give a whole number, or 'expanding'.")
        checked: Window = "expanding"
        span, min_periods = length, least if min_periods is None else min_periods
    else:
        checked = span = check_window(window, length)
    if min_periods is None or span < least:  # the caller refuses a window that is too short
        return checked, span, None
    fewest = check_integer("min_periods", min_periods, least)
    if fewest > span:
        raise InputError(f"min_periods is {fewest}, but a window holds at most {span}. Lower it.")
    return checked, span, fewest


def rolling_ols(
    y: Data,
    x: Data,
    window: Window,
    *,
    min_periods: int | None = None,
    cov: Covariance = "classical",
    threads: int | None = None,
) -> RollingOLS:
    """Regress `y` on the columns of `x`, as given, over every `window` consecutive rows.

    Add a column of ones for a constant. A window that is singular or holds a missing or infinite
    value is NaN, as are the rows before the first window; no other window is affected. With
    `min_periods` or an expanding window, rows with such a value are left out instead.

    The time is linear in the rows, whatever the window. A robust `cov` goes over each window again,
    so with an expanding window its time is quadratic.

    Parameters
    ----------
    y
        The response.
    x
        The regressors, in columns, on the same index as `y`.
    window
        The rows in each regression, or "expanding" for all the rows so far.
    min_periods
        Fit any window that has this many complete rows, the short ones at the start among them.
        By default a window must be whole, and an expanding one must leave a residual.
    cov
        "classical", "hc0" to "hc3", or "hc5": HC3 with leverage capped at n^(−½).
    threads
        None uses the cores that the process may use. The answer is the same.

    Returns
    -------
    RollingOLS
        The coefficients and standard errors of the window that ends at each row.

    Examples
    --------
    >>> macro = nu.datasets.us_macro()
    >>> fits = nu.rolling_ols(macro["tbilrate"], macro[["unemp"]].assign(one=1), 40)
    >>> print(fits.params[-1].round(3))
    [-1.188  9.174]
    >>> fits = nu.rolling_ols(macro["tbilrate"], np.ones(203), "expanding", min_periods=4)
    >>> print(fits.params[2:5, 0].round(2))  # the mean so far
    [ nan 3.51 3.51]
    """
    cov = check_choice("cov", cov, COVARIANCES)
    response, design = as_series(y), as_joint_frame(x, "x")
    length, k = design.values.shape
    if length != len(response.values):
        raise InputError(f"y has {len(response.values)} rows and x has {length}; they must match.")
    labelled = response.index is not None and design.index is not None
    if labelled and not response.index.equals(design.index):
        raise InputError("y and x have different indexes; align them first.")
    enforce("regressors", k, "the number of columns of x")
    enforce("values", 2 * length * k, "the size of the result")
    window, span, fewest = _check_span(window, min_periods, length, k + 1)
    if span <= k:
        raise InputError(f"a window of {span} leaves no residual; use at least {k + 1} rows.")
    first = 0 if fewest else span - 1
    params, se = np.empty((length, k)), np.empty((length, k))
    params[:first] = se[:first] = np.nan
    regressors = design.values
    if min(regressors.strides) <= 0:  # Eigen refuses a negative stride, and reads 0 as its default
        regressors = regressors.copy()
    kernels.rolling_ols(
        response.values,
        regressors,
        window=span,
        cov=cov,
        coefficients=params[first:].T,
        se=se[first:].T,
        threads=check_threads(threads),
        fewest=fewest or 0,
    )
    index = design.index if response.index is None else response.index
    return RollingOLS(params, se, window, tuple(design.names), index)


def window_alphas(
    values: Floats,
    window: int,
    order: int,
    mean: MeanTerms,
    cov: Covariance,
    threads: int,
    weights: Floats = UNWEIGHTED,
    fewest: int | None = None,
) -> tuple[Floats, Floats]:
    """α̂ and its standard error, as windows × series. `weights` multiplies the regression's rows.

    With `fewest` observations allowed, a window ends at every row of the regression.
    """
    adf_coefficient, se, _ = kernels.rolling_ar(
        values,
        order=order,
        mean=mean,
        window=window,
        cov=cov,
        weights=weights,
        full=False,
        threads=threads,
        fewest=fewest - order if fewest else 0,
    )
    return 1 + adf_coefficient.reshape(values.shape[1], -1).T, se.reshape(values.shape[1], -1).T


def rolling_ar(
    y: Data,
    window: Window,
    *,
    min_periods: int | None = None,
    order: int = 1,
    trend: Trend = "c",
    cov: Covariance = "classical",
    threads: int | None = None,
) -> RollingAR:
    """`fit_ar` on every `window` consecutive observations, with NaN as in `rolling_ols`.

    Parameters
    ----------
    y
        The series.
    window
        The observations in each fit, its first `order` lags among them; or "expanding" for all the
        observations so far.
    min_periods
        As in `rolling_ols`, but counted like `window`: complete rows plus `order`. A missing value
        takes out every row that it enters.
    order
        The p of AR(p), so ADF lags + 1.
    trend
        "n" (none), "c" (a constant) or "ct" (a constant and a line).
    cov
        "classical", "hc0" to "hc3", or "hc5": HC3 with leverage capped at n^(−½).
    threads
        None uses the cores that the process may use. The answer is the same.

    Returns
    -------
    RollingAR
        α̂ and its standard error in the window that ends at each observation.

    Examples
    --------
    >>> unemp = nu.datasets.us_macro()["unemp"]
    >>> print(nu.rolling_ar(unemp, 80, order=4).alpha[[79, -1]].round(3))
    [0.949 0.948]
    >>> fits = nu.rolling_ar(unemp, "expanding", min_periods=40, order=2)
    >>> print(np.isclose(fits.alpha[-1], nu.fit_ar(unemp, order=2).alpha))
    True
    """
    order = check_integer("order", order, 1, "order")
    mean, cov = MeanTerms.checked(trend), check_choice("cov", cov, COVARIANCES)
    series = as_series(y)
    issue(series.axis.diagnostics)
    length = len(series.values)
    window, span, fewest = _check_span(window, min_periods, length, shortest_length(order, mean))
    require_length(span, order, mean, "the window")
    fits = window_alphas(
        series.values[:, None], span, order, mean, cov, check_threads(threads), fewest=fewest
    )
    alpha, se = (np.append(np.full(length - len(part), np.nan), part) for part in fits)
    return RollingAR(alpha, se, window, series.name, series.index)
