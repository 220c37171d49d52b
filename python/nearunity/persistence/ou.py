"""The speed of mean reversion of an Ornstein-Uhlenbeck process."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from nearunity._base.arguments import check_number
from nearunity._base.errors import DataWarning
from nearunity._base.results import rendering
from nearunity._base.types import Data, Missing, Seed
from nearunity.methods.protocols import IntervalMethod
from nearunity.persistence.api import interval as alpha_interval
from nearunity.persistence.measures import Estimate
from nearunity.persistence.names import MethodName
from nearunity.persistence.result import Interval


@dataclass(frozen=True)
class OUFit:
    """dx = kappa (mean − x) dt + sigma dW. `kappa` is per unit of time, `half_life` in such units.

    A `kappa` of 0 or less is no mean reversion, and an infinite half-life. `mean` is the sample
    mean if the estimate is such. `interval` is the one for α = exp(−kappa dt).
    """

    kappa: Estimate
    half_life: Estimate
    mean: float
    sigma: float
    dt: float
    interval: Interval

    def summary(self) -> str:
        return str(rendering("text").ou_summary(self))

    def __str__(self) -> str:
        return self.summary()


def fit_ou(
    x: Data,
    *,
    dt: float = 1.0,
    method: MethodName | IntervalMethod = "auto",
    level: float = 0.95,
    missing: Missing = "raise",
    seed: Seed = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> OUFit:
    """Fit an Ornstein-Uhlenbeck process observed every `dt`: 1/252 gives years from daily data.

    The observations are an AR(1) with α = exp(−kappa dt), so `interval`'s median-unbiased estimate
    and its ends carry over to `kappa` and to the half-life, ln 2 / kappa.
    """
    dt = check_number("dt", dt, above=0)
    result = alpha_interval(
        x, method, order=1, trend="c", level=level, missing=missing, seed=seed, threads=threads,
        progress=progress,
    )  # fmt: skip
    if result.estimate <= 0:
        message = (
            "the estimate of α is negative, which no Ornstein-Uhlenbeck process gives: kappa and "
            "sigma are infinite. Pass levels, not changes, or observe the series more often."
        )
        warnings.warn(message, DataWarning, stacklevel=2)

    def speed(alpha: float) -> float:
        return math.inf if alpha <= 0 else -math.log(alpha) / dt + 0.0

    def life(kappa: float) -> float:
        return math.inf if kappa <= 0 else math.log(2) / kappa

    kappa = Estimate(speed(result.estimate), speed(result.high), speed(result.low))
    half_life = Estimate(life(kappa.estimate), life(kappa.high), life(kappa.low))

    values, alpha = result._require_source().values, result.estimate
    size = float(np.abs(values).max())
    path = values / size
    shocks = path[1:] - alpha * path[:-1]
    mean = path.mean()
    if 0 < alpha < 1:
        # GLS with the stationary start; unlike intercept / (1 − α), it stays put as α nears 1.
        mean = (path[0] + path[-1] + (1 - alpha) * path[1:-1].sum()) / (
            2 + (1 - alpha) * (len(path) - 2)
        )
    # A step's variance is sigma² (1 − α²) / (2 kappa).
    per_time = (
        1 / dt if alpha == 1 else math.inf if alpha <= 0 else 2 * kappa.estimate / (1 - alpha**2)
    )
    sigma = size * float(shocks.std(ddof=2)) * math.sqrt(per_time)
    return OUFit(kappa, half_life, size * float(mean), sigma, dt, result)
