"""The model checks: what a series has that its autoregression leaves out.

Each threshold lets through about 1% or less of the series that fit the model, the break's up to 3%.
docs/evidence/checks.md has the rates.
"""

from collections.abc import Callable, Hashable, Iterator
from itertools import compress
from typing import NamedTuple

import numpy as np

from nearunity._base.diagnostics import Diagnostic, Remedy, diagnostic
from nearunity._base.spelling import option_name
from nearunity._base.types import Bools, Floats, Ints
from nearunity._core import kernels
from nearunity.data.words import offer
from nearunity.methods.batch import Flag, Settings
from nearunity.methods.engine import Record
from nearunity.methods.protocols import Method
from nearunity.model.adjustment import adjust
from nearunity.model.cointegration import is_stationary
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.outliers import distorting_outliers
from nearunity.model.sample import Sample
from nearunity.persistence.outliers import OUTLIERS

AUTOCORRELATION = diagnostic(
    "autocorrelation",
    "the residuals are autocorrelated, so the order is too low and the answer may be wrong.",
    Remedy("Use a higher order. {} chooses one.", {"order": "auto"}),
    "Use a higher order.",
)
_BREAK = diagnostic(
    "break",
    "the mean seems to have a break, a lasting shift, which the model reads as persistence.",
    Remedy("Use {}, or give the break's date.", {"breaks": "search"}),
    "Analyse the stretches before and after it apart.",
)
_TREND = diagnostic(
    "trend",
    "the series has an evident trend, which the model leaves out and so reads as persistence.",
    Remedy("Use {}, and take logs first if it grows at a steady rate.", {"trend": "ct"}),
    "Subtract it first, or pass a spread that has none.",
)
_START = diagnostic(
    "far-start",
    "the series starts far from its mean, which the method does not allow for.",
    Remedy("Use {}, or leave the first observations out.", {"initial": "any"}),
    "Leave the first observations out.",
)
_INTERPOLATION = diagnostic(
    "interpolated",
    "the series looks interpolated, or filled forward, from fewer observations, which makes it "
    "seem more persistent and better known than it is.",
    "Keep only the values that were observed.",
)


def _repeats(percent: int) -> Diagnostic:
    return diagnostic(
        "repeated-values",
        f"{percent}% of the values repeat the one before. If they were filled forward, the series "
        "seems more persistent and better known than it is; if it stands still, the answer rests "
        "on its few moves.",
        "Keep one value for each time that it was observed, or take it less often.",
        share=percent / 100,
    )


def _stationary(names: tuple[Hashable, ...]) -> Diagnostic:
    """Without `names` of legs, it is the series itself."""
    subject = f"leg {offer(names)} of the hedge" if names else "the series"
    return diagnostic(
        "stationary-leg",
        f"{subject} is stationary by itself, so this is no cointegrating regression, and its "
        "spread says nothing of a common trend.",
        f"Leave {'that leg' if names else option_name('against')} out. Cointegration is "
        "between levels, such as prices, and not their changes.",
        names=list(names),
    )


def _season(period: int) -> Diagnostic:
    return diagnostic(
        "season",
        f"the series has a seasonal pattern that repeats every {period} observations, which "
        "distorts its persistence.",
        Remedy("Use {}.", {"seasonal": period}),
        "Subtract each season's mean first.",
        period=period,
    )


def _overlap(period: int) -> Diagnostic:
    return diagnostic(
        "overlap",
        f"the series looks like overlapping sums or averages of {period} periods, as year-on-year "
        "rates are, and the overlap reads as persistence.",
        f"Use the change over one period, or keep one observation in {period}.",
        period=period,
    )


# Quarters, trading days, days and months.
_PERIODS = np.array([4, 5, 7, 12])
# The upper 0.1% points of χ² with a period less 1 degrees of freedom, and the 0.4% with 4 and 12.
_SEASON_GAIN = np.array([[16.266236], [18.466827], [22.457744], [31.264134]])
_PORTMANTEAU = np.array([[15.365611], [28.95577]])
_BREAK_GAIN = {"n": 11.0, "c": 11.0, "ct": 13.5}
_BREAK_T = 3.5
# Under this length chance more often passes for a step or an overlap, and they need more.
_SHORT, _SHORT_POWER = 220, 0.37
# What a break's free date is worth, when a break and a trend compete to explain a series.
_DATE_GAIN = 4.0
_TREND_GAIN = 11.0
_DRIFT_T = 3.3
_START_DISTANCE, _START_T = 6.0, 4.0
_INTERPOLATED = 0.1
_OVERLAP_GAIN = 9.0
# In the order of `_any_symptom`.
_LOWEST_THRESHOLDS = np.vstack(
    [
        _PORTMANTEAU,
        _SEASON_GAIN,
        _BREAK_GAIN["c"],
        _TREND_GAIN,
        _DRIFT_T,
        _START_DISTANCE,
        _OVERLAP_GAIN,
        -_INTERPOLATED,
    ]
)
_CHUNK_VALUES = 2**21


class Symptoms(NamedTuple):
    """The core's ModelChecks."""

    portmanteau: Floats
    break_gain: Floats
    break_t: Floats
    season_gain: Floats
    trend_gain: Floats
    drift_t: Floats
    start: Floats
    reversion_t: Floats
    interpolated: Floats
    overlap_gain: Floats
    overlap: Ints


