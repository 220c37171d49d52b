"""A series and its predictors on the same dates, checked so that a row's lag is the date before."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from nearunity._base.errors import InputError, InputTypeError
from nearunity._base.size_limits import enforce
from nearunity._base.spelling import date_text
from nearunity._base.types import Data, Floats
from nearunity.data.series import Series, as_frame, as_series, complete
from nearunity.data.words import counted, offer

_LEAST_LENGTH, _LENGTH_A_PREDICTOR = 20, 5
_SHORTEST_IN_HORIZONS = 4
# Of the standardised predictors. Cross-products square it, and then keep six digits.
_LEAST_SINGULAR_VALUE = 1e-5


class Sample(NamedTuple):
    """Row t of `x` predicts row t + 1 of `y`, whose first value is not used."""

    y: Series
    x: Floats
    names: tuple[Hashable, ...]


def _predictors(x: Data, length: int) -> list[Series]:
    if isinstance(x, str):
        raise InputTypeError(f"x is {x!r}; pass the series itself, not its name.")
    # A list holds series, unless it has a number or a row for each date.
    listed = isinstance(x, list | tuple) and 0 < len(x) != length
    if listed and all(isinstance(each, Series) or hasattr(each, "__len__") for each in x):
        return [as_series(each, "x") for each in x]
    frame = as_frame(x, "x", joint=True)
    if frame.errors:
        raise InputTypeError(f"in x, {next(iter(frame.errors.values()))}")
    if isinstance(x, Mapping) and frame.axes:  # whose entries may differ in length
        return [replace(as_series(each, "x"), name=name) for name, each in x.items()]
    return [frame.column(j) for j in range(len(frame.names))]


def _span(series: Series) -> str:
    count = counted(len(series.values), "observation")
    if series.index is None or not len(series.values):
        return count
    return f"{count} from {date_text(series.label(0))} to {date_text(series.label(-1))}"


def _require_same_dates(reference: Series, other: Series, what: str) -> None:
    one: Any = reference.index
    same = len(reference.values) == len(other.values)
    if same and one is not None and other.index is not None:
        same = one.equals(other.index) if hasattr(one, "equals") else all(one == other.index)
    if not same:
        raise InputError(
            f"{what} is on other dates than the series: it has {_span(other)}, against "
            f"{_span(reference)}. Put them in one frame, as pd.concat([y, x], axis=1) does, each "
            "value at the date when it became known. Do not lag x: the call does that."
        )


def _require_independent(x: Floats, names: tuple[Hashable, ...]) -> None:
    ranges = np.ptp(x, axis=0)
    for column in np.flatnonzero(ranges <= 1e-13 * np.abs(x).max(axis=0)).tolist():
        raise InputError(
            f"predictor {names[column]!r} is constant, and so collinear with the regression's own "
            "constant. Leave it out."
        )
    scaled = (x - x.mean(axis=0)) / ranges
    _, sizes, axes = np.linalg.svd(scaled / np.linalg.norm(scaled, axis=0), full_matrices=False)
    if sizes[-1] < _LEAST_SINGULAR_VALUE:
        involved = np.abs(axes[sizes < _LEAST_SINGULAR_VALUE]).max(axis=0) > 1e-3
        raise InputError(
            f"the predictors {offer(np.array(names, object)[involved])} are collinear: one is a "
            "linear combination of the others and a constant, up to rounding. Leave "
            f"{np.count_nonzero(sizes < _LEAST_SINGULAR_VALUE)} of them out."
        )


def _require_length(rows: int, predictors: int, horizon: int) -> None:
    if rows < (needed := _LEAST_LENGTH + _LENGTH_A_PREDICTOR * predictors):
        raise InputError(
            f"y and the lag of x share {counted(rows, 'observation')}, too few for "
            f"{counted(predictors, 'predictor')}. Use at least {needed}."
        )
    if horizon > (longest := rows // _SHORTEST_IN_HORIZONS):
        raise InputError(
            f"horizon is {horizon:,}, too long for a sample of {rows:,} observations, which must "
            f"span at least {_SHORTEST_IN_HORIZONS} horizons. Give at most {longest:,}."
        )


def predictive_sample(y: Data, x: Data, horizon: int, missing: str) -> Sample:
    series = as_series(y)
    columns = _predictors(x, len(series.values))
    enforce("regressors", len(columns), "the number of predictors")
    names = tuple(f"x{j + 1}" if c.name in (j, None) else c.name for j, c in enumerate(columns))
    dated = next((each for each in (series, *columns) if each.index is not None), series)
    for name, column in zip(names, columns, strict=True):
        _require_same_dates(series, column, f"predictor {name!r}")
        _require_same_dates(dated, column, f"predictor {name!r}")
        for row in np.flatnonzero(np.isinf(column.values))[:1].tolist():
            raise InputError(
                f"predictor {name!r} is infinite at {date_text(dated.label(row))}. Correct that "
                "value; the log of zero is a common cause."
            )
    if {"date-order", "repeated-dates"} & {each.code for each in dated.axis.diagnostics}:
        raise InputError(
            "some dates are repeated or out of order, so the row before need not be the date "
            "before, and later values could pass for predictors. Keep one row a date, in order."
        )
    values, levels = series.values.copy(), np.column_stack([each.values for each in columns])
    # The predictors of y's first value lie a row before it, where y itself is not needed.
    if len(known := np.flatnonzero(np.isfinite(values))) and known[0]:
        values[known[0] - 1] = values[known[0]]
    values[np.isnan(levels).any(axis=1)] = np.nan
    if np.isnan(values).all():
        raise InputError("y and x have no date on which all are known. Use series that overlap.")
    kept = complete(Series(values, series.name, dated.axis), missing, "y or x")
    levels = np.asfortranarray(levels[np.isfinite(values)])
    _require_length(len(levels) - 1, len(names), horizon)
    _require_independent(levels[:-1], names)
    return Sample(kept, levels, names)
