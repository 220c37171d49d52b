"""How a message names an option: as a keyword argument, or as a flag of the command line."""

import re
import shlex
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields, is_dataclass
from typing import TypeVar

T = TypeVar("T")
_AS_FLAGS = ContextVar("as_flags", default=False)


@contextmanager
def as_flags() -> Iterator[None]:
    """Messages that are made inside name flags."""
    token = _AS_FLAGS.set(True)
    try:
        yield
    finally:
        _AS_FLAGS.reset(token)


def spelled_as(keywords: T, flags: T) -> T:
    return flags if _AS_FLAGS.get() else keywords


def changed_fields(value: object) -> dict[str, object]:
    """Those of a dataclass that are not at their defaults."""
    listed = fields(value) if is_dataclass(value) else ()
    given = {field: x for field in listed if (x := getattr(value, field.name)) is not field.default}
    return {field.name: x for field, x in given.items() if repr(x) != repr(field.default)}


def python_text(value: object) -> str:
    if not is_dataclass(value):
        return repr(value)
    changed = ", ".join(f"{name}={x!r}" for name, x in changed_fields(value).items())
    return f"{type(value).__name__}({changed})"


def shell_word(text: str) -> str:
    """Quoted, if need be, for the user's shell. Windows's knows only double quotes."""
    if sys.platform != "win32":
        return shlex.quote(text)
    return text if re.fullmatch(r"[\w+=:./\\-]+", text) else '"' + text.replace('"', '""') + '"'


def option(name: str, value: object = ...) -> str:
    """Such as trend='ct' or --trend ct. Without a value, trend= or --trend."""
    if not _AS_FLAGS.get():
        return f"{name}={'' if value is ... else python_text(value)}"
    flag = (
        "period" if name == "seasonal" and type(value) in (int, float) else name.replace("_", "-")
    )
    if value is ... or isinstance(value, bool):
        return f"--{'no-' * (value is False)}{flag}"
    if isinstance(value, list):
        return " ".join(option(name, each) for each in value)
    text = str(value)
    if text.startswith("-"):
        return f"--{flag}={text}"
    return f"--{flag} {shell_word(text)}"


def option_name(name: str) -> str:
    """Such as trend or --trend, as the subject of a sentence."""
    return option(name).rstrip("=")


def options(given: Mapping[str, object]) -> str:
    return spelled_as(", ", " ").join(option(name, value) for name, value in given.items())


def date_text(date: object) -> str:
    """A day shows no midnight, unless a zone or a fraction of a second follows it."""
    return str(date).removesuffix(" 00:00:00")
