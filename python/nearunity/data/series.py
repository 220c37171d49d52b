"""From whatever holds the user's data to float arrays with their names and time index."""

import numbers
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from nearunity._base.arguments import check_missing
from nearunity._base.errors import InputError, InputTypeError, LimitError, NearUnityError
from nearunity._base.size_limits import enforce
from nearunity._base.types import Data, Floats, Ints
from nearunity.data.units import step_unit


@dataclass(frozen=True)
class Series:
    """One series. `index` is a pandas index or an array of positions, or None for 0, 1, ..."""

    values: Floats
    name: Hashable = None
    index: Any = None
    unit: str = "period"

    def label(self, position: int) -> Any:
        return position if self.index is None else self.index[position]


@dataclass(frozen=True)
class Frame:
    """Series in columns. A column that is not numeric is all NaN, with its fault in `errors`.

    `axes` holds the index and unit of each column that has its own, as in a mapping of series.
    """

    values: Floats
    names: Sequence[Hashable]
    index: Any = None
    unit: str = "period"
    errors: dict[int, str] = field(default_factory=dict)
    axes: dict[int, tuple[Any, str]] = field(default_factory=dict)

    def column(self, position: int) -> Series:
        axis = self.axes.get(position, (self.index, self.unit))
        return Series(self.values[:, position], self.names[position], *axis)


def _library(data: object) -> str:
    """'pandas' or 'polars' for their objects and subclasses, without importing either."""
    roots = {cls.__module__.partition(".")[0] for cls in type(data).__mro__}
    return next((name for name in ("pandas", "polars") if name in roots), "")


def _from_objects(array: np.ndarray[Any, Any], what: str) -> Floats:
    values = np.empty(array.size)
    for position, item in enumerate(array.flat):
        if item is None or type(item).__name__ == "NAType":
            values[position] = np.nan
        elif isinstance(item, numbers.Real) or type(item).__name__ == "Decimal":
            values[position] = item if item != item or abs(item) < 1e308 else np.inf
        else:
            kind = "text" if isinstance(item, str | bytes) else type(item).__name__
            raise InputTypeError(
                f"{what} holds {kind} ({item!r} at position {position}), not numbers. "
                "Convert it to numbers first."
            )
    return values.reshape(array.shape)


def to_floats(data: Data, what: str) -> Floats:
    """`data` as float64 of the same shape, NaN where it is missing. It may be a view of `data`."""
    if isinstance(data, str | bytes):
        raise InputTypeError(
            f"{what} is text ({data[:40]!r}), not numbers. To read a file, use read_series."
        )
    if isinstance(data, range):
        enforce("length", len(data), f"the length of {what}")
    if type(data) is not np.ndarray and _library(data) == "polars":
        data = data.to_numpy()
    try:
        array = np.asarray(data)
    except ValueError:
        raise InputError(f"{what} has rows of different lengths; pad them with NaN.") from None
    if array.ndim == 0:
        raise InputTypeError(f"{what} is a {type(data).__name__}; it must be a series of numbers.")
    enforce("length", len(array), f"the length of {what}")
    enforce("values", array.size, f"the size of {what}")
    if array.dtype.kind in "OUS":
        values = _from_objects(np.asarray(data, dtype=object), what)
    elif array.dtype.kind in "biuf":
        # pybind11 copies for a wrong dtype or layout, but not for a misaligned address.
        values = array.astype(np.float64, copy=not array.flags.aligned)
    else:
        raise InputTypeError(f"{what} holds {array.dtype} values, not real numbers.")
    if type(data) is not np.ndarray and hasattr(data, "_mask") and hasattr(data, "filled"):
        values = np.where(np.ma.getmaskarray(data), np.nan, values)
    return values


def _time_axis(data: Data) -> tuple[Any, str]:
    """The index of a pandas object, and the word for one of its periods."""
    if type(data) is np.ndarray or _library(data) != "pandas" or not hasattr(data, "index"):
        return None, "period"
    index = data.index
    dated = type(index).__name__ in ("DatetimeIndex", "PeriodIndex")
    if dated and not (index.is_monotonic_increasing or index.hasnans):
        raise InputError("the dates are not in increasing order; call .sort_index() first.")
    return index, step_unit(index, data.attrs.get("unit")) if dated else "period"


def as_series(data: Data, what: str = "y") -> Series:
    """One series, with its missing values still in place."""
    if type(data) is not np.ndarray and hasattr(data, "columns") and len(data.columns) == 1:
        data = data[data.columns[0]]
    several = hasattr(data, "columns")
    values = np.empty(data.shape) if several else to_floats(data, what)
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim != 1:
        raise InputError(
            f"{what} has shape {values.shape}; it must be one series. "
            "Pick a column, or use intervals for several."
        )
    name = getattr(data, "name", None)
    return Series(values, None if name == "" else name, *_time_axis(data))


