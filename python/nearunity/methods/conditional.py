"""The conditional interval and median-unbiased estimate of Crump (2008)."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from nearunity._base.arguments import check_array, check_number, check_threads, set_fields
from nearunity._base.diagnostics import diagnostic
from nearunity._base.errors import CoverageWarning, ExplosiveWarning, InputError
from nearunity._base.size_limits import enforce
from nearunity._base.spelling import options
from nearunity._base.types import Bools, Data, Floats
from nearunity._core import kernels
from nearunity.methods.batch import Batch, ConfidenceSets, Settings, Verdicts
from nearunity.methods.local_to_unity import KeepsLowOrder, refuse_symmetric, warn_far_from_unity
from nearunity.methods.protocols import IntervalMethod
from nearunity.methods.remedies import DEFAULT_METHOD
from nearunity.methods.tails import accepted_range, judge
from nearunity.model.batch_fit import Fits

_EMPTY = diagnostic(
    "empty-set",
    "the confidence set is empty: every α up to 1 is rejected as too low, so the series looks "
    "explosive, or starts far from its mean.",
    *DEFAULT_METHOD,
    category=ExplosiveWarning,
)
_RUNS_AWAY = diagnostic(
    "far-end",
    "the series ends too far from its start for any α in the interval: it trends or is explosive, "
    "which 'conditional' mistakes for mean reversion.",
    *DEFAULT_METHOD,
    category=CoverageWarning,
)
_OFF_CENTRE = diagnostic(
    "start-off-mean",
    "'conditional' takes the series to start at its mean, and this one reverts to another level; "
    "the interval lies too high.",
    *DEFAULT_METHOD,
    category=CoverageWarning,
)
_OUT_OF_RANGE = (
    "the series is out of the range of 'conditional' with variance={variance!r}: it is far from a "
    "unit root, its mean is not 0 with trend 'n', or the variance is wrong. Use "
    "{usual}, or the default grid bootstrap."
)
_USUAL = {"trend": "c", "variance": "differences"}
# Below this h = n(1 − ρ̂), a gap between start and mean is what a random walk would show anyway.
_REVERTS = 8.0
_LEAST_U = 1e-11  # that the core tells from 0


def conditional_cdf(u: Data, t: Data, c: Data, *, threads: int | None = None) -> float | Floats:
    """F(u | t; c): the probability that U ≤ u given T = t.

    U = ∫X² and T = (X(1)² − 1) / 2, for an Ornstein-Uhlenbeck process on [0, 1] that starts at 0
    and has drift cX.

    Parameters
    ----------
    u
        Values of U.
    t
        Values of T, from −½ to 10⁷.
    c
        The drift, from −10⁹ to 0.
    threads
        None uses the cores that the process may use. The answer is the same.

    Returns
    -------
    float or ndarray
        The probabilities, in the shape of the three arguments broadcast together.

    References
    ----------
    Crump (2008), Lemma 2.

    Examples
    --------
    >>> print(nu.conditional_cdf(1.5, 1.5, [0, -1, -2]).round(3))
    [0.562 0.673 0.886]
    """
    arrays = check_array("u", u), check_array("t", t), check_array("c", c)
    for name, array, least, most in (("t", arrays[1], -0.5, 1e7), ("c", arrays[2], -1e9, 0)):
        if (outside := array[(array < least) | (array > most)]).size:
            raise InputError(f"{name} is {outside[0]:g}; it must be from {least:g} to {most:g}.")
    try:
        spread = np.broadcast(*arrays)
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise InputError(f"u, t and c have shapes {shapes}, which do not broadcast.") from None
    enforce("values", spread.size, "the size of the result")
    flat_u, flat_t, flat_c = (np.broadcast_to(array, spread.shape).flatten() for array in arrays)
    cdf = kernels.conditional_cdf(
        u=flat_u, tau2=2 * flat_t + 1, c=flat_c[None], threads=check_threads(threads)
    )
    return cdf.reshape(spread.shape) if spread.shape else float(cdf[0, 0])


def point_forecast(values: Floats, fits: Fits, column: int, c: float, horizon: int) -> Floats:
    """The next values, from (1 − ρL) γ(L) (y_t − μ) = e_t with ρ = 1 + c / rows."""
    y, order, terms = values[:, column], fits.order, fits.mean.polynomials
    mean, gamma = y[0] if terms else 0.0, fits.coefficients[terms:-1, column]
    root, path = 1 + c / (len(y) - order), (y[-order:] - mean).tolist()
    for _ in range(horizon):
        changes = (x * (path[-j] - root * path[-j - 1]) for j, x in enumerate(gamma.tolist(), 1))
        path.append(root * path[-1] + sum(changes))
    return np.asarray(mean + np.array(path[order:]))


def _starts_off_centre(batch: Batch) -> Bools:
    """A gap d between the start and the mean adds d² / var(y) to U, whose relative standard
    deviation at h = −c is √(2 / h). Flag half a standard deviation, in a series that reverts."""
    fits = batch.fits
    reversion = 1 - fits.alpha
    h = reversion * (batch.rows / fits.root_scale)
    gap = reversion * ((batch.values[0] - fits.center) / fits.scale)
    if batch.fits.mean.polynomials:
        gap -= fits.coefficients[0]
    # Here gap is d·reversion. Without a constant the mean is right, and the start fades within
    # 1/(2h).
    weight = batch.rows if batch.fits.mean.polynomials else batch.rows / (1 + 2 * np.abs(h))
    shifted = gap * gap * weight * np.sqrt(2 * np.abs(h)) > fits.sxx * reversion * reversion
    return np.asarray(shifted & (h > _REVERTS))


@dataclass(frozen=True)
class Conditional(KeepsLowOrder, IntervalMethod):
    """Invert the distribution of Σx²_{t−1} given the last observation.

    That bounds the largest root ρ ≤ 1, reported as α = 1 − (1 − ρ)(1 − Σψ̂). The series must start
    at its mean, which is 0 for trend "n" and the first observation for "c". `details` has the
    unit-root p-value and the forecast of the next value.

    Parameters
    ----------
    variance
        That of the shocks: the mean of the squared "differences", that of the regression's
        "residuals", or a known number.

    References
    ----------
    Crump (2008).

    Examples
    --------
    >>> y = nu.simulate(nu.AR(0.95, initial=0), 200, seed=1)
    >>> r = nu.interval(y, nu.Conditional(), order=1, trend="n")
    >>> print(f"{r.low:.2f} to {r.high:.2f}")
    0.91 to 1.00
    """

    name = "conditional"

    variance: Literal["differences", "residuals"] | float = "differences"

    def __post_init__(self) -> None:
        if not isinstance(self.variance, str):
            set_fields(self, variance=check_number("variance", self.variance, above=0))
        elif self.variance not in ("differences", "residuals"):
            raise InputError(
                f"variance is {self.variance!r}; give 'differences', 'residuals' or a number."
            )

    def check(self, settings: Settings) -> None:
        if settings.trend == "ct":
            raise InputError(
                "trend is 'ct', for which 'conditional' has no theory. Use 'grid-bootstrap', or "
                "'elliott-stock' for a short interval near a unit root."
            )
        refuse_symmetric(self, settings)

    def _statistics(self, batch: Batch) -> Floats:
        """U and τ² = 2T + 1, as 2 × series."""
        fits = batch.fits
        if not isinstance(self.variance, str):
            with np.errstate(over="ignore"):
                variance = self.variance / fits.scale / fits.scale
        elif self.variance == "residuals":
            variance = fits.ssr / (batch.rows - len(fits.coefficients))
        else:
            variance = fits.ssr[:0]
        gamma, threads = fits.coefficients[batch.fits.mean.polynomials : -1], batch.settings.threads
        return kernels.conditional_statistics(
            batch.values,
            gamma=gamma,
            subtract_first=fits.mean.polynomials > 0,
            scale=fits.scale,
            variance=variance,
            threads=threads,
        )

    def solve(self, batch: Batch) -> ConfidenceSets:
        u, tau2 = self._statistics(batch)
        least, most = accepted_range(batch.settings)
        bounds = kernels.conditional_bounds(
            u=u,
            tau2=tau2,
            probabilities=np.array([most, 0.5, least]),
            threads=batch.settings.threads,
        )
        c, pvalue = bounds[:3], bounds[3]
        alpha = 1 + c * (batch.fits.root_scale / batch.rows)
        empty = pvalue > most
        np.copyto(alpha[::2], np.nan, where=empty)

        def details(i: int) -> dict[str, Any]:
            return {
                "unit_root_pvalue": float(pvalue[i]),
                "forecast": point_forecast(batch.values, batch.fits, i, c[1, i], 1).item(),
                "c": float(c[1, i]),
                "u": float(u[i]),
                "t": float(tau2[i] - 1) / 2,
            }

        # τ² is χ²₁ times at most 1 / max(1, 2|c|), so this is five standard deviations.
        runs_away = tau2 * np.maximum(1, -2 * c[2]) > 25
        batch.warn(_EMPTY, empty)
        batch.warn(_RUNS_AWAY, runs_away)
        batch.warn(_OFF_CENTRE, _starts_off_centre(batch))
        if batch.order > 1 or self.variance != "differences":
            warn_far_from_unity(self, batch)
        # Below τ² = −½ the continued distribution has a negative mean at c = 0, so cannot reject
        # there.
        failed = np.isnan(pvalue) | (empty & (tau2 < -0.5)) | (u < _LEAST_U)
        if np.count_nonzero(failed):
            batch.fail(_OUT_OF_RANGE.format(variance=self.variance, usual=options(_USUAL)), failed)
        return ConfidenceSets(alpha[0], alpha[2], alpha[1], details=details)

    def _test(self, batch: Batch, alpha: Floats) -> Verdicts:
        u, tau2 = self._statistics(batch)
        c = (alpha - 1) * (batch.rows / batch.fits.root_scale)
        cdf = kernels.conditional_cdf(u=u, tau2=tau2, c=c, threads=batch.settings.threads)
        pvalue, side = judge(cdf, batch.settings)
        return Verdicts(np.where(alpha > 1, 0.0, pvalue), np.where(alpha > 1, -1, side))
