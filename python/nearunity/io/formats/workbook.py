"""The sheets of a workbook as grids. Numbers and dates stay binary."""

import datetime
import io
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from nearunity._base.errors import InputError
from nearunity._base.spelling import option
from nearunity._base.types import Ints
from nearunity.data.dates.record import DAY, Dates
from nearunity.data.dates.texts import chunks
from nearunity.data.words import offer
from nearunity.io.contents.grid import Grid
from nearunity.io.formats.typed_cells import TypedCells, grid_bytes, require_memory
from nearunity.io.formats.workbook_size import check_span, workbook_bytes

_EPOCH = datetime.datetime(1970, 1, 1)
_MICROSECOND = datetime.timedelta(microseconds=1)
_CELLS_AT_A_TIME = 2**16


def sheet_grids(content: bytearray, sheet: str | int | None) -> Iterator[tuple[str, Grid]]:
    """The sheet that is asked for, or else each visible one. `content` is used up."""
    require_memory(workbook_bytes(content))
    stream = io.BytesIO(content)
    content.clear()
    book = CalamineWorkbook.from_filelike(stream)
    del stream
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
                f"There is no sheet {sheet!r}. Give {option('sheet')} one of {offer(names)}, "
                "or a position counted from 1."
            )
    for name in chosen:
        yield name, _grid(book.get_sheet_by_name(name))


def _grid(sheet: CalamineSheet) -> Grid:
    height, width = (last + 1 for last in sheet.end or (-1, 0))
    check_span(height, width)
    require_memory(grid_bytes(height, width))
    cells, rows = TypedCells(height, width), sheet.iter_rows() if height else iter(())
    columns = np.arange(width - sheet.width, width)  # A row starts at the first column in use.
    for chunk in chunks(height, max(1, _CELLS_AT_A_TIME // width)):
        values = list(chain.from_iterable(islice(rows, chunk.stop - chunk.start)))
        places = np.arange(chunk.start, chunk.stop)[:, None] * width + columns
        _fill(cells, places.ravel(), values)
    return cells.grid(first_line=1)


def _fill(cells: TypedCells, places: Ints, values: list[Any]) -> None:
    def of_type(*types: type) -> Any:
        return np.fromiter(map(set(types).__contains__, map(type, values)), bool, len(values))

    items = np.fromiter(values, object, len(values))
    numbers, dates = of_type(float, int), of_type(datetime.date, datetime.datetime)
    cells.set_numbers(places[numbers], items[numbers].astype(np.float64))
    stamps = np.fromiter(map(_stamp, items[dates]), np.int64)
    cells.set_dates(places[dates], Dates(stamps, np.full(len(stamps), DAY, np.int8)))
    texts = ~numbers & ~dates & (items != "")
    known: dict[object, int] = {}
    codes = np.fromiter((known.setdefault(item, len(known)) for item in items[texts]), np.int64)
    cells.set_texts(places[texts], known, codes)


def _stamp(date: datetime.date) -> int:
    if not isinstance(date, datetime.datetime):
        date = datetime.datetime.combine(date, datetime.time())
    return (date.replace(tzinfo=None) - _EPOCH) // _MICROSECOND
