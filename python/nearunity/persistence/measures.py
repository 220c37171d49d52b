"""Intervals for the half-life, the roots and the responses: quantiles over coefficient draws."""

import math
from typing import NamedTuple

import numpy as np

from nearunity._base.types import Floats
from nearunity._core import kernels
from nearunity.methods.tails import accepted_range
from nearunity.persistence.distribution import ConfidenceDistribution
from nearunity.persistence.estimate import Estimate, ImpulseResponse

# Up to a level of 99% all levels share one set of draws, and so their intervals are nested.
_DRAWS = 1000  # less one: the k-th smallest of N − 1 draws is at k / N
_RAREST_SHARED_TAIL = 0.005
# The roots are dearer to find, and a simultaneous band lies further out in the tails.
_ROOT_DRAWS, _SIMULTANEOUS_DRAWS = 400, 4000
_MOST_DRAWS = 100_000
_IMAGE_POINTS = 65
_ROUGH_HORIZONS_A_LAG = 4
# Estimation error ε gives even white noise roots, where 1 − Σ ε_j z^(−j) vanishes. A root is told
# from those if at its modulus that sum's standard deviation is under these, which were set by
# simulation. The largest root competes with them all, the slow one only with those near 1.
_LARGEST_ROOT_ERROR, _SLOW_ROOT_ERROR = 0.4, 0.8


class _Draws(NamedTuple):
    alphas: Floats
    ar: Floats  # order × (1 + draws): the center, and then the draws
    trimmed: int  # the draws beyond each end of an interval


def _draws(distribution: ConfidenceDistribution, count: int = _DRAWS) -> _Draws:
    """At order 1 they are points that span α's interval. There are none if that is empty."""
    alpha, center = distribution.alpha, distribution.center
    if math.isnan(alpha.low):
        return _Draws(np.empty(0), center, 0)
    if distribution.order == 1:
        middle = min(max(alpha.estimate, alpha.low), alpha.high)
        high = middle if math.isinf(alpha.high) else alpha.high
        # A negative α is the more persistent the lower it is, so an upper bound needs both sides.
        low = 2 * middle - high if _is_open_below(distribution) else alpha.low
        points = np.append(np.linspace(low, high, _IMAGE_POINTS), min(max(low, 0), high))
        return _Draws(points, np.hstack([center, points[None]]), 0)
    least, most = accepted_range(distribution.settings)
    tail = max(least, 1 - most)
    count = min(round(count * max(_RAREST_SHARED_TAIL / tail, 1)), _MOST_DRAWS)
    alphas = distribution.alphas(count - 1)
    ar = np.concatenate([center, distribution.coefficients(alphas)], axis=1)
    return _Draws(alphas, ar, min(max(int(tail * count + 1e-6) - 1, 0), count - 2))


def _is_open_below(distribution: ConfidenceDistribution) -> bool:
    return distribution.settings.tails == "upper" or math.isinf(distribution.alpha.low)


def _is_open_above(distribution: ConfidenceDistribution) -> bool:
    return distribution.settings.tails == "lower" or math.isinf(distribution.alpha.high)


def _interval(
    distribution: ConfidenceDistribution, values: Floats, below: int, above: int
) -> Estimate:
    """Of a positive measure of persistence, from its `values` at the center and the draws."""
    estimate, ordered = values.item(0), np.sort(values[1:])
    if not ordered.size:
        return Estimate(estimate, math.nan, math.nan)
    return Estimate(
        estimate,
        0.0 if _is_open_below(distribution) else min(ordered.item(below), estimate),
        math.inf if _is_open_above(distribution) else max(ordered.item(-1 - above), estimate),
    )


def _life_interval(
    distribution: ConfidenceDistribution, draws: _Draws, lives: Floats, below: int
) -> Estimate:
    """α's interval, and not the draws' Monte Carlo error, says whether a shock may be permanent."""
    alpha, permanent = distribution.alpha, np.concatenate([[False], draws.alphas >= 1])
    longest = float(lives.max(where=(lives < math.inf) & ~permanent, initial=0))
    lives[permanent] = math.inf if alpha.high >= 1 else longest
    if alpha.estimate >= 1:
        lives[0] = math.inf
    found = _interval(distribution, lives, below, draws.trimmed)
    if len(lives) == 1:
        return found
    low = math.inf if alpha.low >= 1 else min(found.low, longest)
    return Estimate(found.estimate, low, math.inf if alpha.high >= 1 else found.high)


