"""The diagnostics that only `fit_ou` gives."""

import numpy as np
from scipy.special import chdtri, fdtr, fdtrc

from nearunity._base.diagnostics import Diagnostic, Remedy, diagnostic
from nearunity._base.errors import CoverageWarning
from nearunity._base.types import Bools, Floats, Ints
from nearunity.methods.batch import Batch
from nearunity.persistence.checks import AUTOCORRELATION

NEGATIVE = diagnostic(
    "negative-alpha",
    "the estimate of α is negative, which no Ornstein-Uhlenbeck process gives: kappa and sigma "
    "are infinite.",
    "Pass levels, not changes, or observe the series more often.",
)
WHITE = diagnostic(
    "white-noise",
    "the series looks like white noise, in which no speed can be measured: a slow process under "
    "much noise would look the same.",
    "Pass levels, not changes, or observe it more often.",
)
_UNEQUAL_VARIANCE = diagnostic(
    "variance-break",
    "the variance changes over the sample, while the likelihood takes that of the shocks and of "
    "the noise to be fixed: a 95% interval may cover under 90%.",
    "Fit the calm and the volatile stretches apart.",
    category=CoverageWarning,
)
NOT_OU = diagnostic(
    AUTOCORRELATION.code,
    "the residuals are autocorrelated, so the series is no Ornstein-Uhlenbeck process.",
    Remedy(
        "Pass {} if it is made of quotes; if not, keep every few observations only.",
        {"noise": True},
        complete=False,
    ),
    "Keep every few observations only, such as every fifth.",
)
_LAGS = 10
_PORTMANTEAU = chdtri(_LAGS - 1, 0.002)
_VARIANCE_RATIO, _CHANCE = 2.0, 5e-4
_LONG_GAP = 2.5  # steps


def ignored_noise(sd: float, method: str) -> Diagnostic:
    return diagnostic(
        "noise",
        f"the values carry noise with a standard deviation of about {sd:.3g}, which method "
        f"{method!r} reads as fast reversion: the half-life is too short.",
        Remedy("Use {} to allow for it.", {"method": "auto"}),
        sd=sd,
    )


def _wrong_clock(how: str) -> Diagnostic:
    return diagnostic(
        "wrong-clock",
        f"the series moves {how} over the long gaps than their length implies, as when a market is "
        "closed, so these times are not its clock.",
        "Give times in trading time, or leave them out.",
    )


def _autocorrelated(innovations: Floats) -> Bools:
    """A portmanteau test whose terms are each scaled by their own variance, for GARCH."""
    total = np.zeros(innovations.shape[1])
    for lag in range(1, min(_LAGS, len(innovations) - 1) + 1):
        products = innovations[lag:] * innovations[:-lag]
        total += products.sum(axis=0) ** 2 / np.maximum((products**2).sum(axis=0), 1e-300)
    return np.asarray(total > _PORTMANTEAU)


def _variance_ratio(squares: Floats, part: Floats, count: Ints | int) -> Floats:
    """The mean square in a part over that in the rest; 1 unless it is beyond chance."""
    others = len(squares) - count
    ratio = (part / count + 1e-12) / ((squares.sum(axis=0) - part) / others + 1e-12)
    tail = np.minimum(fdtr(count, others, ratio), fdtrc(count, others, ratio))
    return np.where(tail < _CHANCE, ratio, 1.0)


def _variance_breaks(innovations: Floats) -> Bools:
    """Noise hides a change in the shocks' variance from single innovations, but less from sums."""
    found = np.zeros(innovations.shape[1], dtype=bool)
    for size in (1, 4, 16):
        if (count := len(innovations) // size) >= 20:
            squares = innovations[: count * size].reshape(count, size, -1).sum(axis=1) ** 2
            cuts = np.arange(2, 19) * count // 20
            ratios = _variance_ratio(squares, squares.cumsum(axis=0)[cuts - 1], cuts[:, None])
            found |= np.abs(np.log(ratios)).max(axis=0) > np.log(_VARIANCE_RATIO)
    return found


def warn_of_misfit(batch: Batch, innovations: Floats) -> None:
    """What the likelihood's standardized innovations say against its model."""
    batch.warn(NOT_OU, _autocorrelated(innovations))
    batch.warn(_UNEQUAL_VARIANCE, _variance_breaks(innovations))


def warn_of_clock(batch: Batch, gaps: Floats, speed: Floats, shock: Floats, noise: Floats) -> None:
    """Whether the changes over long gaps are of the size that the fit implies."""
    if not (long := gaps > _LONG_GAP).any():
        return
    speed = np.clip(speed, 1e-100, 1e100)
    variance = 2 * (np.expm1(-speed * gaps[:, None]) / np.expm1(-2 * speed) + (noise / shock) ** 2)
    squares = (np.diff(batch.values, axis=0) / shock) ** 2 / variance
    ratio = _variance_ratio(squares, squares[long].sum(axis=0), int(long.sum()))
    batch.warn(_wrong_clock("less"), ratio < 1 / 2)
    batch.warn(_wrong_clock("more"), ratio > 2)
