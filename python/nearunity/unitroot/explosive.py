"""`explosive_episodes`."""

import math

import numpy as np

from nearunity._base.arguments import (
    check_flag,
    check_integer,
    check_level,
    check_seed,
    check_threads,
    seed_key,
)
from nearunity._base.diagnostics import Diagnostic, Remedy, diagnostic, issue, reported
from nearunity._base.errors import InputError, LimitError
from nearunity._base.results import Details
from nearunity._base.size_limits import SIZE_LIMITS, enforce
from nearunity._base.spelling import option
from nearunity._base.types import Data, Floats, Missing, Seed
from nearunity._core import kernels
from nearunity.data.series import clean_series
from nearunity.model.order import check_order
from nearunity.persistence.provenance import plain_label, sample_fields
from nearunity.unitroot.dating import Scan, null_distributions, runs_above
from nearunity.unitroot.episodes import Episode, ExplosiveEpisodes, Stretch
from nearunity.unitroot.tails import tail_count, upper_point, upper_pvalue

# A self-normalised sum this far from 0 is reason for doubt.
_CLEAR_T = 2.0
_USEFUL_DRAWS = 199
_DRIFT = diagnostic(
    "trend",
    "the series seems to drift, which the critical values do not allow for: steady growth can pass "
    "for an explosion.",
    "Test a ratio to its fundamental, such as price over dividend, or its log less a line.",
)
_AUTOCORRELATION = diagnostic(
    "autocorrelation",
    "the changes seem positively autocorrelated, which at order 1 can pass for an explosion.",
    Remedy("See whether the result holds with {} or more.", {"order": 2}),
)


def _check_fit(scan: Scan, length: int, window_given: bool) -> None:
    fewest = scan.order + 2
    if window_given and scan.min_window < fewest:
        raise InputError(
            f"min_window is {scan.min_window}, too few rows to leave a residual at order "
            f"{scan.order}; it must be at least {fewest}."
        )
    if scan.ends(length) < 1:
        rows = length - scan.order
        raise InputError(
            f"the series has {length} observations, too few for a window of {scan.min_window} rows "
            f"at order {scan.order}. "
            + (f"Pass {option('min_window', rows)} or less." if rows >= fewest else "Use more.")
        )
    if scan.draws and scan.ends(length) < scan.min_duration:
        raise InputError(
            f"only {scan.ends(length)} dates end a window, too few for an episode of "
            f"{scan.min_duration}. Lower min_window or min_duration."
        )


def _check_draws(scan: Scan, length: int) -> None:
    if not scan.draws:
        return
    if not (kept := int(tail_count(1 - scan.level, scan.draws))):
        needed = math.ceil(1 / (1 - scan.level) - 1 - 1e-9)
        raise InputError(
            f"draws is {scan.draws}, too few for level={scan.level}. Pass at least {needed}, or "
            f"{option('draws', 0)} for the statistics alone."
        )
    if scan.pointwise:
        enforce("values", 2 * kept * length, "the count of draws kept for pointwise thresholds")


def _check_cost(scan: Scan, length: int) -> None:
    """A row added to a window counts 1 at order 1, and more as the order grows."""
    rows, limit = length - scan.order, SIZE_LIMITS["window fits"]
    each = (rows**2 - scan.min_window**2 + rows) / 2 * (scan.order + 1) ** 2 / 4
    if (cost := each * (scan.draws + 1)) <= limit:
        return
    step, affordable = math.ceil(math.sqrt(cost / limit) * 1.01), int(limit / each) - 1
    ways = [f"keep one observation in {step}, as y[::{step}] does", "test a shorter span"]
    if affordable >= 0:
        fewer = affordable if affordable >= _USEFUL_DRAWS else 0
        ways.append(f"pass {option('draws', fewer)}" + " for the statistics alone" * (not fewer))
    raise LimitError(
        f"the scan of {length:,} observations at order {scan.order} with {scan.draws:,} draws "
        f"costs as much as {cost:.1e} window fits, past the limit of {limit:.0e}: the time grows "
        f"with the square of the length, and soon runs to hours. Instead {'; or '.join(ways)}."
    )


def _is_clear(terms: Floats) -> bool:
    return bool(terms.sum() > _CLEAR_T * math.sqrt(terms @ terms))


def _diagnostics(values: Floats, order: int, runs: tuple[Stretch, ...]) -> list[Diagnostic]:
    """What the draws lack and would mistake for an explosion, judged outside the episodes.

    An episode is dated late, so its own length before it is left out too. Autocorrelation is that
    of signs, so that no few large changes decide.
    """
    changes = np.diff(values / np.abs(values).max())
    calm = np.ones(len(changes), dtype=bool)
    for run in runs:
        calm[max(2 * run.first - run.last - 1, 0) : run.last + 1] = False
    changes = changes[calm] if calm.mean() >= 0.5 else changes
    signs, found = np.sign(changes - np.median(changes)), []
    if _is_clear(changes) or _is_clear(-changes):
        found.append(_DRIFT)
    if order == 1 and _is_clear(signs[1:] * signs[:-1]):
        found.append(_AUTOCORRELATION)
    return found


