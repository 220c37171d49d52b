"""Point estimators, dressed as methods so that the engine chooses their order and names faults."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from nearunity._base.arguments import check_choice, set_fields
from nearunity._base.errors import InputError
from nearunity._base.types import Floats
from nearunity.estimators.jackknife_batch import VARIANTS, jackknife_batch
from nearunity.estimators.jackknife_bias import check_count
from nearunity.methods.base import Batch, Method, Solution


class PointEstimator(Method):
    """Gives an estimate of α and no interval."""

    _gives_interval = False

    @abstractmethod
    def _estimate(self, batch: Batch) -> tuple[Floats, dict[int, str]]:
        """Each series' estimate, and why any has none."""

    def _solve(self, batch: Batch) -> Solution:
        (estimate, failures), ends = self._estimate(batch), np.full(batch.count, np.nan)
        return Solution(ends, ends, estimate, failures=failures)

    def _test(self, batch: Batch, alpha: Floats) -> NoReturn:
        raise InputError(f"{self.name!r} is a point estimator, and has no test.")


@dataclass(frozen=True)
class OLS(PointEstimator):
    """Least squares, with the study's order and trend."""

    name = "ols"

    def _estimate(self, batch: Batch) -> tuple[Floats, dict[int, str]]:
        return batch.fits.alpha, {}


@dataclass(frozen=True)
class Jackknife(PointEstimator):
    """The estimate of `jackknife`, with the same options, as a method for `monte_carlo`.

    `variant` and `detrend` set the deterministic terms; the study's `trend` serves only to choose
    the order.
    """

    name = "jackknife"

    variant: str = "intercept"
    m: int = 2
    detrend: str | None = None

    def __post_init__(self) -> None:
        set_fields(self, variant=check_choice("variant", self.variant, VARIANTS))
        set_fields(self, m=check_count(self.m))
        if self.detrend is not None:
            set_fields(self, detrend=check_choice("detrend", self.detrend, ("c", "ct")))

    def _estimate(self, batch: Batch) -> tuple[Floats, dict[int, str]]:
        found = jackknife_batch(
            batch.values, variant=self.variant, m=self.m, order=batch.order, detrend=self.detrend,
            threads=batch.settings.threads,
        )  # fmt: skip
        return found.estimate, found.failures


ESTIMATORS: dict[str, type[Method]] = {"ols": OLS, "jackknife": Jackknife}
