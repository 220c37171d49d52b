"""Whether a series has a trend that its model leaves out."""

import math

import numpy as np

from nearunity._base.types import Floats
from nearunity.model.batch_fit import fit_batch, shortest_length
from nearunity.model.mean_terms import MeanTerms
from nearunity.persistence.result import Interval

# A driftless random walk of 100 steps or more passes one of these in about 1% of samples.
_DRIFT_T = 3.0
_SLOPE_T = 4.0
_FEWEST_OBSERVATIONS = 20

TREND_WARNING = (
    "the series has an evident trend, which the model leaves out and so reads as persistence. "
    "Use trend='ct', and take logs first if it grows at a steady rate."
)


def _drift_t(values: Floats) -> float:
    """The mean change over its Newey-West standard error. It finds a trend near a unit root."""
    changes = np.diff(values / np.abs(values).max())
    centered, count = changes - changes.mean(), len(changes)
    width = math.ceil(count ** (1 / 3))
    sums = np.convolve(centered, np.ones(width))  # their mean square is Bartlett's kernel estimate
    return abs(float(changes.sum())) / max(math.sqrt(sums @ sums / width), 1e-300)


def _slope_t(values: Floats, order: int) -> float:
    """The t-statistic of a trend added to the regression. It finds one far from a unit root."""
    level, trending = (
        fit_batch(values[:, None], order, mean) for mean in (MeanTerms("c"), MeanTerms("ct"))
    )
    if level.status[0] or trending.status[0]:
        return 0.0
    ratio = level.ssr[0] / trending.ssr[0] * (level.scale[0] / trending.scale[0]) ** 2
    return math.sqrt(max(ratio - 1, 0) * (len(values) - 2 * order - 2))


def has_omitted_trend(result: Interval) -> bool:
    if result.trend == "ct" or result._source is None:
        return False
    values = result._source.values
    if len(values) < max(_FEWEST_OBSERVATIONS, shortest_length(result.order, MeanTerms("ct"))):
        return False
    return _drift_t(values) > _DRIFT_T or _slope_t(values, result.order) > _SLOPE_T
