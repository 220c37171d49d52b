"""Data frames and Parquet files as grids. Numbers and dates stay binary."""

import importlib
import io
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nearunity._base.errors import InputError
from nearunity._base.size_limits import enforce
from nearunity.data.dates.calendar import BUSINESS_DAYS
from nearunity.data.dates.texts import Texts
from nearunity.data.dates.typed import label_dates, stored_dates
from nearunity.io.cells import NUMBER, TEXT, Cells, Stored
from nearunity.io.grid import Grid, check_size


class Variable(NamedTuple):
    name: object
    values: Any  # a pandas index
    labels: Mapping[Any, str] | None = None  # what some of its numbers stand for


def one_line(value: object) -> str:
    return "" if value is None else " ".join(str(value).split())


def frame_grid(frame: pd.DataFrame) -> Grid:
    """A frame's index and columns under one row of names."""
    variables = _index_variables(frame.index) + _column_variables(frame)
    return variables_grid(variables, len(frame), len(variables))


def _index_variables(index: Any) -> list[Variable]:
    if isinstance(index, pd.RangeIndex) and not index.name and index.start <= 999:
        return []
    return [Variable(name, index.get_level_values(j)) for j, name in enumerate(index.names)]


def _column_variables(frame: pd.DataFrame) -> list[Variable]:
    return [
        Variable(" ".join(map(str, name)) if isinstance(name, tuple) else name, pd.Index(values))
        for name, values in frame.items()
    ]


def variables_grid(variables: Iterable[Variable], length: int, width: int) -> Grid:
    """A row of names over `length` rows. The `width` variables are needed one at a time."""
    check_size(length + 1, width)
    width = max(width, 1)
    count = 1 + (length + 1) * width
    types, bits = np.full(count, TEXT, np.int8), np.zeros(count, np.int64)
    words, offsets = np.zeros(count, np.int32), None  # each cell's place in the vocabulary
    vocabulary = [""]
    for j, (name, values, labels) in enumerate(variables):
        words[1 + j] = len(vocabulary)
        vocabulary.append(one_line(name))
        rows = slice(1 + width + j, None, width)
        business = name == BUSINESS_DAYS and values.dtype.kind in "iu"
        if dates := label_dates(values, name) if business else stored_dates(values):
            types[rows], bits[rows] = np.where(dates.valid, dates.spans, TEXT), dates.stamps
            if dates.offsets is not None:
                offsets = np.zeros(count, np.int32) if offsets is None else offsets
                offsets[rows] = dates.offsets
            continue
        if values.dtype.kind in "iuf":
            numbers = values.to_numpy(np.float64, na_value=np.nan)
            large = values.dtype.kind != "f" and (np.abs(numbers) > 2**53).any()
            if not (labels or large):  # A float cannot tell such keys apart.
                types[rows], bits[rows] = np.where(np.isnan(numbers), TEXT, NUMBER), _bits(numbers)
                continue
        codes, found = _distinct(values)
        numbers = np.array([*map(_number, found), np.nan])[codes]
        types[rows], bits[rows] = np.where(np.isnan(numbers), TEXT, NUMBER), _bits(numbers)
        words[rows] = np.where(codes < 0, 0, codes + len(vocabulary))
        vocabulary += [_text(item, labels or {}) for item in found]
    cells = Cells(Texts.of(vocabulary).take(words), Stored(types, bits, offsets))
    return replace(Grid.rectangle(cells, width, "row", first_line=0), head=1, is_named=True)


def _bits(numbers: Any) -> Any:
    return np.where(np.isnan(numbers), 0.0, numbers).view(np.int64)


def _distinct(values: Any) -> tuple[Any, list[object]]:
    try:
        codes, found = pd.factorize(values)
    except (TypeError, NotImplementedError):  # lists and other nested values
        codes, found = pd.factorize(pd.Index([str(item) for item in values]))
    return codes, found.tolist()


def _number(item: object) -> float:
    real = type(item).__name__ in ("int", "float", "float64", "float32", "int64", "Decimal")
    return float(item) if real and abs(item) < 1e308 else np.nan  # type: ignore[arg-type]


def _text(item: object, labels: Mapping[Any, str]) -> str:
    exact = not np.isnan(number := _number(item)) and (number == item or not isinstance(item, int))
    return one_line(labels.get(item, "") if exact else item)


def parquet_grid(content: bytearray) -> Grid:
    try:
        parquet = importlib.import_module("pyarrow.parquet")
    except ImportError as error:
        raise InputError(
            "Reading Parquet needs pyarrow. Install it with: pip install 'nearunity[parquet]'"
        ) from error
    file = parquet.ParquetFile(io.BytesIO(content))
    content.clear()
    about = file.metadata
    groups = (about.row_group(i) for i in range(about.num_row_groups))
    unpacked = max(8 * about.num_rows * about.num_columns, sum(g.total_byte_size for g in groups))
    enforce("file size", unpacked, "The Parquet file's unpacked size in bytes")
    check_size(about.num_rows, about.num_columns)
    table = file.read(use_threads=False)
    del file
    frame = table.to_pandas(
        use_threads=False, date_as_object=False, split_blocks=True, self_destruct=True
    )
    return frame_grid(frame)
