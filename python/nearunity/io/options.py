"""The settings that settle what a file leaves open."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import get_args

from nearunity._base.arguments import check_flag
from nearunity._base.choices import DateOrder, Duplicates, Frequency, Missing
from nearunity._base.errors import InputError, InputTypeError
from nearunity._base.spelling import option, option_name
from nearunity.data.dates.record import Hints

Codes = str | float | Iterable[str | float] | None
Lines = str | int | range | None
LAST_LINE = 2**31 - 1
FREQUENCY_NAMES = get_args(Frequency)

_CHOICES = {
    "decimal": (None, ".", ","),
    "date_order": (None, *get_args(DateOrder)),
    "frequency": (None, *FREQUENCY_NAMES),
    "missing": get_args(Missing),
    "duplicates": get_args(Duplicates),
}
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keyword options of `read_table`, checked."""

    sheet: str | int | None = None
    table: str | int | None = None
    header_row: Lines = None
    rows: Lines = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    date_column: str | int | None = None
    frequency: str | None = None
    by: str | Sequence[str] | None = None
    missing: str = "raise"
    keep_holes: bool = False  # for the caller to fill with NaN
    duplicates: str = "raise"
    na_values: Codes = None
    zero_values: Codes = None
    start: object = None
    end: object = None
    fred_codes: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.date_column, Integral) and not isinstance(self.date_column, bool):
            object.__setattr__(self, "date_column", f"column {self.date_column}")
        for name in ("encoding", "separator", "date_column", *_CHOICES):
            value = getattr(self, name)
            if value is not None and not isinstance(value, str):
                raise InputTypeError(f"{name} must be a string, not {value!r}.")
            if name in _CHOICES and value not in _CHOICES[name]:
                allowed = ", ".join(repr(choice) for choice in _CHOICES[name] if choice)
                raise InputError(f"{option_name(name)} is {value!r}. Use one of {allowed}.")
        check_flag("fred_codes", self.fred_codes)
        if not isinstance(self.by, str | list | tuple | None):
            raise InputTypeError(f"by must be a string or a list of strings, not {self.by!r}.")
        if self.separator is not None:
            separator = _SEPARATOR_NAMES.get(self.separator, self.separator)
            if len(separator) != 1 or separator in '"\r\n':
                raise InputError(
                    f"{option_name('separator')} is {self.separator!r}. "
                    "Use one character other than a quote, or 'tab' or 'space'."
                )
            object.__setattr__(self, "separator", separator)
        if both := self.missing_codes & self.zero_codes:
            raise InputError(
                f"{min(both)!r} is in both {option('na_values')} and {option('zero_values')}. "
                "Choose one."
            )
        _ = self.header_lines, self.data_lines

    @cached_property
    def keys(self) -> tuple[str, ...]:
        return as_texts(self.by)

    @cached_property
    def missing_codes(self) -> frozenset[str]:
        """The user's own codes for a missing value, in lower case."""
        return frozenset(code.strip().lower() for code in as_texts(self.na_values))

    @cached_property
    def zero_codes(self) -> frozenset[str]:
        return frozenset(code.strip().lower() for code in as_texts(self.zero_values))

    @cached_property
    def header_lines(self) -> list[tuple[int, int]] | None:
        none = str(self.header_row).lower() in ("none", "0") and self.header_row is not None
        return [] if none else _line_ranges(self.header_row, "header_row")

    @cached_property
    def data_lines(self) -> list[tuple[int, int]] | None:
        return _line_ranges(self.rows, "rows")

    def hints(self, years: bool = False) -> Hints:
        return Hints(self.date_order, self.frequency, years)


def _line_ranges(given: Lines, name: str) -> list[tuple[int, int]] | None:
    """First and last lines. A range that runs upwards has the larger one first."""
    if given is None:
        return None
    if isinstance(given, range) and abs(given.step) == 1 and given:
        given = f"{given[0]}-{given[-1]}"
    ranges = []
    for part in str(given).replace(" ", "").split(","):
        match = re.fullmatch(r"([1-9][0-9]{0,8})?(?:([-:])([1-9][0-9]{0,8})?)?", part)
        if not match or not (match[1] or match[3]):
            raise InputError(
                f"{option_name(name)} is {given!r}. Give lines of the file, "
                "counted from 1, such as 7, 7-120, 7- or 7-20,22-."
            )
        ranges.append((int(match[1] or 1), int(match[3] or LAST_LINE if match[2] else match[1])))
    return ranges


def as_texts(given: object) -> tuple[str, ...]:
    """An argument that takes nothing, one item or several, as strings."""
    if given is None:
        return ()
    if isinstance(given, str) or not isinstance(given, Iterable):
        return (str(given),)
    return tuple(str(item) for item in given)
