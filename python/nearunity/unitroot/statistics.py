"""The ADF and DF-GLS statistics, their union, and the order that they share."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from nearunity._base.types import Floats, Order
from nearunity.model.batch_fit import Fits, fit_batch
from nearunity.model.mean_terms import GLS_C, MeanTerms
from nearunity.model.order import Orders, select_orders

TestName: TypeAlias = Literal["union", "adf", "dfgls"]

# The sizes at which critical values are given, under their usual names.
SIZES = {"1%": 0.01, "5%": 0.05, "10%": 0.10}
UNION_SIZE = 0.05
NO_TERMS = MeanTerms("n")


class OrderChoice(NamedTuple):
    """How the order is found, for the data and again for each draw."""

    rule: Order
    max_order: int | None
    detrended: bool  # whether the search runs on OLS residuals, with no terms of its own

    def orders(self, values: Floats, mean: MeanTerms, threads: int) -> Orders:
        if self.detrended and isinstance(self.rule, str):
            values, mean = mean.deviations(values), NO_TERMS
        return select_orders(values, self.rule, self.max_order, mean, threads)


def gls_root(mean: MeanTerms, length: int) -> float:
    """1 + c̄/n, where n counts the observations, as in Elliott, Rothenberg and Stock (1996)."""
    return 1 + GLS_C[mean.trend] / length


def t_statistics(fits: Fits) -> Floats:
    """Of α = 1; NaN where the fit failed."""
    statistics: Floats = (fits.alpha - 1) / np.where(fits.status == 0, fits.se, np.nan)
    return statistics


def dfgls_statistics(values: Floats, order: int, mean: MeanTerms, threads: int) -> Floats:
    deviations = mean.deviations(values, gls_root(mean, len(values)))
    return t_statistics(fit_batch(deviations, order, NO_TERMS, threads=threads))


def union_of(adf: Floats, dfgls: Floats, points: tuple[Floats | float, Floats | float]) -> Floats:
    """min(−t / q) over the two, for their 5% `points` q. It is under −1 where either rejects."""
    adf_scale, dfgls_scale = (np.where(point < 0, -point, np.nan) for point in points)
    union: Floats = np.minimum(adf / adf_scale, dfgls / dfgls_scale)
    return union
