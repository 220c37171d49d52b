"""What each method makes of each series of a batch."""

import math
from dataclasses import dataclass, replace

import numpy as np

from nearunity._base.arguments import stream_generator
from nearunity._base.errors import InputTypeError
from nearunity._base.types import Floats, Ints
from nearunity.methods import engine
from nearunity.methods.batch import Settings
from nearunity.methods.protocols import HypothesisTest, IntervalMethod, Method, PointEstimator
from nearunity.persistence.result import Interval
from nearunity.study.design import Entry, Outputs
from nearunity.study.functions import CustomTest, GeneratorOf, UserMethod, answers, read_estimate
from nearunity.study.half_lives import half_lives

# `side` is 0 if the set covers the truth, +1 if that is too low for it, and −1 if too high.
COLUMNS = ("estimate", "low", "high", "length", "side", "pvalue", "order")
_ENDS = COLUMNS[:3]


@dataclass
class Outcomes:
    """A value a series, under those of `COLUMNS` that the method gives; NaN where it failed."""

    columns: dict[str, Floats]
    failures: dict[int, str]


def _lengths(low: Floats, high: Floats, split: dict[int, Floats], outputs: Outputs) -> Floats:
    """Without the gaps of a split set, and 0 for an empty one."""
    floor, ceiling = outputs.length_within or (-np.inf, np.inf)
    with np.errstate(invalid="ignore"):  # both ends of a half-life may be infinite
        length: Floats = np.fmax(np.minimum(high, ceiling) - np.maximum(low, floor), 0)
    for column, pieces in split.items():
        length[column] = np.diff(np.clip(pieces, floor, ceiling)).sum()
    return length


def _sides(low: Floats, high: Floats, split: dict[int, Floats], alpha: float) -> Floats:
    """NaN for a miss whose side the ends do not tell: an empty set, or α in a gap."""
    side: Floats = np.where(np.isnan(low), np.nan, 1.0 * (low > alpha) - (high < alpha))
    for column, pieces in split.items():
        if side[column] == 0 and not ((pieces[:, 0] <= alpha) & (alpha <= pieces[:, 1])).any():
            side[column] = np.nan
    return side


def _by_intervals(
    values: Floats,
    method: IntervalMethod,
    settings: Settings,
    alpha: float,
    streams: Ints,
    outputs: Outputs,
) -> Outcomes:
    solved = engine.solve(values, method, settings, streams)
    ends = solved.low, solved.high, solved.split
    side = _sides(*ends, alpha)
    side[list(solved.failures)] = 0
    with_pvalues = outputs.keep or outputs.corrected_length
    unsure = np.flatnonzero(np.isnan(side))
    columns = {"estimate": solved.estimate, "low": solved.low, "high": solved.high, "side": side}
    side[unsure] = np.where(solved.ols[unsure] > alpha, 1, -1)  # unless the test tells
    if method._has_pvalues and (with_pvalues or unsure.size):
        asked = np.arange(len(streams)) if with_pvalues else unsure
        tested = engine.hypothesis_tests(
            values[:, asked], method, settings._of(asked), np.array([alpha]), streams[asked]
        )
        verdict = tested.side[0, unsure] if with_pvalues else tested.side[0]
        side[unsure] = np.where(verdict, verdict, side[unsure])
        if with_pvalues:
            columns["pvalue"] = tested.pvalue[0]
    columns |= {"length": _lengths(*ends, outputs), "order": solved.order.astype(float)}
    return Outcomes(columns, solved.failures)


def _ends_columns(
    ends: Floats, split: dict[int, Floats], truth: float, outputs: Outputs
) -> dict[str, Floats]:
    """From the rows estimate, low and high, where no test tells on which side a set missed."""
    estimate, low, high = ends
    side = _sides(low, high, split, truth)
    side = np.where(np.isnan(side), np.where(estimate >= truth, 1.0, -1.0), side)
    length = _lengths(low, high, split, outputs)
    return {"estimate": estimate, "low": low, "high": high, "side": side, "length": length}


