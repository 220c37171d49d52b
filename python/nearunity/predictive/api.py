"""`predictive_regression`."""

from typing import Literal

import numpy as np

from nearunity._base.arguments import (
    check_choice,
    check_flag,
    check_integer,
    check_level,
    check_missing,
    check_seed,
    check_threads,
    require_draws,
    seed_key,
)
from nearunity._base.diagnostics import Diagnostic, diagnostic, issue, reported
from nearunity._base.errors import CoverageWarning, InputError
from nearunity._base.size_limits import enforce
from nearunity._base.spelling import date_text, option
from nearunity._base.types import TAILS, Data, Floats, Missing, Seed, Tails
from nearunity.persistence.provenance import sample_fields
from nearunity.predictive import ivx
from nearunity.predictive.regression import augmented_residuals, autoregressions, least_squares
from nearunity.predictive.result import PredictiveRegression
from nearunity.predictive.sample import Sample, predictive_sample

# In ranges of x. Further from 0 its level no longer moves the statistic, and only costs digits.
_FARTHEST_LEVEL = 1e3
_AUTOCORRELATION_T = 3.0


def _require_defined(found: ivx.Statistics, *enough_draws: bool) -> None:
    if not (np.isfinite(np.hstack(found)).all() and all(enough_draws)):
        raise InputError(
            "the IVX statistic is undefined: a predictor all but stands still, explodes, or shares "
            "its shocks with another. Leave it out."
        )


def _autocorrelation(residuals: Floats) -> list[Diagnostic]:
    """By a test of the first lag that allows for heteroskedasticity."""
    products = residuals[1:] * residuals[:-1]
    if abs(products.sum()) <= _AUTOCORRELATION_T * np.linalg.norm(products):
        return []
    correlation = float(products.sum() / (residuals @ residuals))
    found = diagnostic(
        "autocorrelation",
        f"the residuals have an autocorrelation of {correlation:.2f}, where the test assumes none, "
        "so its p-values are wrong.",
        "Add y itself to the predictors. If y is a level, use its changes; if it sums several "
        f"periods, use one period's values with {option('horizon')}.",
        category=CoverageWarning,
        autocorrelation=correlation,
    )
    return [found]


def _dominant_values(sample: Sample, levels: Floats) -> list[Diagnostic]:
    """The slope then rests on one residual, which says nothing of its own variance."""
    squares = (levels[:-1] - levels[:-1].mean(axis=0)) ** 2
    return [
        diagnostic(
            "dominant-shock",
            f"the value at {date_text(sample.y.label(int(column.argmax())))} makes up over half "
            f"of the variance of predictor {name!r}, so its interval is too short.",
            "Correct that value, or use a sample without it.",
            category=CoverageWarning,
        )
        for name, column in zip(sample.names, squares.T, strict=True)
        if 2 * column.max() > column.sum()
    ]