def _any_symptom(seen: Symptoms) -> bool:
    """Most series are under every threshold, which is quicker to see than the diagnosis."""
    single = seen.break_gain, seen.trend_gain, seen.drift_t, seen.start, seen.overlap_gain
    found = np.concatenate((seen.portmanteau, seen.season_gain, (*single, -seen.interpolated)))
    return bool(np.count_nonzero(found > _LOWEST_THRESHOLDS))


def _by_period(
    of_period: Callable[[int], Diagnostic], found: Bools, periods: Ints
) -> Iterator[tuple[Diagnostic, Bools]]:
    for period in sorted(set(periods[found].tolist())):
        yield of_period(period), found & (periods == period)


def _diagnose(
    seen: Symptoms, length: int, settings: Settings, any_start: bool
) -> Iterator[tuple[Diagnostic, Bools]]:
    """One cause often has the symptoms of another, and then only the cause is named."""
    if not _any_symptom(seen):
        return
    mean, interpolated = settings.mean, seen.interpolated < _INTERPOLATED
    strictness = max(_SHORT / length, 1) ** _SHORT_POWER
    overlap = (seen.overlap_gain > _OVERLAP_GAIN * strictness) & ~interpolated
    built = interpolated | overlap
    excess = np.fmax(seen.season_gain - _SEASON_GAIN, 0)
    seasonal = excess.any(axis=0) & ~built
    start = (seen.start > _START_DISTANCE) & (seen.reversion_t > _START_T)
    threshold = _BREAK_GAIN[mean.trend] * strictness
    shifted = (seen.break_gain > threshold) & (seen.break_t > _BREAK_T) & ~start
    # Near a unit root a fitted break leaves a jump, which would pass for another.
    shifted &= not (mean.breaks or mean.search)
    sloped = (seen.trend_gain > _TREND_GAIN) | (seen.drift_t > _DRIFT_T)
    steps = shifted & ~(seen.trend_gain > seen.break_gain - _DATE_GAIN)
    correlated = (seen.portmanteau > _PORTMANTEAU).any(axis=0)

    yield _INTERPOLATION, interpolated
    yield from _by_period(_overlap, overlap, seen.overlap)
    yield _TREND, (sloped | shifted) & ~steps & ~start
    yield _BREAK, steps
    yield from _by_period(_season, seasonal, _PERIODS[excess.argmax(axis=0)])
    yield _START, start & (not any_start)
    yield AUTOCORRELATION, correlated & ~(built | seasonal | steps)


def _model_flags(
    values: Floats, orders: Ints, method: Method, settings: Settings
) -> Iterator[Flag]:
    """Those of the columns of `values`. One of order 0 is left out."""
    mean, threads = settings.mean, settings.threads
    deviations = adjust(values, mean, threads).values
    same = values[1:] == values[:-1]
    if 2 * np.count_nonzero(same) > len(values):
        still = same.sum(axis=0)
        percents = 100 * still // (len(values) - 1)
        repeated = (2 * still > len(values)) & (orders > 0)
        yield from (Flag(x, y.nonzero()[0]) for x, y in _by_period(_repeats, repeated, percents))
        orders = np.where(repeated, 0, orders)
    may_search = mean.polynomials and not mean.outlier_search
    if may_search and (wild := distorting_outliers(values, mean, threads)):
        if columns := [column for column in wild if orders[column]]:
            yield Flag(OUTLIERS, np.array(columns))
        deviations = deviations.copy(order="F")
        for column in columns:  # which would pass for much else
            deviations[:, column] = adjust(values[:, [column]], wild[column]).values[:, 0]
    seen = kernels.check_models(
        deviations, mean=mean, orders=orders, periods=_PERIODS, threads=threads
    )
    any_start = getattr(method, "initial", None) == "any"
    for each, found in _diagnose(Symptoms(*seen), len(values), settings, any_start):
        if (places := found.nonzero()[0]).size:
            yield Flag(each, places)


def _hedge_flags(sample: Sample, mean: MeanTerms) -> Iterator[Flag]:
    legs = np.transpose([is_stationary(x, mean) for x in sample.x.swapaxes(0, 1)])
    for column, alone in enumerate(is_stationary(sample.unhedged, mean).tolist()):
        if (names := tuple(compress(sample.x_names, legs[column % len(legs)]))) or alone:
            yield Flag(_stationary(() if alone else names), np.array([column]))


def check_models(sample: Sample, record: Record, method: Method, settings: Settings) -> None:
    """Adds the diagnostics of the series that did not fail."""
    orders, values = record.order, sample.y
    if record.failures:
        if len(record.failures) == len(orders):
            return
        orders = orders.copy()
        orders[list(record.failures)] = 0
    step = max(_CHUNK_VALUES // len(values), settings.threads)
    for first in range(0, len(orders), step):
        part = slice(first, first + step)
        for each, columns in _model_flags(values[:, part], orders[part], method, settings):
            record.flags.append(Flag(each, first + columns))
            if each is OUTLIERS:
                record.withdraw("dominant-shock", first + columns)
    if sample.legs:
        record.flags += _hedge_flags(sample, settings.mean)
