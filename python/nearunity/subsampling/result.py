"""The result of subsampling a statistic."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from nearunity._base.arguments import check_array
from nearunity._base.diagnostics import Diagnostic
from nearunity._base.display import Result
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
class SubsampleInterval(Result):
    """A confidence interval for a statistic's parameter, or a region for a vector.

    Attributes
    ----------
    estimate, low, high
        For a vector these are arrays, with one interval for each entry taken alone.
    radius, scale, norm
        For a vector, the joint region ‖(θ − estimate) / scale‖ ≤ radius in the p-norm `norm`.
        `scale` is 1 unless the statistic is studentised. For a number `radius` is None.
    statistic, level, tails, block_size, seed
        What was used. `seed` is None if nothing was drawn.
    length
        The number of observations.
    details
        The ends at every candidate block size, and how the sizes scored.
    diagnostics
        Reasons to doubt the result, each a `Diagnostic`.

    Examples
    --------
    >>> inflation = nu.datasets.us_macro()["infl"].iloc[1:]  # the first is a placeholder
    >>> r = nu.subsample(inflation, "mean", block_size=20)
    >>> print(r.statistic, r.length, r.radius)
    mean 202 None
    """

    _SHEET = "estimates.subsample_sheet"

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
    diagnostics: tuple[Diagnostic, ...] = field(default=(), repr=False)

    def contains(self, theta: Data) -> bool:
        """Whether `theta` is in the interval or, for a vector, in the joint region.

        Parameters
        ----------
        theta
            A value of the parameter, in the estimate's shape.

        Returns
        -------
        bool
            The same as `theta in result`.

        Examples
        --------
        >>> inflation = nu.datasets.us_macro()["infl"].iloc[1:]  # the first is a placeholder
        >>> r = nu.subsample(inflation, "mean", block_size=20)
        >>> r.contains(4), 0 in r
        (True, False)
        """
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
        """The result in the types of strict JSON.

        Returns
        -------
        dict
            Every attribute, with None for a number that is not finite.

        Examples
        --------
        >>> inflation = nu.datasets.us_macro()["infl"].iloc[1:]  # the first is a placeholder
        >>> r = nu.subsample(inflation, "mean", block_size=20)
        >>> r.to_dict()["block_size"]
        20
        """
        return {item.name: plain(getattr(self, item.name)) for item in fields(self)}
