"""Regressions on every window of a series."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from nearunity._base.arguments import check_choice, check_integer, check_threads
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
from nearunity.data.series import as_joint_frame, as_series, warn_of_dates
from nearunity.model.batch_fit import require_length
from nearunity.model.mean_terms import MeanTerms

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class RollingOLS:
    """Row t of `params` and `se` is the window that ends at t; columns are the regressors."""

    params: Floats
    se: Floats
    window: int
    names: tuple[Hashable, ...]
    index: Any = field(repr=False)

    def to_pandas(self) -> "pd.DataFrame":
        import pandas as pd

        columns = pd.MultiIndex.from_product([["params", "se"], list(self.names)])
        return pd.DataFrame(np.hstack([self.params, self.se]), self.index, columns)


@dataclass(frozen=True, eq=False)
class RollingAR:
    """Entry t of `alpha` and `se` is the window that ends at t."""

    alpha: Floats
    se: Floats
    window: int
    name: Hashable
    index: Any = field(repr=False)

    def to_pandas(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame({"alpha": self.alpha, "se": self.se}, self.index)


def check_window(window: object, length: int) -> int:
    window = check_integer("window", window, 2)
    if window > length:
        raise InputError(f"window is {window}, longer than the {length} observations. Shorten it.")
    return window


def rolling_ols(
    y: Data, x: Data, window: int, *, cov: Covariance = "classical", threads: int | None = None
) -> RollingOLS:
    """Regress `y` on the columns of `x`, as given, over every `window` consecutive rows.

    Add a column of ones for a constant. A window that is singular or holds a missing or infinite
    value is NaN, as are the rows before the first window; no other window is affected.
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
    window = check_window(window, length)
    if window <= k:
        raise InputError(f"window is {window}, which leaves no residual; use at least {k + 1}.")
    params, se = np.empty((length, k)), np.empty((length, k))
    params[: window - 1] = se[: window - 1] = np.nan
    regressors = design.values
    if min(regressors.strides) <= 0:  # Eigen refuses a negative stride, and reads 0 as its default
        regressors = regressors.copy()
    kernels.rolling_ols(
        response.values,
        regressors,
        window=window,
        cov=cov,
        coefficients=params[window - 1 :].T,
        se=se[window - 1 :].T,
        threads=check_threads(threads),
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
    weights: Floats | None = None,
) -> tuple[Floats, Floats]:
    """α̂ and its standard error, as windows × series. `weights` multiplies the regression's rows."""
    weights = np.empty((0, 0)) if weights is None else weights
    pull, se, _ = kernels.rolling_ar(
        values,
        order=order,
        mean=mean,
        window=window,
        cov=cov,
        weights=weights,
        full=False,
        threads=threads,
    )
    return 1 + pull.reshape(values.shape[1], -1).T, se.reshape(values.shape[1], -1).T


def rolling_ar(
    y: Data,
    window: int,
    *,
    order: int = 1,
    trend: Trend = "c",
    cov: Covariance = "classical",
    threads: int | None = None,
) -> RollingAR:
    """`fit_ar` on every `window` consecutive observations, with NaN as in `rolling_ols`."""
    order = check_integer("order", order, 1, "order")
    mean, cov = MeanTerms.checked(trend), check_choice("cov", cov, COVARIANCES)
    series = as_series(y)
    warn_of_dates([series.axis])
    window = check_window(window, len(series.values))
    require_length(window, order, mean, "the window")
    fits = window_alphas(series.values[:, None], window, order, mean, cov, check_threads(threads))
    alpha, se = (np.concatenate([np.full(window - 1, np.nan), part[:, 0]]) for part in fits)
    return RollingAR(alpha, se, window, series.name, series.index)
