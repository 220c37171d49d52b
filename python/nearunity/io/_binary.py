"""Workbooks, Stata and Parquet files, and data frames, as grids."""

import importlib
import io
import re
import warnings
import zipfile
from dataclasses import replace
from datetime import datetime

import pandas as pd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from nearunity._base.errors import InputError
from nearunity._base.size_limits import enforce
from nearunity.io._grid import Grid, StoredNumber, build_grid
from nearunity.io._source import reading
from nearunity.io._words import listing

_WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")


def binary_grids(content: bytes, sheet: str | int | None) -> dict[str, Grid] | None:
    """The grids in a binary file by sheet name ("" where it has no sheets), or None for text."""
    if content.startswith(_WORKBOOK):
        with reading("a workbook"):
            return _workbook(content, sheet)
    if content.startswith(b"PAR1") and b"\0" in content:
        with reading("Parquet"), warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)  # Older pyarrow sets one off in pandas.
            return {"": frame_grid(_parquet(content))}
    if _STATA.match(content):
        with reading("a Stata file"), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # pandas warns of text encodings and leap seconds.
            return {"": frame_grid(_stata(content))}
    return None


def frame_grid(frame: pd.DataFrame) -> Grid:
    """A frame's index and columns under one row of names. Floats keep every bit."""
    columns = [
        [_cell(" ".join(map(str, name)) if isinstance(name, tuple) else name), *_column(values)]
        for name, values in frame.items()
    ]
    if not isinstance(frame.index, pd.RangeIndex) or frame.index.name or frame.index.start > 999:
        columns[:0] = [
            [_cell(name), *_column(frame.index.get_level_values(level).to_series())]
            for level, name in enumerate(frame.index.names)
        ]
    grid = build_grid(enumerate(zip(*columns, strict=True)), line_word="row")
    return replace(grid, has_header=True)


def _column(values: "pd.Series[float]") -> list[str]:
    present = values.notna().tolist()
    if values.dtype.kind == "M":
        values = values.astype(str)  # type: ignore[assignment]
    return [_cell(v) if there else "" for v, there in zip(values.tolist(), present, strict=True)]


def _cell(value: object) -> str:
    if isinstance(value, float):
        return StoredNumber(repr(float(value)).removesuffix(".0"))
    if isinstance(value, datetime):
        return value.isoformat()
    return "" if value is None else " ".join(str(value).split())


def _workbook(content: bytes, sheet: str | int | None) -> dict[str, Grid]:
    if content.startswith(b"PK"):
        _check_unpacked_size(content)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    names = [s.name for s in sheets]
    if sheet is None:
        chosen = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible] or names
    else:
        wanted = str(sheet).strip().casefold()
        chosen = [name for name in names if name.strip().casefold() == wanted]
        chosen = chosen or [name for i, name in enumerate(names, 1) if str(i) == wanted]
        if not chosen:
            raise InputError(
                f"There is no sheet {sheet!r}. Give --sheet one of {listing(names)}, "
                "or a position counted from 1."
            )
    grids = {}
    for name in chosen:
        rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        cells = ([_cell(value) for value in row] for row in rows)
        grids[name] = build_grid(enumerate(cells, 1), line_word="row")
    return grids


def _check_unpacked_size(content: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one far-off cell could exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        enforce("file size", size, "The workbook's unpacked size in bytes")
        for member in archive.infolist():
            with archive.open(member) as stream:
                xml = stream.read(member.file_size)
            height, letters = 0, set()
            for cell in re.finditer(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)""", xml):
                letters.add(cell[1].upper())
                height = max(height, int(cell[2]))
            width = 0
            for letter in max(letters, key=lambda name: (len(name), name), default=b""):
                width = 26 * width + letter - ord("A") + 1
            # A loaded cell takes the room of about eight numbers.
            enforce("values", 8 * height * width, "The room, in numbers, that a sheet's cells span")


def _parquet(content: bytes) -> pd.DataFrame:
    try:
        parquet = importlib.import_module("pyarrow.parquet")
    except ImportError as error:
        raise InputError(
            "Reading Parquet needs pyarrow. Install it with: pip install 'nearunity[parquet]'"
        ) from error
    file = parquet.ParquetFile(io.BytesIO(content))
    unpacked = 8 * file.metadata.num_rows * file.metadata.num_columns
    enforce("file size", unpacked, "The Parquet file's unpacked size in bytes")
    return pd.DataFrame(file.read(use_threads=False).to_pandas(use_threads=False))


def _stata(content: bytes) -> pd.DataFrame:
    try:
        return pd.read_stata(io.BytesIO(content))
    except ValueError:  # Stata lets two codes share a label; pandas does not.
        return pd.read_stata(io.BytesIO(content), convert_categoricals=False)
