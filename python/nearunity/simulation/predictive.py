"""A series and its persistent predictors."""

import math
from dataclasses import KW_ONLY, dataclass

import numpy as np

from nearunity._base.arguments import check_integer, check_number, set_fields
from nearunity._base.errors import InputTypeError
from nearunity._base.types import Floats
from nearunity.simulation.innovations import Arma
from nearunity.simulation.processes import AR, Composite, Draw


@dataclass(frozen=True)
class Predictive(Composite):
    """y_t = slope x_{t−1} + u_t, in which u is correlated with the shock of the predictor x.

    `simulate` gives y in column 0 and the predictors after it. In `monte_carlo` your own functions
    and tests get that whole array. A built-in method gets the first predictor, and is scored
    against its α.

    Parameters
    ----------
    predictor
        An `AR`. The rest of u is a shock of the same kind as its own, and independent of it.
    slope
        That of the first predictor; the others' is 0.
    correlation
        Of u with the first predictor's shock, between −1 and 1.
    predictors
        How many there are. They are independent paths of `predictor`.

    Examples
    --------
    >>> y, x = nu.simulate(nu.Predictive(nu.AR(1), correlation=-0.95), 2000, seed=1).T
    >>> print(f"{np.corrcoef(y[1:], np.diff(x))[0, 1]:.2f}")
    -0.95
    """

    predictor: AR
    slope: float = 0.0
    _: KW_ONLY
    correlation: float = 0.0
    predictors: int = 1

    def __post_init__(self) -> None:
        if not isinstance(self.predictor, AR) or isinstance(self.predictor.innovations, Arma):
            raise InputTypeError(
                f"predictor is {self.predictor!r}; give one such as AR(0.99), with any short-run "
                "dynamics in psi and not in Arma shocks."
            )
        set_fields(
            self,
            slope=check_number("slope", self.slope, above=-1e100, below=1e100),
            correlation=check_number("correlation", self.correlation, above=-1, below=1),
            predictors=check_integer("predictors", self.predictors, 1, "regressors"),
        )

    @property
    def _inner(self) -> AR:
        return self.predictor

    def _prices(self, draw: Draw) -> tuple[Floats, Floats]:
        """y (length × paths), and the predictors (length × predictors × paths)."""
        process = self.predictor
        x = np.stack([draw(process, source) for source in range(self.predictors)], axis=1)
        y = draw(AR(0, innovations=process.innovations), self.predictors)
        recipe, order = process._recipe(len(x)), len(process._levels())
        mean = process.mean + process.slope * np.arange(len(x))
        deviations = x[:, 0] - (mean if recipe.offsets is None else mean + recipe.offsets)[:, None]
        # Until the predictor has all its lags its shocks are not known, and u is its own part.
        shocks = deviations[order:].copy()
        for lag, coefficient in enumerate(process._levels()[:, 0], 1):
            shocks -= coefficient * deviations[order - lag : -lag]
        y[order:] = self.correlation * shocks + math.sqrt(1 - self.correlation**2) * y[order:]
        y[1:] += self.slope * x[:-1, 0]
        return y, np.asfortranarray(x)
