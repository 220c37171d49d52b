"""Many short texts as slices of one buffer, and their shapes, without a Python object for each."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nearunity._base.types import Bools, Floats, Ints
from nearunity._core import kernels

Positions: TypeAlias = NDArray[np.signedinteger[Any]]
Rows: TypeAlias = Bools | Positions | slice

_CHUNK = 2**15  # items handled at a time, to stay in the cache
_DIGITS_AS_NINES = str.maketrans("012345678", "9" * 9)
_PLAIN_CHARACTERS = str.maketrans(
    "０１２３４５６７８９．，／：％＋−–—‐‑－\u00a0\u202f\u2009\u2007\u3000’",
    "9999999999.,/:%+------     '",
    "\u200b\u200e\u200f",
)
_DIGIT = re.compile(rb"[0-9]|\xef\xbc[\x90-\x99]")  # ASCII or full-width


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
        return cls(b"\n".join([*encoded, b""]), marks[:-1], marks[1:])

    def __len__(self) -> int:
        return len(self.ends)

    def take(self, rows: Rows) -> "Texts":
        return Texts(self.buffer, self.befores[rows], self.ends[rows], self.quoted)

    def raw(self) -> list[bytes | bytearray]:
        spans = zip(self.befores.tolist(), self.ends.tolist(), strict=True)
        return [self.buffer[before + 1 : end] for before, end in spans]

    def tolist(self) -> list[str]:
        texts = (raw.decode(errors="replace").strip() for raw in self.raw())
        if not self.quoted:
            return list(texts)
        return [t[1:-1].replace('""', '"').strip() if t.startswith('"') else t for t in texts]

    def classes(self, by_shape: bool = False) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """Each text's position among the distinct texts or shapes, and the first text of each."""
        return kernels.classify_texts(
            self.buffer, befores=self.befores, ends=self.ends, by_shape=by_shape
        )


class Shapes:
    """Texts grouped by their spelling, in lower case and with every digit as 9.

    A million dates or numbers have a handful of shapes, so a pattern is matched once a shape and
    the rest is array work.
    """

    def __init__(self, texts: Texts) -> None:
        self.texts = texts
        self.codes, firsts = texts.classes(by_shape=True)
        self._samples = texts.take(firsts)
        self.distinct = [
            text.translate(_DIGITS_AS_NINES).translate(_PLAIN_CHARACTERS).lower()
            for text in self._samples.tolist()
        ]

    def byte_span(self, code: int, start: int, stop: int) -> tuple[int, int]:
        """Where the digits between two characters of a shape lie in the bytes of its texts."""
        first, last = (self.distinct[code].count("9", 0, end) for end in (start, stop))
        (raw,) = self._samples.take(slice(code, code + 1)).raw()
        digits = list(_DIGIT.finditer(raw))[first:last]
        return (digits[0].start(), digits[-1].end()) if digits else (0, 0)

    def integers(self, spans: Ints, rows: slice) -> Ints:
        """A column for each span of bytes: what its digits spell in each text, or -1 if none.

        `spans` has the shape (shapes, spans, 2).
        """
        texts, table = self.texts.take(rows), spans.reshape(len(spans), -1).T
        return kernels.read_integers(
            texts.buffer,
            befores=texts.befores,
            ends=texts.ends,
            classes=self.codes[rows],
            spans=table,
        )

    def decimals(self, forms: Sequence[Sequence[int]]) -> Floats:
        """Each text as a float, by its shape's form, as `read_decimals` in text.hpp takes it."""
        texts, table = self.texts, np.array(forms, dtype=np.int64).reshape(-1, 8).T
        return kernels.read_decimals(
            texts.buffer, befores=texts.befores, ends=texts.ends, classes=self.codes, forms=table
        )
