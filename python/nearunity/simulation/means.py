"""Breaks, seasons and outliers in the mean of a simulated series."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from nearunity._base.arguments import check_integer, check_number
from nearunity._base.errors import InputError, InputTypeError
from nearunity._base.types import Floats

# Sizes by position: given as a mapping or as pairs, and kept as sorted pairs.
Dated: TypeAlias = Mapping[int, float] | Iterable[tuple[int, float]]


def check_dated(name: str, given: Any) -> tuple[tuple[int, float], ...]:
    try:
        pairs = [
            (at, size) for at, size in (given.items() if isinstance(given, Mapping) else given)
        ]
    except (TypeError, ValueError):
        raise InputTypeError(
            f"{name} is {given!r}; give positions and sizes, as in {{50: 2.0}}."
        ) from None
    return tuple(
        sorted(
            (check_integer(f"a position in {name}", at, 0), check_number(f"a size in {name}", size))
            for at, size in pairs
        )
    )


def mean_offsets(
    length: int, shifts: Dated, slope_shifts: Dated, seasons: tuple[float, ...], outliers: Dated
) -> Floats | None:
    """What they add to each observation; None if there are none."""
    if not (shifts or slope_shifts or seasons or outliers):
        return None
    changes = np.zeros((3, length))
    for row, dated in zip(changes, (slope_shifts, shifts, outliers), strict=True):
        for at, size in check_dated("the process", dated):
            if at >= length:
                raise InputError(f"the process has a shift or an outlier at {at}, past n={length}.")
            row[at] += size
    offsets: Floats = (changes[0].cumsum() + changes[1]).cumsum() + changes[2]
    offsets += np.resize(seasons or 0.0, length)
    return offsets
