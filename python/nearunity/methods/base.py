"""What a method is given, and what it gives back."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from nearunity._base.errors import NearUnityWarning
from nearunity._base.types import TRENDS, Bools, Floats, Ints, Key
from nearunity.model.batch_fit import Fits, fit_batch


@dataclass(frozen=True)
class Settings:
    """The checked options of a call. `tails` is never None here."""

    order: int | str
    max_order: int | None
    trend: str
    level: float
    tails: str
    key: Key
    threads: int


@dataclass(frozen=True)
class Batch:
    """Series of one length and one order, in columns, each of which could be fitted."""

    values: Floats
    order: int
    settings: Settings
    streams: Ints  # each series' random stream
    fits: Fits
    report: Callable[[float], None]  # takes the share of this batch's work that is done

    @property
    def count(self) -> int:
        return int(self.values.shape[1])

    @property
    def rows(self) -> int:
        return len(self.values) - self.order

    @property
    def terms(self) -> int:
        return TRENDS.index(self.settings.trend)


class Caution(NamedTuple):
    """A warning, and the series of a batch that it is about."""

    category: type[NearUnityWarning]
    message: str
    applies: Bools


def _no_details(column: int) -> dict[str, Any]:
    return {}


@dataclass
class Solution:
    """The confidence sets of a batch. `low` and `high` are their hulls, NaN when empty."""

    low: Floats
    high: Floats
    estimate: Floats
    split: dict[int, Floats] = field(default_factory=dict)  # pieces × 2, where there are several
    details: Callable[[int], dict[str, Any]] = _no_details
    cautions: list[Caution] = field(default_factory=list)
    failures: dict[int, str] = field(default_factory=dict)


class Verdict(NamedTuple):
    """Tests of hypotheses × series. The p-value is NaN where the test could not be made."""

    pvalue: Floats
    side: Ints  # 0 inside the confidence set; +1 rejected as too low, −1 as too high


class Method(ABC):
    """Base of the interval methods. A subclass is a frozen dataclass of its tuning."""

    name: ClassVar[str]
    _default_tails: ClassVar[str] = "equal"
    _gives_interval: ClassVar[bool] = True

    @property
    def _is_random(self) -> bool:
        return False

    def _check(self, settings: Settings) -> None:  # noqa: B027
        """Raise, before any work, if the method cannot serve these settings."""

    def _fit(self, values: Floats, order: int, settings: Settings) -> Fits:
        """The regression that the method starts from."""
        return fit_batch(values, order, settings.trend, threads=settings.threads)

    @abstractmethod
    def _solve(self, batch: Batch) -> Solution:
        """The confidence set of each series. An InputError fails the whole batch."""

    @abstractmethod
    def _test(self, batch: Batch, alpha: Floats) -> Verdict:
        """Test each row of `alpha` (hypotheses × series), in agreement with `_solve`."""


def everywhere(batch: Batch) -> Bools:
    return np.ones(batch.count, dtype=np.bool_)
