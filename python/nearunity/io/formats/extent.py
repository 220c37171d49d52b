"""How much room a zipped workbook takes once loaded, found before it is.

A sheet is loaded as the full rectangle of its values, so a tiny file can exhaust the memory.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from xml.parsers import expat

from nearunity._base.errors import LimitError
from nearunity._base.size_limits import SIZE_LIMITS, enforce

_ROOM = 8  # A loaded cell takes the room of about this many numbers.
# A cell's place, and then a value before its end. A cell with only a style has none.
_XLSX_CELL = re.compile(rb"""[<:]c\s[^<>]*?\br=["']([A-Za-z]+)(\d+)[^<>]*(?<!/)>\s*(?!\s|</)""")
_XLSB_ROW, _XLSB_VALUES = 0, range(2, 12)


def check_extent(content: bytearray) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        enforce("file size", size, "The workbook's unpacked size in bytes")
        for member in archive.infolist():
            with archive.open(member) as stream:
                data = stream.read(member.file_size)
            if member.filename == "content.xml":
                _OpenDocument().check(data)
            elif re.search(r"worksheets/[^/]*\.bin$", member.filename):
                _check_cells(*_xlsb_extent(data))
            else:
                _check_cells(*_xlsx_extent(data))


def _check_cells(height: int, width: int, before: int = 0) -> None:
    most = SIZE_LIMITS["values"] // _ROOM
    if before + height * width > most:
        raise LimitError(
            f"A sheet's cells span {height:,} rows and {width:,} columns, past the limit of "
            f"{most:,} cells for a workbook. Clear any far-off cell, or save the table as CSV."
        )


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    height, letters = 0, set()
    for cell in _XLSX_CELL.finditer(xml):
        letters.add(cell[1].upper())
        height = max(height, int(cell[2]))
    width = 0
    for letter in max(letters, key=lambda name: (len(name), name), default=b""):
        width = 26 * width + letter - ord("A") + 1
    return height, width


def _xlsb_records(data: bytes) -> Iterator[tuple[int, int]]:
    """Each record's type, and the number that opens it. Types and sizes have 7 bits a byte."""
    at = 0
    while at < len(data):
        kind_and_size = []
        for _ in range(2):
            value = shift = 0
            while data[at] > 127:
                value, shift, at = value | (data[at] & 127) << shift, shift + 7, at + 1
            kind_and_size.append(value | data[at] << shift)
            at += 1
        yield kind_and_size[0], int.from_bytes(data[at : at + 4], "little")
        at += kind_and_size[1]


def _xlsb_extent(data: bytes) -> tuple[int, int]:
    row = height = width = 0
    for kind, number in _xlsb_records(data):
        if kind == _XLSB_ROW:
            row = number
        elif kind in _XLSB_VALUES:
            height, width = max(height, row + 1), max(width, number + 1)
    return height, width


class _OpenDocument:
    """An ODS file may repeat a row, a cell or a space any number of times in a few bytes."""

    def __init__(self) -> None:
        self.earlier_cells = self.characters = 0
        self.height = self.width = self.row = self.column = 0
        self.rows = self.columns = 1

    def check(self, xml: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.CharacterDataHandler = lambda text: self._add_text(len(text))
        parser.Parse(xml, True)

    def _add_text(self, length: int) -> None:
        self.characters += length * self.rows * self.columns
        enforce("file size", self.characters, "The workbook's unpacked size in bytes")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":  # All sheets are loaded together.
            self.earlier_cells += self.height * self.width
            self.height = self.width = self.row = 0
        elif tag == "table:table-row":
            self.rows, self.columns = int(attributes.get("table:number-rows-repeated", 1)), 1
            self.row, self.column = self.row + self.rows, 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            self.columns = int(attributes.get("table:number-columns-repeated", 1))
            self.column += self.columns
            if any(name.startswith("office:") or name == "table:formula" for name in attributes):
                self.height, self.width = self.row, max(self.width, self.column)
                _check_cells(self.height, self.width, self.earlier_cells)
                self._add_text(len(attributes.get("office:string-value", "")))
        elif tag == "text:s":
            self._add_text(int(attributes.get("text:c", 1)))
