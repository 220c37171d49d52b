"""Comparing the user's words, and quoting them in notes and errors."""

import unicodedata
from collections.abc import Iterable
from typing import TypeVar

Name = TypeVar("Name")


def plain_words(text: str) -> str:
    """Lower case, without accents, and with one space wherever words are parted."""
    bare = text.casefold()
    if not bare.isascii():
        letters = unicodedata.normalize("NFKD", bare)
        bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(bare.replace("_", " ").split())


def quote(cell: str) -> str:
    """A cell in quotes, shortened, with control characters made visible."""
    return repr(str(cell) if len(cell) <= 60 else cell[:57] + "...")


def offer(names: Iterable[object], most: int = 20) -> str:
    """Names in quotes, each in full so that it can be pasted back."""
    listed = list(names)
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(repr(str(name)) for name in listed[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def by_message(messages: Iterable[tuple[Name, str]]) -> dict[str, list[Name]]:
    """Each message once, with the names that it is about."""
    names: dict[str, list[Name]] = {}
    for name, message in messages:
        names.setdefault(message, []).append(name)
    return names
