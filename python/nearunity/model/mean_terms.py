"""A series' deterministic terms: all that its persistence is measured from."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, Self, TypeAlias

import numpy as np

from nearunity._base.arguments import check_choice
from nearunity._base.types import TRENDS, BreakIn, Floats, Trend
from nearunity.model.seasons import Cycle

# c̄ of Elliott, Rothenberg and Stock (1996).
GLS_C = {"n": -7.0, "c": -7.0, "ct": -13.5}
Term: TypeAlias = Literal["breaks", "search", "seasonal", "outliers", "against"]
_POLYNOMIALS = {"n": (), "c": ("const",), "ct": ("const", "trend")}


@dataclass(frozen=True)
class MeanTerms:
    """The twin of the core's MeanTerms. Fits, order searches and draws all take this one object.

    The polynomials are regressors of the autoregression. The other terms are taken out before it,
    by `adjust`. Dates are positions, in increasing order.
    """

    trend: Trend = "c"
    breaks: tuple[int, ...] = ()
    search: bool = False
    break_in: BreakIn = "mean"
    period: int = 1
    outliers: tuple[int, ...] = ()
    cycle: Cycle | None = None
    outlier_search: Literal["", "due", "done"] = ""

    @staticmethod
    def checked(trend: object) -> "MeanTerms":
        return _PLAIN[check_choice("trend", trend, TRENDS)]

    @property
    def names(self) -> tuple[str, ...]:
        """Of the polynomial terms, which come first among a fit's coefficients."""
        return _POLYNOMIALS[self.trend]

    @cached_property
    def polynomials(self) -> int:
        return len(self.names)

    @cached_property
    def is_polynomial(self) -> bool:
        terms = self.breaks or self.search or self.outliers or self.cycle
        return not terms and self.period == 1 and self.outlier_search != "due"

    @property
    def seasonal_terms(self) -> int:
        return self.period - 1 + (2 * self.cycle.harmonics if self.cycle else 0)

    @property
    def seasonal_period(self) -> float:
        """In observations; 1 without seasons."""
        return self.cycle.period if self.cycle and self.cycle.harmonics else self.period

    @property
    def break_level(self) -> bool:
        return self.break_in != "slope"

    @property
    def break_slope(self) -> bool:
        return self.break_in != "mean"

    @property
    def size(self) -> int:
        """The coefficients of all the terms but the outliers."""
        breaks = (len(self.breaks) + self.search) * (self.break_level + self.break_slope)
        return self.polynomials + breaks + self.seasonal_terms

    @property
    def shortest_regime(self) -> int | None:
        """Of those between two breaks."""
        return min((stop - first for first, stop in pairwise(self.breaks)), default=None)

    @property
    def most_order(self) -> int | None:
        """That leaves each regime between two breaks some rows of its own."""
        return None if self.shortest_regime is None else self.shortest_regime - 2

    def window(self, first: int, length: int) -> Self:
        """For a stretch of a series without breaks."""
        inside = (t - first for t in self.outliers if first <= t < first + length)
        cycle = self.cycle and self.cycle.window(slice(first, first + length))
        return replace(self, outliers=tuple(inside), cycle=cycle)

    def regressors(self, length: int) -> Floats:
        return np.vander(np.linspace(0, 1, length), self.polynomials, increasing=True)

    def deviations(self, values: Floats, root: float = 0.0) -> Floats:
        """Each column less its polynomials, fitted after quasi-differencing by `root`; 0 is OLS."""
        if not self.polynomials:
            return values
        regressors = self.regressors(len(values))
        differenced = np.vstack([regressors[:1], regressors[1:] - root * regressors[:-1]])
        weights = np.linalg.pinv(differenced)
        weights[:, :-1] -= root * weights[:, 1:]
        rest: Floats = np.asfortranarray(values - values[0])
        # Sums down contiguous columns give a series the same bits in a batch of any size.
        coefficients = [(weight[:, None] * rest).sum(axis=0) for weight in weights]
        for regressor, coefficient in zip(regressors.T, coefficients, strict=True):
            rest -= regressor[:, None] * coefficient
        return rest

    def gls_deviations(self, values: Floats) -> Floats:
        """At the local alternative 1 + c̄/n, where n counts the steps between observations."""
        return self.deviations(values, 1 + GLS_C[self.trend] / (len(values) - 1))

    def __str__(self) -> str:
        return f"trend {self.trend!r}"


_PLAIN = {trend: MeanTerms(trend) for trend in TRENDS}
