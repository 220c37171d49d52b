"""Many short texts as slices of one buffer, and their shapes, without a Python object for each."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from nearunity._base.types import Bools, Ints

Positions: TypeAlias = NDArray[np.signedinteger[Any]]
Rows: TypeAlias = Bools | Positions | slice

_LONGEST = 64  # bytes of a text that are compared as machine words
PADDING = bytes(_LONGEST + 8)  # ends a buffer, so that a word can be read from any text
_CHUNK = 2**16  # texts handled at a time, to stay in the cache
_LOW_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], dtype=np.uint64)
_DIGITS_AS_NINES = bytes.maketrans(b"012345678", b"9" * 9)
_PLAIN_CHARACTERS = str.maketrans(
    "０１２３４５６７８９．，／：％＋−–—‐‑－\u00a0\u202f\u2009\u2007\u3000’",
    "9999999999.,/:%+------     '",
    "\u200b\u200e\u200f",
)
# In UTF-8 a full-width digit ends in a byte whose low half is its value, as an ASCII digit does.
_DIGIT = re.compile(rb"9|(?<=\xef\xbc)[\x90-\x99]")


def chunks(count: int, size: int = _CHUNK) -> Iterator[slice]:
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


@dataclass(frozen=True)
class Texts:
    """Text i is the UTF-8 between `befores[i]` and `ends[i]`, less spaces and any CSV quotes."""

    buffer: bytes | bytearray
    befores: NDArray[np.int32]
    ends: NDArray[np.int32]
    quoted: bool = False

    @classmethod
    def of(cls, texts: Iterable[str]) -> Self:
        encoded = [text.encode(errors="replace") for text in texts]
        marks = np.cumsum([-1, *(len(text) + 1 for text in encoded)]).astype(np.int32)
        return cls(b"\n".join([*encoded, PADDING]), marks[:-1], marks[1:])

    def __len__(self) -> int:
        return len(self.ends)

    def take(self, rows: Rows) -> "Texts":
        return Texts(self.buffer, self.befores[rows], self.ends[rows], self.quoted)

    def decode(self, raw: bytes | bytearray) -> str:
        text = raw.decode(errors="replace").strip()
        if self.quoted and text.startswith('"'):
            return text[1:-1].replace('""', '"').strip()
        return text

    def tolist(self) -> list[str]:
        return [self.decode(raw) for raw in self._slices(slice(None))]

    def factorize(self, table: bytes | None = None) -> tuple[NDArray[np.int32], list[bytes]]:
        """Each text's position among the distinct ones, after translating its bytes by `table`."""
        codes = np.empty(len(self), dtype=np.int32)
        found: dict[bytes, int] = {}
        for chunk in chunks(len(self)):
            local = self.take(chunk)._alike(table)
            samples = np.empty(local.max() + 1, dtype=np.int64)
            samples[local] = np.arange(chunk.start, chunk.stop)
            raws = (bytes(raw).translate(table) for raw in self._slices(samples))
            codes[chunk] = np.array([found.setdefault(raw, len(found)) for raw in raws])[local]
        return codes, list(found)

    def windows(self, dtype: str) -> NDArray[Any]:
        """The buffer as overlapping items, one from each byte on."""
        count = len(self.buffer) - np.dtype(dtype).itemsize + 1
        return np.ndarray(count, dtype, self.buffer, strides=(1,))

    def _slices(self, rows: Rows) -> Iterator[bytes | bytearray]:
        spans = zip(self.befores[rows].tolist(), self.ends[rows].tolist(), strict=True)
        return (self.buffer[before + 1 : end] for before, end in spans)

    def _alike(self, table: bytes | None) -> Ints:
        """Equal codes for equal texts, compared eight bytes at a time. A long text stands alone."""
        starts = self.befores.astype(np.int64) + 1
        lengths = self.ends - starts
        keys, bound = np.minimum(lengths, _LONGEST), _LONGEST + 1
        words, longest = self.windows("<u8"), int(lengths.max())
        for offset in range(0, min(longest, _LONGEST), 8):
            word = words[starts + offset] & _LOW_BYTES.take(lengths - offset, mode="clip")
            if table is not None:
                word = np.frombuffer(word.tobytes().translate(table), np.uint64)
            if (word != word[0]).any():
                if bound > 2**40:
                    keys, bound = pd.factorize(keys)[0], len(keys)
                codes, values = pd.factorize(word)
                keys, bound = keys * len(values) + codes, bound * len(values)
        if longest > _LONGEST:
            keys = np.where(lengths > _LONGEST, -1 - np.arange(len(keys)), keys)
        return np.asarray(pd.factorize(keys)[0], dtype=np.int64)


class Shapes:
    """Texts grouped by their spelling, in lower case and with every digit as 9.

    A million dates or numbers have a handful of shapes, so a pattern is matched once a shape and
    the rest is array work.
    """

    def __init__(self, texts: Texts) -> None:
        self.texts = texts
        self.codes, self._raws = texts.factorize(_DIGITS_AS_NINES)
        self.distinct = [
            texts.decode(raw).translate(_PLAIN_CHARACTERS).lower() for raw in self._raws
        ]

    def groups(self, wanted: Sequence[object]) -> Iterator[tuple[int, Ints]]:
        """Each `wanted` shape's number with positions of its texts, a chunk at a time."""
        narrow = np.uint16 if len(self.distinct) <= 2**16 else np.int32  # sorts by radix
        for chunk in chunks(len(self.codes)):
            order = np.argsort(self.codes[chunk].astype(narrow), kind="stable") + chunk.start
            for rows in np.split(order, np.flatnonzero(np.diff(self.codes[order])) + 1):
                if wanted[code := int(self.codes[rows[0]])]:
                    yield code, rows

    def digits_in(self, code: int, start: int, stop: int) -> range:
        """Which of a shape's digits, counted from 0, lie between two of its characters."""
        return range(*(self.distinct[code].count("9", 0, end) for end in (start, stop)))

    def integers(self, code: int, rows: Ints, parts: Sequence[range]) -> Ints:
        """For each run of at most 15 digits, the number that it spells in each of `rows`."""
        raw = self._raws[code]
        places = np.array([digit.start() for digit in _DIGIT.finditer(raw)])
        weights = np.zeros((len(parts), len(raw)))
        for weight, part in zip(weights, parts, strict=True):
            weight[places[part.start : part.stop]] = 10 ** np.arange(len(part))[::-1]
        cells = self.texts.windows(f"V{len(raw)}")[self.texts.befores[rows] + 1]
        digits = (cells.view(np.uint8) & 15).reshape(len(rows), len(raw))
        numbers = np.empty((len(parts), len(rows)), dtype=np.int64)
        for chunk in chunks(len(rows), 2048):
            numbers[:, chunk] = weights @ digits[chunk].astype(np.float64).T
        return numbers
