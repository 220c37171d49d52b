"""Writing to standard output and standard error, whatever they are attached to."""

import contextlib
import io
import os
import sys
from typing import TextIO

import typer

from nearunity._base.errors import InputError

_CLOSED_PIPE = 141  # what a shell reports for a program ended by SIGPIPE


def tolerate_any_encoding() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    try:
        stream.write(text + "\n")
        stream.flush()
    except OSError:
        # Python flushes again at exit, and would report the same failure.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise


def answer(text: str) -> None:
    try:
        _write(sys.stdout, text)
    except BrokenPipeError:
        raise typer.Exit(_CLOSED_PIPE) from None
    except OSError as error:
        raise InputError(f"cannot write the answer: {error.strerror}.") from None


def tell(message: str) -> None:
    """One line on standard error. It may quote a file, so control characters are spelled out."""
    line = "".join(char if char.isprintable() else repr(char)[1:-1] for char in message)
    with contextlib.suppress(OSError):
        _write(sys.stderr, line)


def streams_are_joined() -> bool:
    """Whether the answer and the notes go to the same terminal or file."""
    try:
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (AttributeError, OSError):
        return False
