"""A number with its interval, and an impulse response with its band."""

from dataclasses import dataclass
from typing import NamedTuple

from nearunity._base.display import Result
from nearunity._base.types import Floats


@dataclass(frozen=True)
class Estimate(Result):
    """A quantity and its confidence interval.

    Parameters
    ----------
    estimate, low, high
        The ends are NaN if the interval is empty.

    Examples
    --------
    >>> 3 in nu.Estimate(4.0, 2.5, float("inf"))
    True
    """

    _SHEET = "estimates.estimate_sheet"

    estimate: float
    low: float
    high: float

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high

    def __str__(self) -> str:
        return repr(self)  # one line, as it is printed among other numbers


class _Band(NamedTuple):
    estimate: Floats
    low: Floats
    high: Floats


class ImpulseResponse(_Band, Result):
    """The response to a unit shock at horizons 0, 1, ..., with its band.

    Attributes
    ----------
    estimate, low, high
        An entry for each horizon.
    simultaneous, cumulative
        Whether the band holds at all horizons at once, and whether the responses are summed.
    """

    _SHEET = "estimates.response_sheet"
    simultaneous = False
    cumulative = False
