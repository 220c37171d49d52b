"""The result of subsampling a statistic."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from nearunity._base.arguments import check_array
from nearunity._base.errors import InputError
from nearunity._base.results import plain
from nearunity._base.types import Data, Floats


def norms(vectors: Floats, norm: float) -> Floats:
    """The p-norm along the last axis, safe from overflow."""
    sizes = np.abs(vectors)
    largest: Floats = sizes.max(axis=-1)
    if norm == np.inf:
        return largest
    shares = sizes / np.where(largest > 0, largest, 1)[..., None]
    return np.asarray(largest * (shares**norm).sum(axis=-1) ** (1 / norm))


@dataclass(frozen=True, kw_only=True, eq=False)
class SubsampleInterval:
    """A confidence interval for a statistic's parameter, or a region for a vector.

    For a vector, `estimate`, `low` and `high` are arrays, with one interval for each entry taken
    alone. The joint region is ‖(θ − estimate) / scale‖ ≤ `radius`, in the p-norm `norm`; `scale`
    is 1 unless the statistic is studentised. `details` has the ends at every candidate block size.
    """

    statistic: str
    estimate: Any
    low: Any
    high: Any
    radius: float | None
    scale: Any
    norm: float
    level: float
    tails: str
    block_size: int
    length: int
    seed: int | None
    details: Mapping[str, Any] = field(repr=False)

    def contains(self, theta: Data) -> bool:
        """Whether `theta` is in the interval or, for a vector, in the joint region."""
        point = check_array("theta", theta)
        if point.shape != np.shape(self.estimate):
            raise InputError(
                f"theta has shape {point.shape}; give it the estimate's, {np.shape(self.estimate)}."
            )
        if self.radius is None:
            return bool(self.low <= point <= self.high)
        gap = (point - self.estimate) / self.scale
        return bool(np.isfinite(gap).all() and norms(gap, self.norm) <= self.radius)

    def __contains__(self, theta: Data) -> bool:
        return self.contains(theta)

    def to_dict(self) -> dict[str, Any]:
        """Every field, in the types of strict JSON: a value that is not finite is None."""
        return {item.name: plain(getattr(self, item.name)) for item in fields(self)}

    def summary(self) -> str:
        """The result as text."""
        lines = [
            f"{self.statistic}: {100 * self.level:g}% confidence, {self.tails} tails, "
            f"blocks of {self.block_size} in {self.length} observations"
        ]
        entries = zip(*map(np.atleast_1d, (self.estimate, self.low, self.high)), strict=True)
        lines += [f"  {value:.6g}  [{low:.6g}, {high:.6g}]" for value, low, high in entries]
        if self.radius is not None:
            units = "" if np.all(self.scale == 1) else ", in units of scale"
            lines.append(f"Jointly within {self.radius:.6g} in the {self.norm:g}-norm{units}.")
        return "\n".join(lines)

    def __str__(self) -> str:
        return self.summary()
