"""The regression of each series on its legs, whose residual is the spread."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from nearunity._base.errors import InputError
from nearunity._base.types import Floats, Ints

# What is left of a column is rounding error below this share of its largest value.
_ROUNDING = 1e-11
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
                faults.setdefault(series, self._fault(j))
            if j < k:
                upper[j, j] = norm = np.where(lost, 1, norm)
                basis.append(rest / norm)
        ratios = upper[:, k].copy()
        for j in reversed(range(k)):
            ratios[j] /= upper[j, j]
            ratios[:j] -= upper[:j, j] * ratios[j]
        rest *= sizes[k]
        ratios *= sizes[k] / sizes[:k]
        rest[:, list(faults)] = ratios[:, list(faults)] = np.nan
        return Spreads(rest, ratios, faults)

    def _fault(self, leg: int) -> str:
        if leg == len(self.names):
            return (
                "the series is identical to a leg in against, collinear with its legs, or "
                "constant, so there is no spread. Hedge it with other series."
            )
        cause = "collinear with the legs before it, or constant" if leg else "constant"
        return f"leg {self.names[leg]!r} of against is {cause}, or an exact trend. Leave it out."


def stacked_legs(hedge: Hedge | None, columns: slice = slice(None)) -> Floats:
    """As the core takes them: one leg under another, in a column a series or in one for all."""
    legs = hedge.of(columns).legs if hedge else np.empty((0, 0, 1))
    return legs.reshape((-1 if legs.size else 0, legs.shape[2]), order="F")
