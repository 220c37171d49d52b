"""What kind of thing each cell holds, for as many rows as it takes to tell a table's layout."""

import re
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from nearunity._base.types import Bools, Ints
from nearunity.data.dates.spellings import match_date
from nearunity.data.dates.texts import Shapes, chunks
from nearunity.data.dates.vocabulary import named_part, names_time
from nearunity.io.contents import cells as stored
from nearunity.io.contents.cells import Cells
from nearunity.io.contents.grid import Grid
from nearunity.io.contents.numerals import MISSING, parse_shape, written_as
from nearunity.io.options import Options

Kinds = NDArray[np.uint8]

# A cell's kind is a sum of these. A missing value is FILLED at most. DATE is a spelled date.
FILLED, NUMBER, WORD, DATE, _TENOR = 1, 2, 4, 8, 16
HEADER_DEPTH = 100  # rows in which names are looked for
_TENOR_SHAPE = re.compile(r"9+(?:\.9+)? ?(?:[ymwdqj]|yrs?|mo|wk|(?:year|month|week|day)s?|年|月)")
_SAMPLED_CELLS = 300_000
_LINKS = {"the", "of", "we", "by", "from", "and", "is", "are", "in", "for", "this", "these", "with"}


def _kind(shape: str) -> int:
    if MISSING.fullmatch(shape):
        return FILLED if shape else 0
    date = DATE if shape != "9999" and match_date(shape) else 0
    if not parse_shape(shape):
        return FILLED | WORD | date
    return FILLED | NUMBER | (date or (_TENOR if _TENOR_SHAPE.fullmatch(shape) else 0))


def is_sentence(cells: Iterable[str]) -> bool:
    """Whether a line that is parted by spaces has a word for each column only by chance."""
    words = " ".join(cells).split()
    plain = [word for word in words if re.fullmatch(r"[a-z]+[.,:]?", word)]
    if not 2 * len(plain) > len(words) > 2:
        return False
    return bool(len(_LINKS & set(plain)) > 1 or re.fullmatch(r"[a-z]{5,}[.:]", words[-1]))


def cell_kinds(cells: Cells, options: Options) -> Kinds:
    shapes = Shapes(cells.texts)
    kinds = np.array([_kind(shape) for shape in shapes.distinct], dtype=np.uint8)[shapes.codes]
    if cells.stored is not None:
        types = cells.stored.types
        kinds[(types == stored.NUMBER) & (kinds != FILLED)] = FILLED | NUMBER
        kinds[types < stored.TEXT] = FILLED | WORD | DATE
    for codes, kind in ((options.missing_codes, FILLED), (options.zero_codes, FILLED | NUMBER)):
        if codes:
            kinds[written_as(cells, shapes, codes)] = kind
    return kinds


