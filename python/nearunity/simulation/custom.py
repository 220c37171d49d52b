"""A process that the user writes."""

import math
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from nearunity._base.arguments import (
    any_array,
    check_integer,
    check_number,
    set_fields,
    stream_generator,
)
from nearunity._base.errors import InputError, InputTypeError
from nearunity._base.functions import function_name, require_call
from nearunity._base.types import Floats, Key


@dataclass(frozen=True)
class CustomProcess:
    """Your own process, for `monte_carlo` and `simulate`.

    Parameters
    ----------
    function
        `function(rng, n)` gives one series of `n` finite numbers. `rng` is the replication's own
        NumPy `Generator`: draw from it alone, and a seed gives the same series on any worker.
    alpha
        The true α, against which methods are scored. With None only tests can be studied.
    half_life
        The true half-life in periods, which a study with `target="half_life"` needs. From
        alpha = 1 up it is infinite by default.
    series
        With more than one, `function` gives an array of `n` rows and that many columns. Your own
        methods and tests get the whole array. A built-in one takes the first column `against` the
        others, and so `alpha` is that of the spread.

    Examples
    --------
    >>> def walk(rng, n):
    ...     return rng.laplace(size=n).cumsum()
    >>> study = nu.monte_carlo(nu.CustomProcess(walk, 1.0), "chr", n=100, reps=500, seed=1)
    >>> study.to_pandas().loc[0, "process"]
    'CustomProcess(walk, 1.0)'
    """

    function: Callable[[np.random.Generator, int], ArrayLike]
    alpha: float | None
    _: KW_ONLY
    half_life: float | None = None
    series: int = 1

    def __post_init__(self) -> None:
        require_call(self.function, "function(rng, n), which gives one series", None, 1)
        set_fields(self, series=check_integer("series", self.series, 1))
        if self.alpha is not None:
            set_fields(self, alpha=check_number("alpha", self.alpha))
        if self.half_life is not None and self.half_life != math.inf:
            set_fields(self, half_life=check_number("half_life", self.half_life, above=0))

    @property
    def true_alpha(self) -> float:
        """`alpha`, or NaN if there is none."""
        return math.nan if self.alpha is None else self.alpha

    @property
    def true_half_life(self) -> float:
        """`half_life`, or NaN if it is not known."""
        return self.half_life or (math.inf if self.true_alpha >= 1 else math.nan)

    @property
    def legs(self) -> int:
        """The series after the first."""
        return self.series - 1

    def __str__(self) -> str:
        life = "" if self.half_life is None else f", half_life={self.half_life}"
        several = f", series={self.series}" if self.legs else ""
        return f"CustomProcess({function_name(self.function)}, {self.alpha}{life}{several})"

    def _paths(self, length: int, key: Key, first: int, count: int) -> Floats:
        """Length × series × count."""
        paths = np.empty((length, self.series, count), order="F")
        for column, stream in enumerate(range(first, first + count)):
            paths[..., column] = self._path(length, stream_generator(key, stream), stream)
        return paths

    def _path(self, length: int, rng: np.random.Generator, stream: int) -> Floats:
        """A fault stops the work: to leave such series out would change the process."""
        try:
            answer = self.function(rng, length)
        except Exception as error:
            raise InputError(
                f"{self} raised {type(error).__name__} in replication {stream}, at n={length}: "
                f"{error}. Its function must give a series every time."
            ) from error
        path = any_array(answer)
        shape = (length, self.series) if self.legs else (length,)
        if path.dtype.kind not in "biuf" or path.shape != shape:
            found = f"shape {path.shape}" if path.dtype.kind in "biuf" else f"{answer!r:.60}"
            raise InputTypeError(
                f"{self} gave {found} in replication {stream}; its function must give n={length} "
                f"{f'rows of {self.series} ' * bool(self.legs)}numbers, the starting value "
                "included. For another number of series, set series=."
            )
        if not np.isfinite(path).all() or np.ma.is_masked(answer):
            raise InputError(
                f"{self} gave a missing or infinite value in replication {stream}, at n={length}. "
                "Its function must give finite numbers; if the series explodes, use a smaller n."
            )
        return path.reshape(length, -1)