def predictive_regression(
    y: Data,
    x: Data,
    *,
    horizon: int = 1,
    method: Literal["auto", "ivx"] = "auto",
    bootstrap: bool = True,
    level: float = 0.95,
    tails: Tails = "equal",
    draws: int = 1999,
    missing: Missing = "raise",
    seed: Seed = None,
    threads: int | None = None,
) -> PredictiveRegression:
    """Does x predict y? Tests and intervals for β in y_t = a + β′x_{t−1} + u_t.

    They allow x to be persistent, up to a unit root, with shocks that are correlated with u. The
    method is IVX (Kostakis, Magdalinos and Stamatogiannis, 2015), with the residual wild bootstrap
    of Demetrescu, Georgiev, Rodrigues and Taylor (2023).

    Parameters
    ----------
    y
        One series, such as returns, that has no autocorrelation beyond what x explains.
    x
        One predictor or several, on the dates of y. Do not lag them: the call does that.
    horizon
        How many periods of y are summed, up to a quarter of the sample. β stays a slope a period.
    method
        "auto" is "ivx".
    bootstrap
        False gives the published statistic with its limiting distribution. That test rejects too
        often when the shocks are correlated or their variance changes.
    level
        The coverage of each interval.
    tails
        "equal" or "symmetric"; "lower" for a lower bound, and so a test against β > 0; or "upper".
    draws
        The number of bootstrap draws.
    missing, seed, threads
        As in `interval`.

    Returns
    -------
    PredictiveRegression

    Examples
    --------
    >>> y, x = nu.simulate(nu.Predictive(nu.AR(0.98), 0.1, correlation=-0.9), 500, seed=1).T
    >>> result = nu.predictive_regression(y, x, seed=0)
    >>> bool(result.low[0] < 0.1 < result.high[0]), result.joint_pvalue < 0.05
    (True, True)
    """
    horizon = check_integer("horizon", horizon, 1, "horizon")
    check_choice("method", method, ("auto", "ivx"))
    level, tails = check_level(level), check_choice("tails", tails, TAILS)
    draws = check_integer("draws", draws, 1, "draws") if check_flag("bootstrap", bootstrap) else 0
    if draws:
        require_draws(draws, ivx.tail_share(level, tails), level)
    number, threads = check_seed(seed), check_threads(threads)
    sample = predictive_sample(y, x, horizon, check_missing(missing))
    enforce("values", draws * (2 * len(sample.names) + 1), "draws × the statistics of a draw")

    outcomes, ranges = sample.y.values[1:], np.ptp(sample.x, axis=0)
    if (scale := np.ptp(outcomes)) <= 1e-13 * np.abs(outcomes).max():
        raise InputError("y is constant, so there is nothing to predict.")
    outcomes, levels = (outcomes - outcomes.mean()) / scale, (sample.x - sample.x[0]) / ranges
    one_step, model = least_squares(outcomes, levels), autoregressions(levels, sample.names)
    residuals = one_step.residuals
    if np.linalg.norm(residuals) < 1e-6 * np.linalg.norm(outcomes):
        raise InputError(
            "the lag of x fits y exactly, so x holds y's next value. Put each value of x at the "
            "date when it became known."
        )
    if draws:  # x starts at 0, as in the draws, so that the test does not depend on its level
        found = ivx.statistics(outcomes, levels, horizon)
        shocks = augmented_residuals(outcomes, levels, model.shocks)
        drawn = ivx.wild_draws(shocks, model, horizon, draws, seed_key(number), threads)
        _require_defined(found, *(2 * len(each.wald) > draws for each in drawn))
        tested = ivx.least_favourable([ivx.bootstrapped(found, d, level, tails) for d in drawn])
    else:
        start = np.clip(sample.x[0] / ranges, -_FARTHEST_LEVEL, _FARTHEST_LEVEL)
        _require_defined(found := ivx.statistics(outcomes, levels + start, horizon))
        tested = ivx.asymptotic(found, level, tails)

    ols = one_step if horizon == 1 else least_squares(outcomes, levels, horizon)
    norms = np.linalg.norm(model.shocks, axis=0) * np.linalg.norm(residuals)
    units, checks = scale / ranges, _autocorrelation(residuals) + _dominant_values(sample, levels)
    result = PredictiveRegression(
        predictors=sample.names, estimate=found.slopes * units, low=tested.low * units,
        high=tested.high * units, pvalue=tested.pvalue, statistic=found.t, wald=float(found.wald),
        joint_pvalue=tested.joint_pvalue, ols=ols.slopes * units,
        ols_statistic=ols.slopes / ols.se, correlation=residuals @ model.shocks / norms,
        horizon=horizon, method="ivx", level=level, tails=tails, draws=draws, seed=number,
        nobs=len(outcomes) - horizon + 1, **sample_fields(sample.y),
        **reported([*sample.y.axis.diagnostics, *checks]),
        _sample=sample, _threads=threads,
    )  # fmt: skip
    issue(result.diagnostics)
    return result
