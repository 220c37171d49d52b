"""The rectangle of text cells that every file format is first turned into."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from nearunity._base.errors import InputError
from nearunity._base.size_limits import enforce

Cells = NDArray[np.object_]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]
_Item = TypeVar("_Item", bound=np.generic)

_PLAIN_CHARACTERS = str.maketrans(
    "０１２３４５６７８９．，／：％＋−–—‐‑－\u00a0\u202f\u2009\u2007\u3000’",
    "0123456789.,/:%+------     '",
    "\u200b\u200e\u200f",
)
_DIGITS_AS_NINES = str.maketrans("012345678", "9" * 9)


class NoTableError(InputError):
    """A file or sheet holds no numbers, so another sheet may be tried."""


class StoredNumber(str):
    """A number that the file stored in binary, so its point is certainly a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Grid:
    """Trimmed, single-line strings, with the place in the file that each row came from."""

    cells: Cells
    lines: Integers
    widths: Integers  # fields in each row before padding
    separator: str | None = None
    line_word: str = "line"
    has_header: bool = False  # the format guarantees that the first row holds the names

    def take(self, rows: Mask | Integers) -> "Grid":
        return replace(
            self, cells=self.cells[rows], lines=self.lines[rows], widths=self.widths[rows]
        )

    def place(self, row: int) -> str:
        return f"{self.line_word} {self.lines[row]}"


def distinct(items: NDArray[_Item]) -> NDArray[_Item]:
    """As `np.unique`, whose hashing is many times slower than a sort on dates nearly in order."""
    ordered = np.sort(items, kind="stable")
    return np.delete(ordered, np.flatnonzero(ordered[1:] == ordered[:-1]))


def fill_down(items: NDArray[_Item], written: Mask) -> NDArray[_Item]:
    """`items`, with each one that is not `written` replaced by the last one that is."""
    return items[np.maximum.accumulate(np.where(written, np.arange(len(items)), 0))]


def build_grid(
    rows: Iterable[tuple[int, Sequence[str]]], separator: str | None = None, line_word: str = "line"
) -> Grid:
    """Pad numbered rows to a rectangle."""
    flat: list[str] = []
    lines, counts = [], []
    for line, row in rows:
        flat.extend(row)
        lines.append(line)
        counts.append(len(row))
    widths = np.array(counts, dtype=np.int64)
    width = int(widths.max(initial=1))
    enforce("values", len(widths) * width, "The number of cells in the table")
    cells = np.full((len(widths), width), "", dtype=object)
    cells[np.arange(width) < widths[:, None]] = np.array(flat, dtype=object)
    return Grid(cells, np.array(lines, dtype=np.int64), widths, separator, line_word)


@dataclass(frozen=True)
class Shapes:
    """Cells grouped by their spelling with every digit as 9.

    A million dates or numbers have a handful of shapes, so a pattern is matched once a shape and
    the rest is array work.
    """

    joined: str  # the cells in lower case, with typographic digits, signs and spaces made plain
    distinct: list[str]
    codes: Integers  # each cell's position in `distinct`

    @classmethod
    def of(cls, cells: Cells) -> "Shapes":
        joined = "\n".join(cells.tolist()).translate(_PLAIN_CHARACTERS).lower()
        shapes = joined.translate(_DIGITS_AS_NINES).split("\n") if len(cells) else []
        positions = {shape: i for i, shape in enumerate(dict.fromkeys(shapes))}
        codes = np.fromiter(map(positions.__getitem__, shapes), np.int64, len(shapes))
        return cls(joined, list(positions), codes)

    @cached_property
    def texts(self) -> Cells:
        return np.array(self.joined.split("\n")[: len(self.codes)], dtype=object)

    def spread(self, answers: Sequence[bool]) -> Mask:
        """One answer a shape as one answer a cell."""
        return np.array(answers, dtype=bool)[self.codes]

    def groups(self) -> Iterable[tuple[str, Integers]]:
        """Each shape with the positions of its cells."""
        order = np.argsort(self.codes, kind="stable")
        ends = np.cumsum(np.bincount(self.codes))
        return zip(self.distinct, np.split(order, ends)[:-1], strict=True)
