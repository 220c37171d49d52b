"""The diagnostic of outliers that were left in: their dates, and the answer without them."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from nearunity._base.diagnostics import Remedy, diagnostic, reported
from nearunity._base.errors import InputError
from nearunity._base.results import Details
from nearunity._base.spelling import date_text
from nearunity._base.types import Ints
from nearunity._core import kernels
from nearunity.data.series import Series
from nearunity.methods import engine
from nearunity.methods.batch import Batch
from nearunity.methods.protocols import IntervalMethod
from nearunity.model.dynamics import level_coefficients
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.outliers import with_outliers
from nearunity.persistence.provenance import plain_label

if TYPE_CHECKING:
    from nearunity.persistence.result import Interval

Found = TypeVar("Found", bound=Any)
Answer = tuple[str, dict[str, Any]]  # in words, and as facts

_MOST_DATES = 6
# A table warns of this once. Each of its rows, once it is read, gets its own dates and answer.
OUTLIERS = diagnostic(
    "outliers",
    "a few observations lie far from the rest and do not last, which can hide persistence.",
    Remedy("Use {} to set outliers aside.", {"outliers": "search"}),
    "Correct such values, or end the sample before them.",
)


def _dates(series: Series, positions: list[int]) -> str:
    """Consecutive ones as a range."""
    runs: list[list[int]] = []
    for position in positions:
        if runs and runs[-1][1] == position - 1:
            runs[-1][1] = position
        else:
            runs.append([position, position])
    words = [" to ".join(date_text(series.label(t)) for t in sorted({*run})) for run in runs]
    rest = f" and {len(words) - _MOST_DATES} more" * (len(words) > _MOST_DATES)
    return "position " * (series.index is None) + ", ".join(words[:_MOST_DATES]) + rest


def _without_outliers(result: "Interval", mean: MeanTerms) -> list[float]:
    """α's estimate and ends, and the half-life's estimate, from a single fit."""
    _, sample, method, settings, stream = result._require_source()
    found: list[float] = []

    def visit(batch: Batch, columns: Ints) -> None:
        assert isinstance(method, IntervalMethod)
        sets = method.solve(batch)
        alpha = np.asarray(sets.estimate, dtype=float)
        # With the confidence distribution's arithmetic, so that it is the remedy's own half-life.
        loadings = batch.fits.loadings[mean.polynomials :]
        ar = level_coefficients(alpha, batch.fits.psi_given(columns, 0 * alpha) - alpha * loadings)
        life = kernels.half_lives(ar, threads=1)[0] if alpha[0] < 1 else math.inf
        found.extend(map(float, (alpha[0], sets.low[0], sets.high[0], life)))

    record = engine.visit_batches(
        sample, method, replace(settings, mean=mean), engine.silent, visit, np.array([stream])
    )
    if record.failures:
        raise InputError(record.failures[0])
    return found


def interval_answer(result: "Interval", mean: MeanTerms) -> Answer:
    estimate, low, high, life = _without_outliers(result, mean)
    lasts = f"{life:.{1 if life < 10 else 0}f} {result.unit}s"
    decimals = max(2, 1 - math.floor(math.log10(high - low))) if 0 < high - low < math.inf else 2
    words = (
        f"α is {estimate:z.{decimals}f} [{low:z.{decimals}f}, {high:z.{decimals}f}] and the "
        f"half-life {lasts if life <= result.length else 'longer than the sample'}"
    )
    return words, {"estimate": estimate, "low": low, "high": high, "half_life": life}


def with_outliers_named(result: Found, answer: Callable[[Found, MeanTerms], Answer]) -> Found:
    """An interval or a test, with its own form of the diagnostic if it has that."""
    general = next((each for each in result.diagnostics if each.code == OUTLIERS.code), None)
    if general is None:
        return result
    series, sample, method, settings, _ = result._require_source()
    mean = with_outliers(series.values, settings.mean)
    positions = sorted({*mean.outliers} - {*settings.mean.outliers})
    several = len(positions) > 1
    cause = (
        f"the series has {'outliers' if several else 'an outlier'} at {_dates(series, positions)}."
    )
    facts = {"dates": [plain_label(series, t) for t in positions], "positions": positions}
    with suppress(InputError):
        if "outliers" in method.mean_terms and not sample.legs:
            words, numbers = answer(result, mean)
            cause, facts = (
                f"{cause} Without {'them' if several else 'it'}, {words}.",
                facts | numbers,
            )
    named = replace(general, _cause=cause, facts=Details(facts))
    found = reported(named if each is general else each for each in result.diagnostics)
    return replace(result, **found)
