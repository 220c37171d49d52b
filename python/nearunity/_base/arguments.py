"""Checks of single arguments. Each returns the value as a plain type, or names the fault."""

import math
import numbers
import os
from collections.abc import Collection, Iterable
from dataclasses import MISSING, Field
from functools import lru_cache
from typing import Any, TypeVar, cast

import numpy as np

from nearunity._base.cores import usable_cores
from nearunity._base.errors import InputError, InputTypeError
from nearunity._base.size_limits import enforce
from nearunity._base.spelling import option
from nearunity._base.types import Floats, Key, Missing, Seed

Word = TypeVar("Word", bound=str)


def check_choice(name: str, value: object, choices: Collection[Word]) -> Word:
    if isinstance(value, str) and value.lower() in choices:
        return cast(Word, value.lower())
    raise InputError(f"{name} is {value!r}; choose one of {', '.join(map(repr, choices))}.")


def check_flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputTypeError(f"{name} is {value!r}; it must be True or False.")
    return bool(value)


def check_integer(name: str, value: object, least: int, limit: str | None = None) -> int:
    """`limit` names the entry of the size limits that bounds the value from above."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise InputTypeError(f"{name} is {value!r}; it must be a whole number.")
    if value < least:
        raise InputError(f"{name} is {value}; it must be at least {least}.")
    if limit is not None:
        enforce(limit, int(value), name)
    return int(value)


def check_number(
    name: str, value: object, *, above: float = -math.inf, below: float = math.inf
) -> float:
    """A finite number strictly between the bounds."""
    if isinstance(value, bool) or not isinstance(value, (float, numbers.Real)):
        raise InputTypeError(f"{name} is {value!r}; it must be a number.")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf
    if not above < number < below:
        needs = {
            "finite": not math.isfinite(number),
            f"above {above:g}": above > -math.inf,
            f"below {below:g}": below < math.inf,
        }
        wanted = " and ".join(need for need, applies in needs.items() if applies)
        raise InputError(f"{name} is {value}; it must be {wanted}.")
    return number


def check_numbers(name: str, value: object) -> tuple[float, ...]:
    """One number, or a sequence of them, as a tuple."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, str) or not isinstance(value, Iterable):
        return (check_number(name, value),)
    return tuple(check_number(f"{name}[{i}]", item) for i, item in enumerate(value))


def any_array(value: object) -> np.ndarray:
    """What NumPy refuses, such as ragged lists, comes out with the dtype of objects."""
    try:
        return np.asarray(value)
    except (TypeError, ValueError):
        return np.asarray(None)


def check_array(name: str, value: object) -> Floats:
    """A number or an array of numbers, of any shape, none of them NaN."""
    array = any_array(value)
    if array.dtype.kind not in "iuf":
        raise InputTypeError(f"{name} is {value!r}; it must be a number or an array of numbers.")
    if np.isnan(array).any():
        raise InputError(f"{name} holds NaN; it must be a number or an array of numbers.")
    return array.astype(np.float64)


def check_level(level: object) -> float:
    if isinstance(level, int | float) and 1 < level < 100:
        raise InputError(f"level is {level}; give it as a share, such as {level / 100:g}.")
    return check_number("level", level, above=0, below=1)


def require_draws(draws: int, tail: float, level: float) -> None:
    """Enough of them that a tail with that share of the draws holds one."""
    if draws < (needed := math.ceil(1 / tail - 1 - 1e-6)):
        raise InputError(
            f"draws is {draws:,}, too few for level={level}; use at least {needed:,}, as in "
            f"{option('draws', needed)}."
        )


def check_missing(missing: object) -> Missing:
    choices: tuple[Missing, ...] = ("raise", "drop")
    return check_choice("missing", missing, choices)


def check_threads(threads: object) -> int:
    if threads is not None:
        return check_integer("threads", threads, 1, "threads")
    return usable_cores()


def check_seed(seed: Seed) -> int:
    """Every kind of seed as the one integer that repeats the run."""
    # 53 bits, so that a recorded seed survives any JSON reader.
    if seed is None:
        return int.from_bytes(os.urandom(8)) >> 11
    if isinstance(seed, np.random.SeedSequence):
        return int(seed.generate_state(1, np.uint64)[0]) >> 11
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**53))
    return check_integer("seed", seed, 0)


@lru_cache(maxsize=16)  # a loop over series repeats its seed
def seed_key(seed: int, *branch: int) -> Key:
    """The core's 128-bit key for a seed. Each `branch` gives an independent one."""
    # Its 64-bit words are these, in pairs, and take longer to get.
    a, b, c, d = np.random.SeedSequence(seed, spawn_key=branch).generate_state(4).tolist()
    return a | b << 32, c | d << 32


def stream_generator(key: Key, stream: int) -> np.random.Generator:
    """NumPy's random numbers for a user's code, in one replication."""
    return np.random.default_rng([*key, stream])


def default_of(field: "Field[Any]") -> Any:
    """Of a dataclass's field; `MISSING` if it has none."""
    return field.default if field.default_factory is MISSING else field.default_factory()


def set_fields(instance: object, **fields: object) -> None:
    """Store checked values in a frozen dataclass, from its `__post_init__`."""
    for name, value in fields.items():
        object.__setattr__(instance, name, value)
