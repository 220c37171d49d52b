"""Where each library keeps time: in an index, in its levels, in a column, or along a dimension."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from nearunity._base.errors import InputError
from nearunity._base.types import Data
from nearunity.data.arrays import library
from nearunity.data.axis import TimeAxis
from nearunity.data.dates.calendar import infer_calendar
from nearunity.data.dates.record import Dates
from nearunity.data.dates.typed import find_dates, label_dates, stored_dates
from nearunity.data.dates.vocabulary import named_part, names_time
from nearunity.data.labels import index_axis
from nearunity.data.words import offer

_SORT_COLUMNS = {"pandas": "sort_values", "polars": "sort", "pyarrow": "sort_by"}
_STEP_NAMES = ("t", "step", "obs")


def split_off_time(data: Data, joint: bool) -> tuple[Data, TimeAxis]:
    """The values, with time down the rows, and their axis.

    In a `joint` frame every column of numbers is data, as a year may be a regressor.
    """
    source = library(data)
    if source == "xarray" and getattr(data, "ndim", 0) in (1, 2):
        return _from_xarray(data)
    if not hasattr(data, "columns"):
        labelled = isinstance(data, pd.Series)
        return data, _index_axis(data.index) if labelled else TimeAxis()
    frame = as_pandas(data)
    axis = _index_axis(frame.index)
    dated = axis.dates is not None or axis.unit != "period"
    if not dated and frame.index.dtype.kind == "O" and stored_dates(frame.columns):
        raise InputError("the dates run across the columns; pass .T, with one series a column.")
    columns, index, dates = time_columns(frame, numbers=not (joint or dated))
    if dates is not None and not dated:
        names = [frame.columns[j] for j in columns[: 1 if index.name else None]]
        remedy = f"call .{_SORT_COLUMNS[source]}({names if names[1:] else names[0]!r}) first"
        axis = index_axis(index, remedy, dates)
    elif source != "pandas":
        axis = TimeAxis()
    return frame.iloc[:, np.delete(np.arange(frame.shape[1]), columns)] if columns else frame, axis


def as_pandas(data: Data) -> pd.DataFrame:
    """A pandas, Polars or Arrow frame as a pandas frame."""
    if library(data) == "pyarrow":
        return pd.DataFrame(data.to_pandas())
    if library(data) != "polars":
        return data if isinstance(data, pd.DataFrame) else pd.DataFrame(data)
    columns = {}
    for column in data.get_columns():
        values = column.to_numpy()
        if zone := getattr(column.dtype, "time_zone", None):
            values = pd.DatetimeIndex(values).tz_localize("UTC").tz_convert(zone)
        columns[column.name] = values if values.ndim == 1 else list(values)
    return pd.DataFrame(columns)


def mapping_with_dates(data: Mapping[Hashable, Data], joint: bool) -> pd.DataFrame | None:
    """Plain columns of one length as a frame, if some of them are dates."""
    if any(hasattr(entry, "iloc") or library(entry) == "xarray" for entry in data.values()):
        return None
    try:
        frame = pd.DataFrame({name: np.asarray(entry) for name, entry in data.items()})
    except (TypeError, ValueError):
        return None
    return frame if time_columns(frame, numbers=not joint)[0] else None


def time_columns(
    frame: pd.DataFrame, numbers: bool, panel: bool = False
) -> tuple[list[int], Any, Dates | None]:
    """The columns that hold dates, and the labels and dates of those that tell the rows' time.

    Columns of plain `numbers` count if asked for, and if they are named like dates.
    """
    kinds = [dtype.kind for dtype in frame.dtypes]
    places = [
        j
        for j, name in enumerate(frame.columns)
        if kinds[j] in "OUM"
        or (numbers and isinstance(name, str) and (names_time(name) or named_part(name)))
    ]
    names = [frame.columns[j] for j in places]
    columns = [pd.Index(frame.iloc[:, j]) for j in places]
    found = find_dates(names, columns)
    if found is None or len(found[0]) == frame.shape[1]:
        return [], None, None
    used, dates = found
    index = _labels(columns[used[0]], dates, len(used))
    if kinds[places[used[0]]] in "iuf" and not (panel or index.is_unique):
        words = any(kinds[j] in "OU" for j in range(len(kinds)) if j not in places[used[0] :][:1])
        if index.is_monotonic_increasing and not words:
            return [], None, None  # the years of finer rows, which tell no step
    others = [k for k, name in enumerate(names) if k not in used and label_dates(columns[k], name)]
    return [places[k] for k in [*used, *others]], index, dates


def _labels(first: Any, dates: Dates, count: int) -> Any:
    """One column's own labels, or the dates that `count` columns spell together."""
    if count == 1 or not dates.valid.all():
        return first
    calendar = infer_calendar(dates)
    return calendar.index(calendar.ticks(dates)).rename(None)


def time_levels(index: Any) -> tuple[list[int], Any, Dates | None]:
    """The levels of a MultiIndex that tell the time, their labels, and their dates if any."""
    names, levels = list(index.names), [index.get_level_values(j) for j in range(index.nlevels)]
    if len(levels) == 2 and names[0] == names[1] and all(own.dtype.kind in "iu" for own in levels):
        years = levels[0].min() >= 1000 and levels[0].max() < 2200
        if years and set(levels[1]) in (set(range(1, 5)), set(range(1, 13))):
            names = ["year", "period"]  # as grouping by a date's year and month leaves them
    timely = [
        j
        for j, name in enumerate(map(str, names))
        if names_time(name) or named_part(name) or name in _STEP_NAMES
    ]
    if found := find_dates(names, levels):
        used, dates = found
        labels = _labels(levels[used[0]], dates, len(used))
        rest = [j for j in timely if j not in used]
        if labels.is_unique or not rest:
            return used + rest, labels, dates
        timely = sorted({*used, *timely})
    used = timely or [len(levels) - 1]
    return used, index.droplevel([j for j in range(len(levels)) if j not in used]), None


def _index_axis(index: Any) -> TimeAxis:
    if index.nlevels == 1:
        return index_axis(index)
    used, labels, dates = time_levels(index)
    keys = [j for j in range(index.nlevels) if j not in used]
    if keys and not labels.is_unique and len(groups := index.droplevel(used).unique()) > 1:
        raise InputError(
            f"the MultiIndex stacks {len(groups):,} series: {offer(groups, 5)}. Pass it to "
            "intervals, which splits it, or pick one with .xs. If it is one series after all, "
            "call .reset_index(drop=True)."
        )
    if labels.nlevels > 1:
        return TimeAxis(index)
    return index_axis(labels, f"call .sort_index(level={used}) first", dates)


def _from_xarray(array: Data) -> tuple[Data, TimeAxis]:
    def is_time(dimension: Hashable) -> tuple[bool, bool]:
        dated = dimension in array.indexes and bool(label_dates(array.indexes[dimension]))
        return names_time(str(dimension)) or dimension in _STEP_NAMES, dated

    along = max(array.dims, key=is_time)
    data = array.transpose(along, ...).to_pandas()
    if data.index.nlevels > 1:
        return data, _index_axis(data.index)
    axis = index_axis(data.index, f"call .sortby({along!r}) first")
    if array.ndim == 2 and not any(is_time(along)) and not str(along).startswith("dim_"):
        doubt = (
            f"no dimension is named or dated like time, so the series are read along {along!r}. "
            "Rename the dimension of time to 'time'."
        )
        axis = replace(axis, warnings=(*axis.warnings, doubt))
    return data, axis
