"""A result with rows, and the ways to pick some of them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeGuard, TypeVar, overload

import numpy as np

from nearunity._base.display import Result, Tabular
from nearunity._base.errors import InputError
from nearunity._base.spelling import date_text

if TYPE_CHECKING:
    import pandas as pd

Row = TypeVar("Row")
_LISTED = 20


class RowError(InputError, KeyError, IndexError):
    """A key picks no row. A program may catch it as that of a mapping or of a sequence."""

    def __str__(self) -> str:
        return str(self.args[0])


class ResultTable(Tabular, Sequence[Row]):
    """A position or a name gives a row. A slice, a mask, a list or part of a name gives a table."""

    names: Sequence[Hashable]
    _PER_ROW: ClassVar[tuple[str, ...]] = ()  # the attributes that are arrays over the rows

    def _set_rows(
        self, names: Sequence[Hashable], rows: Sequence[Row] | Callable[[int], Row]
    ) -> None:
        """A function builds each row on first use."""
        self.names = names
        self._build = rows if callable(rows) else None
        self._rows = {} if callable(rows) else dict(enumerate(rows))

    def _row(self, position: int) -> Row:
        if self._build and position not in self._rows:
            self._rows[position] = self._build(position)
        return self._rows[position]

    def _take(self, positions: list[int]) -> Self:
        part = object.__new__(type(self))
        vars(part).update(
            vars(self), **{name: getattr(self, name)[positions] for name in self._PER_ROW}
        )
        vars(part).pop("_finder", None)
        for name in self._PER_ROW:
            getattr(part, name).flags.writeable = False
        part._set_rows(names_at(self.names, positions), list(map(self._row, positions)))
        return part

    def __getstate__(self) -> dict[str, Any]:
        if not getattr(self, "_build", None):
            return vars(self)
        return vars(self._take(list(range(len(self)))))

    @cached_property
    def _finder(self) -> "Finder":
        return Finder(self.names)

    def _index(self, name: str = "name") -> "pd.Index[Any]":
        import pandas as pd

        names: Any = self.names
        index: pd.Index[Any] = pd.Index(names, name=name, tupleize_cols=False)
        return index

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} for {len(self)} series>"

    def __iter__(self) -> Iterator[Row]:
        return map(self._row, range(len(self)))

    def __contains__(self, item: object) -> bool:
        if isinstance(item, Result):
            return super().__contains__(item)
        return bool(self._finder.named(item) or self._finder.partly_named(item))

    @overload
    def __getitem__(self, key: int) -> Row: ...
    @overload
    def __getitem__(self, key: "slice | list[Any] | np.ndarray[Any, Any]") -> Self: ...
    @overload
    def __getitem__(self, key: object) -> Any: ...
    def __getitem__(self, key: object) -> Any:
        if _is_whole(key) and -len(self) <= key < len(self):  # without building the names
            return self._row(int(key) % len(self))
        positions, one = pick(key, self._finder)
        return self._row(positions[0]) if one else self._take(positions)


def pick(key: object, finder: "Finder") -> tuple[list[int], bool]:
    """The positions that `key` picks, and whether it stands for one row."""
    if isinstance(key, slice):
        return _sliced(key, finder), False
    if isinstance(key, np.ndarray) and not key.ndim:
        key = key.item()
    if isinstance(key, str | bytes | tuple) or not isinstance(key, Iterable):
        return finder.find(key)
    items = list(key)
    if items and all(isinstance(item, bool | np.bool_) for item in items):
        return _masked(items, getattr(key, "index", None), finder.names), False
    return [position for item in items for position in finder.find(item)[0]], False


def names_at(names: Any, positions: list[int]) -> Any:
    """An index of dates stays one."""
    return names.take(positions) if hasattr(names, "take") else [names[i] for i in positions]


def _is_whole(key: object) -> TypeGuard[int]:
    return isinstance(key, int | np.integer) and not isinstance(key, bool)


def _text(name: object) -> Hashable:
    return tuple(map(_text, name)) if isinstance(name, tuple) else date_text(name)


class Finder:
    """Names are matched by their text, so that "1984Q1" finds a `Period`."""

    def __init__(self, names: Sequence[Hashable]) -> None:
        self.names, self.count = names, len(names)

    @cached_property
    def _by_text(self) -> dict[Hashable, list[int]]:
        rows = defaultdict(list)
        for position, name in enumerate(self.names):
            for text in {_text(name), str(name)}:
                rows[text].append(position)
        return rows

    @cached_property
    def _by_part(self) -> dict[Hashable, set[int]]:
        rows = defaultdict(set)
        for position, name in enumerate(self.names):
            for part in name if isinstance(name, tuple) else ():
                rows[_text(part)].add(position)
        return rows

    @cached_property
    def _names_pass_for_positions(self) -> bool:
        return any(map(self._is_position, self.names))

    def _is_position(self, key: object) -> TypeGuard[int]:
        return _is_whole(key) and -self.count <= key < self.count

    def named(self, key: object) -> list[int]:
        """Where 1 and "1" are both names, the type decides."""
        found = self._by_text.get(_text(key), [])
        return [i for i in found if type(self.names[i]) is type(key)] or found

    def partly_named(self, key: object) -> list[int]:
        """The rows whose name is a tuple that holds `key`, or each part of it."""
        parts = key if isinstance(key, tuple) else [key]
        rows = [self._by_part.get(_text(part), set()) for part in parts]
        return sorted(set.intersection(*rows)) if rows else []

    def find(self, key: object) -> tuple[list[int], bool]:
        """The rows that one key picks, and whether it is their whole name."""
        if self._is_position(key):
            return [int(key) % self.count], True
        # A number is a name, such as a year, only where no name could be taken for a position.
        if not (_is_whole(key) and self._names_pass_for_positions) and (found := self.named(key)):
            return found, True
        if _is_whole(key):
            raise RowError(
                f"position {key} is outside the {self.count:,} rows. For a name, use '{key}'."
            )
        if found := self.partly_named(key):
            return found, False
        first = [_text(name) for name in self.names[:_LISTED]]
        raise RowError(f"no row is named {key!r}; the first of the {self.count:,} are {first}")


def _sliced(key: slice, finder: Finder) -> list[int]:
    """As in pandas, a name at the end of a slice is in it."""
    start, stop, forward = key.start, key.stop, (key.step or 1) > 0
    if not (start is None or _is_whole(start)):
        start = finder.find(start)[0][0 if forward else -1]
    if not (stop is None or _is_whole(stop)):
        found = finder.find(stop)[0]
        stop = found[-1] + 1 if forward else found[0] - 1 if found[0] else None
    return list(range(finder.count)[start : stop : key.step])


def _masked(flags: list[bool], index: object, names: Sequence[Hashable]) -> list[int]:
    """A pandas mask has an `index`, and may come from a frame that was sorted since."""
    if len(flags) != len(names):
        raise RowError(f"the mask has {len(flags):,} entries; give one a row, {len(names):,}.")
    if not isinstance(index, Iterable) or list(index) == list(names):
        return [i for i, flag in enumerate(flags) if flag]
    by_label = dict(zip(index, flags, strict=True))
    for labels in (names, range(len(names))):
        if len(by_label) == len(names) and by_label.keys() == set(labels):
            return [i for i, label in enumerate(labels) if by_label[label]]
    raise RowError("the mask's index is not the rows' names. To go by position, pass its values.")
