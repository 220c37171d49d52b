"""The sheets of a workbook as grids. Numbers and dates stay binary."""

import datetime
import io
from collections.abc import Iterator
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from nearunity._base.errors import InputError
from nearunity.data.dates.record import DAY
from nearunity.data.dates.texts import Texts
from nearunity.data.words import offer
from nearunity.io.cells import NUMBER, TEXT, Cells, Stored
from nearunity.io.formats.extent import check_extent
from nearunity.io.formats.frames import one_line
from nearunity.io.grid import Grid

_EPOCH = datetime.datetime(1970, 1, 1)
_MICROSECOND = datetime.timedelta(microseconds=1)


def sheet_grids(content: bytearray, sheet: str | int | None) -> Iterator[tuple[str, Grid]]:
    """The sheet that is asked for, or else each visible one."""
    if content.startswith(b"PK"):
        check_extent(content)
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
                f"There is no sheet {sheet!r}. Give --sheet one of {offer(names)}, "
                "or a position counted from 1."
            )
    for name in chosen:
        yield name, _grid(book.get_sheet_by_name(name).to_python(skip_empty_area=False))


def _grid(rows: list[list[Any]]) -> Grid:
    width = max(map(len, rows), default=1) or 1
    count = 1 + len(rows) * width
    types, bits = np.full(count, TEXT, np.int8), np.zeros(count, np.int64)
    numbers, words = bits.view(np.float64), np.zeros(count, np.int32)
    vocabulary = {"": 0}
    for i, row in enumerate(rows):
        for cell, value in enumerate(row, 1 + i * width):
            if type(value) in (float, int):
                types[cell], numbers[cell] = NUMBER, value
            elif isinstance(value, datetime.date):
                if not isinstance(value, datetime.datetime):
                    value = datetime.datetime.combine(value, datetime.time())
                types[cell], bits[cell] = DAY, (value.replace(tzinfo=None) - _EPOCH) // _MICROSECOND
            elif value != "":
                words[cell] = vocabulary.setdefault(one_line(value), len(vocabulary))
        row.clear()
    cells = Cells(Texts.of(vocabulary).take(words), Stored(types, bits))
    return Grid.rectangle(cells, width, "row")
