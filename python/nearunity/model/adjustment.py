"""A batch of series less its breaks, seasons and outliers, and the observations left out."""

from typing import NamedTuple, Self

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.types import Bools, Floats, Ints
from nearunity._core import kernels
from nearunity.model.batch_fit import UNWEIGHTED
from nearunity.model.mean_terms import MeanTerms

_NO_DATES: Ints = np.empty(0, dtype=np.int64)


class Adjusted(NamedTuple):
    """The core's Deviations. With polynomial terms alone, `values` are the series as they were."""

    mean: MeanTerms
    values: Floats
    dates: Ints = _NO_DATES
    shifts: Floats = UNWEIGHTED

    def take(self, chosen: Bools) -> Self:
        return self._replace(
            values=np.asfortranarray(self.values[:, chosen]),
            dates=self.dates[chosen] if self.mean.search else self.dates,
            shifts=self.shifts[:, chosen] if self.mean.search else self.shifts,
        )

    def breaks(self, column: int) -> tuple[int, ...]:
        return (int(self.dates[column]),) if self.mean.search else self.mean.breaks

    def kept_rows(self, order: int) -> Floats:
        """Weights of 1 and 0: a row is dropped if its lags cross a jump or hold an outlier."""
        mean, (length, count) = self.mean, self.values.shape
        if not (mean.breaks or mean.search or mean.outliers):
            return UNWEIGHTED
        if (most := mean.most_order) is not None and order > most:
            raise InputError(
                f"two breaks are too close for order {order}: the regime between them has "
                f"{mean.shortest_regime} observations. Drop one of them"
                + (f", or use an order of at most {most}." if most > 0 else ".")
            )
        kept = np.ones((length + order + 1, count), order="F")
        for outlier in mean.outliers:
            kept[outlier : outlier + order + 1] = 0
        for date in mean.breaks if mean.break_level else ():
            kept[date : date + order] = 0
        if mean.search and mean.break_level:
            kept[self.dates + np.arange(order)[:, None], np.arange(count)] = 0
        rows = np.asfortranarray(kept[order:length])
        if (left := int(rows.sum(axis=0).min())) <= order + mean.size:
            raise InputError(
                f"the breaks and outliers leave {left} rows, too few for order {order} and "
                f"{mean.size} mean terms. Lower the order, or name fewer."
            )
        return rows


def adjust(values: Floats, mean: MeanTerms, threads: int = 1) -> Adjusted:
    if mean.is_polynomial:
        return Adjusted(mean, values)
    deviations, dates, shifts = kernels.remove_mean(values, mean=mean, threads=threads)
    return Adjusted(mean, deviations, dates, shifts) if mean.search else Adjusted(mean, deviations)


def deviations(values: Floats, mean: MeanTerms) -> Floats:
    """One series' least-squares residuals on all its mean terms; 0 at an outlier."""
    if mean.is_polynomial:
        return mean.deviations(values[:, None])[:, 0].copy()
    rest = adjust(values[:, None], mean).values[:, 0]
    rest[list(mean.outliers)] = 0
    return rest
