"""Simulating the limiting distributions."""

from typing import get_args

import numpy as np

from nearunity._base.arguments import (
    check_array,
    check_choice,
    check_integer,
    check_seed,
    check_threads,
    seed_key,
)
from nearunity._base.errors import InputError
from nearunity._base.size_limits import enforce
from nearunity._base.types import (
    INITIALS,
    TRENDS,
    Data,
    Floats,
    Initial,
    LimitStatistic,
    Seed,
    Trend,
)
from nearunity._core import kernels

STATISTICS: tuple[LimitStatistic, ...] = get_args(LimitStatistic)


def start_for(statistic: str, trend: str, initial: Initial) -> Initial:
    """The start that a distribution is defined for.

    With no constant the stationary start has no limit at h = 0, so the zero start is used.
    """
    zero_only = statistic != "t" or (trend == "n" and initial == "stationary")
    return "zero" if zero_only else initial


def simulate_limit(
    h: Data,
    *,
    paths: int,
    steps: int = 2048,
    statistic: LimitStatistic = "t",
    trend: Trend = "c",
    initial: Initial = "stationary",
    seed: Seed = None,
    threads: int | None = None,
) -> Floats:
    """Draws from a statistic's limiting distribution at h = n(1 − α).

    Parameters
    ----------
    h
        One number or several, from −10 up to `steps`. The same Brownian paths drive them all.
    paths
        The number of draws.
    steps
        The exact steps of each Ornstein-Uhlenbeck path. Keep it above about 8 h.
    statistic
        "t" is the t-statistic at the true α, J_h. "stock" is the t-statistic for α = 1 and
        "elliott-stock" the point-optimal statistic, both from a zero start.
    trend
        "n" (none), "c" (a constant) or "ct" (a constant and a line).
    initial
        "stationary", "zero" or "any", as in `critical_value`.
    seed
        An int, a `SeedSequence` or a `Generator`. None takes fresh entropy.
    threads
        None uses the cores that the process may use. The answer is the same.

    Returns
    -------
    ndarray
        Of shape (paths,), or (paths, len(h)).

    References
    ----------
    Andrews and Guggenberger (2014); Stock (1991); Elliott and Stock (2001).

    Examples
    --------
    >>> draws = nu.simulate_limit(0, paths=10_000, steps=256, seed=1)
    >>> print(np.quantile(draws, 0.05).round(1))  # the Dickey-Fuller critical value
    -2.9
    """
    statistic = check_choice("statistic", statistic, STATISTICS)
    trend = check_choice("trend", trend, TRENDS)
    initial = start_for(statistic, trend, check_choice("initial", initial, INITIALS))
    steps = check_integer("steps", steps, 8, "length")
    paths = check_integer("paths", paths, 1)
    nodes = check_array("h", h)
    if nodes.ndim > 1 or not nodes.size or nodes.min() < -10 or nodes.max() > steps:
        raise InputError(f"h is {h!r}; give one or more numbers from -10 up to steps={steps}.")
    enforce("values", max(paths, 3 * steps) * nodes.size, "paths (or 3 × steps) × len(h)")
    draws = np.empty((paths, nodes.size), order="F")
    kernels.simulate_limit(
        statistic=statistic,
        trend=trend,
        initial=initial,
        h=nodes.ravel(),
        steps=steps,
        key=seed_key(check_seed(seed)),
        draws=draws,
        threads=check_threads(threads),
    )
    return draws if nodes.ndim else draws[:, 0]
