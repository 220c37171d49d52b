"""Text with a separator as a grid. Only the places of its cells are found; none is copied."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from nearunity._base.errors import InputError
from nearunity._base.size_limits import enforce
from nearunity.data.dates.texts import PADDING, Texts
from nearunity.data.words import quote
from nearunity.io.cells import Cells
from nearunity.io.grid import Grid, check_size

NumberedRows = Iterable[tuple[int, Sequence[str]]]

UNIT_SEPARATOR = "\x1f"
_CHUNK = 2**19  # bytes
_NEWLINE, _QUOTE = ord("\n"), ord('"')


def line_chunks(content: bytearray) -> Iterator[slice]:
    """Runs of whole lines."""
    start = 0
    while start < len(content):
        stop = content.find(b"\n", start + _CHUNK) + 1 or len(content)
        yield slice(start, stop)
        start = stop


def lines_of(content: bytearray) -> Iterator[str]:
    for chunk in line_chunks(content):
        text = content[chunk].decode(errors="replace").replace("\r\n", "\n")
        yield from text.removesuffix("\n").split("\n")


def delimited_grid(content: bytearray, separator: str) -> Grid:
    """`content` ends in a newline, and is used up."""
    grid = _split(content, separator, b'"' in content) if separator.isascii() else None
    if grid is None:
        grid = rows_grid(_csv_rows(content, separator))
    return replace(grid, separator=None if separator == UNIT_SEPARATOR else separator)


def rows_grid(rows: NumberedRows) -> Grid:
    content, done = bytearray(), 0
    for line, row in rows:
        text = UNIT_SEPARATOR.join(row)
        if text.count(UNIT_SEPARATOR) >= len(row) > 0:
            text = UNIT_SEPARATOR.join(cell.replace(UNIT_SEPARATOR, " ") for cell in row)
        content += ("\n" * (line - done - 1) + text + "\n").encode()
        done = line
    grid = _split(content, UNIT_SEPARATOR, quoted=False)
    assert grid is not None
    return grid


def _split(content: bytearray, separator: str, quoted: bool) -> Grid | None:
    """The grid, or None if quotes do more than enclose whole cells on one line."""
    marks, ends = [np.array([-1, 0, -1], dtype=np.int32)], []  # The first two bound the blank cell.
    count = rows = 0
    for chunk in line_chunks(content):
        data = np.frombuffer(content[chunk], np.uint8)
        found = np.flatnonzero((data == ord(separator)) | (data == _NEWLINE))
        if quoted and (quotes := np.flatnonzero(data == _QUOTE)).size:
            inside = np.bitwise_xor.accumulate((data == _QUOTE).view(np.uint8))[found] == 1
            if (data[found[inside]] == _NEWLINE).any() or not _enclose(data, quotes, separator):
                return None
            found = found[~inside]
        marks.append((found + chunk.start).astype(np.int32))
        ends.append((np.flatnonzero(data[found] == _NEWLINE) + count + 3).astype(np.int32))
        count, rows = count + len(found), rows + len(ends[-1])
        enforce("values", count, "The number of cells read so far")
    bounds = np.concatenate([np.array([2], dtype=np.int32), *ends])
    widths = np.diff(bounds)
    width = int(widths.max(initial=1))
    check_size(rows, width)
    edges = _joined(marks, count + 3)
    content += PADDING
    texts = Texts(content, edges[:-1], edges[1:], quoted)
    return Grid(Cells(texts), bounds[:-1], widths, np.arange(1, rows + 1, dtype=np.int32), width)


def _joined(parts: list[NDArray[np.int32]], count: int) -> NDArray[np.int32]:
    """As `np.concatenate`, but each part is freed once it is copied."""
    whole = np.empty(count, dtype=np.int32)
    while parts:
        part = parts.pop()
        whole[count - len(part) : count] = part
        count -= len(part)
    return whole


def _enclose(data: NDArray[np.uint8], quotes: NDArray[np.int64], separator: str) -> bool:
    edge = np.zeros(256, dtype=bool)
    edge[[ord(separator), _NEWLINE, _QUOTE, ord("\r")]] = True
    return bool(edge[data[quotes[::2] - 1]].all() and edge[data[quotes[1::2] + 1]].all())


def _csv_rows(content: bytearray, separator: str) -> NumberedRows:
    pending: list[str] = []

    def feed() -> Iterator[str]:
        for line in lines_of(content):
            pending.append(line)
            yield line + "\n"

    done = 0
    try:
        for row in csv.reader(feed(), delimiter=separator, skipinitialspace=True):
            if any(re.match(r'"?-?\d[^ ]*(?:[,;\t|]|$)', line) for line in pending[1:]):
                raise csv.Error("a quote that opens here runs on into the rows below")
            spans_lines = len(pending) > 1 or (row and "\n" in row[-1])
            yield done + 1, [cell.replace("\n", " ") for cell in row] if spans_lines else row
            done += len(pending)
            pending.clear()
    except csv.Error as error:
        raise InputError(
            f"Cannot split line {done + 1}, {quote(pending[0])}: {error}. "
            "Close or remove the quote, or name the separator with --separator."
        ) from error
    content.clear()
