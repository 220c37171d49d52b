"""The regression of each series on its legs, whose residual is the spread."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.types import Floats, Ints
from nearunity.data.words import offer

# What is left of a column is rounding error below this share of its largest value.
_ROUNDING = 1e-11
_NO_PART = 1e-7  # a slope between columns of one size
_NO_SHOCKS = "constant, or an exact trend"
_FEWEST_ROWS, _ROWS_A_LEG = 10, 5


class Spreads(NamedTuple):
    """A column a series. One with a fault is NaN."""

    values: Floats
    ratios: Floats  # legs × series
    faults: dict[int, str]


def _sums(a: Floats, b: Floats) -> Floats:
    """Down contiguous columns, which gives a series the same bits in a batch of any size."""
    return np.asarray(np.multiply(a, b, order="F").sum(axis=0))


@dataclass(frozen=True, eq=False)
class Hedge:
    """`legs` is length × legs × series, with one series if all share them."""

    legs: Floats
    names: tuple[Hashable, ...]

    def of(self, columns: Ints | slice) -> "Hedge":
        return self if self.legs.shape[2] == 1 else Hedge(self.legs[..., columns], self.names)

    def require_length(self, length: int, terms: int) -> None:
        if length < (needed := _FEWEST_ROWS + terms + _ROWS_A_LEG * len(self.names)):
            raise InputError(
                f"the series and against overlap in {length} observations, too few to fit the "
                f"hedge, which needs at least {needed}. Use a longer overlap"
                + (", or fewer legs." if self.names[1:] else ".")
            )

    def spreads(self, values: Floats, terms: Floats) -> Spreads:
        """The residuals on the legs and the other mean `terms` (in columns), by Gram-Schmidt."""
        self.require_length(len(values), terms.shape[1])
        k, count = len(self.names), values.shape[1]
        basis = [own[:, None] for own in np.linalg.qr(terms)[0].T]
        upper, sizes = np.zeros((k, k + 1, count)), np.ones((k + 1, count))
        faults: dict[int, str] = {}
        for j, column in enumerate([*self.legs.swapaxes(0, 1), values]):
            sizes[j] = size = np.ldexp(1.0, np.frexp(np.abs(column).max(axis=0))[1] - 1)
            rest = np.asfortranarray(column / size)
            for i, direction in enumerate(basis, -terms.shape[1]):
                slope = _sums(direction, rest)
                rest = np.subtract(rest, direction * slope, order="F")
                if i >= 0:
                    upper[i, j] = slope
            norm = np.sqrt(_sums(rest, rest))
            lost = ~(norm > _ROUNDING * np.sqrt(len(values)))
            for series in np.flatnonzero(np.broadcast_to(lost, count)).tolist():
                faults.setdefault(series, self._fault(j, _back_substitute(upper[..., series], j)))
            if j < k:
                upper[j, j] = norm = np.where(lost, 1, norm)
                basis.append(rest / norm)
        ratios = _back_substitute(upper, k) * (sizes[k] / sizes[:k])
        rest *= sizes[k]
        rest[:, list(faults)] = ratios[:, list(faults)] = np.nan
        return Spreads(rest, ratios, faults)

    def _fault(self, leg: int, slopes: Floats) -> str:
        """Why a leg, or after them the series, adds nothing, from its slopes on the legs before."""
        parts = [self.names[i] for i in range(leg) if abs(slopes[i]) > _NO_PART]
        if leg < len(self.names):
            cause = f"identical to or collinear with {offer(parts)}" if parts else _NO_SHOCKS
            return f"leg {self.names[leg]!r} of against is {cause}. Leave it out."
        if not parts:
            return f"the series is {_NO_SHOCKS}, so there is no spread. Pass one with shocks."
        cause = "collinear with legs" if parts[1:] else "identical to or collinear with leg"
        return (
            f"the series is {cause} {offer(parts)} of against, so there is no spread. Hedge it "
            "with other series."
        )


def _back_substitute(upper: Floats, column: int) -> Floats:
    """The slopes of one of the columns on those before it."""
    slopes = upper[:column, column].copy()
    for j in reversed(range(column)):
        slopes[j] /= upper[j, j]
        slopes[:j] -= upper[:j, j] * slopes[j]
    return slopes


def stacked_legs(hedge: Hedge | None, columns: slice = slice(None)) -> Floats:
    """As the core takes them: one leg under another, in a column a series or in one for all."""
    if not hedge:
        return np.empty((0, 1))
    legs = hedge.of(columns).legs
    return legs.reshape((-1 if legs.size else 0, legs.shape[2]), order="F")
