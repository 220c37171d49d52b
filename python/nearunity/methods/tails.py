"""What `level` and `tails` mean for a statistic that falls as the hypothesised α rises.

A test is described by u, the statistic's distribution function at its observed value. For
symmetric tails u is ½ ± ½ P(|T| ≤ |t|), with the sign of t, and is then read as for equal tails.
"""

import numpy as np

from nearunity._base.types import Floats
from nearunity.methods.batch import Settings, Verdicts

# Keeps a count that equals its bound, such as 19 / 20 at 0.95, on the same side after rounding.
RANK_GUARD = 1 - 1e-12


def accepted_range(settings: Settings) -> tuple[float, float]:
    """The u that are not rejected. "lower" gives a lower bound for α, "upper" an upper one."""
    level = settings.level
    one_sided = {"lower": (0.0, level), "upper": (1 - level, 1.0)}
    return one_sided.get(settings.tails, ((1 - level) / 2, (1 + level) / 2))


def fold(size_position: Floats, statistic: Floats) -> Floats:
    """The u of symmetric tails, from P(|T| ≤ |t|)."""
    return 0.5 + np.copysign(size_position, statistic) / 2


def judge(u: Floats, settings: Settings, resolution: float = 0.0) -> Verdicts:
    """`resolution` is the smallest tail probability that the test can tell from zero."""
    low, high = accepted_range(settings)
    if settings.tails == "symmetric":
        rejected = np.abs(2 * u - 1) >= settings.level * RANK_GUARD
        side = np.where(u > 0.5, 1, -1) * rejected
    else:
        side = ((u >= high * RANK_GUARD) & (high < 1)).astype(np.int64) - (u < low * RANK_GUARD)
    tail = {"lower": 1 - u, "upper": u}.get(settings.tails)
    if tail is not None:
        return Verdicts(np.maximum(tail, resolution), side)
    floor = resolution * (1 if settings.tails == "symmetric" else 2)
    return Verdicts(np.maximum(2 * np.minimum(u, 1 - u), floor), side)


def quantile_levels(settings: Settings) -> Floats:
    """The probabilities whose quantiles `ends` needs; of |T|, if the tails are symmetric."""
    if settings.tails == "symmetric":
        return np.array([settings.level])
    return np.array([q for q in accepted_range(settings) if 0 < q < 1])


def ends(estimate: Floats, se: Floats, quantiles: Floats, tails: str) -> tuple[Floats, Floats]:
    """The interval from the quantiles (first axis) of (estimate − truth) / se."""
    low, high = estimate - se * quantiles[-1], estimate - se * quantiles[0]
    if tails == "symmetric":
        high = estimate + se * quantiles[0]
    elif tails == "lower":
        high = np.where(np.isnan(low), np.nan, np.inf)
    elif tails == "upper":
        low = np.where(np.isnan(high), np.nan, -np.inf)
    return low, high


def adjusted(pvalues: Floats) -> Floats:
    """Benjamini and Hochberg's (1995) adjusted p-values, of those that are not NaN."""
    # scipy.stats has this too, but takes longer to import than a large screen takes to run.
    ranked = np.argsort(pvalues)[: np.count_nonzero(~np.isnan(pvalues))]
    scaled = pvalues[ranked] * len(ranked) / np.arange(1, len(ranked) + 1)
    found = np.full(len(pvalues), np.nan)
    found[ranked] = np.minimum.accumulate(scaled[::-1])[::-1]
    found.flags.writeable = False
    return found
