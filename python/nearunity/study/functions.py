"""A user's function of one series: how it is called, and how its answer is read."""

import math
import numbers
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from nearunity._base.arguments import any_array
from nearunity._base.errors import InputTypeError
from nearunity._base.functions import asks_for_rng, function_name, require_call
from nearunity._base.types import Floats
from nearunity.methods.batch import Batch
from nearunity.methods.protocols import HypothesisTest

UserMethod = Callable[..., Any]
GeneratorOf = Callable[[int], np.random.Generator]

_PLACES = {2: ("low", "high"), 3: ("estimate", "low", "high")}
_AS_A_TEST = (
    "To study a test, return its p-value and pass nu.CustomTest(function); if it has only a "
    "verdict, return 0.0 for a rejection and 1.0 otherwise."
)


def answers(
    function: UserMethod, values: Floats, rng: GeneratorOf, failures: dict[int, str]
) -> Iterator[tuple[int, Any]]:
    """Each column's position and answer. What the function raises goes into `failures`."""
    random = asks_for_rng(function)
    for column in range(values.shape[-1]):
        options = {"rng": rng(column)} if random else {}
        try:
            answer = function(values[..., column].copy(), **options)
        except Exception as error:  # whatever it is, it is counted and shown
            failures[column] = f"{type(error).__name__}: {error}"
        else:
            yield column, answer


def _plain(answer: Any) -> Any:
    return answer.tolist() if isinstance(answer, np.ndarray | np.bool_) else answer


def by_component(answer: Any, truth: Floats, label: str) -> list[Any]:
    """The answer for each entry of a vector, or for a number the answer itself."""
    if not truth.ndim:
        return [answer]
    rows = any_array([getattr(answer, n) for n in _PLACES[3] if hasattr(answer, n)] or answer)
    if rows.ndim not in (1, 2) or rows.shape[-1] != len(truth):
        raise InputTypeError(
            f"method {label!r} gave {answer!r:.80}; for this target it must give an Interval, or "
            f"an estimate, (low, high) or (estimate, low, high), each of {len(truth)} numbers."
        )
    return list(rows.T)


def read_estimate(answer: Any, label: str) -> dict[str, float]:
    """Raises on an answer of the wrong kind: that is a fault of the function, not of a series."""
    named = {n: getattr(answer, n) for n in _PLACES[3] if hasattr(answer, n)}
    answer = _plain(answer)
    if not named and isinstance(answer, tuple | list) and len(answer) in _PLACES:
        named = dict(zip(_PLACES[len(answer)], map(_plain, answer), strict=True))
    named = named or {"estimate": answer}
    if any(isinstance(value, bool) for value in named.values()):
        raise InputTypeError(
            f"method {label!r} returned {answer!r:.80}, and a bool is no estimate. {_AS_A_TEST}"
        )
    paired = ("low" in named) == ("high" in named)
    if not paired or not all(isinstance(value, numbers.Real) for value in named.values()):
        raise InputTypeError(
            f"method {label!r} returned {answer!r:.80}; it must return an estimate, an Interval, "
            f"a (low, high) pair or (estimate, low, high). {_AS_A_TEST}"
        )
    return {name: float(value) for name, value in named.items()}


@dataclass(frozen=True)
class CustomTest(HypothesisTest):
    """Your own test, for `monte_carlo`, which reports its `rejection_rate`.

    Parameters
    ----------
    function
        It takes one series, and gives a p-value or a result that has a `pvalue`. If it has an
        argument `rng`, that gets the replication's own NumPy `Generator`. An exception, or a
        p-value that is not from 0 to 1, counts as a failure.

    Examples
    --------
    >>> def signs(y, rng):  # do the changes alternate too often?
    ...     turns = np.sum(np.diff(np.sign(np.diff(y))) != 0)
    ...     return np.mean(rng.binomial(len(y) - 2, 0.5, 999) >= turns)
    >>> study = nu.monte_carlo(nu.AR(0.0), nu.CustomTest(signs), n=200, reps=100, seed=1)
    >>> bool(study.to_pandas().loc[0, "rejection_rate"] > 0.9)
    True
    """

    function: UserMethod

    def __post_init__(self) -> None:
        options = {"rng": None} if callable(self.function) and asks_for_rng(self.function) else {}
        form = "function(y) or function(y, rng), which gives a p-value"
        require_call(self.function, form, None, **options)

    @property
    def is_random(self) -> bool:
        """Whether the function asks for `rng`."""
        return asks_for_rng(self.function)

    @property
    def _label(self) -> str:
        return function_name(self.function)

    def pvalue(self, batch: Batch) -> Floats:
        pvalues, failures = self._pvalues(batch.values, batch.rng)
        batch._failures.update(failures)
        return pvalues

    def _pvalues(self, values: Floats, rng: GeneratorOf) -> tuple[Floats, dict[int, str]]:
        pvalues = np.full(values.shape[-1], math.nan)
        failures: dict[int, str] = {}
        for column, answer in answers(self.function, values, rng, failures):
            pvalue = _plain(getattr(answer, "pvalue", answer))
            if isinstance(pvalue, bool) or not isinstance(pvalue, numbers.Real):
                raise InputTypeError(
                    f"test {self._label!r} returned {answer!r:.80}; it must return a p-value. If "
                    "it has only a verdict, return 0.0 for a rejection and 1.0 otherwise."
                )
            if 0 <= float(pvalue) <= 1:
                pvalues[column] = pvalue
            else:
                failures[column] = "the p-value is not from 0 to 1."
        return pvalues, failures
