"""Type aliases, and the values of the options that every call shares."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Key: TypeAlias = tuple[int, int]
Seed: TypeAlias = "int | np.random.SeedSequence | np.random.Generator | None"
# A list, a NumPy array, or a pandas or Polars series or frame.
Data: TypeAlias = Any

# In the order of the core's enums. A trend's position is its number of regressors.
TRENDS = ("n", "c", "ct")
COVARIANCES = ("classical", "hc0", "hc1", "hc2", "hc3", "hc5")
INITIALS = ("stationary", "zero", "any")
TAILS = ("equal", "symmetric", "lower", "upper")
