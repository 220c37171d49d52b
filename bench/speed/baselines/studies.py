"""Simulation, the limiting distribution and the CHR coverage study in vectorised NumPy."""

import numpy as np
from scipy.signal import lfilter

from speed.timing import Floats

# Paths stepped together: long enough to hide the interpreter, short enough for the cache.
_TOGETHER = 2000


def _generator() -> np.random.Generator:
    """NumPy's fastest."""
    return np.random.Generator(np.random.SFC64(0))


def ar1(alpha: float, n: int, paths: int) -> Floats:
    """Stationary AR(1) paths, as paths × n."""
    shocks = _generator().standard_normal((paths, n))
    shocks[:, 0] /= np.sqrt(1 - alpha**2)
    return np.asarray(lfilter([1.0], [1, -alpha], shocks))


def limit_draws(h: Floats, paths: int, steps: int) -> Floats:
    """J_h as h × paths, with our shortcuts: shared normals, and two running sums for each h."""
    rng, results = _generator(), []
    h = h[:, None]
    decay = np.exp(-h / steps)
    sd = np.sqrt(np.where(h > 0, (1 - decay**2) / np.maximum(2 * h, 1e-300), 1 / steps))
    for done in range(0, paths, 500):
        count = min(500, paths - done)
        first = np.where(h > 0, 1 / np.sqrt(2 * np.maximum(h, 1e-300)), 0) / sd
        first = first * rng.standard_normal(count)
        level, total, squares = first.copy(), first / 2, first**2 / 2
        scratch, factor = np.empty_like(level), np.repeat(decay, count, axis=1)
        for normals in rng.standard_normal((steps, count)):
            level *= factor
            level += normals
            total += level
            squares += np.square(level, out=scratch)
        mean = (total - level / 2) * sd / steps
        spread = (squares - level**2 / 2) * sd**2 / steps - mean**2
        ends = (sd * level - mean) ** 2 - (sd * first - mean) ** 2
        results.append(((ends - 1) / 2 + h * spread) / np.sqrt(spread))
    return np.hstack(results)


def chr_coverage(
    alpha: float,
    volatility: tuple[tuple[float, ...], float, float],
    rows: int,
    burn_in: int,
    reps: int,
    critical: Floats,
) -> float:
    """The share of HC5 t-statistics at the true α that lie between the `critical` values.

    `volatility` is (ARCH coefficients, GARCH coefficient, ω); no ARCH terms means iid shocks.
    """
    rng, covered = _generator(), 0
    arch, garch, omega = volatility
    long_run = omega / (1 - sum(arch) - garch)
    for done in range(0, reps, _TOGETHER):
        y = rng.standard_normal((burn_in + rows + 1, min(_TOGETHER, reps - done)))
        y[0] *= np.sqrt(long_run / (1 - alpha**2))
        variance = np.full(y.shape[1], long_run)
        squares = [variance] * len(arch)
        for t in range(1, len(y)):
            if arch:
                variance = omega + garch * variance if garch else np.full_like(variance, omega)
                for weight, square in zip(arch, squares, strict=True):
                    variance += weight * square
                y[t] *= np.sqrt(variance)
                squares = [y[t] ** 2, *squares[:-1]]
            y[t] += alpha * y[t - 1]
        x = y[burn_in:-1] - y[burn_in:-1].mean(axis=0)
        resid = y[burn_in + 1 :]
        resid -= resid.mean(axis=0)
        spread = np.einsum("tr,tr->r", x, x)
        estimate = np.einsum("tr,tr->r", x, resid) / spread
        resid -= estimate * x
        resid *= x
        x *= x
        x *= -1 / spread
        x += 1 - 1 / rows
        resid /= np.maximum(x, 1 - rows**-0.5, out=x)
        t_values = (estimate - alpha) * spread / np.sqrt(np.einsum("tr,tr->r", resid, resid))
        covered += int(((t_values >= critical[0]) & (t_values <= critical[1])).sum())
    return covered / reps