def grid_kinds(grid: Grid, options: Options) -> Kinds:
    kinds = np.empty((len(grid), grid.width), dtype=np.uint8)
    for rows in chunks(len(grid), max(1, 2**19 // grid.width)):
        cells = grid.take(rows).block(np.arange(grid.width))
        kinds[rows] = cell_kinds(cells, options).reshape(grid.width, -1).T
    return kinds


def filled_rows(grid: Grid, options: Options) -> Bools:
    """The rows with anything in them. Most show it at the start of their first cell."""
    filled = np.zeros(len(grid), dtype=bool)
    column = grid.column(0)
    for rows in chunks(len(grid)):
        cells = column.take(rows)
        texts, data = cells.texts, np.frombuffer(cells.texts.buffer, np.int8)
        for offset in (1, 2) if texts.quoted else (1,):
            places = texts.befores + offset
            filled[rows] |= (data.take(places, mode="clip") > ord('"')) & (places < texts.ends)
        if cells.stored is not None:
            filled[rows] |= cells.stored.types != stored.TEXT
    filled[~filled] = grid_kinds(grid.take(~filled), options).any(axis=1)
    return filled


class Survey:
    """The kinds of the cells in `rows`: all, or a long grid's top, its end and some between."""

    def __init__(self, grid: Grid, options: Options) -> None:
        self.grid, self.options = grid, options
        count, share = len(grid), int(np.clip(_SAMPLED_CELLS // grid.width, HEADER_DEPTH, 1000))
        self.rows: Ints = np.arange(min(count, 3 * share))
        if count > 3 * share:
            spread = np.linspace(share, count - share - 1, share).astype(np.int64)
            self.rows = np.r_[0:share, spread, count - share : count]
        kinds = grid_kinds(grid.take(self.rows), options)
        # 2Y is a number only among others of its kind; elsewhere it is a name.
        self._tenors_are_names = 2 * has(kinds, _TENOR).sum(0) <= has(kinds, NUMBER).sum(0)
        self.kinds = self._with_names(kinds)
        self.numbers, self.words = has(self.kinds, NUMBER), has(self.kinds, WORD)

    def kinds_of(self, rows: Ints) -> Kinds:
        if len(self.rows) == len(self.grid):
            return self.kinds[rows]
        return self._with_names(grid_kinds(self.grid.take(rows), self.options))

    def _with_names(self, kinds: Kinds) -> Kinds:
        kinds[has(kinds, _TENOR) & self._tenors_are_names] = FILLED | WORD
        return kinds

    def numeric_columns(self, body: Bools) -> Bools:
        """Among the rows that `body` marks. The threshold is low, so that a dirty column is
        refused by line, not passed over as text."""
        seen = body[self.rows]
        numbers, words = self.numbers[seen].sum(axis=0), self.words[seen].sum(axis=0)
        if len(self.rows) < len(self.grid):  # A sparse column may have all its values elsewhere.
            unseen = np.flatnonzero(numbers + words == 0).tolist()
            for columns, cells in self.grid.take(body).blocks(unseen):
                kinds = cell_kinds(cells, self.options).reshape(len(columns), -1)
                numbers[columns], words[columns] = (
                    has(kinds, k).sum(axis=1) for k in (NUMBER, WORD)
                )
        return np.asarray((numbers > 0) & (4 * numbers >= words))

    @cached_property
    def heads(self) -> list[list[str]]:
        """For each column, the cells at its top that may be its name."""
        grid = self.grid
        depth = grid.head if grid.is_named else HEADER_DEPTH
        top = grid.take(slice(depth))
        kinds = self.kinds[: len(top)]
        named = has(kinds, WORD) & ~has(kinds, DATE)
        # x and NA are names in a row of names, and missing values elsewhere.
        named |= (kinds == FILLED) & ~has(kinds, NUMBER | DATE).any(axis=1, keepdims=True)
        if grid.separator == " " and not grid.is_named:
            excess = np.abs(top.widths - np.median(grid.widths[self.rows]))
            for row, corner in enumerate(top.column(0).tolist()):
                # Of comments, only a header over the dates counts.
                header = not excess[row] and (names_time(corner) or named_part(corner))
                named[row] &= bool(header if corner.startswith("# ") else excess[row] <= 1)
                if named[row].any() and is_sentence(top.row(row).tolist()):
                    named[row] = False
        columns, rows = np.nonzero(named.T)
        heads: list[list[str]] = [[] for _ in range(grid.width)]
        texts = grid.cells.take(top.firsts[rows] + columns).tolist()
        if (short := top.widths[rows] == grid.width - 1).any() and self.has_row_labels:
            columns += short  # R writes no name over them.
        for j, text in zip(columns.tolist(), texts, strict=True):
            heads[j].append(text)
        return [[c for c in dict.fromkeys(cells) if cells.count(c) < 12] for cells in heads]

    @cached_property
    def has_row_labels(self) -> bool:
        """Whether the first column counts the rows, or has plain numbers beside spelled dates."""
        if self.grid.width < 3 or self.numbers[:, 0].mean() < 0.5:
            return False
        if np.mean(has(self.kinds[self.numbers[:, 0], -1], NUMBER)) < 0.5:
            return False  # The rows only end in a separator or a remark.
        dated = has(self.kinds[:, :2], DATE).mean(axis=0)
        return bool(dated[0] == 0 and dated[1] > 0.5) or self.counts_rows()

    def counts_rows(self, body: Bools | None = None) -> bool:
        """Whether the first column's numbers count up by one from 0 or 1."""
        counting = self.numbers[:, 0] if body is None else self.numbers[:, 0] & body[self.rows]
        rows = self.rows[counting]
        cells = self.grid.take(rows).column(0).tolist()
        if len(cells) < 3 or cells[0] not in ("0", "1"):
            return False
        skipped = np.cumsum(np.diff(self.rows, prepend=-1) - 1)[counting]
        expected = int(cells[0]) + np.arange(len(rows)) + skipped
        return cells == list(map(str, expected.tolist()))


def has(kinds: Kinds, kind: int) -> Bools:
    return np.asarray(kinds & kind > 0)
