"""Type aliases, and the values of the options that every call shares."""

from typing import Any, Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Key: TypeAlias = tuple[int, int]
Seed: TypeAlias = "int | np.random.SeedSequence | np.random.Generator | None"
# A list, a NumPy array, or a pandas or Polars series or frame.
Data: TypeAlias = Any

Trend: TypeAlias = Literal["n", "c", "ct"]
Covariance: TypeAlias = Literal["classical", "hc0", "hc1", "hc2", "hc3", "hc5"]
Initial: TypeAlias = Literal["stationary", "zero", "any"]
Tails: TypeAlias = Literal["equal", "symmetric", "lower", "upper"]
OrderRule: TypeAlias = Literal["auto", "adaptive", "bic+1", "aic", "bic", "maic"]
Order: TypeAlias = int | OrderRule
BreakIn: TypeAlias = Literal["mean", "slope", "both"]
# One date or several, each a label in any spelling, a year or a position.
DateList: TypeAlias = Any
Missing: TypeAlias = Literal["raise", "drop"]
Resample: TypeAlias = Literal["wild", "iid", "gaussian"]
LimitStatistic: TypeAlias = Literal["t", "stock", "elliott-stock"]

TRENDS: tuple[Trend, ...] = get_args(Trend)
COVARIANCES: tuple[Covariance, ...] = get_args(Covariance)
INITIALS: tuple[Initial, ...] = get_args(Initial)
TAILS: tuple[Tails, ...] = get_args(Tails)
