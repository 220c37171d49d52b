"""One public call's method and options, and the step from the engine's arrays to results."""

import warnings
from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from nearunity._base.arguments import check_flag, check_seed, seed_key
from nearunity._base.results import Details
from nearunity._base.types import Floats, Seed
from nearunity.data.series import Series
from nearunity.methods import engine
from nearunity.methods.batch import Settings
from nearunity.methods.engine import Record, SetRecord, check_settings
from nearunity.methods.protocols import IntervalMethod
from nearunity.model.order import REASONS
from nearunity.persistence.checks import check_models
from nearunity.persistence.names import check_method
from nearunity.persistence.result import Interval, Provenance


@dataclass(frozen=True)
class Request:
    method: IntervalMethod
    settings: Settings
    checks: bool
    seed: int | None  # as recorded: None if the user gave none and the method needs none

    @classmethod
    def checked(cls, method: object, seed: Seed, checks: object = True, **options: object) -> Self:
        chosen, number = check_method(method), check_seed(seed)
        settings = check_settings(chosen, key=seed_key(number), **options)
        return cls(
            chosen,
            settings,
            check_flag("checks", checks),
            number if chosen.is_random or seed is not None else None,
        )

    def solve(self, values: Floats, report: engine.Progressed = engine.silent) -> SetRecord:
        """The sets of the columns of `values`, with the model checks' warnings."""
        solved = engine.solve(values, self.method, self.settings, None, report)
        if self.checks and len(solved.failures) < len(solved.order):
            orders = np.where(np.isnan(solved.ols), 0, solved.order)
            solved.cautions += check_models(values, orders, self.method, self.settings)
        return solved

    def _shared_fields(self) -> dict[str, Any]:
        shared = {name: getattr(self.settings, name) for name in ("level", "tails", "trend")}
        return shared | {"method": self.method.name, "seed": self.seed}

    def failed(self, name: Hashable, error: str) -> Interval:
        return Interval(name=name, error=error, **self._shared_fields())

    def result(self, series: Series, solved: SetRecord, column: int) -> Interval:
        length, order = len(series.values), int(solved.order[column])
        first, last = (series.label(position) for position in (0, length - 1))
        fields: dict[str, Any] = self._shared_fields() | {
            "name": series.name,
            "length": length,
            "start": first.item() if hasattr(first, "item") else first,
            "end": last.item() if hasattr(last, "item") else last,
            "unit": series.unit,
        }
        if column in solved.failures:
            return Interval(error=solved.failures[column], **fields)
        return Interval(
            low=float(solved.low[column]),
            high=float(solved.high[column]),
            pieces=tuple((low, high) for low, high in solved.pieces(column).tolist()),
            estimate=float(solved.estimate[column]),
            ols=float(solved.ols[column]),
            order=order,
            order_reason=REASONS[solved.order_reason[column]],
            nobs=length - order,
            details=Details(solved.details(column)),
            warnings=series.axis.warnings
            + tuple(own.message for own in solved.cautions if own.is_about(column)),
            _source=Provenance(series.values, self.method, self.settings),
            **fields,
        )


def warn_about(runs: Iterable[Record], among: str = "", stacklevel: int = 3) -> None:
    """Issue each warning once. With `among`, such as "14 series", say how many it is about."""
    counts: Counter[tuple[type[Warning], str]] = Counter()
    for solved in runs:
        for caution in solved.cautions:
            counts[caution.category, caution.message] += len(caution.columns)
    for (category, message), count in counts.items():
        text = f"for {count} of {among}, {message}" if among else message
        warnings.warn(text, category, stacklevel=stacklevel)
