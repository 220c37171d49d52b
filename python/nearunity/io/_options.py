"""The settings that settle what a file leaves open."""

from collections.abc import Iterable
from dataclasses import dataclass

from nearunity._base.errors import InputError, InputTypeError

_CHOICES = {
    "decimal": (None, ".", ","),
    "date_order": (None, "dmy", "mdy", "ymd"),
    "frequency": (None, "annual", "quarterly", "monthly", "weekly", "daily"),
    "missing": ("raise", "drop"),
    "duplicates": ("raise", "first", "last"),
}
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass(frozen=True, kw_only=True)
class Options:
    """The keyword options of `read_table`, checked."""

    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    date_column: str | None = None
    frequency: str | None = None
    by: str | None = None
    missing: str = "raise"
    duplicates: str = "raise"
    na_values: str | float | Iterable[str | float] | None = None
    start: object = None
    end: object = None

    def __post_init__(self) -> None:
        for name in ("encoding", "separator", "date_column", "by", *_CHOICES):
            value = getattr(self, name)
            if value is not None and not isinstance(value, str):
                raise InputTypeError(f"{name} must be a string, not {value!r}.")
            if name in _CHOICES and value not in _CHOICES[name]:
                allowed = ", ".join(repr(choice) for choice in _CHOICES[name] if choice)
                flag = name.replace("_", "-")
                raise InputError(f"{name} (--{flag}) is {value!r}. Use one of {allowed}.")
        if self.separator is not None:
            separator = _SEPARATOR_NAMES.get(self.separator, self.separator)
            if len(separator) != 1 or separator in '"\r\n':
                raise InputError(
                    f"separator (--separator) is {self.separator!r}. "
                    "Use one character other than a quote, or 'tab' or 'space'."
                )
            object.__setattr__(self, "separator", separator)
        if self.na_values is not None:
            object.__setattr__(self, "na_values", as_texts(self.na_values))

    @property
    def missing_codes(self) -> frozenset[str]:
        """The user's own missing-value codes, in lower case."""
        return frozenset(code.strip().lower() for code in as_texts(self.na_values))


def as_texts(given: object) -> tuple[str, ...]:
    """An argument that takes nothing, one item or several, as strings."""
    if given is None:
        return ()
    if isinstance(given, str) or not isinstance(given, Iterable):
        return (str(given),)
    return tuple(str(item) for item in given)
