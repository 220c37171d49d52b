"""The grid bootstrap of Hansen (1999), with wild resampling: the default method."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from scipy.special import ndtri

from nearunity._base.arguments import check_choice, check_integer, set_fields
from nearunity._base.errors import DataWarning, InputError
from nearunity._base.types import (
    INITIALS,
    Covariance,
    Floats,
    Initial,
    Ints,
    Resample,
)
from nearunity._core import kernels
from nearunity.methods.batch import Batch, ConfidenceSets, Settings
from nearunity.methods.inversion import InvertedTest, ScoreFunction
from nearunity.methods.local_to_unity import estimates_for, search_step, start_roots
from nearunity.methods.tails import accepted_range, fold
from nearunity.model.batch_fit import Fits, fit_batch

# For progress: the hypotheses that an interval takes, and the operations between two reports.
_TYPICAL_HYPOTHESES = 25
_REPORT_WORK = 10**10


def _rank_scores(ranks: Floats, observed: Floats, unit: Floats, sign: Floats | None) -> Floats:
    """Φ⁻¹ of the observed statistic's place among the draws.

    The k-th smallest of B draws is at k / (B + 1), which makes the test exact for a pivotal
    statistic. The place is linear between draws; beyond them the score moves by 1 each `unit`.
    `sign` is the signed statistic, if `observed` and the draws are sizes.
    """
    count, below, above, draws = ranks
    if sign is not None:
        below = np.maximum(below, 0.0)
    with np.errstate(invalid="ignore", divide="ignore"):
        between = np.isfinite(above - below)
        place = np.where(
            between, count + (observed - below) / (above - below), np.maximum(count, 1)
        )
        beyond = np.where(between, 0.0, observed - np.where(count > 0, below, above)) / unit
    beyond = np.clip(beyond, -1e6, 1e6)  # a degenerate draw can be infinite
    u = np.where(draws > 0, place / (draws + 1), np.nan)
    scores: Floats = (
        ndtri(u) + beyond if sign is None else ndtri(fold(u, sign)) + np.sign(sign) * beyond
    )
    return scores


@dataclass(frozen=True)
class GridBootstrap(InvertedTest):
    """Keep each α under which the observed statistic is typical of series simulated with that α.

    `resample` is "wild" (residuals with random signs, robust to changing variance), "iid" or
    "gaussian". `statistic` is the HC5 "t" or "alpha" itself. `initial` is "stationary", "zero", or
    "any" for a series that may start far from its mean; "any" considers α ≤ 1 only.
    """

    name = "grid-bootstrap"

    resample: Resample = "wild"
    statistic: Literal["t", "alpha"] = "t"
    draws: int = 1999
    initial: Initial = "stationary"

    def __post_init__(self) -> None:
        set_fields(
            self,
            resample=check_choice("resample", self.resample, get_args(Resample)),
            statistic=check_choice("statistic", self.statistic, ("t", "alpha")),
            draws=check_integer("draws", self.draws, 1, "draws"),
            initial=check_choice("initial", self.initial, INITIALS),
        )

    @property
    def is_random(self) -> bool:
        return True

    def check(self, settings: Settings) -> None:
        low, high = accepted_range(settings)
        tail = 1 - settings.level if settings.tails == "symmetric" else max(low, 1 - high)
        if self.draws < (needed := math.ceil(1 / tail - 1 - 1e-6)):
            raise InputError(
                f"draws is {self.draws}, too few for level={settings.level}; use at least {needed}."
            )

    def _fit(self, values: Floats, order: int, settings: Settings) -> Fits:
        cov: Covariance = "hc5" if self.statistic == "t" else "classical"
        return fit_batch(
            values, order, settings.mean, cov, residuals=True, threads=settings.threads
        )

    def prepare(self, batch: Batch) -> ScoreFunction:
        return self._scores(batch, None)

    def _scores(self, batch: Batch, psi_at: Floats | None) -> ScoreFunction:
        """ψ is re-estimated at each α tested, or else once, at each series' `psi_at`."""
        fits, settings, step = batch.fits, batch.settings, search_step(batch)
        studentize = self.statistic == "t"
        first_values = np.asfortranarray(batch.values[: batch.order] / fits.scale)
        per_call = max(1, _REPORT_WORK // (self.draws * batch.rows * (batch.order + 3) ** 2))
        tested = 0

        def score_part(columns: Ints, alpha: Floats, symmetric: bool) -> Floats:
            nonlocal tested
            estimate, se = estimates_for(batch, self.initial, "hc5", columns, alpha)
            signed = (estimate - alpha) / (np.maximum(se, 1e-100) if studentize else 1)
            observed = np.abs(signed) if symmetric else signed
            psi = fits.psi_given(columns, alpha if psi_at is None else psi_at[columns])
            ranks = kernels.bootstrap_ranks(
                mean=settings.mean, resample=self.resample, studentize=studentize,
                absolute=symmetric, initial=self.initial, draws=self.draws, key=settings.key,
                resid=fits.resid, partial=fits.partial, first_values=first_values, ols=fits.alpha,
                streams=batch._streams, columns=columns, alpha=alpha, psi=psi,
                roots=start_roots(batch, columns, alpha), observed=observed,
                threads=settings.threads,
            )  # fmt: skip
            tested += len(columns)
            batch._report(tested / (_TYPICAL_HYPOTHESES * batch.count))
            unit = np.ones(1) if studentize else step[columns]
            return _rank_scores(ranks, observed, unit, signed if symmetric else None)

        def score(columns: Ints, alpha: Floats, symmetric: bool) -> Floats:
            parts = (slice(i, i + per_call) for i in range(0, len(columns), per_call))
            return np.concatenate([score_part(columns[i], alpha[i], symmetric) for i in parts])

        # With α^t fitted, a series cannot be told from its mirror image in time, with root 1 / α.
        ceiling = 1.0 if self.initial == "any" else np.inf
        floor = -1.0 if self.initial == "any" and batch.order == 1 else -np.inf
        return ScoreFunction(score, step, floor, ceiling, resolution=1 / (self.draws + 1))

    def solve(self, batch: Batch) -> ConfidenceSets:
        largest = np.abs(batch.fits.resid).max(axis=0)
        message = (
            "one shock makes up over half of the residual variance, so the interval rests on very "
            "few observations. Check the series for an outlier or a break."
        )
        batch.warn(message, (largest**2 > batch.fits.ssr / 2) & (batch.rows > 50), DataWarning)
        return super().solve(batch)
