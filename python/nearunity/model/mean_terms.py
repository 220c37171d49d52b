"""A series' mean terms: all that its persistence is measured from."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from nearunity._base.arguments import check_choice
from nearunity._base.types import TRENDS, Floats, Trend

# c̄ of Elliott, Rothenberg and Stock (1996).
GLS_C = {"n": -7.0, "c": -7.0, "ct": -13.5}
_POLYNOMIALS = {"n": (), "c": ("const",), "ct": ("const", "trend")}


@dataclass(frozen=True)
class MeanTerms:
    """The twin of the core's MeanTerms. Fits, order searches and draws all take this one object."""

    trend: Trend = "c"

    @classmethod
    def checked(cls, trend: object) -> Self:
        return cls(check_choice("trend", trend, TRENDS))

    @property
    def names(self) -> tuple[str, ...]:
        """Of the polynomial terms, which come first among a fit's coefficients."""
        return _POLYNOMIALS[self.trend]

    @property
    def polynomials(self) -> int:
        return len(self.names)

    def regressors(self, length: int) -> Floats:
        return np.vander(np.linspace(0, 1, length), self.polynomials, increasing=True)

    def deviations(self, values: Floats, root: float = 0.0) -> Floats:
        """Each column less its fit to the data quasi-differenced by `root`; 0 is OLS."""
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
