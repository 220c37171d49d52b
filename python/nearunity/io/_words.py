"""Pieces of the sentences in notes and errors."""

from collections.abc import Iterable


def quote(text: str) -> str:
    """A cell or name in quotes, shortened, with control characters made visible."""
    return repr(str(text) if len(text) <= 60 else text[:57] + "...")


def listing(names: Iterable[str], most: int = 20) -> str:
    quoted = [quote(name) for name in names]
    rest = f" and {len(quoted) - most:,} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
