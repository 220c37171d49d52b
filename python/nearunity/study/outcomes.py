"""What each method makes of each series of a batch."""

import math
import numbers
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nearunity._base.errors import InputTypeError
from nearunity._base.types import Floats, Ints
from nearunity.methods import engine
from nearunity.methods.batch import Settings
from nearunity.methods.protocols import HypothesisTest, IntervalMethod, Method, PointEstimator
from nearunity.persistence.result import Interval
from nearunity.study.design import Entry, Outputs, UserMethod

# `side` is 0 if the set covers α, +1 if α is too low for it, and −1 if too high.
COLUMNS = ("estimate", "low", "high", "length", "side", "pvalue", "order")


@dataclass
class Outcomes:
    """A value a series, under those of `COLUMNS` that the method gives; NaN where it failed."""

    columns: dict[str, Floats]
    failures: dict[int, str]


def _lengths(low: Floats, high: Floats, split: dict[int, Floats], outputs: Outputs) -> Floats:
    """Without the gaps of a split set, and 0 for an empty one."""
    floor, ceiling = outputs.length_within or (-np.inf, np.inf)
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
    if not method._has_pvalues:
        side[unsure] = np.where(solved.ols[unsure] > alpha, 1, -1)
    elif with_pvalues or unsure.size:
        asked = slice(None) if with_pvalues else unsure
        tested = engine.hypothesis_tests(
            values[:, asked], method, settings, np.array([alpha]), streams[asked]
        )
        verdict = tested.side[0, unsure] if with_pvalues else tested.side[0]
        side[unsure] = np.where(verdict, verdict, np.where(solved.ols[unsure] > alpha, 1, -1))
        if with_pvalues:
            columns["pvalue"] = tested.pvalue[0]
    columns |= {"length": _lengths(*ends, outputs), "order": solved.order.astype(float)}
    return Outcomes(columns, solved.failures)


def _read_answer(answer: Any, label: str) -> dict[str, float]:
    """Raises on an answer of the wrong kind: that is a fault of the function, not of a series."""
    named = {n: getattr(answer, n) for n in ("estimate", "low", "high") if hasattr(answer, n)}
    if isinstance(answer, np.ndarray):
        answer = answer.tolist()
    if not named and isinstance(answer, tuple | list) and len(answer) == 2:
        named = dict(zip(("low", "high"), answer, strict=True))
    named = named or {"estimate": answer}
    paired = ("low" in named) == ("high" in named)
    if not paired or not all(isinstance(value, numbers.Real) for value in named.values()):
        raise InputTypeError(
            f"method {label!r} returned {answer!r:.80}; it must return an estimate, an Interval or "
            "a (low, high) pair."
        )
    return {name: float(value) for name, value in named.items()}


def _answer_fault(answer: object, named: dict[str, float]) -> str | None:
    if isinstance(answer, Interval):
        return answer.error
    if not math.isfinite(named.get("estimate", 0)):
        return "the function returned an estimate that is not finite."
    low, high = named.get("low", 0), named.get("high", 0)
    if not (low <= high and low < math.inf and high > -math.inf):
        return "the function returned ends that are NaN or out of order."
    return None


def _by_function(
    values: Floats, function: UserMethod, label: str, alpha: float, outputs: Outputs
) -> Outcomes:
    count = values.shape[1]
    found, split, failures = {name: np.full(count, np.nan) for name in COLUMNS}, {}, {}
    for column in range(count):
        try:
            answer = function(values[:, column].copy())
        except Exception as error:  # whatever it is, it is counted and shown
            failures[column] = f"{type(error).__name__}: {error}"
            continue
        named = _read_answer(answer, label)
        if fault := _answer_fault(answer, named):
            failures[column] = fault
            continue
        if "low" in named:
            named["side"] = 0.0
        if isinstance(answer, Interval):
            named["order"] = answer.order
            if len(answer.pieces) > 1:
                split[column] = np.array(answer.pieces)
            if outputs.keep:
                named["pvalue"] = float(answer.pvalue(alpha))
        for name, value in named.items():
            found[name][column] = value
    # Adding this leaves NaN where the function gave no interval.
    given, ends = found["side"], (found["low"], found["high"], split)
    side = _sides(*ends, alpha)
    side = np.where(np.isnan(side), np.where(found["estimate"] >= alpha, 1, -1), side)
    found |= {"side": side + given, "length": _lengths(*ends, outputs) + given}
    return Outcomes(found, failures)


def run_entry(
    values: Floats, entry: Entry, alpha: float, streams: Ints, outputs: Outputs, threads: int
) -> Outcomes:
    method, settings = entry.method, replace(entry.settings, threads=threads)
    if not isinstance(method, Method):
        return _by_function(values, method, entry.label, alpha, outputs)
    if isinstance(method, PointEstimator | HypothesisTest):
        record = engine.evaluate(values, method, settings, streams)
        name = "estimate" if isinstance(method, PointEstimator) else "pvalue"
        found = Outcomes(
            {name: record.values, "order": record.order.astype(float)}, record.failures
        )
    elif not isinstance(method, IntervalMethod):
        raise InputTypeError(f"method {entry.label!r} is of no known kind.")
    elif outputs.coverage_only and entry.has_test:
        tested = engine.hypothesis_tests(values, method, settings, np.array([alpha]), streams)
        found = Outcomes(
            {
                "side": tested.side[0].astype(float),
                "pvalue": tested.pvalue[0],
                "order": tested.order.astype(float),
            },
            tested.failures,
        )
    else:
        found = _by_intervals(values, method, settings, alpha, streams, outputs)
    for column in found.columns.values():
        column[list(found.failures)] = np.nan
    return found
