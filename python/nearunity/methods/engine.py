"""Runs a method on any number of equally long series. Every public call and study comes here."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from nearunity._base.arguments import check_choice, check_level, check_threads
from nearunity._base.diagnostics import Diagnostic, Remedy, diagnostic
from nearunity._base.errors import (
    ExplosiveWarning,
    InputError,
    InputTypeError,
)
from nearunity._base.spelling import option
from nearunity._base.types import TAILS, Bools, Floats, Ints, Key
from nearunity.methods.batch import Batch, ConfidenceSets, Flag, Settings
from nearunity.methods.protocols import HypothesisTest, IntervalMethod, Method, PointEstimator
from nearunity.methods.remedies import SHORT_SAMPLE, STEADY_GROWTH
from nearunity.model.adjustment import Adjusted, adjust
from nearunity.model.cointegration import is_stationary
from nearunity.model.mean_options import MeanOptions
from nearunity.model.mean_terms import MeanTerms, Term
from nearunity.model.order import check_order
from nearunity.model.outliers import by_outliers
from nearunity.model.sample import Sample

# Observations handled at once, which bounds the memory.
_CHUNK_VALUES = 2**19
_EXPLOSIVE = diagnostic(
    "explosive",
    "the whole interval lies above 1: the series looks explosive.",
    *STEADY_GROWTH,
    category=ExplosiveWarning,
)
_DETERMINISTIC = diagnostic(
    "deterministic",
    "the autoregression fits almost exactly: the series is all but deterministic, such as a sine "
    "wave or a seasonal pattern, or strongly explosive. The interval means little.",
)

Progressed = Callable[[float], None]


def silent(done: float) -> None:
    pass


def check_settings(
    method: Method,
    *,
    order: object,
    max_order: object,
    trend: object,
    level: object,
    tails: object,
    key: Key,
    threads: object,
) -> Settings:
    settings = Settings(
        *check_order(order, max_order),
        MeanTerms.checked(trend),
        check_level(level),
        method.default_tails if tails is None else check_choice("tails", tails, TAILS),
        key,
        check_threads(threads),
    )
    method.check(settings)
    return settings


def require_supported(method: Method, mean: MeanOptions, hedged: bool = False) -> None:
    if hedged:
        mean.require_hedgeable()
    terms: frozenset[Term] = frozenset({"against"}) if hedged else mean.terms
    for term in sorted(terms - method.mean_terms):
        if refusal := method._refusal(term):
            raise InputError(refusal)
        if hedged:
            raise InputError(
                f"method {method.name!r}, as it is set, cannot allow for a fitted hedge (against), "
                "and would overstate the mean reversion. Use the default grid bootstrap; or, if "
                "the ratio is known, pass the spread itself."
            )
        asked = option("breaks", "search") if term == "search" else option(term)
        others = ", or 'chr'" if term in ("seasonal", "outliers") else ""
        tuned = " with this tuning" if method.name == "grid-bootstrap" else ""
        raise InputError(
            f"method {method.name!r}{tuned} does not support {asked}. Use the default grid "
            f"bootstrap{others}."
        )


@dataclass
class Record:
    """What any method's run leaves: each series' fit, and the failures and diagnostics."""

    ols: Floats
    order: Ints
    order_reason: Ints
    dates: dict[int, int] = field(default_factory=dict, kw_only=True)  # of searched breaks
    dropped: dict[int, int] = field(default_factory=dict, kw_only=True)  # rows, where any are
    failures: dict[int, str] = field(default_factory=dict, kw_only=True)
    flags: list[Flag] = field(default_factory=list, kw_only=True)

    def choose_remedies(self, accepted: Callable[[Remedy], Remedy | None]) -> None:
        if self.flags:
            chosen = {each: each._for_call(accepted) for each in dict(self.flags)}
            self.flags = [Flag(chosen[each], columns) for each, columns in self.flags]

    def withdraw(self, code: str, columns: Ints) -> None:
        """For series where another diagnostic names the cause."""
        flags = (
            Flag(x, np.setdiff1d(at, columns) if x.code == code else at) for x, at in self.flags
        )
        self.flags = [flag for flag in flags if flag.columns.size]

    @cached_property
    def diagnostics(self) -> dict[int, list[Diagnostic]]:
        """By column, for those that have any. Read it only once the flags are final."""
        found: dict[int, list[Diagnostic]] = {}
        for each, columns in self.flags:
            for column in columns.tolist():
                found.setdefault(column, []).append(each)
        return found

    def counts(self) -> Counter[Diagnostic]:
        """How many series have each diagnostic."""
        found: Counter[Diagnostic] = Counter()
        for each, columns in self.flags:
            found[each] += len(columns)
        return found


@dataclass
class SetRecord(Record):
    """Confidence sets. A series that failed is all NaN, and so are the ends of an empty set."""

    low: Floats
    high: Floats
    estimate: Floats
    split: dict[int, Floats] = field(default_factory=dict)
    parts: list[tuple[Ints, ConfidenceSets]] = field(default_factory=list)

    def pieces(self, column: int) -> tuple[tuple[float, float], ...]:
        if column in self.split:
            return tuple((low, high) for low, high in self.split[column].tolist())
        low, high = self.low.item(column), self.high.item(column)
        return () if math.isnan(low) else ((low, high),)

    @cached_property
    def _places(self) -> dict[int, tuple[ConfidenceSets, int]]:
        return {
            j: (sets, i) for columns, sets in self.parts for i, j in enumerate(columns.tolist())
        }

    def extras(self, column: int) -> tuple[dict[str, Any], float]:
        """The method's details, and its share of draws under α = 1; NaN if it has none."""
        if column not in self._places:
            return {}, math.nan
        sets, place = self._places[column]
        shares = sets._unit_root_shares
        details = sets.details(place) if sets.details else {}
        return details, math.nan if shares is None else shares.item(place)