def explosive_episodes(
    y: Data,
    *,
    order: int = 1,
    min_window: int | None = None,
    draws: int = 1999,
    level: float = 0.95,
    pointwise: bool = False,
    min_duration: int | None = None,
    missing: Missing = "raise",
    seed: Seed = None,
    threads: int | None = None,
    progress: bool | None = None,
) -> ExplosiveEpisodes:
    """Test for explosive episodes, such as bubbles, and date them.

    The ADF statistic, with a constant, is computed on every window. Critical values come from a
    wild bootstrap, so that a rise in variance does not pass for an explosion. The hypothesis is a
    random walk with no drift. The time grows with the square of the length.

    Parameters
    ----------
    y
        The series.
    order
        The p of AR(p), so the lagged differences + 1.
    min_window
        The regression rows of the shortest window; by default n (0.01 + 1.8 / √n), rounded down.
    draws
        Of the bootstrap; 0 gives the statistics alone.
    level
        A random walk shows any episode with a chance of 1 − `level`.
    pointwise
        Give each date its own threshold at `level` instead. Episodes are then dated earlier, and
        many are false alarms.
    min_duration
        The fewest dates in an episode; by default ln n, rounded up.
    missing
        For a missing value inside the sample, "raise" or "drop". Those at the ends are trimmed.
    seed
        An integer, a `SeedSequence` or a `Generator`; None for a fresh one, which is recorded.
    threads
        None uses the cores that the process may use. The answer is the same.
    progress
        Whether to show a bar on standard error. None shows it on a terminal, after a second.

    Returns
    -------
    ExplosiveEpisodes
        SADF, GSADF, their p-values, and the episodes.

    References
    ----------
    Phillips, Shi and Yu (2015); Harvey, Leybourne, Sollis and Taylor (2016) for the bootstrap.

    Examples
    --------
    >>> y = 50 + nu.simulate(nu.AR(1.0), 200, seed=1)
    >>> y[150:] += 1.1 ** np.arange(50)
    >>> result = nu.explosive_episodes(y, seed=1)
    >>> result.pvalue < 0.01, result.episodes[-1].end
    (True, 199)
    """
    if isinstance(order, str):
        raise InputError(f"order is {order!r}; every window has one order, so give a whole number.")
    order, number = int(check_order(order, None)[0]), check_seed(seed)
    series = clean_series(y, missing)
    values, length = series.values, len(series.values)
    usual_window = max(math.floor(0.01 * length + 1.8 * math.sqrt(length) + 1e-9), order + 2)
    usual_duration = max(math.ceil(math.log(length)), 1)
    scan = Scan(
        order,
        usual_window if min_window is None else check_integer("min_window", min_window, 1),
        usual_duration if min_duration is None else check_integer("min_duration", min_duration, 1),
        check_integer("draws", draws, 0, "draws"),
        check_level(level),
        check_flag("pointwise", pointwise),
        check_threads(threads),
    )
    _check_fit(scan, length, min_window is not None)
    _check_cost(scan, length)
    _check_draws(scan, length)

    backward, forward, skipped = kernels.explosive_sups(
        values, order=order, min_rows=scan.min_window, threads=scan.threads
    )
    ends = len(backward)
    if skipped == (windows := ends * (ends + 1) // 2):
        raise InputError(
            "no window can be fitted: the series is constant, or an exact line or recursion, up to "
            "rounding. It has no shocks to test."
        )
    sadf, gsadf = (float(np.fmax.reduce(scanned, axis=None)) for scanned in (forward, backward))
    null = null_distributions(values, scan, seed_key(number), progress)
    bsadf, threshold = np.full((2, length), np.nan)
    bsadf[-ends:], threshold[-ends:] = backward[:, 0], null.threshold
    bsadf.flags.writeable = threshold.flags.writeable = False
    runs, pvalue = runs_above(bsadf, threshold, scan.min_duration), upper_pvalue(gsadf, null.gsadf)

    found = _diagnostics(values, order, runs) if runs or pvalue <= 1 - scan.level + 1e-15 else []
    if skipped:
        found.append(
            diagnostic(
                "skipped-windows",
                f"{skipped:,} of {windows:,} windows were skipped, because the series is flat or "
                "exactly predictable in them. A window that is all but flat can have a large "
                "statistic: if those values were filled in, drop them, or lengthen the windows.",
                windows=skipped,
            )
        )
    issue(found)
    points = {name: upper_point(getattr(null, name), scan.level) for name in ("sadf", "gsadf")}
    return ExplosiveEpisodes(
        sadf=sadf, gsadf=gsadf, pvalue=pvalue,
        sadf_pvalue=upper_pvalue(sadf, null.sadf), critical_values=Details(points),
        episodes=tuple(Episode(*(plain_label(series, place) for place in run)) for run in runs),
        order=order, min_window=scan.min_window, min_duration=scan.min_duration, level=scan.level,
        pointwise=scan.pointwise, draws=scan.draws, seed=number if scan.draws else None,
        windows=windows, skipped=skipped, bsadf=bsadf, threshold=threshold, _runs=runs,
        _series=series, **reported([*series.axis.diagnostics, *found]), **sample_fields(series),
    )  # fmt: skip