def _by_half_lives(
    values: Floats,
    method: IntervalMethod,
    settings: Settings,
    truth: float,
    streams: Ints,
    outputs: Outputs,
) -> Outcomes:
    solved = engine.solve(values, method, settings, streams)
    alphas = np.array([solved.estimate, solved.low, solved.high])
    columns = _ends_columns(
        half_lives(values, solved, method, settings, streams, alphas), {}, truth, outputs
    )
    return Outcomes(columns | {"order": solved.order.astype(float)}, solved.failures)


def _answer_fault(answer: object, named: dict[str, float], outputs: Outputs) -> str | None:
    """A half-life may be infinite, and α may not."""
    if isinstance(answer, Interval):
        return answer.error
    endless = outputs.target == "half_life"
    estimate, low, high = (named.get(name, 0) for name in _ENDS)
    if not (math.isfinite(estimate) or (endless and estimate > 0)):
        return "the function returned an estimate that is not finite."
    if not (low <= high and (low < math.inf or endless) and high > -math.inf):
        return "the function returned ends that are NaN or out of order."
    return None


def _by_function(
    values: Floats,
    function: UserMethod,
    label: str,
    truth: float,
    rng: GeneratorOf,
    outputs: Outputs,
) -> Outcomes:
    found, split = {name: np.full(values.shape[1], np.nan) for name in COLUMNS}, {}
    failures: dict[int, str] = {}
    for column, answer in answers(function, values, rng, failures):
        of_life = outputs.target == "half_life" and isinstance(answer, Interval)
        named = read_estimate(answer.half_life if of_life else answer, label)
        if fault := _answer_fault(answer, named, outputs):
            failures[column] = fault
            continue
        if "low" in named:
            named["side"] = 0.0
        if isinstance(answer, Interval):
            named["order"] = answer.order
            if len(answer.pieces) > 1 and not of_life:
                split[column] = np.array(answer.pieces)
            if outputs.keep and not of_life and answer._require_source().method._has_pvalues:
                named["pvalue"] = float(answer.pvalue(truth))
        for name, value in named.items():
            found[name][column] = value
    scored = _ends_columns(np.array([found[name] for name in _ENDS]), split, truth, outputs)
    # Adding this leaves NaN where the function gave no interval.
    given = found["side"]
    found |= {name: scored[name] + given for name in ("side", "length")}
    return Outcomes(found, failures)


def run_entry(
    values: Floats, entry: Entry, truth: float, streams: Ints, outputs: Outputs, threads: int
) -> Outcomes:
    method, settings = entry.method, replace(entry.settings, threads=threads)

    def rng(column: int) -> np.random.Generator:
        return stream_generator(settings.key, int(streams[column]))

    if not isinstance(method, Method):
        return _by_function(values, method, entry.label, truth, rng, outputs)
    if isinstance(method, CustomTest):  # it needs no fit, and so sees every series
        pvalues, failures = method._pvalues(values, rng)
        return Outcomes({"pvalue": pvalues, "order": np.full_like(pvalues, np.nan)}, failures)
    if isinstance(method, PointEstimator | HypothesisTest):
        record = engine.evaluate(values, method, settings, streams)
        name = "estimate" if isinstance(method, PointEstimator) else "pvalue"
        if name == "estimate" and outputs.target == "half_life":
            alphas = np.vstack([record.values, np.full((2, len(streams)), np.nan)])
            record.values = half_lives(values, record, method, settings, streams, alphas)[0]
        found = Outcomes(
            {name: record.values, "order": record.order.astype(float)}, record.failures
        )
    elif not isinstance(method, IntervalMethod):
        raise InputTypeError(f"method {entry.label!r} is of no known kind.")
    elif outputs.target == "half_life":
        found = _by_half_lives(values, method, settings, truth, streams, outputs)
    elif outputs.coverage_only and entry.has_test:
        tested = engine.hypothesis_tests(values, method, settings, np.array([truth]), streams)
        found = Outcomes(
            {
                "side": tested.side[0].astype(float),
                "pvalue": tested.pvalue[0],
                "order": tested.order.astype(float),
            },
            tested.failures,
        )
    else:
        found = _by_intervals(values, method, settings, truth, streams, outputs)
    for column in found.columns.values():
        column[list(found.failures)] = np.nan
    return found