@dataclass
class VerdictRecord(Record):
    """Tests of hypotheses × series, as in `Verdicts`. The p-value is NaN for a failed series."""

    pvalue: Floats
    side: Ints


@dataclass
class ValueRecord(Record):
    """A point estimator's estimates, or a test's p-values; NaN for a failed series."""

    values: Floats


def _blank(count: int) -> tuple[Floats, Ints, Ints]:
    orders = np.zeros((2, count), dtype=np.int64)
    return np.full(count, np.nan), orders[0], orders[1]


def _each_batch(
    sample: Sample,
    method: Method,
    settings: Settings,
    streams: Ints | None,
    report: Progressed,
    record: Record,
    visit: Callable[[Batch, Ints], None],
) -> None:
    """Sort the series by order, fit them, and visit those that could be fitted."""
    length, count = sample.y.shape
    step = max(8 * settings.threads if length < 2**21 else 1, _CHUNK_VALUES // max(length, 1))
    done = 0

    def attempt(part: Adjusted, columns: Ints, order: int, settings: Settings, legs: int) -> None:
        # A closure that called itself would keep the series in memory until a collection of cycles.
        while True:
            kept = part.kept_rows(order)
            fits = method._fit(part.values, order, settings, kept)
            if not (faults := fits.faults()):
                break
            record.failures.update({int(columns[i]): fault for i, fault in faults.items()})
            if not (good := fits.status == 0).any():
                return
            part, columns = part.take(good), columns[good]
        record.ols[columns] = fits.alpha
        if part.dates.size:
            record.dates.update(zip(columns.tolist(), part.dates.tolist(), strict=True))
        if kept.size:
            record.dropped.update(
                zip(columns.tolist(), (kept == 0).sum(axis=0).tolist(), strict=True)
            )
        random = np.zeros(len(columns), np.int64) if streams is None else streams[columns]
        tell = lambda share: report(done + min(share, 0.99) * len(columns))  # noqa: E731
        shown = part.values.view()
        shown.flags.writeable = False  # other methods, and the result, see the same series
        hedged = sample.take(columns)._replace(y=shown) if legs else Sample(shown)
        visit(
            batch := Batch(shown, order, settings, fits, random, tell, part, kept, hedged), columns
        )
        record.failures.update({int(columns[i]): why for i, why in batch._failures.items()})
        record.flags += [Flag(each, columns[places]) for each, places in batch._flags]

    for first in range(0, count, step):
        for chunk, places, used in _by_model(sample.take(slice(first, first + step)), settings):
            for order, part, columns in _by_order(chunk, first + places, method, used, record):
                try:
                    attempt(part, columns, order, used, chunk.legs)
                except InputError as error:
                    _fail(record, columns, error)
                done += len(columns)
                report(done)


def _by_model(chunk: Sample, settings: Settings) -> Iterator[tuple[Sample, Ints, Settings]]:
    """The series whose own values change their model, apart from the others."""
    if settings.mean.outlier_search == "due":  # in a study, whose series are not known before
        for mean, places in by_outliers(chunk.y, settings.mean, settings.threads).items():
            yield chunk.take(places), places, replace(settings, mean=mean)
    elif chunk.legs and (alone := is_stationary(chunk.unhedged, settings.mean)).any():
        # Its regression is no spurious one, and draws that took it for such would mislead.
        yield Sample(chunk.take(alone).y), alone.nonzero()[0], settings
        if not alone.all():
            yield chunk.take(~alone), (~alone).nonzero()[0], settings
    else:
        yield chunk, np.arange(chunk.y.shape[1]), settings


def visit_batches(
    sample: Sample,
    method: Method,
    settings: Settings,
    report: Progressed,
    visit: Callable[[Batch, Ints], None],
    streams: Ints | None = None,
) -> Record:
    """For a caller that keeps its own answers. `visit` gets each batch, and its columns."""
    record = Record(*_blank(sample.y.shape[1]))
    _each_batch(sample, method, settings, streams, report, record, visit)
    return record


def _fail(record: Record, columns: Ints, error: InputError) -> None:
    record.failures = dict.fromkeys(columns.tolist(), str(error)) | record.failures


def _by_order(
    chunk: Sample, columns: Ints, method: Method, settings: Settings, record: Record
) -> Iterator[tuple[int, Adjusted, Ints]]:
    adjusted = adjust(chunk.y, settings.mean, settings.threads)
    try:
        orders, record.order_reason[columns] = method._orders(
            chunk._replace(y=adjusted.values), settings
        )
    except InputError as error:
        _fail(record, columns, error)
        return
    record.order[columns] = orders
    if not np.count_nonzero(orders != orders[0]):
        yield int(orders[0]), adjusted, columns
        return
    for order in np.flatnonzero(np.bincount(orders)).tolist():
        chosen = orders == order
        yield order, adjusted.take(chosen), columns[chosen]


def _one_a_series(answer: object, what: str, method: Method, batch: Batch) -> Floats:
    """A wrong shape is the method's fault, and stops the work rather than failing a series."""
    array = np.asarray(answer)
    if array.shape != (batch.count,) or array.dtype.kind not in "iuf":
        raise InputTypeError(
            f"method {method.name!r} gave {answer!r:.60} as {what}; it must give an array of "
            f"{batch.count} numbers, one for each column of batch.values."
        )
    return array


def _nearly_deterministic(batch: Batch) -> Bools:
    """Whether α̂ has next to no error, or the lags explain over 99.9% of the changes' variance."""
    fits = batch.fits
    pinned: Bools = fits.se * batch.rows < 1e-6
    if batch.order == 1:
        return pinned
    explained: Bools = fits.ssr < 1e-3 * fits.variation
    return pinned | explained


def solve(
    sample: Sample,
    method: IntervalMethod,
    settings: Settings,
    streams: Ints | None = None,
    report: Progressed = silent,
) -> SetRecord:
    """The confidence set of each column. Without `streams`, all share random stream 0."""
    count = sample.y.shape[1]
    found = np.full((3, count), np.nan)
    record = SetRecord(*_blank(count), found[0], found[1], found[2])

    def visit(batch: Batch, columns: Ints) -> None:
        sets = method.solve(batch)
        if not isinstance(sets, ConfidenceSets):
            raise InputTypeError(
                f"method {method.name!r} gave {sets!r:.60}; its solve must give ConfidenceSets."
            )
        low, high, estimate = (
            _one_a_series(getattr(sets, name), name, method, batch)
            for name in ("low", "high", "estimate")
        )
        record.low[columns], record.high[columns], record.estimate[columns] = low, high, estimate
        batch.fail("the method gave ends that are out of order.", low > high)
        record.split.update({int(columns[i]): pieces for i, pieces in sets.split.items()})
        record.parts.append((columns, sets))
        batch.warn(_EXPLOSIVE, low > 1)
        batch.warn(SHORT_SAMPLE, len(batch.values) < 20)
        batch.warn(_DETERMINISTIC, _nearly_deterministic(batch))

    _each_batch(sample, method, settings, streams, report, record, visit)
    if failed := list(record.failures):
        record.ols[failed] = found[:, failed] = np.nan
    return record


def hypothesis_tests(
    sample: Sample,
    method: IntervalMethod,
    settings: Settings,
    alpha: Floats,
    streams: Ints | None = None,
    pvalues: bool = True,
) -> VerdictRecord:
    """Test every entry of the vector `alpha` on each column, without finding the intervals."""
    count = sample.y.shape[1]
    pvalue = np.full((len(alpha), count), np.nan)
    side = np.zeros(pvalue.shape, dtype=np.int64)
    record = VerdictRecord(*_blank(count), pvalue, side)

    def visit(batch: Batch, columns: Ints) -> None:
        test = method._test if pvalues else method._sides
        verdicts = test(batch, np.repeat(alpha[:, None], batch.count, axis=1))
        places = slice(None) if len(columns) == count else columns
        pvalue[:, places], side[:, places] = verdicts
        undefined = np.asarray(np.isnan(verdicts.pvalue).any(axis=0))
        batch.fail("the test statistic is undefined for this series.", undefined)

    _each_batch(sample, method, settings, streams, silent, record, visit)
    return record


def evaluate(
    sample: Sample,
    method: PointEstimator | HypothesisTest,
    settings: Settings,
    streams: Ints | None = None,
) -> ValueRecord:
    """The estimate, or the p-value, of each column."""
    count = sample.y.shape[1]
    record = ValueRecord(*_blank(count), np.full(count, np.nan))

    def visit(batch: Batch, columns: Ints) -> None:
        if isinstance(method, PointEstimator):
            found = _one_a_series(method.estimate(batch), "estimates", method, batch)
            batch.fail("the estimate is not finite.", ~np.isfinite(found))
        else:
            found = _one_a_series(method.pvalue(batch), "p-values", method, batch)
            batch.fail("the p-value is not from 0 to 1.", ~((found >= 0) & (found <= 1)))
        record.values[columns] = found

    _each_batch(sample, method, settings, streams, silent, record, visit)
    record.values[list(record.failures)] = np.nan
    return record
