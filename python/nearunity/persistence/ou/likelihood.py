"""The restricted likelihood of an Ornstein-Uhlenbeck process seen through noise."""

from typing import ClassVar, NamedTuple

import numpy as np
from scipy.special import chdtrc, chdtri

from nearunity._base.types import Bools, Floats
from nearunity._core import kernels
from nearunity.methods.batch import Batch, ConfidenceSets, Verdicts
from nearunity.methods.protocols import IntervalMethod
from nearunity.persistence.ou.diagnostics import warn_of_clock, warn_of_misfit

EVEN: Floats = np.empty(0)
# Gains in deviance from allowing for noise. Chance passes the first in 5% of series with none,
# and the second in 0.1%.
_EVIDENT, _CERTAIN = 2.71, 9.55
# Noise that would move α by this many standard errors is allowed for on weaker evidence.
_HARMFUL_SHIFT = 0.3
_SEARCH_ERROR = 1e-3


class LikelihoodFits(NamedTuple):
    """The core's OuFits. A speed is kappa a step."""

    speed: Floats
    deviance: Floats
    mean: Floats
    shock_sd: Floats
    noise_sd: Floats
    speed_inflation: Floats
    ratio_inflation: Floats
    innovations: Floats
    edges: list[list[float]]


def fit_likelihood(
    values: Floats, gaps: Floats, noise: bool, threads: int, critical: float = 0.0
) -> LikelihoodFits:
    found = kernels.fit_ou(values, gaps=gaps, noise=noise, critical=critical, threads=threads)
    return LikelihoodFits(*found)


class NoiseEvidence(NamedTuple):
    """For each series, whether to allow for noise; whether it is beyond doubt; and its s.d."""

    shown: Bools
    certain: Bools
    sd: Floats


def weigh_noise(values: Floats, gaps: Floats, threads: int) -> NoiseEvidence:
    """A test at a fixed level would miss noise just where it does most harm: far from α = 1 it
    looks much like a lower α. The two estimates' squared correlation is about 1 − α²."""
    clean, noisy = (fit_likelihood(values, gaps, noise, threads) for noise in (False, True))
    gain, alpha = clean.deviance - noisy.deviance, np.exp(-clean.speed)
    certain = gain > _CERTAIN * np.maximum(noisy.ratio_inflation, 1)
    harmful = (gain - _SEARCH_ERROR) * (1 - alpha**2) > (_HARMFUL_SHIFT * alpha) ** 2
    return NoiseEvidence((gain > _EVIDENT) | harmful, certain, noisy.noise_sd)


class RestrictedLikelihood(IntervalMethod):
    """Keeps each α = exp(−kappa step) that the likelihood ratio does not reject (Chen and Deo,
    2009). Where changing variance inflates the score's variance, the ratio is scaled down."""

    name: ClassVar[str] = "restricted-likelihood"

    def __init__(self, noise: bool, gaps: Floats = EVEN) -> None:
        self.noise = noise
        self.gaps = gaps

    def solve(self, batch: Batch) -> ConfidenceSets:
        critical = float(chdtri(1, 1 - batch.settings.level))
        fits = fit_likelihood(batch.values, self.gaps, self.noise, batch.settings.threads, critical)
        warn_of_misfit(batch, fits.innovations)
        warn_of_clock(batch, self.gaps, fits.speed, fits.shock_sd, fits.noise_sd)
        pieces = [np.exp(-np.array(edges[::-1])).reshape(-1, 2) for edges in fits.edges]
        details = {
            "mean": fits.mean,
            "shock_sd": fits.shock_sd,
            "noise_sd": fits.noise_sd,
            "inflation": np.maximum(fits.speed_inflation, 1),
        }
        return ConfidenceSets(
            np.array([parts[0, 0] for parts in pieces]),
            np.array([parts[-1, 1] for parts in pieces]),
            np.exp(-fits.speed),
            {column: parts for column, parts in enumerate(pieces) if len(parts) > 1},
            lambda column: {name: float(values[column]) for name, values in details.items()},
        )

    def _test(self, batch: Batch, alpha: Floats) -> Verdicts:
        threads = batch.settings.threads
        fits = fit_likelihood(batch.values, self.gaps, self.noise, threads)
        speeds = np.asfortranarray(-np.log(np.clip(alpha, 1e-308, 1)))
        deviance = kernels.ou_profile(
            batch.values, gaps=self.gaps, noise=self.noise, speeds=speeds, threads=threads
        )
        ratio = np.maximum(deviance - fits.deviance, 0) / np.maximum(fits.speed_inflation, 1)
        pvalue = np.where((alpha >= 0) & (alpha <= 1), chdtrc(1, ratio), 0.0)
        side = np.where(alpha < np.exp(-fits.speed), 1, -1)
        return Verdicts(pvalue, side * (pvalue < 1 - batch.settings.level))
