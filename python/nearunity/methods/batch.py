"""What a method is given, and what it gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from nearunity._base.arguments import stream_generator
from nearunity._base.diagnostics import Diagnostic, diagnostic
from nearunity._base.errors import CoverageWarning, NearUnityWarning
from nearunity._base.types import Bools, Floats, Ints, Key, Order, Tails, Trend
from nearunity.model.adjustment import Adjusted
from nearunity.model.batch_fit import Fits
from nearunity.model.mean_terms import MeanTerms
from nearunity.model.sample import Sample


@dataclass(frozen=True)
class Settings:
    """The checked options of a call. `tails` is never None here."""

    order: Order
    max_order: int | None
    mean: MeanTerms
    level: float
    tails: Tails
    key: Key
    threads: int

    @property
    def trend(self) -> Trend:
        return self.mean.trend


class Flag(NamedTuple):
    """A diagnostic, and the positions of the series that it is about."""

    diagnostic: Diagnostic
    columns: Ints  # increasing


@dataclass(frozen=True, eq=False)
class Batch:
    """The series that a method is given: of one length and one order, and already fitted.

    nearunity makes it. One series is a batch of one.

    Attributes
    ----------
    values : ndarray
        The series, in columns, less any breaks, seasons and outliers. It must not be changed.
    order : int
        The p of AR(p), as given or as chosen.
    settings
        The call's `trend`, `level`, `tails` and `threads`.
    fits
        Least squares: `fits.alpha` and its standard error `fits.se`, an entry a series.

    Examples
    --------
    >>> class Median(nu.PointEstimator):
    ...     def estimate(self, batch):
    ...         batch.fail("too short.", len(batch.values) < 30)
    ...         return np.median(batch.values[1:] / batch.values[:-1], axis=0)
    >>> study = nu.monte_carlo(nu.AR(0.5), Median(), n=100, reps=200, seed=1)
    """

    values: Floats
    order: int
    settings: Settings
    fits: Fits
    _streams: Ints  # each series' random stream
    _report: Callable[[float], None]  # takes the share of this batch's work that is done
    _adjusted: Adjusted
    _kept: Floats  # the regression's rows, as weights of 1 and 0; empty if all are kept
    _sample: Sample  # `values`, with the legs of any hedge
    _flags: list[Flag] = field(default_factory=list)
    _failures: dict[int, str] = field(default_factory=dict)

    @property
    def count(self) -> int:
        """The number of series."""
        return int(self.values.shape[1])

    @property
    def rows(self) -> int:
        """The rows of the regression: the length less the order."""
        return len(self.values) - self.order

    def rng(self, column: int) -> np.random.Generator:
        """Random numbers that depend on the call's seed and on the replication alone.

        Parameters
        ----------
        column
            The series' position in the batch.

        Returns
        -------
        numpy.random.Generator
            A new one, which gives the same numbers each time that it is asked for.

        Examples
        --------
        >>> class Jittered(nu.PointEstimator):
        ...     is_random = True
        ...
        ...     def estimate(self, batch):
        ...         return batch.fits.alpha + [batch.rng(i).normal() for i in range(batch.count)]
        """
        return stream_generator(self.settings.key, int(self._streams[column]))

    def warn(
        self,
        message: str | Diagnostic,
        where: Bools | bool = True,
        category: type[NearUnityWarning] = CoverageWarning,
    ) -> None:
        """Put a warning on the results of some series.

        Parameters
        ----------
        message
            The cause and the remedy. Its diagnostic has the code "custom".
        where
            A flag for each series, or one for all.
        category
            The class with which it is issued.

        Examples
        --------
        >>> class Cautious(nu.CLT):
        ...     def solve(self, batch):
        ...         batch.warn("α is near 1.", batch.fits.alpha > 0.9)
        ...         return super().solve(batch)
        """
        if where is not False and (columns := self._positions(where)).size:
            if isinstance(message, str):
                message = diagnostic("custom", message, category=category)
            self._flags.append(Flag(message, columns))

    def fail(self, reason: str, where: Bools | bool = True) -> None:
        """Give some series an error in place of a result. The others go on.

        Parameters
        ----------
        reason
            The cause and the remedy.
        where
            A flag for each series, or one for all.

        Examples
        --------
        >>> class Strict(nu.CLT):
        ...     def solve(self, batch):
        ...         batch.fail("α is near 1.", batch.fits.alpha > 0.9)
        ...         return super().solve(batch)
        """
        for column in self._positions(where).tolist():
            self._failures.setdefault(column, reason)

    def _positions(self, where: Bools | bool) -> Ints:
        flags = np.asarray(where)
        return flags.nonzero()[0] if flags.ndim else np.arange(self.count if flags else 0)


@dataclass
class ConfidenceSets:
    """What an `IntervalMethod` finds for a batch.

    Parameters
    ----------
    low, high
        The ends, an entry a series: infinite on an open side, and NaN for an empty set.
    estimate
        The estimates of α.
    split
        By position, the pieces (pieces × 2) of each set that has several.
    details
        From a series' position, what its result shows as `details`.

    Examples
    --------
    >>> nu.ConfidenceSets(np.array([0.8]), np.array([1.0]), np.array([0.9])).high
    array([1.])
    """

    low: Floats
    high: Floats
    estimate: Floats
    split: dict[int, Floats] = field(default_factory=dict)
    details: Callable[[int], dict[str, Any]] | None = None
    # Of the draws that were made under α = 1, the share below the statistic.
    _unit_root_shares: Floats | None = field(default=None, init=False, repr=False)


class Verdicts(NamedTuple):
    """Tests of hypotheses × series. The p-value is NaN where the test could not be made."""

    pvalue: Floats
    side: Ints  # 0 inside the confidence set; +1 rejected as too low, −1 as too high
