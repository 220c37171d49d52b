"""Point estimators, dressed as methods so that the engine chooses their order and names faults."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from nearunity._errors import InputError
from nearunity._types import Floats
from nearunity.methods.base import Batch, Method, Solution

_UNDEFINED = "the estimate is undefined: a regression that it needs is collinear or fits exactly."


class PointEstimator(Method):
    """Gives an estimate of α and no interval."""

    @abstractmethod
    def _estimate(self, batch: Batch) -> Floats: ...

    def _solve(self, batch: Batch) -> Solution:
        estimate, ends = self._estimate(batch), np.full(batch.count, np.nan)
        failed = np.flatnonzero(np.isnan(estimate)).tolist()
        return Solution(ends, ends, estimate, failures=dict.fromkeys(failed, _UNDEFINED))

    def _test(self, batch: Batch, alpha: Floats) -> NoReturn:
        raise InputError(f"{self.name!r} is a point estimator, and has no test.")


@dataclass(frozen=True)
class OLS(PointEstimator):
    """Least squares, with the study's order and trend."""

    name = "ols"

    def _estimate(self, batch: Batch) -> Floats:
        return batch.fits.alpha


ESTIMATORS: dict[str, type[Method]] = {cls.name: cls for cls in (OLS,)}