def half_life(distribution: ConfidenceDistribution) -> Estimate:
    draws = _draws(distribution)
    # Rounding may leave the coefficients of α = 1 summing to just under it.
    fades = np.concatenate([[distribution.alpha.estimate], draws.alphas]) < 1
    lives = np.full(len(fades), math.inf)
    lives[fades] = kernels.half_lives(draws.ar.T[fades].T, threads=1)
    found = _life_interval(distribution, draws, lives, draws.trimmed)
    if distribution.order == 1 or not 0 < found.low < math.inf:
        return found
    # A draw's half-life is a maximum over horizons, which its noise lengthens, so the draws' lower
    # quantile lies above that of the pointwise band. Far off, the two agree.
    horizon = min(int(found.low) + 1, _ROUGH_HORIZONS_A_LAG * distribution.order)
    crossing = kernels.band_half_life(draws.ar[:, 1:], horizon=horizon, trimmed=draws.trimmed)
    return Estimate(found.estimate, min(found.low, crossing), found.high)


def _noise_at(distribution: ConfidenceDistribution, modulus: float) -> float:
    """The standard deviation of Σ ε_j z^(−j). No root beyond 1 comes from noise alone."""
    variance = distribution.factor[-1] @ distribution.factor[-1]  # of the last coefficient
    powers = max(modulus, 0.03) ** (-2.0 * np.arange(1, distribution.order + 1))
    return 0.0 if modulus >= 1 else math.sqrt(variance * powers.sum())


def roots(distribution: ConfidenceDistribution) -> tuple[Estimate, Estimate]:
    """The largest root, and the half-life of the root nearest to 1.

    Each interval reaches 0 unless its lower end exceeds the roots of estimation error.
    """
    draws = _draws(distribution, _ROOT_DRAWS)
    if distribution.order == 1:
        return _interval(distribution, np.abs(draws.ar[0]), 0, 0), half_life(distribution)
    largest, slow = kernels.root_moduli(draws.ar)
    with np.errstate(divide="ignore"):
        lives = np.where(slow >= 1, math.inf, math.log(0.5) / np.log(slow) + 0.0)
    # Noise splits roots that lie close together, and the larger part is then too large. So the
    # lower ends have a tenth of the usual tail.
    root = _interval(distribution, largest, draws.trimmed // 10, draws.trimmed)
    life = _life_interval(distribution, draws, lives, draws.trimmed // 10)
    if not draws.alphas.size:
        return root, life
    least_slow = 0.5 ** (1 / life.low) if life.low else 0.0
    if _noise_at(distribution, least_slow) > _SLOW_ROOT_ERROR:
        life, least_slow = Estimate(life.estimate, 0.0, life.high), 0.0
    low = root.low if _noise_at(distribution, root.low) < _LARGEST_ROOT_ERROR else 0.0
    # From α = 1 up there is a real root of at least 1.
    high = max(root.high, 1.0) if distribution.alpha.high >= 1 else root.high
    return Estimate(root.estimate, min(max(low, least_slow), root.estimate), high), life


def cumulative_response(alpha: Estimate) -> Estimate:
    """1 / (1 − α), the sum of the impulse responses."""
    points = alpha.estimate, alpha.low, alpha.high
    return Estimate(*(math.inf if point >= 1 else 1 / (1 - point) for point in points))


def impulse_response(
    distribution: ConfidenceDistribution, horizon: int, simultaneous: bool, cumulative: bool
) -> ImpulseResponse:
    """A simultaneous band has one pointwise level, raised until enough draws lie wholly inside."""
    draws = _draws(distribution, _SIMULTANEOUS_DRAWS if simultaneous else _DRAWS)
    center, ar, trimmed = draws.ar[:, :1], draws.ar[:, 1:], draws.trimmed
    estimate = kernels.impulse_responses(center, horizon=horizon, cumulative=cumulative)[:, 0]
    low, high = np.full((2, horizon + 1), np.nan)
    if draws.alphas.size:
        closed = [not _is_open_below(distribution), not _is_open_above(distribution)]
        if simultaneous and trimmed and any(closed):
            depths = kernels.response_depths(ar, horizon=horizon, cumulative=cumulative)
            outside = int((1 - distribution.settings.level) * len(draws.alphas))
            trimmed = min(trimmed, max(int(np.sort(depths[closed].min(axis=0))[outside]) - 1, 0))
        low, high = kernels.response_band(
            ar, horizon=horizon, cumulative=cumulative, trimmed=trimmed
        ).T
        if trimmed and horizon > len(ar) and not (simultaneous or cumulative):
            # Past the order a response may be near its trough over α, where few draws lie lower.
            wider = kernels.response_band(
                ar, horizon=horizon, cumulative=False, trimmed=trimmed // 2
            )
            low = np.append(low[: len(ar) + 1], wider[len(ar) + 1 :, 0])
        low, high = np.minimum(low, estimate), np.maximum(high, estimate)
        # The response at horizon 0 is 1 by definition.
        low[1:], high[1:] = low[1:] if closed[0] else -np.inf, high[1:] if closed[1] else np.inf
    response = ImpulseResponse(estimate, low, high)
    response.simultaneous, response.cumulative = simultaneous, cumulative
    return response