def is_one_series(data: Data) -> bool:
    """False for any table, even of one column."""
    return not isinstance(data, Mapping) and not hasattr(data, "columns") and np.ndim(data) == 1


def as_frame(data: Data, what: str = "data") -> Frame:
    """Several series: the columns of an array or a frame, or the entries of a mapping."""
    frame = _columns(data, what)
    if not len(frame.names):
        raise InputError(f"{what} has no columns; put one series in each column.")
    return frame


def as_joint_frame(data: Data, what: str = "data") -> Frame:
    """Series that are used together, row by row: all numeric, and on one index."""
    frame = as_frame(data, what)
    if frame.errors:
        raise InputTypeError(next(iter(frame.errors.values())))
    indexes = [index for index, _ in frame.axes.values() if index is not None]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise InputError(f"the series in {what} have different indexes; align them first.")
    whole = indexes and len(indexes[0]) == len(frame.values)
    return replace(frame, index=indexes[0]) if whole else frame


def _columns(data: Data, what: str) -> Frame:
    if isinstance(data, Mapping):
        names, columns = list(data), list(data.values())
    elif _library(data) == "polars" and hasattr(data, "columns"):
        names, columns = data.columns, data.get_columns()
    elif _library(data) == "pandas" and hasattr(data, "columns"):
        names = list(data.columns)
        if all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in data.dtypes):
            return Frame(to_floats(data, what), names, *_time_axis(data))
        columns = [column for _, column in data.items()]
    else:
        values = to_floats(data, what)
        if values.ndim > 2:
            raise InputError(f"{what} has shape {values.shape}; it must have series in columns.")
        if values.ndim == 1:
            return Frame(values[:, None], [getattr(data, "name", None) or 0], *_time_axis(data))
        return Frame(values, range(values.shape[1]))

    parts, errors = {}, {}
    for position, column in enumerate(columns):
        try:
            parts[position] = as_series(column, f"column {names[position]!r}")
        except LimitError:
            raise
        except NearUnityError as error:
            errors[position] = str(error)
    length = max((len(part.values) for part in parts.values()), default=0)
    enforce("values", length * len(columns), f"the size of {what}")
    values = np.full((length, len(columns)), np.nan, order="F")
    for position, part in parts.items():
        values[: len(part.values), position] = part.values
    axes = {i: (part.index, part.unit) for i, part in parts.items() if isinstance(data, Mapping)}
    return Frame(values, names, *_time_axis(data), errors, axes)


def without_missing(series: Series, missing: str) -> Series:
    """Trim missing values at the ends; inside, raise or drop them as `missing` says."""
    missing = check_missing(missing)
    values = series.values
    finite = np.isfinite(values)
    if finite.all() and len(values):
        return series

    def place(position: int) -> str:
        return f"position {position}" if series.index is None else str(series.index[position])

    if (infinite := np.flatnonzero(np.isinf(values))).size:
        raise InputError(
            f"the series is infinite at {place(infinite[0])}. Correct that value; "
            "the log of zero is a common cause."
        )
    kept = np.flatnonzero(finite)
    if not kept.size:
        raise InputError("the series has no observations: it is empty, or all missing (NaN).")
    holes = kept[0] + np.flatnonzero(~finite[kept[0] : kept[-1]])
    if holes.size and missing == "raise":
        raise InputError(
            f"the series has {holes.size} missing (NaN) inside it, the first at {place(holes[0])}. "
            "Fill them, or pass missing='drop' to close the gaps."
        )
    index = kept if series.index is None else series.index[kept]
    # A quarterly column of a monthly table no longer steps by months.
    unit = series.unit if (np.diff(kept) == 1).any() else "period"
    return Series(values[kept], series.name, index, unit)


def own_series(y: Data, missing: str) -> Series:
    """A clean copy, which a result can keep whatever becomes of the caller's data."""
    series = without_missing(as_series(y), missing)
    return replace(series, values=series.values.copy())


def by_length(
    frame: Frame, missing: str
) -> tuple[list[tuple[Ints, Floats]], dict[int, Series], dict[int, str]]:
    """Groups of equally long columns; the columns that lost values; and those that are unusable."""
    whole = np.isfinite(frame.values).all(axis=0) & (len(frame.values) > 0)
    groups = []
    if whole.any():
        values = frame.values if whole.all() else frame.values[:, whole]
        groups.append((np.flatnonzero(whole), values))
    trimmed, errors, lengths = {}, dict(frame.errors), defaultdict(list)
    for column in set(np.flatnonzero(~whole).tolist()) - set(errors):
        try:
            trimmed[column] = without_missing(frame.column(column), missing)
            lengths[len(trimmed[column].values)].append(column)
        except InputError as error:
            errors[column] = str(error)
    for columns in lengths.values():
        groups.append((np.array(columns), np.array([trimmed[i].values for i in columns]).T))
    return groups, trimmed, errors
