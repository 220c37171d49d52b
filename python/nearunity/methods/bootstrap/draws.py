"""What the core needs to draw a batch's series again, and how a statistic is placed among draws."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal, Self, TypeAlias

import numpy as np

from nearunity._base.types import Floats, Initial, Ints, Key, Resample
from nearunity.asymptotics.normal import normal_quantile
from nearunity.methods.tails import fold
from nearunity.model.mean_terms import MeanTerms

Coarse: TypeAlias = Literal["never", "if-spread", "always"]


@dataclass(frozen=True, kw_only=True)
class DrawInputs:
    """The core's Bootstrap, BootstrapData and InterpolatedData in one. Columns are series."""

    order: int
    mean: MeanTerms
    resample: Resample
    studentize: bool
    initial: Initial
    draws: int
    key: Key
    resid: Floats
    partial: Floats
    first_values: Floats
    ols: Floats
    streams: Ints
    psi: Floats
    psi_loadings: Floats
    weights: Floats
    legs: Floats  # a single column if all share them
    deviations: Floats
    dates: Ints
    shifts: Floats
    coarse: Coarse

    def columns(self, part: slice) -> Self:
        if part.start == 0 and part.stop >= len(self.ols):
            return self
        arrays = {
            name: array for name, array in vars(self).items() if isinstance(array, np.ndarray)
        }
        cut: dict[str, Any] = {name: array[..., part] for name, array in arrays.items()}
        if self.legs.shape[1] == 1:
            del cut["legs"]
        return replace(self, **cut)

    @property
    def normal_scores(self) -> Floats:
        return normal_scores(0 if self.coarse == "never" else self.draws)


@lru_cache(maxsize=4)
def normal_scores(draws: int) -> Floats:
    """Evenly spaced quantiles of the standard normal."""
    scores: Floats = normal_quantile(np.arange(1, draws + 1) / (draws + 1))
    return scores


def rank_scores(ranks: Floats, signed: Floats, unit: Floats | float, symmetric: bool) -> Floats:
    """Φ⁻¹ of the observed statistic's place among the draws.

    The k-th smallest of B draws is at k / (B + 1), which makes the test exact for a pivotal
    statistic. The place is linear between draws; beyond them the score moves by 1 each `unit`.
    If `symmetric`, the draws are sizes.
    """
    count, below, above, draws = ranks
    observed = np.abs(signed) if symmetric else signed
    if symmetric:
        below = np.maximum(below, 0.0)
    with np.errstate(invalid="ignore", divide="ignore"):
        gap, past = above - below, observed - below
        between = np.isfinite(gap)
        place = np.where(between, count + past / gap, np.maximum(count, 1))
        beyond = np.where(between, 0.0, np.where(count > 0, past, observed - above)) / unit
    beyond = beyond.clip(-1e6, 1e6)  # a degenerate draw can be infinite
    u = np.where(draws > 0, place / (draws + 1), np.nan)
    if symmetric:
        u, beyond = fold(u, signed), np.sign(signed) * beyond
    scores: Floats = normal_quantile(u) + beyond
    return scores
